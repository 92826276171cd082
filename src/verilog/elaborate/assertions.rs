//! Assertions, with their defaults, and the choice among the parts of a concurrent one.

use std::rc::Rc;

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::flow::ensure_assigned;
use super::formula::{Heading, OpenFormula, Position, Typed};
use super::routine::RoutineKind;
use super::sampled::sampled;
use super::scopes::{Clock, ScopeId, Symbol};
use super::sizing::condition;
use crate::limits;
use crate::source::{Diagnostic, Span};
use crate::stack::with_room;
use crate::verilog::design::temporal::{Formula, PropertyKind, Sequence, SequenceKind};
use crate::verilog::design::{Assertion, CheckKind, Expr, ExprKind, Statement, StatementKind};
use crate::verilog::syntax::ast::{self, Claim, ExprKind as Written};

impl<'a> Elaborator<'a> {
    pub(super) fn assertion(
        &mut self,
        scope: ScopeId,
        assertion: &'a ast::Assertion,
    ) -> Bound<Statement> {
        let (label, span) = (assertion.label.as_ref(), assertion.span);
        let kind = Heading::of(assertion).kind;
        self.pass_over_actions(scope, assertion)?;
        let formula = match &assertion.claim {
            Claim::Immediate(condition) => {
                let condition = self.condition(scope, condition)?;
                return Ok(self.check(kind, label, condition, span));
            }
            Claim::Property(text) => self.formula(scope, text, ast::Level::Property),
            Claim::Sequence(text) => self.formula(scope, text, ast::Level::Sequence),
            Claim::Expect => return Err(Fault::unmodelled(span, "`expect`")),
        };
        let formula = match formula {
            Ok(ref formula) if let Some(boolean) = lone_boolean(formula) => {
                return Ok(self.check(kind, label, sampled(boolean.clone()), span));
            }
            _ if self.routine.kind == RoutineKind::Subroutine => {
                let message = "a concurrent assertion cannot stand in a function or a task";
                return Err(Fault::at(span, message));
            }
            Ok(formula) => Ok(formula),
            Err(Fault::Unmodelled(reason)) => Err(*reason),
            Err(error) => return Err(error),
        };
        Ok(self.concurrent(Heading::of(assertion), formula))
    }

    pub(super) fn concurrent(
        &self,
        Heading { kind, label, span }: Heading,
        formula: Result<Formula, Diagnostic>,
    ) -> Statement {
        let assertion = Assertion {
            kind,
            label,
            formula,
            is_switched_off: self.routine.is_switched_off,
            span,
        };
        let kind = StatementKind::Assertion(Rc::new(assertion));
        Statement { kind, span }
    }

    fn formula(
        &mut self,
        scope: ScopeId,
        text: &'a ast::Expr,
        level: ast::Level,
    ) -> Bound<Formula> {
        let open = OpenFormula::new(scope, self.clock_of_context(scope)?);
        let (typed, open) = self.within_formula(open, |this| {
            let typed = this.part(scope, text, Position::Top)?;
            if this.open().disable.is_none() {
                this.open().disable = this.default_disable(scope)?;
            }
            Ok(typed)
        })?;
        let typed = match level {
            ast::Level::Sequence => Typed::Sequence(typed.into_sequence(text.span)?),
            ast::Level::Property => typed,
        };
        let mut inner_clocks = self.clockings(&open.clocks)?;
        let is_on_process = open.clocks.iter().any(|clock| clock.is(Clock::Process));
        let has_own_clock = !is_on_process && !inner_clocks.is_empty();
        let property = typed.into_property();
        ensure_assigned(&property, &open.locals)?;
        Ok(Formula {
            clock: has_own_clock.then(|| inner_clocks.remove(0)),
            inner_clocks,
            disable: open.disable,
            locals: open.locals,
            property,
        })
    }

    /// Gives `open` back with what `task` has added to it.
    pub(super) fn within_formula<T>(
        &mut self,
        open: OpenFormula<'a>,
        task: impl FnOnce(&mut Self) -> Bound<T>,
    ) -> Bound<(T, OpenFormula<'a>)> {
        let outer = self.formula.replace(open);
        let result = task(self);
        let open = std::mem::replace(&mut self.formula, outer);
        Ok((result?, open.expect("it was put there")))
    }

