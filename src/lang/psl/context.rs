//! What a formula needs of the design around it.

use crate::aig::{Aig, Lit};
use crate::lang::syntax::ast::{Count, Expr, Upper};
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
