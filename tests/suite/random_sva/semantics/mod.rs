//! The formal semantics of assertions, after annex F of IEEE 1800. It shares no code with the product.
//!
//! `sequences` and `properties` rewrite each operator to the annex's few `primitives`. `threads`
//! matches those sequences, and `satisfaction` judges those properties. Both are exact on a run
//! that ends in a loop, and on a prefix of one that goes on with ⊤ or ⊥.
//!
//! The annex rewrites a clocked Boolean to `!clock[*0:$] ##1 clock && b`. On ⊤ that has any
//! length, so `a[*2] intersect b[*3]` could never fail. Here letters without a tick are passed
//! over, and each ⊤ is a tick. On real letters that is the same.

mod attempts;
mod definitions;
mod history;
mod primitives;
mod properties;
mod safety;
mod satisfaction;
mod sequences;
mod threads;
mod vacuity;
mod word;

pub use attempts::Attempts;
pub use definitions::matchers_agree;
pub use safety::is_safety;
pub use sequences::Lengths;
pub use word::{Letter, Word};
