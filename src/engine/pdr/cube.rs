//! Conjunctions of latch literals.

use std::rc::Rc;

use crate::aig::{Aig, Lit};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cube {
    /// A bit for each literal's code modulo 256, to reject most subset tests at once.
    signature: [u64; 4],
    /// Sorted.
    lits: Rc<[Lit]>,
}

impl FromIterator<Lit> for Cube {
    fn from_iter<I: IntoIterator<Item = Lit>>(lits: I) -> Cube {
        let mut lits: Vec<Lit> = lits.into_iter().collect();
        lits.sort_unstable();
        let mut signature = [0; _];
        for lit in &lits {
            let bit = lit.code() % 256;
            signature[bit / 64] |= 1 << (bit % 64);
        }
        Cube {
            signature,
            lits: lits.into(),
        }
    }
}

impl Cube {
    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    pub fn contains(&self, lit: Lit) -> bool {
        self.lits.binary_search(&lit).is_ok()
    }

    pub fn filtered(&self, keep: impl Fn(Lit) -> bool) -> Cube {
        self.lits.iter().copied().filter(|&lit| keep(lit)).collect()
    }

    /// Whether every state of `other` is in this cube.
    #[inline]
    pub fn subsumes(&self, other: &Cube) -> bool {
        let mut missing = 0;
        for (ours, theirs) in self.signature.iter().zip(other.signature) {
            missing |= ours & !theirs;
        }
        if missing != 0 || self.lits.len() > other.lits.len() {
            return false;
        }
        // Both are sorted, so one pass over the other's literals finds all of ours.
        let mut theirs = other.lits.iter();
        let is_found = |lit| theirs.find(|&candidate| candidate >= lit) == Some(lit);
        self.lits.iter().all(is_found)
    }

    /// Whether some reset state is in this cube.
    pub fn meets_reset(&self, aig: &Aig) -> bool {
        !self.lits.iter().any(|&lit| contradicts_reset(lit, aig))
    }
}

pub fn contradicts_reset(lit: Lit, aig: &Aig) -> bool {
    aig.as_latch(lit.var())
        .is_some_and(|latch| latch.reset.value() == Some(lit.is_negated()))
}
