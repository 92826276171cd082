//! Arithmetic at a fixed width. Operands must be settled, and of one width unless it says
//! otherwise.
//!
//! Gates on constants fold, so the same code evaluates parameters. Loop counters are so common
//! that small constants take a shorter way.

use num_bigint::BigInt;

use super::graph::{Bits, Draft};
use crate::aig::{Lit, Signedness, Word};

/// The product of two such values fits an `i128`.
const SMALL_BITS: usize = 63;

pub fn constant_bits(value: i128, width: usize) -> Bits {
    let bit = |position: usize| Lit::from(value >> position.min(127) & 1 == 1);
    (0..width).map(bit).collect()
}

pub fn integer_bits(value: &BigInt, width: usize) -> Bits {
    Word::from(value).low_bits(width)
}

/// Its value, if it is a constant.
pub fn to_integer(bits: &[Lit], signedness: Signedness) -> Option<BigInt> {
    word(bits, signedness).constant()
}

/// Its value, if it is a constant that fits.
pub fn small_integer(bits: &[Lit], signedness: Signedness) -> Option<i64> {
    let sign = extension(bits, signedness);
    let (low, high) = bits.split_at(bits.len().min(SMALL_BITS));
    let mut value = -i64::from(sign.constant()?);
    for bit in low.iter().rev() {
        value = value << 1 | i64::from(bit.constant()?);
    }
    high.iter().all(|&bit| bit == sign).then_some(value)
}

fn extension(bits: &[Lit], signedness: Signedness) -> Lit {
    match (signedness, bits.last()) {
        (Signedness::Signed, Some(&sign)) => sign,
        _ => Lit::FALSE,
    }
}

pub fn resized(mut bits: Bits, width: usize, signedness: Signedness) -> Bits {
    let padding = extension(&bits, signedness);
    bits.resize(width, padding);
    bits
}

fn both_small(left: &[Lit], right: &[Lit], signedness: Signedness) -> Option<(i128, i128)> {
    let left = small_integer(left, signedness)?;
    Some((left.into(), small_integer(right, signedness)?.into()))
}

fn word(bits: &[Lit], signedness: Signedness) -> Word {
    Word::new(bits.to_vec(), signedness)
}

impl Draft {
    pub fn sum(&mut self, left: &[Lit], right: &[Lit]) -> Bits {
        if let Some((a, b)) = both_small(left, right, Signedness::Signed) {
            return constant_bits(a + b, left.len());
        }
        let [a, b] = [left, right].map(|bits| word(bits, Signedness::Signed));
        self.add(&a, &b).low_bits(left.len())
    }

    pub fn difference(&mut self, left: &[Lit], right: &[Lit]) -> Bits {
        if let Some((a, b)) = both_small(left, right, Signedness::Signed) {
            return constant_bits(a - b, left.len());
        }
        let [a, b] = [left, right].map(|bits| word(bits, Signedness::Signed));
        self.subtract(&a, &b).low_bits(left.len())
    }

    pub fn product(&mut self, left: &[Lit], right: &[Lit]) -> Bits {
        if let Some((a, b)) = both_small(left, right, Signedness::Signed) {
            return constant_bits(a * b, left.len());
        }
        // The low bits are the same for either sign. Read as signed, an extension costs nothing.
        let [a, b] = [left, right].map(|bits| word(bits, Signedness::Signed));
        self.multiply(&a, &b).low_bits(left.len())
    }

    /// The quotient and the remainder. They mean nothing if the divisor is zero.
    pub fn division(&mut self, left: &[Lit], right: &[Lit], sign: Signedness) -> [Bits; 2] {
        let width = left.len();
        if let Some((a, b)) = both_small(left, right, sign)
            && b != 0
        {
            return [a / b, a % b].map(|result| constant_bits(result, width));
        }
        // Long division would find these wires too, but only after the reductions.
        if extension(left, sign) == Lit::FALSE
            && let Some(divisor @ 1..) = small_integer(right, sign)
            && divisor.count_ones() == 1
        {
            let (low, high) = left.split_at(divisor.ilog2() as usize);
            return [high, low].map(|part| resized(part.to_vec(), width, Signedness::Unsigned));
        }
        let (quotient, remainder) = self.divide(&word(left, sign), &word(right, sign));
        [quotient, remainder].map(|result| result.low_bits(width))
    }

    /// `exponent` is unsigned, and of any width.
    pub fn power(&mut self, base: &[Lit], exponent: &[Lit]) -> Bits {
        let one = constant_bits(1, base.len());
        if small_integer(base, Signedness::Unsigned) == Some(2) {
            return self.shifted_up(&one, exponent);
        }
        let significant = exponent.iter().rposition(|&bit| bit != Lit::FALSE);
        let mut result = one.clone();
        for &bit in exponent[..significant.map_or(0, |top| top + 1)]
            .iter()
            .rev()
        {
            let square = self.product(&result, &result);
            let factor = self.choose_bits(bit, base, &one);
            result = self.product(&square, &factor);
        }
        result
    }

