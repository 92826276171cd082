//! A system with the passes that it has been through.

use std::sync::Arc;

use super::classes::Candidates;
use super::{constants, correspondence, duplicates, rewrite, sweep};
use crate::aig::sim::Simulator;
use crate::aig::{Merge, Origin, System};
use crate::work::{MILLISECOND, Meter, Stopped, Work};

/// One merge can bring on another, but later rounds find little that the solver's passes miss.
const STRUCTURAL_ROUNDS: usize = 4;
/// For each of the passes that run before the engines have got far.
const QUICK_BUDGET: Work = 500 * MILLISECOND;
/// Signal correspondence finds nothing unless it finishes, so it gets longer.
const THOROUGH_BUDGET: Work = 4000 * MILLISECOND;
/// How long a debug build simulates, to check each pass.
const CHECKED_CYCLES: usize = 8;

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
    /// Latches that are equal in every reachable state.
    LatchCorrespondence,
    /// Nodes that are equal in every state.
    Sweep,
    /// Nodes that are equal in every reachable state.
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
                correspondence::find(system, Candidates::Latches, QUICK_BUDGET, meter)?
            }
            Pass::Sweep => sweep::find(&system.aig, QUICK_BUDGET, meter)?,
            Pass::SignalCorrespondence => {
                correspondence::find(system, Candidates::All, THOROUGH_BUDGET, meter)?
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
        debug_assert!(merges.iter().all(|merge| merge.into.var() < merge.node));
        debug_assert!(hold_in_simulation(&self.system, merges));
        let (system, origin, merges) = self.system.merged(merges);
        let lifted = merges.iter().map(|&merge| self.lifted(merge));
        self.merges = self.merges.iter().copied().chain(lifted).collect();
        self.origin = origin.then(&self.origin);
        self.system = system;
    }

    /// The same claim about the unreduced system.
    fn lifted(&self, merge: Merge) -> Merge {
        let node = self.origin.lit(merge.node.lit());
        let into = self.origin.lit(merge.into);
        Merge {
            node: node.var(),
            into: into.negate_if(node.is_negated()),
        }
    }
}

/// Whether the invariant holds for `merges` on some random runs.
fn hold_in_simulation(system: &System, merges: &[Merge]) -> bool {
    let mut random = fastrand::Rng::with_seed(3);
    let mut simulator = Simulator::new(&system.aig);
    simulator.reset(|_| random.u64(..));
    for _ in 0..CHECKED_CYCLES {
        simulator.evaluate(|_| random.u64(..));
        let holds =
            |merge: &Merge| simulator.lanes(merge.node.lit()) == simulator.lanes(merge.into);
        if !merges.iter().all(holds) {
            return false;
        }
        simulator.advance(simulator.all(&system.constraints));
    }
    true
}
