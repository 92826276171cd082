//! Numbers in each of their spellings, and patterns with wildcards.

use fastrand::Rng;
use num_bigint::BigUint;

use super::state::{Generator, Rules, weight_if};
use crate::random_verilog::design::random_bits;

/// Either side of the sizes at which a simulator changes its arithmetic.
const WIDE: [usize; 8] = [16, 31, 32, 33, 63, 64, 65, 70];

impl Generator<'_> {
    pub fn width(&mut self) -> usize {
        if self.tape.chance(15) {
            return self.tape.one_of(&WIDE);
        }
        1 + self.tape.below(9)
    }

    pub fn literal(&mut self, rules: Rules) -> String {
        let may_lack_size = !rules.needs_size;
        self.form(
            (),
            &[
                (10, |this, ()| this.sized_literal()),
                (weight_if(may_lack_size, 4), |this, ()| {
                    this.tape.below(10).to_string()
                }),
                (weight_if(may_lack_size, 2), |this, ()| {
                    this.unsized_literal()
                }),
                (weight_if(may_lack_size, 2), |this, ()| {
                    this.tape.one_of(&["'0", "'1"]).to_owned()
                }),
                (weight_if(rules.may_be_unknown, 1), |this, ()| {
                    this.pattern(3, &['x'])
                }),
            ],
        )
    }

    fn digits(&mut self, width: usize, radix: u32) -> String {
        let mut random = Rng::with_seed(self.tape.below(1000) as u64);
        let bits = random_bits(&mut random, width);
        let number = BigUint::parse_bytes(bits.as_bytes(), 2).unwrap();
        number.to_str_radix(radix)
    }

    fn based(&mut self, width: usize) -> String {
        let sign = self.tape.one_of(&["", "s"]);
        let (base, radix) = self
            .tape
            .one_of(&[('h', 16), ('d', 10), ('b', 2), ('o', 8)]);
        let mut digits = self.digits(width, radix);
        if self.tape.chance(10) {
            digits.insert(1, '_');
        }
        format!("'{sign}{base}{digits}")
    }

    pub fn sized_literal(&mut self) -> String {
        let width = self.width();
        format!("{width}{}", self.based(width))
    }

    /// The standard says only that these have at least 32 bits, so the top one stays clear.
    fn unsized_literal(&mut self) -> String {
        let digits = self.digits(31, 10);
        format!("{}{digits}", self.tape.one_of(&["", "'d", "'sd"]))
    }

    pub fn pattern(&mut self, width: usize, wildcards: &[char]) -> String {
        let alphabet = [&['0', '1'], wildcards].concat();
        let digits: String = (0..width).map(|_| self.tape.one_of(&alphabet)).collect();
        format!("{width}'b{digits}")
    }
}
