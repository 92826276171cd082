//! Where attempts keep the values that their locals had when they began.
//!
//! Attempts overlap, and each may keep other values. So a formula gets *lanes*: copies that each
//! follow the attempts which keep one value.
//!
//! Invariant: while an attempt is under way, its lane holds the values that it began with.

use super::super::state::Draft;
use crate::aig::{Aig, Lit, Reset};

pub struct Lane {
    /// When an attempt begins in it.
    pub begins: Lit,
    /// One for each kept bit.
    pub values: Vec<Lit>,
}

impl Lane {
    /// It takes the attempts that keep `values`. `bits` are the locals in the current cycle.
    fn for_values(aig: &mut Aig, begins: Lit, bits: &[Lit], values: Vec<Lit>) -> Lane {
        let is_same = are_equal(aig, bits, &values);
        Lane {
            begins: aig.and(begins, is_same),
            values,
        }
    }
}

fn are_equal(aig: &mut Aig, bits: &[Lit], others: &[Lit]) -> Lit {
    let differences: Vec<Lit> = bits
        .iter()
        .zip(others)
        .map(|(&bit, &other)| aig.xor(bit, other))
        .collect();
    !aig.any(differences)
}

/// One lane, whose values the solver picks. That is enough to find a failure or a match.
pub fn by_guess(draft: &mut Draft, begins: Lit, bits: &[Lit]) -> Vec<Lane> {
    let values = bits.iter().map(|_| draft.guess()).collect();
    vec![Lane::for_values(draft, begins, bits, values)]
}

/// A lane for each value that the bits can have.
pub fn by_value(aig: &mut Aig, begins: Lit, bits: &[Lit]) -> Vec<Lane> {
    let lane = |value: usize| {
        let values = (0..bits.len())
            .map(|bit| Lit::from(value >> bit & 1 == 1))
            .collect();
        Lane::for_values(aig, begins, bits, values)
    };
    (0..1 << bits.len()).map(lane).collect()
}

/// Lanes that take turns. No attempt lasts more than `duration` cycles, so a lane is free again
/// when its turn comes.
pub fn in_turn(aig: &mut Aig, begins: Lit, bits: &[Lit], duration: usize) -> Vec<Lane> {
    // It is the first lane's turn when it is no other's.
    let mut turns: Vec<Lit> = (1..duration).map(|_| aig.latch(Reset::Zero)).collect();
    let first = !aig.any(turns.iter().copied());
    turns.insert(0, first);
    for pair in turns.windows(2) {
        let next = aig.mux(begins, pair[0], pair[1]);
        aig.set_next(pair[1], next);
    }
    let lane = |turn: Lit| {
        let begins = aig.and(begins, turn);
        let latches = new_latches(aig, bits.len());
        Lane {
            begins,
            values: capture(aig, begins, bits, &latches),
        }
    };
    turns.into_iter().map(lane).collect()
}

/// A lane for each of the first `count` different values, and when an attempt finds none.
pub fn as_they_come(aig: &mut Aig, begins: Lit, bits: &[Lit], count: usize) -> (Vec<Lane>, Lit) {
    let mut is_waiting = begins;
    let mut lanes = vec![];
    for _ in 0..count {
        let is_taken = aig.latch(Reset::Zero);
        let latches = new_latches(aig, bits.len());
        let is_same = are_equal(aig, bits, &latches);
        let has_room = aig.or(!is_taken, is_same);
        let begins = aig.and(is_waiting, has_room);
        is_waiting = aig.and(is_waiting, !has_room);

        let stays_taken = aig.or(is_taken, begins);
        aig.set_next(is_taken, stays_taken);
        lanes.push(Lane {
            begins,
            values: capture(aig, begins, bits, &latches),
        });
    }
    (lanes, is_waiting)
}

fn new_latches(aig: &mut Aig, count: usize) -> Vec<Lit> {
    (0..count).map(|_| aig.latch(Reset::Zero)).collect()
}

/// The values that `bits` had when `moment` last held, in this cycle or before.
fn capture(aig: &mut Aig, moment: Lit, bits: &[Lit], latches: &[Lit]) -> Vec<Lit> {
    let hold = |(&bit, &latch): (&Lit, &Lit)| {
        let held = aig.mux(moment, bit, latch);
        aig.set_next(latch, held);
        held
    };
    bits.iter().zip(latches).map(hold).collect()
}
