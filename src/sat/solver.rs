//! What every solver offers.

pub use varisat::Lit as SatLit;

use crate::work::{Meter, Stopped};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Sat,
    Unsat,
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
