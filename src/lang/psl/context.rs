//! What a formula needs of the design around it.

use crate::aig::{Aig, Lit};
use crate::lang::syntax::ast::{BinaryOp, Count, Expr, ExprKind, UnaryOp, Upper};
use crate::property::{Builder, Term, Times};
use crate::source::{Diagnostic, Fallible, Span};

pub trait Context {
    fn term(&mut self, expr: &Expr, look: Look) -> Fallible<Term>;
    /// The value of a constant that is not negative.
    fn count(&mut self, expr: &Expr) -> Fallible<usize>;
    fn aig(&mut self) -> &mut Aig;
}

/// In which cycles of an attempt a part of the formula is looked at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Moment {
    FirstCycle,
    AnyCycle,
}

/// When a part of the formula is looked at.
#[derive(Clone, Copy)]
pub struct Look {
    pub moment: Moment,
    /// The left sides of the implications that lead here in the same cycle.
    pub given: Lit,
}

impl Look {
    pub const LATER: Look = Look::at(Moment::AnyCycle);

    pub const fn at(moment: Moment) -> Look {
        Look {
            moment,
            given: Lit::TRUE,
        }
    }
}

impl dyn Context + '_ {
    pub(super) fn at(&mut self, span: Span) -> Builder<'_> {
        Builder {
            aig: self.aig(),
            span,
        }
    }

    pub(super) fn checked_term(&mut self, expr: &Expr, look: Look) -> Fallible<Term> {
        refuse_bare_list(expr)?;
        self.term(expr, look)
    }

    pub(super) fn times(&mut self, count: &Count) -> Fallible<Times> {
        let fewest = self.count(&count.low)?;
        let high = match &count.high {
            Upper::Same => return Ok(Times::exactly(fewest)),
            Upper::Unbounded => return Ok(Times::at_least(fewest)),
            Upper::At(high) => high,
        };
        let most = self.count(high)?;
        if most < fewest {
            let message = format!("this range is reversed: {fewest} is above {most}");
            let error = Diagnostic::at(count.low.span.to(high.span), message);
            return Err(error.help("put the smaller count first"));
        }
        Ok(Times::between(fewest, most))
    }
}

/// As a concatenation, `{a, b}` would hold if either does. But it is likelier a slip for `{a; b}`.
fn refuse_bare_list(boolean: &Expr) -> Fallible<()> {
    let has_booleans = match &boolean.kind {
        ExprKind::List(_) => {
            let error = Diagnostic::at(boolean.span, "this is a concatenation, and no sequence");
            return Err(error.help("write `{a; b}` for a sequence, or compare it with a number"));
        }
        ExprKind::Unary(op, _) => *op == UnaryOp::Not,
        ExprKind::Binary(_, rest) => {
            use BinaryOp::*;
            matches!(rest[0].0, And | Or | Implies | Iff | BitAnd | BitOr)
        }
        _ => false,
    };
    if has_booleans {
        for operand in boolean.children() {
            refuse_bare_list(operand)?;
        }
    }
    Ok(())
}
