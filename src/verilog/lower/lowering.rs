//! The state while one assertion is lowered.

use super::booleans::{Booleans, term_of};
use crate::aig::{Aig, Lit};
use crate::limits;
use crate::property::{Builder, Label, Phrase, Sere, Strength, Term};
use crate::source::{Diagnostic, Fallible, Sources, Span};
use crate::verilog::design::Expr;

pub struct Lowering<'a> {
    pub(super) aig: &'a mut Aig,
    pub(super) booleans: &'a Booleans,
    /// There are none if no explanation will quote the Booleans.
    sources: Option<&'a Sources>,
    /// The cycles in which the clock ticks. As a rule the monitor sees no others, and it is true.
    ///
    /// Invariant: each part of the formula starts at a tick.
    pub(super) ticks: Lit,
    /// Of a sequence that stands as a property.
    pub(super) usual_strength: Strength,
    operators: usize,
}

impl<'a> Lowering<'a> {
    pub fn new(aig: &'a mut Aig, booleans: &'a Booleans) -> Lowering<'a> {
        Lowering {
            aig,
            booleans,
            sources: None,
            ticks: Lit::TRUE,
            usual_strength: Strength::Weak,
            operators: 0,
        }
    }

    pub fn quoting(mut self, sources: &'a Sources) -> Lowering<'a> {
        self.sources = Some(sources);
        self
    }

    /// For a monitor that also sees the cycles between the ticks.
    pub fn ticking_at(self, ticks: Lit) -> Lowering<'a> {
        Lowering { ticks, ..self }
    }

    pub(super) fn at(&mut self, span: Span) -> Builder<'_> {
        Builder {
            aig: self.aig,
            span,
        }
    }

    pub(super) fn term(&self, expr: &Expr) -> Term {
        let holds = self.booleans.holds(expr);
        match self.sources {
            Some(sources) => term_of(expr.span, holds, sources),
            None => Term::new(holds, expr.span, Phrase::Simple),
        }
    }

    /// `label` holds at the next tick, which may be now.
    pub(super) fn tick_with(&mut self, label: impl Into<Label>) -> Sere {
        if self.ticks == Lit::TRUE {
            return Sere::cycle(label);
        }
        let at_tick = label.into().and(&Label::unwritten(self.ticks), self.aig);
        let waiting = Sere::meanwhile(Label::unwritten(!self.ticks));
        Sere::Concat(vec![waiting, Sere::cycle(at_tick)])
    }

    pub(super) fn any_tick(&mut self) -> Sere {
        self.tick_with(Label::anything())
    }

    /// Counts one operator, since some operands are lowered twice.
    pub(super) fn charge(&mut self, span: Span) -> Fallible<()> {
        self.operators += 1;
        let limit = limits::FORMULA_NODES;
        if self.operators > limit {
            let message = format!("this assertion is past the limit of {limit} operators");
            return Err(Diagnostic::past_limit(span, message));
        }
        Ok(())
    }
}
