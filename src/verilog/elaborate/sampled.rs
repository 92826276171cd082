//! Values from other cycles: `$past` and its kin, and the `.triggered` of a sequence.

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::formula::OpenFormula;
use super::scopes::{Clock, ScopeId, Symbol};
use super::sizing::{binary, cast, ensure_integral, sealed};
use super::system::SystemCall;
use crate::aig::Signedness;
use crate::limits;
use crate::source::{Diagnostic, Span};
use crate::verilog::design::temporal::Triggered;
use crate::verilog::design::{Expr, ExprKind, Past, SequenceId, Shape, Type};
use crate::verilog::syntax::ast::{self, BinaryOp, Name};

impl<'a> Elaborator<'a> {
    pub(super) fn sampled_value(&mut self, call: SystemCall<'a>) -> Bound<Expr> {
        let (scope, span) = (call.scope, call.span);
        self.sampling_clock(call)?;
        let name = call.name.trim_end_matches("_gclk");
        let mut value = self.self_determined(scope, call.argument(0)?)?;
        if name != "$sampled" {
            self.ensure_no_local(&value)?;
        }
        if matches!(name, "$rose" | "$fell") {
            ensure_integral(&value)?;
            value = cast(value, Type::BIT, Signedness::Unsigned);
        }
        let earlier = |cycles, gate| past(value.clone(), cycles, gate, span);
        let operator = match name {
            "$sampled" => return Ok(earlier(0, None)),
            "$past" => {
                let cycles = call
                    .optional(1)
                    .map(|count| self.past_cycles(scope, count))
                    .transpose()?;
                let gate = call
                    .optional(2)
                    .map(|gate| self.condition(scope, gate))
                    .transpose()?;
                gate.iter()
                    .try_for_each(|gate| self.ensure_no_local(gate))?;
                return Ok(earlier(cycles.unwrap_or(1), gate));
            }
            "$rose" => BinaryOp::Greater,
            "$fell" => BinaryOp::Less,
            "$stable" => BinaryOp::Equal,
            _ => BinaryOp::Unequal,
        };
        binary(operator, earlier(0, None), earlier(1, None), span).map(sealed)
    }

    /// Takes note of the clock that the call names, if it names one.
    fn sampling_clock(&mut self, call: SystemCall<'a>) -> Bound<()> {
        let position = match call.name {
            "$sampled" => return call.at_most(1).map(drop),
            name if name.ends_with("_gclk") => {
                call.at_most(1)?;
                return self.read_on(Clock::Global(call.scope, call.span), call.span);
            }
            "$past" => 3,
            _ => 1,
        };
        let Some(text) = call.at_most(position + 1)?.optional(position) else {
            return Ok(());
        };
        let symbol = self.meaning(call.scope, text)?;
        match self.clock_meant_by(&symbol) {
            Some(clock) => self.read_on(clock, text.span),
            None if matches!(symbol, Symbol::Clock(None)) => Ok(()),
            None => Err(self.misfit(text.span, &symbol, "a clocking event")),
        }
    }

    fn past_cycles(&mut self, scope: ScopeId, count: &'a ast::Expr) -> Bound<usize> {
        match usize::try_from(self.integer(scope, count)?) {
            Ok(cycles @ ..=limits::PAST_CYCLES) => Ok(cycles),
            _ => {
                let message = format!(
                    "the count must be from 0 to the limit of {}",
                    limits::PAST_CYCLES
                );
                Err(Diagnostic::past_limit(count.span, message).into())
            }
        }
    }

    /// An attempt has its local variables only since it started.
    fn ensure_no_local(&self, value: &Expr) -> Bound<()> {
        match self.formula.as_ref().and_then(|open| open.local_in(value)) {
            Some(span) => Err(Fault::unmodelled(span, "the past of a local variable")),
            None => Ok(()),
        }
    }

    /// `const'(…)`, which in an assertion keeps the value from the start of the attempt.
    pub(super) fn frozen(
        &mut self,
        scope: ScopeId,
        operand: &'a ast::Expr,
        expected: Option<&Type>,
        span: Span,
    ) -> Bound<Expr> {
        let value = self.operand(scope, operand, expected)?;
        if self.formula.is_some() && value.has(|kind| matches!(kind, ExprKind::Variable(_))) {
            let what = "`const'` of a signal in a concurrent assertion";
            let reason = Fault::unmodelled(span, what).into_diagnostic();
            let reason = reason.help("keep the value in a local variable");
            return Err(Fault::Unmodelled(Box::new(reason)));
        }
        Ok(value)
    }

    /// Whether `base.name` asks where the matches of a sequence end. `symbol` is the base's meaning.
    pub(super) fn is_end_point(symbol: &Symbol, name: &Name) -> bool {
        let may_be_sequence = match symbol {
            Symbol::Named(..) | Symbol::Formula(..) => true,
            // An argument that takes a sequence may be given a Boolean.
            Symbol::Value(value) => !matches!(value.ty.shape, Shape::Record(_)),
            _ => false,
        };
        may_be_sequence && matches!(&*name.text, "triggered" | "ended" | "matched")
    }

    pub(super) fn triggered(
        &mut self,
        scope: ScopeId,
        text: &'a ast::Expr,
        span: Span,
    ) -> Bound<Expr> {
        // In a simulator it holds only between the processes of one edge and those of the next.
        let Some(outer) = &self.formula else {
            let what = "the end point of a sequence outside a concurrent assertion";
            return Err(Fault::unmodelled(span, what));
        };
        let open = OpenFormula {
            depth: outer.depth,
            ..OpenFormula::new(outer.scope, outer.clock)
        };
        let (sequence, open) = self.within_formula(open, |this| this.sequence(scope, text))?;
        let mut has_locals = !open.locals.is_empty();
        let outer = self.open();
        sequence.for_each_expr(&mut |expr| has_locals |= outer.local_in(expr).is_some());
        for &clock in &open.clocks {
            outer.tick_on(clock);
        }
        if has_locals {
            let what = "the end point of a sequence with local variables";
            return Err(Fault::unmodelled(span, what));
        }
        let clocks = self.clockings(&open.clocks)?;
        let id = SequenceId(self.design.sequences.len());
        self.design.sequences.push(Triggered { sequence, clocks });
        Ok(Expr::new(ExprKind::Triggered(id), Type::BIT, span))
    }
}

pub(super) fn past(value: Expr, cycles: usize, gate: Option<Expr>, span: Span) -> Expr {
    let ty = value.ty.clone();
    let past = Past {
        value,
        cycles,
        gate,
    };
    Expr::new(ExprKind::Past(Box::new(past)), ty, span)
}
