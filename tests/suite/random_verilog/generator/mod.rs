//! Draws Verilog from a tape, as text. Every design is legal and has no races.
//!
//! An `x` is any value to us, while a simulator takes it as false where it decides something. So
//! whatever may be `x` goes straight to an output, and all that other code reads is defined.

mod aggregates;
mod blocks;
mod branches;
pub mod designs;
mod expressions;
mod instances;
mod items;
mod literals;
mod loops;
mod nets;
mod places;
mod processes;
mod state;
mod statements;
mod subroutines;
mod typedefs;
mod types;
