//! From a circuit to clauses: it is mapped to cells once, and unrolled into each solver on demand.

mod covers;
mod gates;
mod mapper;
mod netlist;
mod unroll;

pub use netlist::Netlist;
pub use unroll::{FirstState, Unroller};
