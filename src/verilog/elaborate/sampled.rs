//! Values from other cycles: `$past` and its kin, and the `.triggered` of a sequence.

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::formula::OpenFormula;
use super::routine::RoutineKind;
use super::scopes::{Clock, ScopeId, Symbol};
use super::sizing::{binary, cast, ensure_integral, sealed};
use super::system::SystemCall;
use crate::aig::Signedness;
use crate::limits;
use crate::source::{Diagnostic, Span};
use crate::verilog::design::temporal::Triggered;
use crate::verilog::design::{Expr, ExprKind, Past, PastClockId, SequenceId, Shape, Type};
use crate::verilog::syntax::ast::{self, BinaryOp, Name};

impl<'a> Elaborator<'a> {
    pub(super) fn sampled_value(&mut self, call: SystemCall<'a>) -> Bound<Expr> {
        let (scope, span) = (call.scope, call.span);
        let clock = self.sampling_clock(call)?;
        let name = call.name.trim_end_matches("_gclk");
        let mut value = self.self_determined(scope, call.argument(0)?)?;
        if name != "$sampled" {
            self.ensure_no_local(&value)?;
        }
        if matches!(name, "$rose" | "$fell") {
            ensure_integral(&value)?;
            value = cast(value, Type::BIT, Signedness::Unsigned);
        }
        let earlier = |cycles, gate| {
            let past = Past {
                value: value.clone(),
                cycles,
                gate,
                clock,
            };
            Expr::new(ExprKind::Past(Box::new(past)), value.ty.clone(), span)
        };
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

    /// There is none if it samples on the clock of its assertion or its process (clause 16.9.3).
    fn sampling_clock(&mut self, call: SystemCall<'a>) -> Bound<Option<PastClockId>> {
        if call.name == "$sampled" {
            return call.at_most(1).map(|_| None);
        }
        let mut clock = self.clock_argument(call)?;
        if let Some(open) = &mut self.formula {
            clock.into_iter().for_each(|clock| open.tick_on(clock));
            return Ok(None);
        }
        if clock.is_none() && self.routine.kind == RoutineKind::Combinational {
            clock = self.default_clock(call.scope)?;
        }
        let Some(clocking) = self.clockings(clock.as_slice())?.pop() else {
            return Ok(None);
        };
        self.design.past_clocks.push(clocking);
        Ok(Some(PastClockId(self.design.past_clocks.len() - 1)))
    }

    fn clock_argument(&mut self, call: SystemCall<'a>) -> Bound<Option<Clock<'a>>> {
        if call.name.ends_with("_gclk") {
            call.at_most(1)?;
            return Ok(Some(Clock::Global(call.scope, call.span)));
        }
        let position = if call.name == "$past" { 3 } else { 1 };
        let Some(text) = call.at_most(position + 1)?.optional(position) else {
            return Ok(None);
        };
        let symbol = self.meaning(call.scope, text)?;
        match self.clock_meant_by(&symbol) {
            None if !matches!(symbol, Symbol::Clock(None)) => {
                Err(self.misfit(text.span, &symbol, "a clocking event"))
            }
            clock => Ok(clock),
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

/// `$sampled(value)`
pub(super) fn sampled(value: Expr) -> Expr {
    let (ty, span) = (value.ty.clone(), value.span);
    let past = Past {
        value,
        cycles: 0,
        gate: None,
        clock: None,
    };
    Expr::new(ExprKind::Past(Box::new(past)), ty, span)
}
