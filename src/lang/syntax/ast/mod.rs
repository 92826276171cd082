//! The syntax tree, faithful to the text and with its spans.
//!
//! Invariant: no tree is deeper than [`NESTING`](crate::limits::NESTING), so code may recurse on
//! it.

mod bindings;
mod depth;
mod expr;
mod item;
mod name;
mod operator;
mod statement;

pub use bindings::{Binding, Bindings};
pub use expr::*;
pub use item::*;
pub use name::Name;
pub use operator::*;
pub use statement::*;

pub use crate::property::{DirectiveKind, Overlap, Strength};
pub use crate::source::Text;
