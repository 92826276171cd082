//! `--frontend yosys`. Yosys makes a flat netlist of ANDs and flip-flops, which is translated into
//! our circuit.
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
mod program;
mod read;
mod statements;
mod translation;

pub use job::Job;
pub use read::read;
