//! Expressions, and the operators that do not always evaluate all of their operands.

use num_bigint::BigInt;

use super::super::value::{Decision, Scalar, Value};
use super::executor::Executor;
use crate::aig::{Aig, Lit, Word};
use crate::lang::syntax::ast::{BinaryOp, Expr, ExprKind};
use crate::source::{Diagnostic, Fallible, Span};

impl Executor<'_> {
    pub fn value(&mut self, expr: &Expr) -> Fallible<Value> {
        self.nested(expr.span, |this| match &expr.kind {
            ExprKind::Number(number) => Ok(Scalar::number(number).into()),
            ExprKind::Bool(value) => Ok(Scalar::truth((*value).into(), true).into()),
            ExprKind::Name(..)
            | ExprKind::Index(_)
            | ExprKind::Slice(_)
            | ExprKind::Part(..)
            | ExprKind::Field(..) => this.read(expr),
            ExprKind::Call(name, arguments) => this.call_for_value(name, arguments, expr.span),
            ExprKind::Conditional(parts) => this.conditional(parts),
            ExprKind::Unary(op, operand) => this.unary(*op, operand).map(Value::Scalar),
            ExprKind::Binary(first, rest) => this.chain(first, rest).map(Value::Scalar),
            ExprKind::Cast(base, operand) => this.cast(base, operand),
            ExprKind::List(parts) => this.concatenation(parts, expr.span).map(Value::Scalar),
            _ => Err(no_value(expr)),
        })
    }

    pub fn scalar(&mut self, expr: &Expr) -> Fallible<Scalar> {
        self.value(expr)?.into_scalar(expr.span)
    }

    pub fn constant(&mut self, expr: &Expr) -> Fallible<BigInt> {
        let value = self.scalar(expr)?.word.constant();
        value.ok_or_else(|| Diagnostic::at(expr.span, "this must be a constant"))
    }

    pub fn condition(&mut self, expr: &Expr) -> Fallible<Lit> {
        Ok(self.decision(expr)?.holds)
    }

    pub fn decision(&mut self, expr: &Expr) -> Fallible<Decision> {
        let scalar = self.scalar(expr)?;
        Ok(self.decide(&scalar))
    }

    fn decide(&mut self, test: &Scalar) -> Decision {
        let holds = self.draft.is_nonzero(&test.word);
        if holds.is_constant() && !test.is_fixed {
            self.unrolling.known_tests += 1;
        }
        Decision {
            holds,
            is_fixed: test.is_fixed,
        }
    }

    fn conditional(&mut self, [test, when_true, when_false]: &[Expr; 3]) -> Fallible<Value> {
        let Decision { holds, is_fixed } = self.decision(test)?;
        let mut value = match holds.constant() {
            Some(holds) => {
                let (taken, other) = if holds {
                    (when_true, when_false)
                } else {
                    (when_false, when_true)
                };
                if !is_fixed {
                    self.pass_over_calls(other);
                }
                self.value(taken)?
            }
            None => {
                let taken = self.given(holds, |this| this.value(when_true))?;
                let other = self.given(!holds, |this| this.value(when_false))?;
                let select =
                    |aig: &mut Aig, taken: &Word, other: &Word| aig.select(holds, taken, other);
                taken.with_words(self.paired(&taken, &other, when_false.span, select)?)
            }
        };
        if let Value::Scalar(scalar) = &mut value {
            scalar.ty = None;
            scalar.is_fixed &= is_fixed;
        }
        Ok(value)
    }

    /// `combine` of each word of `left` with that of `right`.
    fn paired<T>(
        &mut self,
        left: &Value,
        right: &Value,
        span: Span,
        combine: impl Fn(&mut Aig, &Word, &Word) -> T,
    ) -> Fallible<Vec<T>> {
        let (one, other) = (left.shape(), right.shape());
        if !one.has_shape_of(&other) {
            let message = format!(
                "the two sides differ in shape: {} and {}",
                one.shape(),
                other.shape()
            );
            return Err(Diagnostic::at(span, message));
        }
        let pairs = left.words().iter().zip(right.words());
        Ok(pairs
            .map(|(left, right)| combine(&mut self.draft, left, right))
            .collect())
    }

    pub fn values_equal(&mut self, left: &Value, right: &Value, span: Span) -> Fallible<Lit> {
        let equal = self.paired(left, right, span, Aig::equal)?;
        Ok(self.draft.all(equal))
    }

    fn chain(&mut self, first: &Expr, rest: &[(BinaryOp, Expr)]) -> Fallible<Scalar> {
        let mut left = self.value(first)?;
        for (op, right) in rest {
            let span = first.span.to(right.span);
            let result = match (op, left) {
                (BinaryOp::And | BinaryOp::Or | BinaryOp::Implies, left) => {
                    self.short_circuit(*op, &left.into_scalar(first.span)?, right)?
                }
                (BinaryOp::Equal | BinaryOp::NotEqual, left @ Value::Aggregate(..)) => {
                    let right = self.value(right)?;
                    let equal = self.values_equal(&left, &right, span)?;
                    Scalar::truth(equal.negate_if(*op == BinaryOp::NotEqual), false)
                }
                (_, left) => {
                    let left = left.into_scalar(first.span)?;
                    let right = self.scalar(right)?;
                    self.binary(*op, &left, &right, span)?
                }
            };
            left = result.into();
        }
        left.into_scalar(first.span)
    }

    fn short_circuit(&mut self, op: BinaryOp, left: &Scalar, right: &Expr) -> Fallible<Scalar> {
        let needs_right = self.decide(left).holds.negate_if(op == BinaryOp::Or);
        let without_right = Lit::from(op != BinaryOp::And);
        if needs_right == Lit::FALSE {
            if !left.is_fixed {
                self.pass_over_calls(right);
            }
            return Ok(Scalar::truth(without_right, left.is_fixed));
        }
        let right = self.given(needs_right, |this| this.scalar(right))?;
        let with_right = self.draft.is_nonzero(&right.word);
        let holds = self.draft.mux(needs_right, with_right, without_right);
        Ok(Scalar::truth(holds, left.is_fixed && right.is_fixed))
    }
}

fn no_value(expr: &Expr) -> Diagnostic {
    if let ExprKind::Designated(name, _) = &expr.kind {
        let error = Diagnostic::at(
            expr.span,
            format!(
                "`.{} =` belongs in the list that gives a struct its value",
                name.text
            ),
        );
        return error.help("outside an assignment, name the struct before the list: `(Name){…}`");
    }
    Diagnostic::at(
        expr.span,
        "a value is needed here, and this is a sequence or a property",
    )
    .help("`ended({…})` says whether a match of a sequence ends in this cycle")
}
