//! The unary and binary operators on integral values.

use super::cover::is_wildcard;
use super::executor::Executor;
use super::real::real_bits;
use crate::aig::{Lit, Signedness};
use crate::source::{Fallible, Span};
use crate::verilog::design::{CheckKind, Expr, Purity};
use crate::verilog::draft::{Bits, X, constant_bits, is_marker};
use crate::verilog::syntax::ast::{BinaryOp, Matching, UnaryOp};

/// About the gates of one bit of one row of a multiplier or a divider.
const GATES_PER_CELL: usize = 8;

impl Executor<'_> {
    pub(super) fn unary(&mut self, operator: UnaryOp, operand: &Expr) -> Fallible<Bits> {
        match operator {
            UnaryOp::Not => return Ok(vec![!self.truth(operand)?]),
            UnaryOp::Plus => return self.value(operand),
            UnaryOp::Minus if operand.ty.is_real() => return Ok(real_bits(-self.real(operand)?)),
            _ => {}
        }
        let bits = self.operand(operand)?;
        let reduced = match operator {
            UnaryOp::Complement => return Ok(bits.into_iter().map(|bit| !bit).collect()),
            UnaryOp::Minus => return Ok(self.arithmetic(BinaryOp::Subtract, &[], &bits)),
            UnaryOp::And | UnaryOp::Nand => self.draft.all(bits),
            UnaryOp::Or | UnaryOp::Nor => self.draft.any(bits),
            _ => self.draft.parity(bits),
        };
        let inverts = matches!(operator, UnaryOp::Nand | UnaryOp::Nor | UnaryOp::Xnor);
        Ok(vec![reduced.negate_if(inverts)])
    }

    pub(super) fn binary(
        &mut self,
        operator: BinaryOp,
        [left, right]: &[Expr; 2],
        whole: &Expr,
    ) -> Fallible<Bits> {
        use BinaryOp::*;
        match operator {
            LogicalAnd | LogicalOr | Implies | Equivalent => {
                Ok(vec![self.logical(operator, left, right)?])
            }
            _ if left.ty.is_real() => self.real_binary(operator, left, right),
            Identical | NotIdentical | Matches | NotMatches => {
                let matching = match operator {
                    Identical | NotIdentical => Matching::Exact,
                    _ => Matching::Inside,
                };
                let is_constant = self.is_constant() || whole.purity == Purity::Constant;
                let (left, right) = match matching {
                    Matching::Exact if is_constant => (self.constant(left)?, self.constant(right)?),
                    _ => (self.subject(left, matching)?, self.value(right)?),
                };
                let mut digits = left.iter().chain(&right);
                if matching == Matching::Exact
                    && !is_constant
                    && digits.any(|&digit| is_marker(digit))
                {
                    self.shared.asks_for_unknowns.push(whole.span);
                }
                let is_match = self.matches(&left, &right, matching);
                Ok(vec![
                    is_match.negate_if(matches!(operator, NotIdentical | NotMatches)),
                ])
            }
            ShiftLeft | ShiftRight | ShiftRightArithmetic => self.shift(operator, left, right),
            _ => {
                let (a, b) = (self.operand(left)?, self.operand(right)?);
                self.strict(
                    operator,
                    [&a, &b],
                    [left, right].map(|side| side.ty.signedness),
                    whole.span,
                )
            }
        }
    }

    fn logical(&mut self, operator: BinaryOp, left: &Expr, right: &Expr) -> Fallible<Lit> {
        let left = self.truth(left)?;
        let needs_right = match operator {
            BinaryOp::Equivalent => Lit::TRUE,
            BinaryOp::LogicalOr => !left,
            _ => left,
        };
        let right = self.only_if(needs_right, right.purity, |this| this.truth(right))?;
        let right = right.unwrap_or(Lit::FALSE);
        Ok(match operator {
            BinaryOp::LogicalAnd => self.draft.and(left, right),
            BinaryOp::LogicalOr => self.draft.or(left, right),
            BinaryOp::Implies => self.draft.implies(left, right),
            _ => !self.draft.xor(left, right),
        })
    }

    fn shift(&mut self, operator: BinaryOp, left: &Expr, right: &Expr) -> Fallible<Bits> {
        let (bits, distance) = (self.value(left)?, self.operand(right)?);
        Ok(match operator {
            BinaryOp::ShiftLeft => self.draft.shifted_up(&bits, &distance),
            BinaryOp::ShiftRight => self
                .draft
                .shifted_down(&bits, &distance, Signedness::Unsigned),
            _ => self
                .draft
                .shifted_down(&bits, &distance, left.ty.signedness),
        })
    }

    /// An operator that needs both its operands, as numbers or as bits.
    fn strict(
        &mut self,
        operator: BinaryOp,
        [a, b]: [&[Lit]; 2],
        [signedness, right_signedness]: [Signedness; 2],
        span: Span,
    ) -> Fallible<Bits> {
        use BinaryOp::*;
        if matches!(operator, Multiply | Divide | Remainder | Power) {
            let rows =
                |bits: &[Lit]| bits.iter().rposition(|&bit| bit != Lit::FALSE).unwrap_or(0) + 1;
            let cells = match operator {
                Multiply => rows(a) * rows(b),
                Power if rows(a) <= 2 => a.len() * rows(b),
                Power => a.len().pow(2) * rows(b),
                _ => a.len() * rows(b),
            };
            self.reserve(GATES_PER_CELL * cells, span)?;
        }
        let draft = &mut *self.draft;
        Ok(match operator {
            And => draft.zip_with(a, b, |draft, a, b| draft.and(a, b)),
            Or => draft.zip_with(a, b, |draft, a, b| draft.or(a, b)),
            Xor => draft.zip_with(a, b, |draft, a, b| draft.xor(a, b)),
            Xnor => draft.zip_with(a, b, |draft, a, b| !draft.xor(a, b)),
            Equal => vec![draft.are_equal(a, b)],
            Unequal => vec![!draft.are_equal(a, b)],
            Less => vec![draft.is_less(a, b, signedness)],
            Greater => vec![draft.is_less(b, a, signedness)],
            LessOrEqual => vec![!draft.is_less(b, a, signedness)],
            GreaterOrEqual => vec![!draft.is_less(a, b, signedness)],
            Divide | Remainder => {
                let [quotient, remainder] = draft.division(a, b, signedness);
                let is_defined = draft.any(b.iter().copied());
                self.hazard(CheckKind::Division, span, !is_defined);
                let result = if operator == Divide {
                    quotient
                } else {
                    remainder
                };
                let result = self
                    .draft
                    .choose_bits(is_defined, &result, &vec![X; a.len()]);
                self.without_x(result)
            }
            Power => self.power(a, b, signedness, right_signedness),
            _ => self.arithmetic(operator, a, b),
        })
    }

    /// `+`, `-` or `*`. An empty left side is zero.
    fn arithmetic(&mut self, operator: BinaryOp, left: &[Lit], right: &[Lit]) -> Bits {
        match operator {
            BinaryOp::Add => self.draft.sum(left, right),
            BinaryOp::Multiply => self.draft.product(left, right),
            _ if left.is_empty() => self.draft.difference(&constant_bits(0, right.len()), right),
            _ => self.draft.difference(left, right),
        }
    }

    /// Table 11-4 has the results for a negative exponent.
    fn power(
        &mut self,
        base: &[Lit],
        exponent: &[Lit],
        base_signedness: Signedness,
        exponent_signedness: Signedness,
    ) -> Bits {
        let draft = &mut *self.draft;
        let (&is_negative, magnitude) = match exponent_signedness {
            Signedness::Signed => exponent.split_last().unwrap_or((&Lit::FALSE, exponent)),
            Signedness::Unsigned => (&Lit::FALSE, exponent),
        };
        let positive = draft.power(base, magnitude);
        if is_negative == Lit::FALSE {
            return positive;
        }
        let [zero, one, minus_one] = [0, 1, -1].map(|value| constant_bits(value, base.len()));
        let is_one = draft.are_equal(base, &one);
        let mut negative = draft.choose_bits(is_one, &one, &zero);
        if base_signedness == Signedness::Signed {
            let is_minus_one = draft.are_equal(base, &minus_one);
            let alternating = draft.choose_bits(exponent[0], &minus_one, &one);
            negative = draft.choose_bits(is_minus_one, &alternating, &negative);
        }
        let is_zero = draft.are_equal(base, &zero);
        let negative = draft.choose_bits(is_zero, &vec![X; base.len()], &negative);
        draft.choose_bits(is_negative, &negative, &positive)
    }

    /// The left side of a match. In a set, its `x` is no wildcard but one unknown value.
    pub(super) fn subject(&mut self, expr: &Expr, matching: Matching) -> Fallible<Bits> {
        match matching {
            Matching::Inside => self.operand(expr),
            _ if self.is_constant() => self.constant(expr),
            _ => self.value(expr),
        }
    }

    /// No signal is ever `x` or `z`, so such a digit that is no wildcard matches only itself.
    pub(super) fn matches(&mut self, subject: &[Lit], label: &[Lit], matching: Matching) -> Lit {
        let mut same = Vec::with_capacity(subject.len());
        for (&ours, &theirs) in subject.iter().zip(label) {
            if !is_marker(ours) && !is_marker(theirs) {
                same.push(!self.draft.xor(ours, theirs));
                continue;
            }
            if ours != theirs && !is_wildcard(ours, matching) && !is_wildcard(theirs, matching) {
                return Lit::FALSE;
            }
        }
        self.draft.all(same)
    }
}
