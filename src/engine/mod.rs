//! The engines. They see only a transition system, and claim nothing without evidence.

pub mod bmc;
mod cnf;
pub mod kind;
pub mod pdr;
pub mod room;
pub mod simulation;
pub mod stage;
#[cfg(test)]
mod tests;

use std::fmt;

pub use cnf::{FirstState, Netlist, Unroller};

use crate::aig::Trace;
use crate::miter::Argument;

/// Who found an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Reduction,
    Simulation,
    Bmc,
    Kind,
    Pdr,
}

impl Method {
    /// Programs rely on the four values of JSON's `engine`, so every search from reset is `bmc`.
    pub fn json_name(self) -> String {
        match self {
            Method::Simulation => Method::Bmc.to_string(),
            method => method.to_string(),
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Method::Reduction => "reduction",
            Method::Simulation => "simulation",
            Method::Bmc => "bmc",
            Method::Kind => "kind",
            Method::Pdr => "pdr",
        })
    }
}

/// The SAT solver under bounded model checking.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Backend {
    #[default]
    Varisat,
    /// The solver of PDR and the reductions
    Cone,
    /// CaDiCaL, for deep and hard bounds
    #[cfg(feature = "cadical")]
    Cadical,
}

/// What an engine concludes about the first output of the system that it was given.
pub enum Conclusion {
    Reachable(Trace),
    Unreachable(Argument),
    /// It has looked at every cycle below the bound.
    AtBound,
    /// It needs more memory than it may take yet.
    OutOfRoom,
}

/// A search for one output. When it is stopped, it can be resumed.
pub trait Search {
    fn resume(&mut self, depth: &Depth) -> Result<Conclusion, crate::work::Stopped>;
}

/// The number of cycles that are known to hold no refutation of a goal. All engines share it.
#[derive(Default)]
pub struct Depth(std::sync::atomic::AtomicUsize);

impl Depth {
    pub fn get(&self) -> usize {
        self.0.load(std::sync::atomic::Ordering::Relaxed)
    }

    pub fn raise(&self, cycles: usize) {
        self.0
            .fetch_max(cycles, std::sync::atomic::Ordering::Relaxed);
    }
}
