//! The design once it is elaborated: flat, with every name resolved and every width known.
//!
//! Every value is a row of bits. The leftmost element of an array and the first field of a struct
//! are the most significant, whether or not they are packed.

mod edge;
mod expr;
mod parts;
mod statement;
mod summary;
pub mod temporal;
mod types;

pub use edge::Edge;
pub use expr::*;
pub use parts::*;
pub use statement::*;
pub use summary::Summary;
pub use types::*;
