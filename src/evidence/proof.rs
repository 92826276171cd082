//! Proves again what an engine has proved, on the unreduced problem.
//!
//! First the merges are shown to hold on every run. From then on a merged node may be read as its
//! replacement, and the engine's argument is checked that way.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, PoisonError};

use super::arguments::Claim;
use super::audit::audit;
use super::cycles::Replacements;
use super::merges::check_merges;
use super::rejection::{Rejection, present};
use crate::aig::Merge;
use crate::miter::{Argument, Goal, Problem, Proof, count_rounds};
use crate::work::Meter;

pub struct ProofChecker {
    problem: Arc<Problem>,
    /// Many proofs share their merges, which are checked once.
    checked: Mutex<Vec<CheckedMerges>>,
}

struct CheckedMerges {
    merges: Arc<[Merge]>,
    replacements: Arc<Replacements>,
}

impl ProofChecker {
    pub fn new(problem: Arc<Problem>) -> ProofChecker {
        ProofChecker {
            problem,
            checked: Mutex::default(),
        }
    }

    pub fn check(&self, goal: &Goal, proof: &Proof, meter: &Meter) -> Result<(), Rejection> {
        let replacements = self.replacements(&proof.merges, meter)?;
        let check =
            |tied: &[Merge]| self.check_argument(goal, &proof.argument, &replacements, tied, meter);
        match check(&[]) {
            // One pass can let a reader bypass a gate that a later pass merges. The engine then saw
            // the gate's own logic, where we read its replacement. That is rare, and dear to allow
            // for.
            Err(Rejection::Invalid(_)) => check(&self.merged_gates(&replacements))?,
            result => result?,
        }
        if cfg!(debug_assertions) {
            let system = &self.problem.system;
            audit(system, &proof.merges, goal.refuted.of(system));
        }
        Ok(())
    }

    fn merged_gates(&self, replacements: &Replacements) -> Vec<Merge> {
        let mut merges = vec![];
        for (node, ..) in self.problem.system.aig.gates() {
            if let Some(&into) = replacements.get(&node) {
                merges.push(Merge { node, into });
            }
        }
        merges
    }

    /// What `merges` allow, once they are checked.
    fn replacements(
        &self,
        merges: &Arc<[Merge]>,
        meter: &Meter,
    ) -> Result<Arc<Replacements>, Rejection> {
        // The lock is not held during the check, in which the meter may make this thread wait.
        let checked = || self.checked.lock().unwrap_or_else(PoisonError::into_inner);
        for known in checked().iter() {
            if Arc::ptr_eq(&known.merges, merges) {
                return Ok(known.replacements.clone());
            }
        }
        let replacements = Arc::new(check_merges(&self.problem.system, merges, meter)?);
        checked().push(CheckedMerges {
            merges: merges.clone(),
            replacements: replacements.clone(),
        });
        Ok(replacements)
    }

    fn check_argument(
        &self,
        goal: &Goal,
        argument: &Argument,
        replacements: &Replacements,
        tied: &[Merge],
        meter: &Meter,
    ) -> Result<(), Rejection> {
        let system = &self.problem.system;
        let bad = goal.bad.of(system);
        let mut aig = Cow::Borrowed(&system.aig);
        let target = match *argument {
            // A fair loop would come round any number of times.
            Argument::Invariant {
                rounds: Some(limit),
                ..
            } => {
                let round = present(goal.round, "rounds are counted for a safety property")?;
                count_rounds(aig.to_mut(), bad, round.of(system), limit)
            }
            // It rules out loops by itself.
            Argument::Horizon { .. } => bad,
            Argument::Invariant { .. } | Argument::Induction { .. } => goal.refuted.of(system),
        };
        let claim = Claim {
            aig: &aig,
            constraints: &system.constraints,
            replacements,
            target,
            tied,
            meter,
        };
        match argument {
            Argument::Induction { depth, distinct } => claim.by_induction(*depth, distinct),
            Argument::Invariant { clauses, .. } => claim.by_invariant(clauses),
            Argument::Horizon { cycles } => {
                let pending = present(goal.pending, "the property has no pending signal")?;
                let waiting = goal.waiting.map(|waiting| waiting.of(system));
                claim.by_horizon(*cycles, pending.of(system), waiting)
            }
        }
    }
}