    pub fn is_less(&mut self, left: &[Lit], right: &[Lit], signedness: Signedness) -> Lit {
        match both_small(left, right, signedness) {
            Some((a, b)) => (a < b).into(),
            None => self.less(&word(left, signedness), &word(right, signedness)),
        }
    }

    pub fn are_equal(&mut self, left: &[Lit], right: &[Lit]) -> Lit {
        let same = self.zip_with(left, right, |draft, a, b| !draft.xor(a, b));
        self.all(same)
    }

    pub fn zip_with(
        &mut self,
        left: &[Lit],
        right: &[Lit],
        mut gate: impl FnMut(&mut Draft, Lit, Lit) -> Lit,
    ) -> Bits {
        let pairs = left.iter().zip(right);
        pairs.map(|(&a, &b)| gate(self, a, b)).collect()
    }

    /// Here the two values need not be settled.
    pub fn choose_bits(&mut self, condition: Lit, when_true: &[Lit], when_false: &[Lit]) -> Bits {
        self.zip_with(when_true, when_false, |draft, a, b| {
            draft.choose(condition, a, b)
        })
    }

    pub fn parity(&mut self, mut bits: Bits) -> Lit {
        while bits.len() > 1 {
            let pair = |pair: &[Lit]| self.xor(pair[0], *pair.get(1).unwrap_or(&Lit::FALSE));
            bits = bits.chunks(2).map(pair).collect();
        }
        bits.pop().unwrap_or(Lit::FALSE)
    }

    /// `distance` is unsigned, and of any width. `bits` need not be settled.
    pub fn shifted_up(&mut self, bits: &[Lit], distance: &[Lit]) -> Bits {
        let mirrored: Bits = bits.iter().rev().copied().collect();
        let mut shifted = self.shifted_down(&mirrored, distance, Signedness::Unsigned);
        shifted.reverse();
        shifted
    }

    /// `distance` is unsigned, and of any width. `bits` need not be settled.
    pub fn shifted_down(&mut self, bits: &[Lit], distance: &[Lit], sign: Signedness) -> Bits {
        let padding = extension(bits, sign);
        let shift = |bits: &[Lit], step: usize| {
            let mut shifted = bits[step.min(bits.len())..].to_vec();
            shifted.resize(bits.len(), padding);
            shifted
        };
        if let Some(step) = small_integer(distance, Signedness::Unsigned) {
            return shift(bits, step as usize);
        }
        let useful = bits.len().next_power_of_two().ilog2() as usize;
        let (short, long) = distance.split_at(useful.min(distance.len()));
        let mut bits = bits.to_vec();
        for (power, &shifts) in short.iter().enumerate() {
            bits = self.choose_bits(shifts, &shift(&bits, 1 << power), &bits);
        }
        let is_too_far = self.any(long.iter().copied());
        self.choose_bits(is_too_far, &shift(&bits, usize::MAX), &bits)
    }

    pub fn count_ones(&mut self, bits: &[Lit]) -> Word {
        match bits {
            [] => Word::zero(),
            &[bit] => bit.into(),
            _ => {
                let (low, high) = bits.split_at(bits.len() / 2);
                let (low, high) = (self.count_ones(low), self.count_ones(high));
                self.add(&low, &high)
            }
        }
    }

    /// Whether at least one of `bits` is set, and whether at least two are.
    pub fn one_and_two(&mut self, bits: &[Lit]) -> (Lit, Lit) {
        let (mut one, mut two) = (Lit::FALSE, Lit::FALSE);
        for &bit in bits {
            let is_second = self.and(one, bit);
            two = self.or(two, is_second);
            one = self.or(one, bit);
        }
        (one, two)
    }

    /// `$clog2`, in `width` bits.
    pub fn ceiling_log(&mut self, bits: &[Lit], width: usize) -> Bits {
        if let Some(value) = small_integer(bits, Signedness::Unsigned) {
            return constant_bits((value as u64).next_power_of_two().ilog2().into(), width);
        }
        // It is the length of `bits - 1`, but that 0 gives 0.
        let below = self.difference(bits, &constant_bits(1, bits.len()));
        let mut length = constant_bits(0, width);
        for (position, &bit) in below.iter().enumerate() {
            length = self.choose_bits(bit, &constant_bits(position as i128 + 1, width), &length);
        }
        let is_positive = self.any(bits.iter().copied());
        self.choose_bits(is_positive, &length, &constant_bits(0, width))
    }
}
