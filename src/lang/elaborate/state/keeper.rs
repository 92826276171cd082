//! The locals that a temporal directive reads after the cycle in which an attempt begins.
//!
//! In the draft a local is a function of the current cycle's values. So a later cycle reads a
//! placeholder for each of its bits, and [`formulas`](super::super::formulas) then makes that the
//! value which the bit had when the attempt began.

use indexmap::IndexMap;

use super::draft::Draft;
use crate::aig::{Lit, Var, Word};

pub struct Keeper {
    /// The locals from here on belong to calls inside the formula, and are computed anew.
    pub outer_locals: usize,
    /// The placeholder of each bit.
    pub bits: IndexMap<Var, Lit>,
}

impl Keeper {
    pub fn new(outer_locals: usize) -> Keeper {
        Keeper {
            outer_locals,
            bits: IndexMap::new(),
        }
    }

    pub fn keep(&mut self, draft: &mut Draft, word: &Word) -> Word {
        word.map(|bit| {
            if bit.is_constant() {
                return bit;
            }
            let placeholder = self
                .bits
                .entry(bit.var())
                .or_insert_with(|| draft.placeholder());
            placeholder.negate_if(bit.is_negated())
        })
    }
}
