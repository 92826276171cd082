//! Counts the values that the labels of a `case` match. Arms that do not overlap need no gates for
//! their priority, and arms that leave no value out need no latch.

use crate::aig::Lit;
use crate::verilog::design::{Case, Expr, Label, Purity};
use crate::verilog::draft::{Bits, Z, is_marker};
use crate::verilog::syntax::ast::Matching;

/// Of a subject. With more, the table would cost more than it saves.
const COUNTED_BITS: usize = 12;

pub fn is_wildcard(digit: Lit, matching: Matching) -> bool {
    match matching {
        Matching::Exact => false,
        Matching::Casez => digit == Z,
        Matching::Casex | Matching::Inside => is_marker(digit),
    }
}

/// Of an arm with the earlier ones.
pub enum Overlap {
    None,
    Possible,
}

/// The values of a narrow subject that the labels so far match.
pub struct Cover {
    subject: Bits,
    /// The distinct literals among those. Their values, in this order, form a number.
    open: Bits,
    matching: Matching,
    is_covered: Vec<bool>,
    /// Whether every label so far is in there.
    is_exact: bool,
}

impl Cover {
    pub fn of(subject: &[Lit], case: &Case) -> Option<Cover> {
        let labels = case.arms.iter().flat_map(|(labels, _)| labels);
        let is_constant = |label: &Expr| label.purity == Purity::Constant;
        if !labels.flat_map(Label::exprs).all(is_constant)
            || subject.iter().any(|&bit| is_marker(bit))
        {
            return None;
        }
        let mut open: Bits = subject
            .iter()
            .copied()
            .filter(|bit| !bit.is_constant())
            .collect();
        open.sort_unstable();
        open.dedup();
        (1..=COUNTED_BITS).contains(&open.len()).then(|| Cover {
            subject: subject.to_vec(),
            is_covered: vec![false; 1 << open.len()],
            open,
            matching: case.matching,
            is_exact: true,
        })
    }

    /// Adds the labels of the next arm.
    pub fn add(&mut self, patterns: &[Option<Bits>]) -> Overlap {
        let is_digit = |&bit: &Lit| bit.is_constant() || is_marker(bit);
        let mut values = vec![];
        for pattern in patterns {
            match pattern {
                Some(digits) if digits.iter().all(is_digit) => {
                    values.extend(self.values_of(digits))
                }
                _ => self.is_exact = false,
            }
        }
        let is_new = self.is_exact && values.iter().all(|&value| !self.is_covered[value]);
        for value in values {
            self.is_covered[value] = true;
        }
        if is_new {
            Overlap::None
        } else {
            Overlap::Possible
        }
    }

    fn values_of(&self, pattern: &[Lit]) -> Vec<usize> {
        let (mut ones, mut zeros) = (0_usize, 0_usize);
        for (&bit, &digit) in self.subject.iter().zip(pattern) {
            if is_wildcard(digit, self.matching) {
                continue;
            }
            match (self.open.binary_search(&bit), digit) {
                (Ok(position), Lit::TRUE) => ones |= 1 << position,
                (Ok(position), Lit::FALSE) => zeros |= 1 << position,
                _ if bit == digit => {}
                _ => return vec![],
            }
        }
        let mut values = if ones & zeros == 0 {
            vec![ones]
        } else {
            vec![]
        };
        for position in (0..self.open.len()).filter(|position| (ones | zeros) >> position & 1 == 0)
        {
            let with_bit: Vec<usize> = values.iter().map(|value| value | 1 << position).collect();
            values.extend(with_bit);
        }
        values
    }

    pub fn is_full(&self) -> bool {
        !self.is_covered.contains(&false)
    }
}
