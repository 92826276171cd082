//! What the engines answer, and the evidence checks.

use std::sync::Arc;

use crate::aig::{Lit, Merge, Trace, Var};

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
