//! The engines. They see only a transition system, and claim nothing without evidence.
//!
//! Each is an [`Algorithm`] with a [`Profile`], which tells the portfolio how to start it on a
//! [`Task`]. They know nothing of threads or of each other: what one has learned reaches the others
//! through the [`Facts`].

// The engines.
pub mod bmc;
pub mod kind;
pub mod leaps;
pub mod pdr;
pub mod simulation;

// What they stand on.
mod algorithm;
mod bounded;
mod cnf;
mod facts;
mod profile;
mod room;
mod stage;
#[cfg(test)]
mod tests;

pub use algorithm::{Algorithm, Backend, Conclusion, Target, Task};
pub use bounded::shortest_run;
pub use cnf::{FirstState, Netlist, Unroller};
pub use facts::Facts;
pub use profile::{Method, Outlook, Profile};
pub use room::{Room, Rooms};
pub use stage::{Stage, View};
