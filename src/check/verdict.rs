//! The answers that a property can get.

use crate::property::Kind;

/// What is known of one property.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It holds on every run, for ever.
    Proved,
    /// There is a counterexample.
    Failed {
        /// The counterexample's last cycle.
        cycle: usize,
        /// The cycle that follows the last one again, if the run is endless.
        loop_start: Option<usize>,
    },
    /// A run matches the cover.
    Covered {
        /// The cycle in which the match ends, or the last of a loop that it takes for ever.
        cycle: usize,
    },
    /// No run matches the cover.
    Unreachable,
    /// There is no proof, and no counterexample or match so far.
    Bounded {
        /// How many cycles, from cycle 0, hold none.
        cycles: usize,
    },
    /// It cannot be modelled, and was skipped.
    Unsupported,
}

impl Verdict {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Verdict::Proved => "proved",
            Verdict::Failed { .. } => "failed",
            Verdict::Covered { .. } => "covered",
            Verdict::Unreachable => "unreachable",
            Verdict::Bounded { .. } => "bounded",
            Verdict::Unsupported => "unsupported",
        }
    }

    pub(crate) fn of_proof(kind: Kind) -> Verdict {
        if kind == Kind::Cover {
            Verdict::Unreachable
        } else {
            Verdict::Proved
        }
    }

    pub(crate) fn of_run(kind: Kind, cycle: usize, loop_start: Option<usize>) -> Verdict {
        if kind == Kind::Cover {
            Verdict::Covered { cycle }
        } else {
            Verdict::Failed { cycle, loop_start }
        }
    }
}
