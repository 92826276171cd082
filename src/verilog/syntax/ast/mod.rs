//! The trees of Verilog files. They are faithful to the text, and no name in them is resolved.
//!
//! Where only a name's meaning tells a type from a value, the tree has an [`Expr`], which the
//! elaborator settles. No tree nests deeper than [`limits::NESTING`](crate::limits::NESTING).

mod children;
mod expr;
mod instance;
mod item;
mod name;
mod operator;
mod statement;
mod temporal;

pub use expr::*;
pub use instance::*;
pub use item::*;
pub use name::*;
pub use operator::*;
pub use statement::*;
pub use temporal::*;
