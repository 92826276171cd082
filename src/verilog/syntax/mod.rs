//! From the text of Verilog files to their trees.
//!
//! The preprocessor makes one text of each file, its includes and its macros, and [`Sources`] knows
//! where each piece of that came from. The lexer and the parser see only that text, and all spans
//! in the trees are stretches of it.
//!
//! [`Sources`]: crate::source::Sources

pub mod ast;
mod characters;
mod keywords;
mod lexer;
pub mod literals;
mod parser;
mod preprocess;
mod read;
#[cfg(test)]
mod tests;
mod token;

pub use read::{Syntax, expression, read};
pub use token::{Kind, Token};
