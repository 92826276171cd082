//! From the text of Verilog files to their trees.

pub mod ast;
