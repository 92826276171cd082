//! An index that data decides: a decoder for it, and a tree of multiplexers.

use std::ops::RangeInclusive;

use super::graph::{Bits, Draft};
use super::vectors::resized;
use crate::aig::{Lit, Signedness};

/// An index, cut down to the bits that tell the useful values apart.
pub struct Index {
    /// The index is `lowest` plus this unsigned number, if it `fits`.
    bits: Bits,
    lowest: i64,
    fits: Lit,
    useful: RangeInclusive<i64>,
}

/// One bit of what a tree gives.
#[derive(Clone, Copy)]
pub struct Picked {
    pub exists: Lit,
    pub value: Lit,
}

impl Index {
    /// `bits` must be settled.
    pub fn new(
        draft: &mut Draft,
        bits: Bits,
        signedness: Signedness,
        useful: RangeInclusive<i64>,
    ) -> Index {
        let magnitude = (*useful.end()).max(!*useful.start()).max(0);
        let length = (i64::BITS - magnitude.leading_zeros()) as usize;
        let extended = bits.len().max(length) + 1;
        let mut bits = resized(bits, extended, signedness);
        let high = bits.split_off(length);
        let is_small = draft.all(high.iter().map(|&bit| !bit));
        if *useful.start() >= 0 {
            return Index {
                bits,
                lowest: 0,
                fits: is_small,
                useful,
            };
        }
        // With its sign inverted, a number in two's complement counts up from the most negative.
        bits.push(!high[0]);
        let is_small_and_negative = draft.all(high);
        Index {
            bits,
            lowest: -(1 << length),
            fits: draft.or(is_small, is_small_and_negative),
            useful,
        }
    }

    /// Each useful value that the index can have, and when it has it.
    pub fn decode(&self, draft: &mut Draft) -> Vec<(i64, Lit)> {
        // Each half is decoded once, and then a value takes one gate.
        let middle = self.bits.len() / 2;
        let spells = |draft: &mut Draft, bits: &[Lit], code: i64| {
            let digits = bits.iter().enumerate();
            draft.all(digits.map(|(position, bit)| bit.negate_if(code >> position & 1 == 0)))
        };
        let (low_bits, high_bits) = self.bits.split_at(middle);
        let mut lows = vec![None; 1 << middle];
        let mut high = (-1, Lit::FALSE);
        let mut values = vec![];
        for value in self.useful.clone() {
            let code = value - self.lowest;
            if high.0 != code >> middle {
                let spelt = spells(draft, high_bits, code >> middle);
                high = (code >> middle, draft.and(spelt, self.fits));
            }
            let low = &mut lows[code as usize % (1 << middle)];
            let low = *low.get_or_insert_with(|| spells(draft, low_bits, code));
            let is_chosen = draft.and(high.1, low);
            if is_chosen != Lit::FALSE {
                values.push((value, is_chosen));
            }
        }
        values
    }

    /// Whether that many decoded values are all that the index can have.
    pub fn is_always_useful(&self, decoded: usize) -> bool {
        let open = self.bits.iter().filter(|bit| !bit.is_constant()).count();
        self.fits == Lit::TRUE && decoded == 1 << open
    }

    /// The row that `row_at` has for the index's value, or none if no useful value is possible.
    pub fn pick(
        &self,
        draft: &mut Draft,
        row_at: &impl Fn(i64) -> Vec<Picked>,
    ) -> Option<Vec<Picked>> {
        let mut row = self.subtree(draft, self.bits.len(), self.lowest, row_at)?;
        for bit in &mut row {
            bit.exists = draft.and(bit.exists, self.fits);
        }
        Some(row)
    }

    /// For the `2^height` values from `first` on.
    fn subtree(
        &self,
        draft: &mut Draft,
        height: usize,
        first: i64,
        row_at: &impl Fn(i64) -> Vec<Picked>,
    ) -> Option<Vec<Picked>> {
        if first > *self.useful.end() || first + (1 << height) <= *self.useful.start() {
            return None;
        }
        let Some(height) = height.checked_sub(1) else {
            return Some(row_at(first));
        };
        let is_high = self.bits[height];
        let mut half = |is_taken: Lit, first: i64| match is_taken {
            Lit::FALSE => None,
            _ => self.subtree(draft, height, first, row_at),
        };
        let (low, high) = (half(!is_high, first), half(is_high, first + (1 << height)));
        let width = low.as_ref().or(high.as_ref())?.len();
        let absent = Picked {
            exists: Lit::FALSE,
            value: Lit::FALSE,
        };
        let merged = (0..width).map(|position| {
            let [low, high] =
                [&low, &high].map(|row| row.as_ref().map_or(absent, |row| row[position]));
            let value = match (low.exists, high.exists) {
                (Lit::FALSE, _) => high.value,
                (_, Lit::FALSE) => low.value,
                _ => draft.choose(is_high, high.value, low.value),
            };
            let exists = draft.mux(is_high, high.exists, low.exists);
            Picked { exists, value }
        });
        Some(merged.collect())
    }
}
