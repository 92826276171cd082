//! Proves again what an engine has proved, with a fresh varisat, on the unreduced problem.
//!
//! First the merges: they hold at reset, and holding in one cycle they hold in the next. Each is
//! checked with the earlier ones in place, so the first that is wrong is always caught. From then
//! on a merged node may be read as its replacement, and the engine's argument is checked that way.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, PoisonError};

use super::cycles::{Beginning, Cycles, Replacements};
use super::{Rejection, ensure};
use crate::aig::{Aig, Lit, Merge, Node};
use crate::miter::{Argument, Distinct, Goal, Problem, Proof, count_rounds};
use crate::work::Meter;

type CheckedMerges = (Arc<[Merge]>, Arc<Replacements>);

pub struct ProofChecker {
    problem: Arc<Problem>,
    /// Many proofs share their merges, which are checked once.
    checked: Mutex<Vec<CheckedMerges>>,
}

impl ProofChecker {
    pub fn new(problem: Arc<Problem>) -> ProofChecker {
        ProofChecker {
            problem,
            checked: Mutex::default(),
        }
    }

    pub fn check(&self, goal: &Goal, proof: &Proof, meter: &Meter) -> Result<(), Rejection> {
        let system = &self.problem.system;
        let replacements = self.check_merges(&proof.merges, meter)?;
        let mut aig = Cow::Borrowed(&system.aig);
        let mut target = goal.refuted.of(system);
        if let Argument::Invariant {
            rounds: Some(limit),
            ..
        } = proof.argument
        {
            let round = goal.round.ok_or(Rejection::Invalid(
                "rounds are counted for a safety property",
            ))?;
            target = count_rounds(aig.to_mut(), goal.bad.of(system), round.of(system), limit);
        }
        let claim = Claim {
            aig: &aig,
            constraints: &system.constraints,
            replacements: &replacements,
            target,
            meter,
        };
        match &proof.argument {
            Argument::Induction { depth, distinct } => claim.by_induction(*depth, distinct),
            Argument::Invariant { clauses, .. } => claim.by_invariant(clauses),
            Argument::Horizon { cycles } => {
                let pending = goal
                    .pending
                    .ok_or(Rejection::Invalid("the property has no pending signal"))?;
                let waiting = goal.waiting.map(|waiting| waiting.of(system));
                Claim {
                    target: goal.bad.of(system),
                    ..claim
                }
                .by_horizon(*cycles, pending.of(system), waiting)
            }
        }
    }

    fn check_merges(
        &self,
        merges: &Arc<[Merge]>,
        meter: &Meter,
    ) -> Result<Arc<Replacements>, Rejection> {
        let checked = || self.checked.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, replacements)) = checked()
            .iter()
            .find(|(known, _)| Arc::ptr_eq(known, merges))
        {
            return Ok(replacements.clone());
        }
        let system = &self.problem.system;
        ensure(
            merges.iter().all(|merge| merge.into.var() < merge.node),
            "a merge points forward",
        )?;
        let replacements: Replacements = merges
            .iter()
            .map(|merge| (merge.node, merge.into))
            .collect();
        let mut ordered: Vec<Merge> = replacements
            .iter()
            .map(|(&node, &into)| Merge { node, into })
            .collect();
        ordered.sort_by_key(|merge| merge.node);
        let prove_all = |frames: &mut Cycles, cycle: usize, otherwise| {
            ordered.iter().try_for_each(|merge| {
                let (own, replacement) =
                    (frames.own(cycle, merge.node), frames.at(cycle, merge.into));
                frames.prove_equal(own, replacement, otherwise)
            })
        };
        prove_all(
            &mut Cycles::new(&system.aig, &replacements, Beginning::Reset, meter),
            0,
            "a merge is false at reset",
        )?;

        let mut step = Cycles::new(&system.aig, &replacements, Beginning::Anywhere, meter);
        step.assume_at(0, &system.constraints);
        for merge in ordered
            .iter()
            .filter(|merge| matches!(system.aig.node(merge.node), Node::And(..)))
        {
            let (own, replacement) = (step.own(0, merge.node), step.at(0, merge.into));
            step.assume_equal(own, replacement);
        }
        prove_all(&mut step, 1, "the merges are not inductive")?;

        let replacements = Arc::new(replacements);
        checked().push((merges.clone(), replacements.clone()));
        Ok(replacements)
    }
}

/// That `target` never rises while the constraints hold.
struct Claim<'a> {
    aig: &'a Aig,
    constraints: &'a [Lit],
    replacements: &'a Replacements,
    target: Lit,
    meter: &'a Meter,
}

