//! Tests of the preprocessor and the parser.

mod expressions;
mod files;
mod fuzz;
mod icarus;
mod items;
mod macros;
mod mistakes;
mod origins;
mod support;
mod temporal;
