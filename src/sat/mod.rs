//! One small incremental-solver interface, its back ends, and the plain encoding of a circuit.

#[cfg(feature = "cadical")]
mod cadical;
mod cone;
#[cfg(test)]
mod tests;
mod tseitin;
mod varisat;

pub use ::varisat::Lit as SatLit;

#[cfg(feature = "cadical")]
pub use self::cadical::Cadical;
pub use self::cone::ConeSolver;
pub use self::tseitin::Tseitin;
pub use self::varisat::Varisat;
use crate::work::{Meter, Stopped};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Sat,
    Unsat,
}

/// A guess at the memory of a solver that does not tell.
#[derive(Default)]
struct Tally {
    bytes: usize,
}

impl Tally {
    fn add_variable(&mut self) {
        self.bytes += 240;
    }

    fn add_clause(&mut self, clause: &[SatLit]) {
        self.bytes += if clause.len() > 2 {
            60 + 4 * clause.len()
        } else {
            24
        };
    }
}

pub trait Solver {
    /// An empty solver that charges its work to `meter`, and stops when that says so.
    fn new(meter: &Meter) -> Self;

    /// A new variable. If it has `fanins`, [`Solver::define`] must make it a function of them.
    fn variable(&mut self, fanins: &[SatLit]) -> SatLit;

    /// Adds a clause of a gate's definition. A query that does not read the gate may skip it.
    fn define(&mut self, clause: &[SatLit]) {
        self.require(clause);
    }

    /// Adds a clause that binds every later query.
    fn require(&mut self, clause: &[SatLit]);

    fn solve(&mut self, assumptions: &[SatLit]) -> Result<Answer, Stopped>;

    /// Solves with `clause` added for this query alone.
    fn solve_with(&mut self, assumptions: &[SatLit], clause: &[SatLit]) -> Result<Answer, Stopped>;

    /// The value after [`Answer::Sat`]. With `None` the answer stands for either value.
    fn value(&self, lit: SatLit) -> Option<bool>;

    /// Whether [`Answer::Unsat`] rests on this assumption.
    fn in_core(&self, assumption: SatLit) -> bool;

    /// About how much memory it takes.
    fn bytes(&self) -> usize;

    /// A new literal that is always true.
    fn truth(&mut self) -> SatLit {
        let truth = self.variable(&[]);
        self.require(&[truth]);
        truth
    }
}
