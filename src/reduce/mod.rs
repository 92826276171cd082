//! Passes that shrink a system without changing what its outputs do.
//!
//! Every pass but rewriting only finds [`Merge`]s. A merge holds, for all inputs, in every state
//! that is reached while the constraints hold, and the merges found so far are together inductive.
//! So they are all that a proof must add to be a proof about the unreduced system.
//! Rewriting keeps each function of the inputs and latches, so it comes last and leaves no record.

mod classes;
mod constants;
mod correspondence;
mod duplicates;
mod recipes;
mod rewrite;
mod sweep;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::classes::Candidates;
use crate::aig::{Merge, Origin, System};
use crate::work::{MILLISECOND, Meter, Stopped, Work};

/// The most that one query of a pass may cost. A pair that needs more stays apart.
const QUERY_BUDGET: Work = 5 * MILLISECOND;
const STRUCTURAL_ROUNDS: usize = 4;

#[derive(Clone)]
pub struct Reduced {
    pub system: System,
    /// Leads back to the unreduced system.
    pub origin: Origin,
    /// In terms of the unreduced system.
    pub merges: Arc<[Merge]>,
}

/// The passes that need a solver.
#[derive(Clone, Copy, Debug)]
pub enum Pass {
    LatchCorrespondence,
    Sweep,
    SignalCorrespondence,
}

impl Reduced {
    pub fn unchanged(system: System) -> Reduced {
        Reduced {
            origin: Origin::identity(&system.aig),
            system,
            merges: Arc::new([]),
        }
    }

    /// Removes constant and duplicate latches, in linear time.
    pub fn structurally(mut self) -> Reduced {
        for _ in 0..STRUCTURAL_ROUNDS {
            let mut merges = constants::constant_latches(&self.system.aig);
            if merges.is_empty() {
                merges = duplicates::duplicate_latches(&self.system.aig);
            }
            if merges.is_empty() {
                break;
            }
            self.merge(&merges);
        }
        self
    }

    pub fn apply(&mut self, pass: Pass, meter: &Meter) -> Result<(), Stopped> {
        let system = &self.system;
        let merges = match pass {
            Pass::LatchCorrespondence => {
                correspondence::find(system, Candidates::Latches, 500 * MILLISECOND, meter)?
            }
            Pass::Sweep => sweep::find(&system.aig, 500 * MILLISECOND, meter)?,
            Pass::SignalCorrespondence => {
                correspondence::find(system, Candidates::All, 4000 * MILLISECOND, meter)?
            }
        };
        self.merge(&merges);
        log::debug!(
            "{pass:?}: {:?} after {} ms of work",
            self.system.aig.size(),
            meter.spent() / MILLISECOND
        );
        Ok(())
    }

    /// The system with its gates rewritten. No other pass may follow.
    pub fn rewritten(&self, meter: &Meter) -> Result<Reduced, Stopped> {
        let (system, origin) = rewrite::rewrite(&self.system, meter)?;
        log::debug!("rewriting: {:?}", system.aig.size());
        Ok(Reduced {
            system,
            origin: origin.then(&self.origin),
            merges: self.merges.clone(),
        })
    }

    /// Runs every pass.
    pub fn fully(system: System, meter: &Meter) -> Result<Reduced, Stopped> {
        let mut reduced = Reduced::unchanged(system).structurally();
        for pass in [
            Pass::LatchCorrespondence,
            Pass::Sweep,
            Pass::SignalCorrespondence,
        ] {
            reduced.apply(pass, meter)?;
        }
        reduced.rewritten(meter)
    }

    fn merge(&mut self, merges: &[Merge]) {
        if merges.is_empty() {
            return;
        }
        let (system, origin, merges) = self.system.merged(merges);
        let lifted = merges.iter().map(|merge| {
            let node = self.origin.lit(merge.node.lit());
            Merge {
                node: node.var(),
                into: self.origin.lit(merge.into).negate_if(node.is_negated()),
            }
        });
        self.merges = self.merges.iter().copied().chain(lifted).collect();
        self.origin = origin.then(&self.origin);
        self.system = system;
    }
}
