//! The operators on single values. Arithmetic is exact; a value wraps only when it is stored.

use super::super::value::Scalar;
use super::executor::Executor;
use crate::aig::{Aig, Lit, Signedness, Word};
use crate::circuit::ScalarType;
use crate::lang::syntax::ast::{BinaryOp, Expr, ExprKind, Precedence, UnaryOp};
use crate::limits;
use crate::property::Hazard;
use crate::source::{Diagnostic, Fallible, Span};

/// About what one bit of an adder, or of a multiplier's or divider's row, takes.
const GATES_PER_CELL: usize = 10;

impl Executor<'_> {
    pub fn unary(&mut self, op: UnaryOp, operand: &Expr) -> Fallible<Scalar> {
        if op == UnaryOp::Parity {
            return self.parity(operand);
        }
        let Scalar { word, ty, is_fixed } = self.scalar(operand)?;
        let (word, ty) = match (op, ty) {
            (UnaryOp::Not, _) => ((!self.draft.is_nonzero(&word)).into(), None),
            (UnaryOp::Negate, _) => (self.draft.negate_if(Lit::TRUE, &word), None),
            (UnaryOp::Complement, None) => (word.complement(), None),
            (UnaryOp::Complement, Some(ty)) => {
                (word.complement().wrap(ty.width, ty.signedness), Some(ty))
            }
            (UnaryOp::Plus | UnaryOp::Parity, _) => (word, None),
        };
        Ok(Scalar { word, ty, is_fixed })
    }

    /// Any operator whose operands are both evaluated.
    pub fn binary(
        &mut self,
        op: BinaryOp,
        left: &Scalar,
        right: &Scalar,
        span: Span,
    ) -> Fallible<Scalar> {
        use BinaryOp::*;
        let (a, b) = (&left.word, &right.word);
        let cells = match op {
            Multiply | Divide | Remainder => a.width() * b.width(),
            _ => a.width().max(b.width()),
        };
        let gates = if a.is_constant() && b.is_constant() {
            0
        } else {
            cells * GATES_PER_CELL
        };
        self.charge(cells / 8, gates, span)?;

        let aig: &mut Aig = &mut self.draft;
        let word = match op {
            Add => aig.add(a, b),
            Subtract => aig.subtract(a, b),
            Multiply => aig.multiply(a, b),
            Divide | Remainder => {
                let (quotient, remainder) = aig.divide(a, b);
                let is_defined = aig.is_nonzero(b);
                self.runtime_check(Hazard::Division, span, !is_defined);
                if op == Divide { quotient } else { remainder }
            }
            ShiftLeft => self.shift_left(left, right, span)?,
            ShiftRight => aig.shift_right(a, b),
            Less => aig.less(a, b).into(),
            LessOrEqual => (!aig.less(b, a)).into(),
            Greater => aig.less(b, a).into(),
            GreaterOrEqual => (!aig.less(a, b)).into(),
            Equal => aig.equal(a, b).into(),
            NotEqual => (!aig.equal(a, b)).into(),
            BitAnd => aig.bitwise(a, b, Aig::and),
            BitXor => aig.bitwise(a, b, Aig::xor),
            BitOr => aig.bitwise(a, b, Aig::or),
            And | Or | Implies | Iff => logical(aig, op, a, b).into(),
        };
        if word.width() > limits::VALUE_BITS {
            return Err(too_wide(span));
        }
        let ty = match op {
            BitAnd | BitXor | BitOr => wider_unsigned(left, right),
            _ => None,
        };
        Ok(Scalar {
            word,
            ty,
            is_fixed: left.is_fixed && right.is_fixed,
        })
    }

    fn shift_left(&mut self, left: &Scalar, distance: &Scalar, span: Span) -> Fallible<Word> {
        if let Some(distance) = distance.fixed_value() {
            return match usize::try_from(distance.max(0.into())) {
                Ok(distance) if distance <= limits::VALUE_BITS => {
                    Ok(left.word.shifted_left(distance))
                }
                _ => Err(too_wide(span)),
            };
        }
        // An exact result could have any width, so this one wraps.
        let (width, signedness) = match &left.ty {
            Some(ty) => (ty.width, ty.signedness),
            None => (left.word.width(), Signedness::Signed),
        };
        let width = width.max(self.settings.int_width);
        Ok(self
            .draft
            .shift_left(&left.word, &distance.word, width)
            .wrap(width, signedness))
    }

    /// The bits of `parts` side by side, the first at the top.
    pub fn concatenation(&mut self, parts: &[Expr], span: Span) -> Fallible<Scalar> {
        if parts.is_empty() {
            return Err(Diagnostic::at(
                span,
                "a concatenation needs at least one part",
            ));
        }
        let mut from_the_top = vec![];
        let mut is_fixed = true;
        for part in parts {
            let value = self.scalar(part)?;
            let width = match &value.ty {
                Some(ty) => ty.width,
                None if is_truth_value(part) => 1,
                None => {
                    let error = Diagnostic::at(
                        part.span,
                        "a part of a concatenation needs a width, and this has none",
                    );
                    return Err(error.help("cast it, as in `(uint<4>) 0`"));
                }
            };
            from_the_top.extend(value.word.low_bits(width).into_iter().rev());
            is_fixed &= value.is_fixed;
            if from_the_top.len() > limits::VALUE_BITS {
                return Err(too_wide(span));
            }
        }
        self.charge(from_the_top.len() / 8, 0, span)?;
        let ty = ScalarType::integer(from_the_top.len(), Signedness::Unsigned);
        let word = Word::new(
            from_the_top.into_iter().rev().collect(),
            Signedness::Unsigned,
        );
        Ok(Scalar {
            word,
            ty: Some(ty),
            is_fixed,
        })
    }
}

fn logical(aig: &mut Aig, op: BinaryOp, left: &Word, right: &Word) -> Lit {
    let left = aig.is_nonzero(left);
    let right = aig.is_nonzero(right);
    match op {
        BinaryOp::And => aig.mux(left, right, Lit::FALSE),
        BinaryOp::Or => aig.mux(left, Lit::TRUE, right),
        BinaryOp::Implies => aig.mux(left, right, Lit::TRUE),
        _ => aig.mux(left, right, !right),
    }
}

/// The type of a bitwise operator's result, which has one only if both sides are unsigned.
fn wider_unsigned(left: &Scalar, right: &Scalar) -> Option<ScalarType> {
    let (left, right) = (left.ty.as_ref()?, right.ty.as_ref()?);
    let are_unsigned =
        left.signedness == Signedness::Unsigned && right.signedness == Signedness::Unsigned;
    are_unsigned.then(|| ScalarType::integer(left.width.max(right.width), Signedness::Unsigned))
}

/// Whether its operator gives only 0 or 1.
fn is_truth_value(expr: &Expr) -> bool {
    use Precedence::*;
    match &expr.kind {
        ExprKind::Bool(_) | ExprKind::Unary(UnaryOp::Not, _) => true,
        ExprKind::Binary(_, rest) => matches!(
            rest[0].0.precedence(),
            Comparison | Equality | And | Or | Implication
        ),
        _ => false,
    }
}

fn too_wide(span: Span) -> Diagnostic {
    let message = format!(
        "this value is past the limit of {} bits",
        limits::VALUE_BITS
    );
    Diagnostic::past_limit(span, message).help("cast a part of it to a narrower type")
}
