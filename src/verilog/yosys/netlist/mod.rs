//! From Yosys's flat netlist to our circuit.
//!
//! Stored witnesses rely on the order in which inputs and latches are made for the cells of the
//! first edition, whose flip-flops are single bits.

mod cells;
mod clock;
mod declarations;
mod dump;
pub mod json;
mod leaves;
mod memory;
mod names;
mod past;
mod read;
mod registers;
mod statements;
mod translation;
mod wiring;

pub use declarations::Declarations;
pub use read::read;
pub use statements::{Keyword, Statement, instance_path};
