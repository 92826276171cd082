//! Rewrites a design so that Yosys, which reads it as synthesis does, arrives at what a simulator
//! would. Where no rewriting can do that, the design is refused.
//!
//! It works on the tokens of the preprocessed text, guided by our syntax tree. Nothing is
//! elaborated: parameters stay names, and Yosys gives them their values.

mod assignments;
mod combinational;
mod constants;
mod counters;
mod data;
mod draft;
mod flow;
mod items;
mod locals;
mod mended;
mod mending;
mod mixed;
mod numbers;
mod processes;
mod queries;
mod resets;
mod samples;
mod scopes;
mod selects;
mod shapes;
mod starts;
mod statements;
mod suspects;
mod tasks;
mod tree;
mod units;
mod unknowns;
mod words;

pub use mended::{Mended, mend};
