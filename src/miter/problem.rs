//! What the engines are asked: can an output rise?
//!
//! Liveness becomes such a question in two ways. A loop is found by guessing where it starts and
//! comparing the state with a copy taken there (Biere, Artho, Schuppan). It is ruled out by that,
//! or by a bound on how often all the recurring signals come round (Claessen, Sörensson).
//! Both are built before any reduction, so that loops close on the unreduced cone.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{Check, Miter};
use crate::aig::{Aig, Lit, Origin, Reset, Size, System};

/// A position among a system's outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Output(usize);

impl Output {
    pub fn of(self, system: &System) -> Lit {
        system.outputs[self.0]
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Goal {
    /// Rises in the last cycle of a counterexample, finite or looping.
    pub refuted: Output,
    /// Rises in the last cycle of a finite one.
    pub bad: Output,
    /// For liveness: rises whenever all the recurring signals have held since it last rose.
    pub round: Option<Output>,
    /// For liveness: the first of the recurring signals.
    pub waiting: Option<Output>,
    /// See [`Check::pending`].
    pub pending: Option<Output>,
}

#[derive(Debug)]
pub struct Problem {
    pub system: System,
    /// Leads back to the miter.
    pub origin: Origin,
    pub goals: Vec<Goal>,
    /// The checks' own signals, without what the translation added.
    monitored: Vec<Output>,
}

impl Problem {
    pub fn new(miter: &Miter, checks: &[Check]) -> Problem {
        let mut aig = Cow::Borrowed(&miter.aig);
        let mut snapshot = None;
        let (mut outputs, mut monitored, mut goals) = (vec![], vec![], vec![]);
        let mut output = |lit: Lit| {
            outputs.push(lit);
            Output(outputs.len() - 1)
        };
        for check in checks {
            let bad = output(check.bad);
            let mut goal = Goal {
                refuted: bad,
                bad,
                round: None,
                waiting: None,
                pending: check.pending.map(&mut output),
            };
            monitored.push(bad);
            if check.justice.is_some() {
                let aig = aig.to_mut();
                let recurring = miter.recurring(check);
                let snapshot = snapshot.get_or_insert_with(|| Snapshot::new(aig));
                let closed = snapshot.loop_closes(aig, &miter.loop_latches(check), &recurring);
                goal.refuted = output(aig.or(check.bad, closed));
                goal.round = Some(output(round(aig, &recurring)));
                goal.waiting = Some(output(recurring.first().copied().unwrap_or(Lit::TRUE)));
                monitored.extend(recurring.into_iter().map(&mut output));
            }
            goals.push(goal);
        }
        let (system, origin) = System::cone_of(&aig, &miter.constraints, &outputs);
        Problem {
            system,
            origin,
            goals,
            monitored,
        }
    }

    /// The size of the checks' cone in `system`, which is this problem's or a reduction of it.
    pub fn size_in(&self, system: &System) -> Size {
        if self.goals.iter().all(|goal| goal.round.is_none()) {
            return system.aig.size();
        }
        let outputs: Vec<Lit> = self
            .monitored
            .iter()
            .map(|output| output.of(system))
            .collect();
        system.cone(&outputs).0.aig.size()
    }
}

/// A copy of the state, taken in a cycle that a free input picks. All checks share it.
struct Snapshot {
    taken: Lit,
    taken_earlier: Lit,
    /// For each latch, whether its next value equals its copy.
    returns: FxHashMap<Lit, Lit>,
}

impl Snapshot {
    fn new(aig: &mut Aig) -> Snapshot {
        let (take, taken_earlier) = (aig.input(), aig.latch(Reset::Zero));
        let taken = aig.or(take, taken_earlier);
        aig.set_next(taken_earlier, taken);
        Snapshot {
            taken,
            taken_earlier,
            returns: FxHashMap::default(),
        }
    }

    fn returns(&mut self, aig: &mut Aig, latch: Lit) -> Lit {
        *self.returns.entry(latch).or_insert_with(|| {
            let original = aig.as_latch(latch.var()).expect("loops close on latches");
            // With the same reset value, the copy of a constant latch is constant too.
            let stored = aig.latch(if original.reset == Reset::One {
                Reset::One
            } else {
                Reset::Zero
            });
            let copy = aig.mux(self.taken_earlier, stored, latch);
            aig.set_next(stored, copy);
            !aig.xor(copy, original.next)
        })
    }

    fn loop_closes(&mut self, aig: &mut Aig, latches: &[Lit], recurring: &[Lit]) -> Lit {
        let mut conditions = vec![self.taken];
        for &signal in recurring {
            let in_loop = aig.and(signal, self.taken);
            conditions.push(aig.once(in_loop));
        }
        conditions.extend(latches.iter().map(|&latch| self.returns(aig, latch)));
        aig.all(conditions)
    }
}

fn round(aig: &mut Aig, recurring: &[Lit]) -> Lit {
    if let [only] = recurring {
        return *only;
    }
    let earlier: Vec<Lit> = recurring.iter().map(|_| aig.latch(Reset::Zero)).collect();
    let seen: Vec<Lit> = recurring
        .iter()
        .zip(&earlier)
        .map(|(&now, &earlier)| aig.or(now, earlier))
        .collect();
    let complete = aig.all(seen.iter().copied());
    for (&earlier, &seen) in earlier.iter().zip(&seen) {
        let kept = aig.and(seen, !complete);
        aig.set_next(earlier, kept);
    }
    complete
}

/// Appends a unary counter of `round`: `limit` latches, as the first new nodes.
/// The result holds when `bad` does, or once `round` has held `limit` times.
pub fn count_rounds(aig: &mut Aig, bad: Lit, round: Lit, limit: usize) -> Lit {
    let rungs: Vec<Lit> = (0..limit).map(|_| aig.latch(Reset::Zero)).collect();
    let mut below = Lit::TRUE;
    for rung in rungs {
        let climbs = aig.and(below, round);
        let reached = aig.or(rung, climbs);
        aig.set_next(rung, reached);
        below = rung;
    }
    aig.or(bad, below)
}
