//! How often each latch has been in a lemma of late.
//!
//! Queries assume the active latches first, so that cores favour them, and generalisation tries to
//! drop them last. Lemmas that speak of the same latches subsume and support each other.

use super::cube::Cube;
use crate::aig::{Aig, Lit, VarMap};

/// Each lemma counts for this much of the one after it.
const DECAY: f64 = 0.95;
/// The scores are scaled down long before they would overflow.
const RESCALE_AT: f64 = 1e100;

pub struct Activities {
    scores: VarMap<f64>,
    /// This grows, which is cheaper than letting every score decay.
    increment: f64,
}

impl Activities {
    pub fn new(aig: &Aig) -> Activities {
        Activities {
            scores: aig.map(0.0),
            increment: 1.0,
        }
    }

    pub fn bump(&mut self, cube: &Cube) {
        for lit in cube.lits() {
            self.scores[lit.var()] += self.increment;
        }
        self.increment /= DECAY;
        if self.increment > RESCALE_AT {
            let rescaled = self.scores.iter().map(|score| score / self.increment);
            self.scores = rescaled.collect();
            self.increment = 1.0;
        }
    }

    /// Puts the most active first, and keeps the order of equals.
    pub fn sort(&self, lits: &mut [Lit]) {
        lits.sort_by(|left, right| self.scores[right.var()].total_cmp(&self.scores[left.var()]));
    }

    pub fn most_active_first(&self, cube: &Cube) -> Vec<Lit> {
        let mut lits = cube.lits().to_vec();
        self.sort(&mut lits);
        lits
    }
}
