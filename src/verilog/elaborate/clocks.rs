//! Clocking blocks and defaults, and which clock an assertion has (clauses 14.12 and 16.16).

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::routine::RoutineKind;
use super::scopes::{Clock, DefaultClock, Role, ScopeId, State, Symbol};
use crate::aig::Lit;
use crate::source::{Diagnostic, Span};
use crate::verilog::design::{Expr, Type};
use crate::verilog::syntax::ast::{self, Change, ClockingRole, Event};

impl<'a> Elaborator<'a> {
    pub(super) fn declare_clocking(
        &mut self,
        scope: ScopeId,
        block: &'a ast::Clocking,
    ) -> Bound<()> {
        let inner = self
            .scopes
            .add_inner(scope, Role::Clocking(block), block.span)?;
        for (name, sampled) in &block.signals {
            let symbol = match sampled {
                Some(value) => Ok(Symbol::ClockingInput(value, inner)),
                None => Err(Fault::unmodelled(
                    name.span,
                    "an output of a clocking block, or an input with a skew,",
                )),
            };
            // An `inout` may be declared as an input and as an output.
            if symbol.is_ok() || !self.scopes[inner].entries.contains_key(&name.text) {
                self.scopes.set(inner, name, symbol);
            }
        }
        self.declare_items(inner, &block.items);
        if let Some(name) = &block.name {
            self.enter(scope, name, State::Resolved(Ok(Symbol::Scope(inner))));
        }
        let is_first = match block.role {
            ClockingRole::Plain => true,
            ClockingRole::Default => {
                return self.set_default_clock(scope, DefaultClock::Block(block), block.span);
            }
            ClockingRole::Global => self.scopes[scope].global_clock.replace(block).is_none(),
        };
        ensure_first(is_first, "`global clocking`", block.span)
    }

    pub(super) fn set_default_clock(
        &mut self,
        scope: ScopeId,
        clock: DefaultClock<'a>,
        span: Span,
    ) -> Bound<()> {
        let is_first = self.scopes[scope].default_clock.replace(clock).is_none();
        ensure_first(is_first, "`default clocking`", span)
    }

    pub(super) fn set_default_disable(&mut self, scope: ScopeId, text: &'a ast::Expr) -> Bound<()> {
        let is_first = self.scopes[scope].default_disable.replace(text).is_none();
        ensure_first(is_first, "`default disable iff`", text.span)
    }

    /// `$inferred_disable`
    pub(super) fn inferred_disable(&mut self, scope: ScopeId, span: Span) -> Bound<Expr> {
        let default = self.default_disable(scope)?;
        Ok(default.unwrap_or_else(|| Expr::filled(Lit::FALSE, Type::BIT, span)))
    }

    /// The one that flows into an assertion in the routine under way.
    pub(super) fn clock_of_context(&mut self, scope: ScopeId) -> Bound<Option<Clock<'a>>> {
        if self.routine.is_in_checker
            && let Some(clock) = self.default_clock(scope)?
        {
            return Ok(Some(clock));
        }
        if self.routine.kind == RoutineKind::Clocked {
            return Ok(Some(Clock::Process));
        }
        match self.opening_clock {
            Some(clock) => Ok(Some(clock)),
            None => self.default_clock(scope),
        }
    }

    pub(super) fn default_clock(&mut self, scope: ScopeId) -> Bound<Option<Clock<'a>>> {
        let default = self
            .scopes
            .chain(scope)
            .find_map(|home| Some((home, self.scopes[home].default_clock?)));
        match default {
            None => Ok(None),
            Some((_, DefaultClock::Inferred(clock))) => Ok(clock),
            Some((home, DefaultClock::Block(block))) => {
                Ok(Some(Clock::Written(&block.events, home)))
            }
            Some((home, DefaultClock::Named(name))) => {
                let symbol = self.lookup(home, name)?;
                let clock = self.clock_meant_by(&symbol);
                let misfit = || self.misfit(name.span, &symbol, "a clocking block");
                clock.map(Some).ok_or_else(misfit)
            }
        }
    }

    /// There is none unless `scope` is a clocking block.
    pub(super) fn clock_of_block(&self, scope: ScopeId) -> Option<Clock<'a>> {
        match (&self.scopes[scope].role, self.scopes[scope].parent) {
            (Role::Clocking(block), Some(outer)) => Some(Clock::Written(&block.events, outer)),
            _ => None,
        }
    }

    pub(super) fn clock_meant_by(&self, symbol: &Symbol<'a>) -> Option<Clock<'a>> {
        match *symbol {
            Symbol::Clock(clock) => clock,
            Symbol::Scope(block) => self.clock_of_block(block),
            Symbol::Formula(text, home) => match &text.kind {
                ast::ExprKind::Events(events) => Some(Clock::Written(events, home)),
                _ => None,
            },
            _ => None,
        }
    }

    /// There is none for an `$inferred_clock` that found none.
    pub(super) fn written_clock(
        &mut self,
        scope: ScopeId,
        events: &'a [Event],
    ) -> Option<Clock<'a>> {
        if let [event] = events
            && event.change == Change::Any
            && event.condition.is_none()
            && let Ok(Symbol::Clock(inferred)) = self.meaning(scope, &event.signal)
        {
            return inferred;
        }
        Some(Clock::Written(events, scope))
    }

    /// Lets `clock` flow into all that `task` types.
    pub(super) fn on_clock<T>(
        &mut self,
        clock: Option<Clock<'a>>,
        task: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.open().clock, clock);
        let result = task(self);
        self.open().clock = outer;
        result
    }

    /// In an assertion on its block's clock, it is what it samples (clause 16.18).
    pub(super) fn clocking_input(
        &mut self,
        block: ScopeId,
        sampled: &'a ast::Expr,
        span: Span,
    ) -> Bound<Symbol<'a>> {
        match (self.clock_of_block(block), &mut self.formula) {
            (Some(clock @ Clock::Written(_, outer)), Some(open)) => {
                open.tick_on(clock);
                self.deeper(span, |this| this.meaning_of_argument(outer, sampled))
            }
            _ => {
                let what = "a signal of a clocking block outside a concurrent assertion";
                Err(Fault::unmodelled(span, what))
            }
        }
    }
}

fn ensure_first(is_first: bool, what: &str, span: Span) -> Bound<()> {
    if is_first {
        return Ok(());
    }
    Err(Diagnostic::at(span, format!("this scope has a {what} already")).into())
}
