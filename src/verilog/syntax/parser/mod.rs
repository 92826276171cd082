//! The parser: recursive descent, with precedence climbing for expressions.
//!
//! It knows no name's meaning. A declaration is told from a statement or an instance by looking
//! ahead, which is cheap because each bracket knows its partner. It never goes back, except to read
//! a whole unit again with a keyword as a name.

mod arguments;
mod assertions;
mod braces;
mod clocking;
mod control;
mod counts;
mod cursor;
mod declarations;
mod expressions;
mod file;
mod generate;
mod instances;
mod items;
mod named;
mod operands;
mod ports;
mod recovery;
mod review;
mod skipping;
mod statements;
mod subroutines;
mod temporal;
mod timing;
mod types;
mod units;
mod variables;

pub use cursor::{Parser, Shared};
