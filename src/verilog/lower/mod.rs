//! From the typed form of a concurrent assertion to the core form of properties.
//!
//! Each operator is lowered plainly, by its definition in annex F of IEEE 1800.
//!
//! | file | its job |
//! |---|---|
//! | `booleans` | the literal of each Boolean, and its words |
//! | `lowering` | the state, and what one tick of the clock is |
//! | `sequences`, `properties` | the operators |

mod booleans;
mod lowering;
mod properties;
mod sequences;

pub use booleans::Booleans;
pub use lowering::Lowering;
