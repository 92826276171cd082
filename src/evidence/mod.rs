//! Checks what the engines claim, on the unreduced circuit, before anyone is told.
//!
//! Nothing here uses the engines' mapping, their unrolling or their solver.

mod certificate;
mod cycles;
mod proof;
mod relevance;
mod replay;
#[cfg(test)]
mod tests;

pub use certificate::{certificate, is_certifiable};
pub use proof::ProofChecker;
pub use relevance::Relevance;
pub use replay::{Counterexample, replay};

use crate::work::Stopped;

/// Why evidence was not accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rejection {
    /// The check was called off before it could tell.
    Stopped,
    Invalid(&'static str),
}

impl From<Stopped> for Rejection {
    fn from(Stopped: Stopped) -> Rejection {
        Rejection::Stopped
    }
}

fn ensure(holds: bool, otherwise: &'static str) -> Result<(), Rejection> {
    if holds {
        Ok(())
    } else {
        Err(Rejection::Invalid(otherwise))
    }
}
