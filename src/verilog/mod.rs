//! The reader of Verilog. Yosys makes a flat netlist of ANDs and flip-flops, which is translated
//! into our circuit.
//!
//! Stored witnesses rely on the order in which the translation makes inputs and latches.

mod cells;
mod clock;
mod declarations;
mod defines;
mod job;
mod json;
mod memory;
mod names;
mod read;
mod reader;
mod statements;
mod translation;
mod yosys;

pub use self::reader::VerilogReader;
