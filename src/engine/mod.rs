//! The engines. They see only a transition system, and claim nothing without evidence.

mod bmc;
mod covers;
mod kind;
mod netlist;
mod pdr;
mod portfolio;
mod room;
mod simulation;
#[cfg(test)]
mod tests;
mod unroll;

use std::fmt;
use std::sync::Arc;

pub use netlist::Netlist;
pub use portfolio::{Plan, Portfolio, Referee};
pub use unroll::{Start, Unroller};

use crate::aig::{Lit, Merge, Trace, Var};

/// A way to decide properties.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Engine {
    /// All engines side by side; the first answer wins
    #[default]
    Auto,
    /// Bounded model checking, which finds shortest counterexamples
    Bmc,
    /// k-induction
    Kind,
    /// Property-directed reachability (IC3)
    Pdr,
}

/// Who found an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Reduction,
    Simulation,
    Bmc,
    Kind,
    Pdr,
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

/// An answer for one goal, in terms of the unreduced problem. It is not checked yet.
#[derive(Clone, Debug)]
pub enum Finding {
    Counterexample(Trace),
    Proof(Proof),
}

#[derive(Clone, Debug)]
pub struct Proof {
    /// What the reductions assumed.
    pub merges: Arc<[Merge]>,
    /// Why the goal is never refuted, given the merges.
    pub argument: Argument,
}

#[derive(Clone, Debug)]
pub enum Argument {
    /// No refutation in the first `depth` cycles, and none after `depth` cycles without one.
    Induction { depth: usize, distinct: Distinct },
    /// The clauses are inductive and exclude a refutation. With `rounds` they exclude the result of
    /// [`count_rounds`](crate::miter::count_rounds) instead, and may read its latches.
    Invariant {
        clauses: Vec<Vec<Lit>>,
        rounds: Option<usize>,
    },
    /// No run keeps the goal pending for this many cycles, and none refutes it before.
    Horizon { cycles: usize },
}

/// The pairs of cycles of an induction step that differ in one of `latches`.
#[derive(Clone, Debug, Default)]
pub struct Distinct {
    pub latches: Vec<Var>,
    pub pairs: Vec<(usize, usize)>,
}

/// What an engine concludes about the first output of the system that it was given.
enum Conclusion {
    Reachable(Trace),
    Unreachable(Argument),
    /// It has looked at every cycle below the bound.
    AtBound,
    /// It needs more memory than it may take yet.
    OutOfRoom,
}

/// A search for one output. When it is stopped, it can be resumed.
trait Search {
    fn resume(&mut self, depth: &Depth) -> Result<Conclusion, crate::work::Stopped>;
}

/// The number of cycles that are known to hold no refutation of a goal. All engines share it.
#[derive(Default)]
struct Depth(std::sync::atomic::AtomicUsize);

impl Depth {
    fn get(&self) -> usize {
        self.0.load(std::sync::atomic::Ordering::Relaxed)
    }

    fn raise(&self, cycles: usize) {
        self.0
            .fetch_max(cycles, std::sync::atomic::Ordering::Relaxed);
    }
}
