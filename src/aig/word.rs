//! Exact integer arithmetic on vectors of literals.
//!
//! Invariant: a [`Word`] is in two's complement, least significant bit first, and its last bit
//! repeats for ever. Every operator makes its result wide enough, so only [`Word::wrap`] loses
//! bits.

use std::sync::Arc;

use num_bigint::BigInt;

use super::graph::Aig;
use super::lit::Lit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signedness {
    Signed,
    Unsigned,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Word(Arc<[Lit]>);

impl From<Lit> for Word {
    fn from(bit: Lit) -> Word {
        Word::new(vec![bit], Signedness::Unsigned)
    }
}

impl From<&BigInt> for Word {
    fn from(value: &BigInt) -> Word {
        Word::from_fn(value.bits() as usize + 1, |position| {
            value.bit(position as u64).into()
        })
    }
}

impl From<usize> for Word {
    fn from(value: usize) -> Word {
        Word::from(&BigInt::from(value))
    }
}

impl Word {
    pub fn new(mut bits: Vec<Lit>, signedness: Signedness) -> Word {
        if signedness == Signedness::Unsigned || bits.is_empty() {
            bits.push(Lit::FALSE);
        }
        // The last bit repeats anyway. Without its copies, equal words have equal bits.
        while matches!(bits[..], [.., below, top] if below == top) {
            bits.pop();
        }
        Word(bits.into())
    }

    fn from_fn(width: usize, bit: impl FnMut(usize) -> Lit) -> Word {
        Word::new((0..width).map(bit).collect(), Signedness::Signed)
    }

    pub fn zero() -> Word {
        Word::from(Lit::FALSE)
    }

    /// The number of bits, with the sign.
    pub fn width(&self) -> usize {
        self.0.len()
    }

    pub fn bit(&self, position: usize) -> Lit {
        self.0[position.min(self.0.len() - 1)]
    }

    pub fn sign(&self) -> Lit {
        self.bit(usize::MAX)
    }

    pub fn low_bits(&self, width: usize) -> Vec<Lit> {
        (0..width).map(|position| self.bit(position)).collect()
    }

    pub fn is_constant(&self) -> bool {
        self.0.iter().all(|bit| bit.is_constant())
    }

    pub fn constant(&self) -> Option<BigInt> {
        self.is_constant()
            .then(|| self.value(|bit| bit == Lit::TRUE))
    }

    /// The integer, given each literal's value.
    pub fn value(&self, holds: impl Fn(Lit) -> bool) -> BigInt {
        let mut bytes = vec![0; self.width().div_ceil(8)];
        for position in 0..8 * bytes.len() {
            bytes[position / 8] |= u8::from(holds(self.bit(position))) << (position % 8);
        }
        BigInt::from_signed_bytes_le(&bytes)
    }

    pub fn map(&self, mut image: impl FnMut(Lit) -> Lit) -> Word {
        Word::from_fn(self.width(), |position| image(self.bit(position)))
    }

    /// The value as it is stored in `width` bits.
    pub fn wrap(&self, width: usize, signedness: Signedness) -> Word {
        Word::new(self.low_bits(width), signedness)
    }

    /// `-self - 1`.
    pub fn complement(&self) -> Word {
        self.map(|bit| !bit)
    }

    pub fn shifted_left(&self, distance: usize) -> Word {
        let bit = |position: usize| match position.checked_sub(distance) {
            Some(from) => self.bit(from),
            None => Lit::FALSE,
        };
        Word::from_fn(self.width() + distance, bit)
    }

    pub fn shifted_right(&self, distance: usize) -> Word {
        Word::from_fn(self.width(), |position| {
            self.bit(position.saturating_add(distance))
        })
    }
}

impl Aig {
    pub fn bitwise(
        &mut self,
        left: &Word,
        right: &Word,
        gate: fn(&mut Aig, Lit, Lit) -> Lit,
    ) -> Word {
        Word::from_fn(left.width().max(right.width()), |position| {
            gate(self, left.bit(position), right.bit(position))
        })
    }

    pub fn select(&mut self, condition: Lit, when_true: &Word, when_false: &Word) -> Word {
        let width = when_true.width().max(when_false.width());
        Word::from_fn(width, |position| {
            self.mux(condition, when_true.bit(position), when_false.bit(position))
        })
    }

    pub fn is_nonzero(&mut self, word: &Word) -> Lit {
        self.any(word.0.iter().copied())
    }

    pub fn equal(&mut self, left: &Word, right: &Word) -> Lit {
        let differing = self.bitwise(left, right, Aig::xor);
        !self.is_nonzero(&differing)
    }

    pub fn less(&mut self, left: &Word, right: &Word) -> Lit {
        let width = left.width().max(right.width());
        // The highest bit that differs decides. In the sign, a 1 is the lesser.
        let mut less = Lit::FALSE;
        for position in 0..width {
            let is_sign = position == width - 1;
            let left_is_low = left.bit(position).negate_if(!is_sign);
            let right_is_high = right.bit(position).negate_if(is_sign);
            less = self.majority(left_is_low, right_is_high, less);
        }
        less
    }

    fn majority(&mut self, a: Lit, b: Lit, c: Lit) -> Lit {
        let both = self.and(a, b);
        let either = self.or(a, b);
        let with_third = self.and(either, c);
        self.or(both, with_third)
    }

    fn add_with_carry(&mut self, left: &Word, right: &Word, mut carry: Lit) -> Word {
        Word::from_fn(left.width().max(right.width()) + 1, |position| {
            let (a, b) = (left.bit(position), right.bit(position));
            let half = self.xor(a, b);
            let sum = self.xor(half, carry);
            let generated = self.and(a, b);
            let propagated = self.and(half, carry);
            carry = self.or(generated, propagated);
            sum
        })
    }

    pub fn add(&mut self, left: &Word, right: &Word) -> Word {
        self.add_with_carry(left, right, Lit::FALSE)
    }

    pub fn subtract(&mut self, left: &Word, right: &Word) -> Word {
        self.add_with_carry(left, &right.complement(), Lit::TRUE)
    }

    pub fn negate_if(&mut self, condition: Lit, word: &Word) -> Word {
        let flipped = word.map(|bit| self.xor(bit, condition));
        self.add_with_carry(&flipped, &Word::zero(), condition)
    }

    pub fn multiply(&mut self, left: &Word, right: &Word) -> Word {
        // A fixed order of the operands lets hashing see that `a * b` is `b * a`.
        let rank = |word: &Word| (!word.is_constant(), word.width(), word.0.clone());
        let (factor, other) = if rank(left) < rank(right) {
            (left, right)
        } else {
            (right, left)
        };
        let mut product = Word::zero();
        for (position, &bit) in factor.0.iter().enumerate() {
            if bit == Lit::FALSE {
                continue;
            }
            let row = other.map(|other_bit| self.and(other_bit, bit));
            let row = row.shifted_left(position);
            // In two's complement, the sign has a negative weight.
            let is_sign = position == factor.width() - 1;
            product = if is_sign {
                self.subtract(&product, &row)
            } else {
                self.add(&product, &row)
            };
        }
        product.wrap(left.width() + right.width(), Signedness::Signed)
    }

    /// Quotient and remainder, rounded toward zero. `x / 0` is 0 and `x % 0` is `x`.
    pub fn divide(&mut self, dividend: &Word, divisor: &Word) -> (Word, Word) {
        let top = self.magnitude(dividend);
        let bottom = self.magnitude(divisor);
        let defined = self.is_nonzero(divisor);
        let mut quotient = vec![Lit::FALSE; top.width()];
        let mut remainder = Word::zero();
        // Long division: bring down a bit, and subtract the divisor if it fits.
        for position in (0..top.width() - 1).rev() {
            let mut bits = vec![top.bit(position)];
            bits.extend(remainder.0.iter());
            let partial = Word::new(bits, Signedness::Signed);
            let difference = self.subtract(&partial, &bottom);
            quotient[position] = self.and(!difference.sign(), defined);
            let width = partial.width().min(bottom.width()) - 1;
            let left_over = self.select(difference.sign(), &partial, &difference);
            remainder = left_over.wrap(width, Signedness::Unsigned);
        }
        let signs_differ = self.xor(dividend.sign(), divisor.sign());
        let quotient = self.negate_if(signs_differ, &Word::new(quotient, Signedness::Signed));
        let remainder = self.negate_if(dividend.sign(), &remainder);
        (quotient, self.select(defined, &remainder, dividend))
    }

    fn magnitude(&mut self, word: &Word) -> Word {
        self.negate_if(word.sign(), word)
            .wrap(word.width(), Signedness::Unsigned)
    }

    /// The low `width` bits of `word << distance`. A negative distance does not shift.
    pub fn shift_left(&mut self, word: &Word, distance: &Word, width: usize) -> Word {
        self.barrel(word, distance, width, |word, step| {
            word.shifted_left(step).wrap(width, Signedness::Signed)
        })
    }

    /// `word >> distance`, rounded down. A negative distance does not shift.
    pub fn shift_right(&mut self, word: &Word, distance: &Word) -> Word {
        self.barrel(word, distance, word.width(), Word::shifted_right)
    }

    /// Shifts by each power of two in `distance`; `longest` is as good as any longer step.
    fn barrel(
        &mut self,
        word: &Word,
        distance: &Word,
        longest: usize,
        shift: impl Fn(&Word, usize) -> Word,
    ) -> Word {
        let magnitude = distance.low_bits(distance.width() - 1);
        let short_bits = magnitude.len().min(longest.ilog2() as usize + 1);
        let (short, long) = magnitude.split_at(short_bits);
        let mut steps = vec![];
        for (power, &bit) in short.iter().enumerate() {
            steps.push((bit, 1 << power));
        }
        steps.push((self.any(long.iter().copied()), longest));

        let mut word = word.clone();
        for (bit, step) in steps {
            let shifts = self.and(bit, !distance.sign());
            word = self.select(shifts, &shift(&word, step), &word);
        }
        word
    }

    pub fn count_ones(&mut self, bits: &[Lit]) -> Word {
        match bits {
            [] => Word::zero(),
            [bit] => Word::from(*bit),
            _ => {
                let (low, high) = bits.split_at(bits.len() / 2);
                let low = self.count_ones(low);
                let high = self.count_ones(high);
                self.add(&low, &high)
            }
        }
    }

    pub fn at_most_one(&mut self, bits: &[Lit]) -> Lit {
        // Whether at least so many of the bits so far hold.
        let mut one = Lit::FALSE;
        let mut two = Lit::FALSE;
        for &bit in bits {
            let second = self.and(one, bit);
            one = self.or(one, bit);
            two = self.or(two, second);
        }
        !two
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::aig::sim::Simulator;

    #[test]
    fn operators_agree_with_big_integers() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..400 {
            let mut aig = Aig::default();
            let mut word = |widest: usize| {
                let bit = |_| {
                    if random.u8(..5) == 0 {
                        Lit::from(random.bool())
                    } else {
                        aig.input()
                    }
                };
                let bits = (0..1 + widest).map(bit).collect::<Vec<Lit>>();
                let signedness = if random.bool() {
                    Signedness::Signed
                } else {
                    Signedness::Unsigned
                };
                Word::new(bits[..random.usize(1..=widest)].to_vec(), signedness)
            };
            let (a, b, distance) = (word(70), word(9), word(8));
            let (quotient, remainder) = aig.divide(&a, &b);
            let results = [
                aig.add(&a, &b),
                aig.subtract(&b, &a),
                aig.multiply(&a, &b),
                quotient,
                remainder,
                aig.bitwise(&a, &b, Aig::xor),
                aig.less(&b, &distance).into(),
                aig.equal(&b, &distance).into(),
                aig.shift_right(&a, &distance),
                aig.shift_left(&a, &distance, 40)
                    .wrap(40, Signedness::Unsigned),
            ];
            let mut simulator = Simulator::new(&aig);
            simulator.evaluate(|_| random.u64(..));
            for lane in 0..64 {
                let value = |word: &Word| word.value(|bit| simulator.lanes(bit) >> lane & 1 == 1);
                let (a, b, distance) = (value(&a), value(&b), value(&distance));
                let places = usize::try_from(&distance).unwrap_or(0);
                let expected = [
                    &a + &b,
                    &b - &a,
                    &a * &b,
                    if b == BigInt::ZERO {
                        BigInt::ZERO
                    } else {
                        &a / &b
                    },
                    if b == BigInt::ZERO {
                        a.clone()
                    } else {
                        &a % &b
                    },
                    &a ^ &b,
                    (b < distance).into(),
                    (b == distance).into(),
                    &a >> places,
                    (&a << places) & BigInt::from((1u64 << 40) - 1),
                ];
                assert_eq!(
                    results.each_ref().map(value),
                    expected,
                    "a = {a}, b = {b}, distance = {distance}"
                );
            }
        }
    }
}
