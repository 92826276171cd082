//! The readers of Verilog and SystemVerilog: our own, and the route through Yosys.

mod reader;
#[allow(dead_code)]
mod syntax;
mod yosys;

pub use self::reader::VerilogReader;
