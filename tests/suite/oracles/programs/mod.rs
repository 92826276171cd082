//! Programs of the design language as trees, and their text.

pub mod directives;
pub mod print;
pub mod tree;
pub mod types;
pub mod value;
