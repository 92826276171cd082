//! `--frontend yosys`, a second opinion that owes nothing to our elaborator.
//!
//! Yosys reads Verilog as synthesis does, and we mean it as a simulator does. So `mend` rewrites
//! the text where the two differ, Yosys makes a flat netlist of it, and `netlist` translates that
//! into our circuit. What neither of those can put right is refused.

mod check_names;
mod first_edition;
mod mend;
mod netlist;
mod program;
mod read;
mod refusal;
mod remarks;

pub use read::read;