impl<'a> Claim<'a> {
    fn frames(&self, origin: Beginning) -> Cycles<'a> {
        Cycles::new(self.aig, self.replacements, origin, self.meter)
    }

    /// Shows that the target does not rise in the first `cycles` cycles.
    fn base_case(&self, cycles: usize) -> Result<Cycles<'a>, Rejection> {
        let mut base = self.frames(Beginning::Reset);
        for cycle in 0..cycles {
            base.assume_at(cycle, self.constraints);
            let rises = base.at(cycle, self.target);
            base.refute(&[rises], "the property fails in the base case")?;
        }
        Ok(base)
    }

    fn by_induction(&self, depth: usize, distinct: &Distinct) -> Result<(), Rejection> {
        self.base_case(depth)?;
        let mut step = self.frames(Beginning::Anywhere);
        (0..=depth).for_each(|cycle| step.assume_at(cycle, self.constraints));
        (0..depth).for_each(|cycle| step.assume_at(cycle, &[!self.target]));
        if !distinct.pairs.is_empty() {
            self.check_self_contained(distinct)?;
        }
        for &(earlier, later) in &distinct.pairs {
            ensure(
                earlier < later && later <= depth,
                "distinct cycles lie outside the step",
            )?;
            let differences = distinct.latches.iter().map(|latch| {
                let [before, after] = [earlier, later].map(|cycle| step.at(cycle, latch.lit()));
                step.logic.xor(before, after)
            });
            let clause = differences.collect();
            step.assume(clause);
        }
        let rises = step.at(depth, self.target);
        step.refute(&[rises], "the induction step fails")
    }

    /// A shortest counterexample never repeats the values of some latches if no other latch matters
    /// to them, to the constraints or to the target. Cycle 1 stands in for a second copy of cycle 0.
    fn check_self_contained(&self, distinct: &Distinct) -> Result<(), Rejection> {
        let mut frames = self.frames(Beginning::Anywhere);
        let mut signals = [self.constraints, &[self.target]].concat();
        for latch in self
            .aig
            .latches()
            .iter()
            .filter(|latch| !self.replacements.contains_key(&latch.var))
        {
            frames.pin(1, latch.var, Lit::FALSE);
        }
        for &var in &distinct.latches {
            signals.push(
                self.aig
                    .as_latch(var)
                    .ok_or(Rejection::Invalid("a distinct signal is no latch"))?
                    .next,
            );
        }
        for &shared in distinct.latches.iter().chain(self.aig.inputs()) {
            let image = frames.at(0, shared.lit());
            frames.pin(1, shared, image);
        }
        signals.into_iter().try_for_each(|signal| {
            let [one, other] = [0, 1].map(|copy| frames.at(copy, signal));
            frames.prove_equal(one, other, "the distinct latches depend on others")
        })
    }

    fn by_invariant(&self, clauses: &[Vec<Lit>]) -> Result<(), Rejection> {
        let is_latch = |lit: &Lit| {
            lit.var().index() < self.aig.node_count() && self.aig.as_latch(lit.var()).is_some()
        };
        ensure(
            clauses.iter().flatten().all(is_latch),
            "the invariant reads more than latches",
        )?;
        let prove_all = |frames: &mut Cycles, cycle: usize, otherwise| {
            clauses.iter().try_for_each(|clause| {
                let broken: Vec<Lit> = clause.iter().map(|&lit| frames.at(cycle, !lit)).collect();
                frames.refute(&broken, otherwise)
            })
        };
        prove_all(
            &mut self.frames(Beginning::Reset),
            0,
            "the invariant is false at reset",
        )?;
        let mut step = self.frames(Beginning::Anywhere);
        step.assume_at(0, self.constraints);
        for clause in clauses {
            let holds = step.all_at(0, clause);
            step.assume(holds);
        }
        let rises = step.at(0, self.target);
        step.refute(&[rises], "the invariant allows a failure")?;
        prove_all(&mut step, 1, "the invariant is not inductive")
    }

    /// `recurring` is a signal that holds again and again on a looping counterexample.
    fn by_horizon(
        &self,
        cycles: usize,
        pending: Lit,
        recurring: Option<Lit>,
    ) -> Result<(), Rejection> {
        let last = cycles
            .checked_sub(1)
            .ok_or(Rejection::Invalid("the horizon is empty"))?;
        let mut base = self.base_case(cycles)?;
        let still_pending = base.at(last, pending);
        base.refute(&[still_pending], "a run is still pending at the horizon")?;
        // This holds by the monitor's construction, which the merges may obscure.
        let unmerged = Replacements::default();
        let mut step = Cycles::new(self.aig, &unmerged, Beginning::Anywhere, self.meter);
        let settled = step.at(0, !pending);
        [pending, self.target]
            .into_iter()
            .chain(recurring)
            .try_for_each(|signal| {
                let returns = step.at(1, signal);
                step.refute(&[settled, returns], "a settled guarantee can fail again")
            })
    }
}