    pub(super) fn open(&mut self) -> &mut OpenFormula<'a> {
        self.formula.as_mut().expect("a formula is being typed")
    }

    /// That of the innermost scope around `scope` that has one (clause 16.15).
    pub(super) fn default_disable(&mut self, scope: ScopeId) -> Bound<Option<Expr>> {
        let default = self
            .scopes
            .chain(scope)
            .find_map(|home| Some((home, self.scopes[home].default_disable?)));
        default
            .map(|(home, text)| self.unclocked_boolean(home, text))
            .transpose()
    }

    /// A Boolean, a sequence or a property. All recursion over a formula passes through here.
    pub(super) fn part(
        &mut self,
        scope: ScopeId,
        text: &'a ast::Expr,
        position: Position,
    ) -> Bound<Typed> {
        self.count_formula_nodes(1, text.span)?;
        if self.open().depth >= limits::NESTING {
            let limit = limits::NESTING;
            let message = format!("once written out, this nests past the limit of {limit} levels");
            return Err(Diagnostic::past_limit(text.span, message).into());
        }
        self.open().depth += 1;
        let typed = with_room(|| self.bare_part(scope, text, position));
        self.open().depth -= 1;
        typed
    }

    fn bare_part(
        &mut self,
        scope: ScopeId,
        text: &'a ast::Expr,
        position: Position,
    ) -> Bound<Typed> {
        let span = text.span;
        match &text.kind {
            Written::Temporal(operator) => return self.operator(scope, operator, position, span),
            Written::Name(name) => {
                // An explanation then quotes the actual argument.
                if let Symbol::Argument(actual, home) | Symbol::Alias(actual, home) =
                    self.lookup(scope, name)?
                {
                    return self.part(home, actual, position);
                }
            }
            Written::Call(callee, arguments) => {
                if let Some(named) = self.named_callee(scope, callee) {
                    return self.instance(scope, named, arguments, position, span);
                }
            }
            _ => {}
        }
        let value = match self.meaning(scope, text)? {
            Symbol::Named(named, home) => {
                return self.instance(scope, (named, home), &[], position, span);
            }
            Symbol::Formula(actual, home) if !matches!(actual.kind, Written::Events(_)) => {
                return self.part(home, actual, position);
            }
            symbol => condition(self.value_of(scope, symbol, span)?)?,
        };
        self.ensure_only_reads(&value)?;
        self.open().tick();
        let kind = SequenceKind::Boolean(Expr {
            span: self.spelled_out(scope, text),
            ..value
        });
        Ok(Typed::Sequence(Sequence { kind, span }))
    }

    /// One that is read at a tick.
    pub(super) fn boolean(&mut self, scope: ScopeId, text: &'a ast::Expr) -> Bound<Expr> {
        match self.part(scope, text, Position::Operand)? {
            Typed::Sequence(Sequence {
                kind: SequenceKind::Boolean(value),
                ..
            }) => Ok(value),
            _ => Err(Fault::at(
                text.span,
                "a Boolean is needed here, and this is a sequence or a property",
            )),
        }
    }

    /// The condition of an abort, which belongs to no attempt.
    pub(super) fn unclocked_boolean(&mut self, scope: ScopeId, text: &'a ast::Expr) -> Bound<Expr> {
        let value = self.condition(scope, text)?;
        self.ensure_only_reads(&value)?;
        match self.formula.as_ref().and_then(|open| open.local_in(&value)) {
            Some(span) => Err(Fault::at(
                span,
                "this condition cannot read a local variable",
            )),
            None => Ok(Expr {
                span: self.spelled_out(scope, text),
                ..value
            }),
        }
    }

    /// Clause 16.6 allows no side effects.
    pub(super) fn ensure_only_reads(&mut self, value: &Expr) -> Bound<()> {
        let assigns = |kind: &ExprKind| match kind {
            ExprKind::Assignment(..) => true,
            ExprKind::Call(call) => {
                let function = self.design.function(call.function);
                !call.outputs.is_empty()
                    || function.is_some_and(|function| !function.body.summary.assigned.is_empty())
            }
            _ => false,
        };
        if value.has(assigns) {
            let what = "an expression that assigns a variable in a concurrent assertion";
            let assigned = self
                .body(Statement::evaluate(value.clone()))
                .summary
                .assigned;
            let targets = assigned.iter().map(|&id| self.variable_expr(id)).collect();
            return Err(self.refuse_side_effects(targets, what, value.span));
        }
        // It would hold in every cycle, and not just where an attempt makes the call.
        if value.has(|kind| self.calls_assumption(kind)) {
            let what = "a call of a function with an assumption in a concurrent assertion";
            return Err(Fault::unmodelled(value.span, what));
        }
        Ok(())
    }

    fn calls_assumption(&self, kind: &ExprKind) -> bool {
        let ExprKind::Call(call) = kind else {
            return false;
        };
        let function = self.design.function(call.function).into_iter();
        let mut checks = function.flat_map(|function| &function.body.summary.checks);
        checks.any(|check| check.kind == CheckKind::Assume)
    }

    pub(super) fn count_formula_nodes(&mut self, count: usize, span: Span) -> Bound<()> {
        self.made.formula_nodes += count;
        if self.made.formula_nodes <= limits::FORMULA_NODES {
            return Ok(());
        }
        let limit = limits::FORMULA_NODES;
        let message =
            format!("once written out, the assertions are past the limit of {limit} operators");
        Err(Diagnostic::past_limit(span, message).into())
    }
}

/// With no clock and no `disable iff`, a Boolean is a plain check. Stored witnesses rely on that.
fn lone_boolean(formula: &Formula) -> Option<&Expr> {
    let is_bare = formula.clock.is_none()
        && formula.inner_clocks.is_empty()
        && formula.disable.is_none()
        && formula.locals.is_empty();
    match &formula.property.kind {
        PropertyKind::Sequence(sequence, None) if is_bare => match &sequence.kind {
            SequenceKind::Boolean(value) => Some(value)
                .filter(|value| !value.has(|kind| matches!(kind, ExprKind::Triggered(_)))),
            _ => None,
        },
        _ => None,
    }
}
