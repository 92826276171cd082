//! Operators. Arithmetic is exact; a value wraps only when it is stored.

use super::elaborator::Elaborator;
use super::types::{Scalar, Value};
use crate::aig::{Aig, Lit, Signedness, Word};
use crate::circuit::ScalarType;
use crate::lang::syntax::ast::{BinaryOp, Expr, ExprKind, UnaryOp};
use crate::limits;
use crate::property::Hazard;
use crate::source::{Diagnostic, Fallible, Span};

/// About what one bit of a multiplier's or divider's row takes.
const GATES_PER_CELL: usize = 10;

impl Elaborator<'_> {
    pub fn value(&mut self, expr: &Expr) -> Fallible<Value> {
        self.nested(expr.span, |this| {
            Ok(Value::Scalar(match &expr.kind {
                ExprKind::Number(number) => Scalar {
                    word: number.into(),
                    ty: None,
                    is_fixed: true,
                },
                ExprKind::Bool(value) => Scalar::truth((*value).into(), true),
                ExprKind::Name(..) | ExprKind::Index(_) | ExprKind::Slice(_) => {
                    return this.read(expr);
                }
                ExprKind::Call(name, arguments) => {
                    return this.call_for_value(name, arguments, expr.span);
                }
                ExprKind::Conditional(parts) => return this.conditional(parts),
                ExprKind::Unary(op, operand) => this.unary(*op, operand)?,
                ExprKind::Binary(first, rest) => this.chain(first, rest)?,
                ExprKind::Cast(spec, operand) => {
                    let (ty, operand) = (this.scalar_type(spec)?, this.scalar(operand)?);
                    Scalar {
                        word: this.wrapped(&operand.word, &ty),
                        ty: Some(ty),
                        is_fixed: operand.is_fixed,
                    }
                }
                ExprKind::List(_) => {
                    return Err(Diagnostic::at(
                        expr.span,
                        "a list in braces can only be assigned to an array",
                    ));
                }
                _ => {
                    let error = Diagnostic::at(
                        expr.span,
                        "a value is needed here, and this is a sequence or a property",
                    );
                    return Err(error.help(
                        "`ended({…})` says whether a match of a sequence ends in this cycle",
                    ));
                }
            }))
        })
    }

    pub fn scalar(&mut self, expr: &Expr) -> Fallible<Scalar> {
        as_scalar(self.value(expr)?, expr.span)
    }

    pub fn condition(&mut self, expr: &Expr) -> Fallible<Lit> {
        self.decision(expr).map(|(holds, _)| holds)
    }

    /// Whether a test holds, and whether it is fixed.
    pub fn decision(&mut self, expr: &Expr) -> Fallible<(Lit, bool)> {
        let scalar = self.scalar(expr)?;
        Ok((self.truth(&scalar), scalar.is_fixed))
    }

    fn truth(&mut self, test: &Scalar) -> Lit {
        let holds = self.aig.is_nonzero(&test.word);
        self.known_tests += usize::from(holds.is_constant() && !test.is_fixed);
        holds
    }

    fn unary(&mut self, op: UnaryOp, operand: &Expr) -> Fallible<Scalar> {
        let Scalar { word, ty, is_fixed } = self.scalar(operand)?;
        let (word, ty) = match (op, ty) {
            (UnaryOp::Not, _) => ((!self.aig.is_nonzero(&word)).into(), None),
            (UnaryOp::Negate, _) => (self.aig.negate_if(Lit::TRUE, &word), None),
            (UnaryOp::Plus, _) => (word, None),
            (UnaryOp::Complement, None) => (word.complement(), None),
            (UnaryOp::Complement, Some(ty)) => {
                (word.complement().wrap(ty.width, ty.signedness), Some(ty))
            }
        };
        Ok(Scalar { word, ty, is_fixed })
    }

    fn conditional(&mut self, [test, when_true, when_false]: &[Expr; 3]) -> Fallible<Value> {
        let test = self.scalar(test)?;
        let holds = self.truth(&test);
        let value = match holds.constant() {
            Some(holds) => self.value(if holds { when_true } else { when_false })?,
            None => {
                let taken = self.given(holds, |this| this.value(when_true))?;
                let other = self.given(!holds, |this| this.value(when_false))?;
                let words = self.paired(&taken, &other, when_false.span, |aig, taken, other| {
                    aig.select(holds, taken, other)
                })?;
                taken.with_words(words)
            }
        };
        Ok(match value {
            Value::Scalar(scalar) => Value::Scalar(Scalar {
                word: scalar.word,
                ty: None,
                is_fixed: scalar.is_fixed && test.is_fixed,
            }),
            array => array,
        })
    }

    /// `combine` of each element of `left` with that of `right`.
    fn paired<T>(
        &mut self,
        left: &Value,
        right: &Value,
        span: Span,
        combine: impl Fn(&mut Aig, &Word, &Word) -> T,
    ) -> Fallible<Vec<T>> {
        if left.sizes() != right.sizes() {
            return Err(Diagnostic::at(
                span,
                "the two sides are not arrays of the same size, nor both single values",
            ));
        }
        Ok(left
            .words()
            .iter()
            .zip(right.words())
            .map(|(left, right)| combine(&mut self.aig, left, right))
            .collect())
    }

    pub fn values_equal(&mut self, left: &Value, right: &Value, span: Span) -> Fallible<Lit> {
        let equal = self.paired(left, right, span, Aig::equal)?;
        Ok(self.aig.all(equal))
    }

    fn chain(&mut self, first: &Expr, rest: &[(BinaryOp, Expr)]) -> Fallible<Scalar> {
        let mut left = self.value(first)?;
        for (op, right) in rest {
            let span = first.span.to(right.span);
            left = Value::Scalar(match (op, left) {
                (BinaryOp::And | BinaryOp::Or | BinaryOp::Implies, left) => {
                    self.short_circuit(*op, as_scalar(left, first.span)?, right)?
                }
                (BinaryOp::Equal | BinaryOp::NotEqual, left @ Value::Array(..)) => {
                    let right = self.value(right)?;
                    Scalar::truth(
                        self.values_equal(&left, &right, span)?
                            .negate_if(*op == BinaryOp::NotEqual),
                        false,
                    )
                }
                (_, left) => {
                    let (left, right) = (as_scalar(left, first.span)?, self.scalar(right)?);
                    self.binary(*op, &left, &right, span)?
                }
            });
        }
        as_scalar(left, first.span)
    }

    fn short_circuit(&mut self, op: BinaryOp, left: Scalar, right: &Expr) -> Fallible<Scalar> {
        let undecided = self.truth(&left).negate_if(op == BinaryOp::Or);
        let decided = Lit::from(op != BinaryOp::And);
        if undecided == Lit::FALSE {
            return Ok(Scalar::truth(decided, left.is_fixed));
        }
        let right = self.given(undecided, |this| this.scalar(right))?;
        let holds = self.aig.is_nonzero(&right.word);
        Ok(Scalar::truth(
            self.aig.mux(undecided, holds, decided),
            left.is_fixed && right.is_fixed,
        ))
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
        let cells = if matches!(op, Multiply | Divide | Remainder) {
            a.width() * b.width()
        } else {
            a.width().max(b.width())
        };
        let gates = if a.is_constant() && b.is_constant() {
            0
        } else {
            cells * GATES_PER_CELL
        };
        self.charge(cells / 8, gates, span)?;
        let aig = &mut self.aig;
        let word = match op {
            Add => aig.add(a, b),
            Subtract => aig.subtract(a, b),
            Multiply => aig.multiply(a, b),
            Divide | Remainder => {
                let ((quotient, remainder), defined) = (aig.divide(a, b), aig.is_nonzero(b));
                self.runtime_check(Hazard::Division, span, !defined);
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
            And | Or | Implies | Iff => {
                let (a, b) = (aig.is_nonzero(a), aig.is_nonzero(b));
                let (when_true, when_false) = match op {
                    And => (b, Lit::FALSE),
                    Or => (Lit::TRUE, b),
                    Implies => (b, Lit::TRUE),
                    _ => (b, !b),
                };
                aig.mux(a, when_true, when_false).into()
            }
        };
        if word.width() > limits::VALUE_BITS {
            return Err(too_wide(span));
        }
        let unsigned_width = |side: &Scalar| {
            side.ty
                .as_ref()
                .filter(|ty| ty.signedness == Signedness::Unsigned)
                .map(|ty| ty.width)
        };
        let widths = unsigned_width(left)
            .zip(unsigned_width(right))
            .filter(|_| matches!(op, BitAnd | BitXor | BitOr));
        let ty =
            widths.map(|(left, right)| ScalarType::integer(left.max(right), Signedness::Unsigned));
        Ok(Scalar {
            word,
            ty,
            is_fixed: left.is_fixed && right.is_fixed,
        })
    }

    fn shift_left(&mut self, left: &Scalar, distance: &Scalar, span: Span) -> Fallible<Word> {
        if let Some(distance) = distance.fixed_value() {
            let distance = usize::try_from(distance.max(0.into()))
                .ok()
                .filter(|&distance| distance <= limits::VALUE_BITS);
            return Ok(left
                .word
                .shifted_left(distance.ok_or_else(|| too_wide(span))?));
        }
        let (width, signedness) = left
            .ty
            .as_ref()
            .map_or((left.word.width(), Signedness::Signed), |ty| {
                (ty.width, ty.signedness)
            });
        let width = width.max(self.settings.int_width);
        Ok(self
            .aig
            .shift_left(&left.word, &distance.word, width)
            .wrap(width, signedness))
    }
}

fn too_wide(span: Span) -> Diagnostic {
    Diagnostic::at(
        span,
        format!(
            "this value is past the limit of {} bits",
            limits::VALUE_BITS
        ),
    )
    .help("cast a part of it to a narrower type")
}

pub fn as_scalar(value: Value, span: Span) -> Fallible<Scalar> {
    match value {
        Value::Scalar(scalar) => Ok(scalar),
        Value::Array(ty, _) => Err(Diagnostic::at(
            span,
            format!("this is {}, where a single value is needed", ty.shape()),
        )
        .help("pick an element with `[…]`")),
    }
}
