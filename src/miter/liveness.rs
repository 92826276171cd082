//! Liveness as the question whether a signal can rise, in two ways.
//!
//! A circuit has finitely many states. So if there is an endless counterexample, there is one that
//! ends in a loop in which each recurring signal holds.
//!
//! - A [`Snapshot`] guesses where that loop starts, and compares the state with a copy taken there
//!   (Biere, Artho, Schuppan). That finds the loop, or rules it out.
//! - [`count_rounds`] counts how often all the recurring signals come round. A loop would pass any
//!   limit, so a limit that holds rules it out (k-liveness: Claessen, Sörensson).
//!
//! The snapshot is built before any reduction, so that loops close on the unreduced cone.

use rustc_hash::FxHashMap;

use crate::aig::{Aig, Latch, Lit, Reset, Var};

/// A copy of the state, taken in a cycle that a free input picks. All checks share it.
pub struct Snapshot {
    /// In this cycle or an earlier one.
    taken: Lit,
    taken_earlier: Lit,
    /// For each latch, whether its next value equals its copy.
    returns: FxHashMap<Var, Lit>,
}

impl Snapshot {
    pub fn new(aig: &mut Aig) -> Snapshot {
        let take = aig.input();
        let taken_earlier = aig.latch(Reset::Zero);
        let taken = aig.or(take, taken_earlier);
        aig.set_next(taken_earlier, taken);
        Snapshot {
            taken,
            taken_earlier,
            returns: FxHashMap::default(),
        }
    }

    /// That `latches` are about to return to their copies, and each of `recurring` has held since
    /// those were taken.
    pub fn loop_closes(&mut self, aig: &mut Aig, latches: &[Latch], recurring: &[Lit]) -> Lit {
        let mut conditions = vec![self.taken];
        for &signal in recurring {
            let in_loop = aig.and(signal, self.taken);
            conditions.push(aig.once(in_loop));
        }
        for &latch in latches {
            conditions.push(self.returns(aig, latch));
        }
        aig.all(conditions)
    }

    fn returns(&mut self, aig: &mut Aig, latch: Latch) -> Lit {
        *self.returns.entry(latch.var).or_insert_with(|| {
            // With the same reset value, the copy of a constant latch is constant too.
            let stored = match latch.reset {
                Reset::One => aig.latch(Reset::One),
                Reset::Zero | Reset::Free => aig.latch(Reset::Zero),
            };
            // The copy follows the latch up to the cycle of the snapshot, and then stays.
            let copy = aig.mux(self.taken_earlier, stored, latch.var.lit());
            aig.set_next(stored, copy);
            !aig.xor(copy, latch.next)
        })
    }
}

/// A signal that rises whenever all of `recurring` have held since it last rose.
pub fn round(aig: &mut Aig, recurring: &[Lit]) -> Lit {
    if let [only] = recurring {
        return *only;
    }
    let seen_earlier: Vec<Lit> = recurring.iter().map(|_| aig.latch(Reset::Zero)).collect();
    let mut seen = vec![];
    for (&now, &earlier) in recurring.iter().zip(&seen_earlier) {
        seen.push(aig.or(now, earlier));
    }
    let complete = aig.all(seen.iter().copied());
    for (&earlier, &seen) in seen_earlier.iter().zip(&seen) {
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
