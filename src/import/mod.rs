//! Other tools' formats, on their way in.

pub mod aiger;
mod symbols;
pub mod table;
pub mod verilog;
pub mod witness;
