//! Events, clocking blocks, and which clock an assertion has (clauses 14.12 and 16.16).

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::named::is_system_call;
use super::routine::RoutineKind;
use super::scopes::{Clock, DefaultClock, Role, ScopeId, State, Symbol};
use super::sizing::{binary, converted, sealed};
use crate::aig::Lit;
use crate::source::{Diagnostic, Span};
use crate::verilog::design::temporal::Clocking;
use crate::verilog::design::{Builtin, Edge, Expr, ExprKind, Type};
use crate::verilog::syntax::ast::{self, BinaryOp, Change, ClockingRole, Event};

/// Whether it waits for any change of a signal, and not for a tick.
pub fn is_level(edge: &Edge) -> bool {
    edge.change == Change::Any
        && !matches!(edge.signal.kind, ExprKind::Builtin(Builtin::GlobalClock, _))
}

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

    /// Notes that the expression under way samples something on `clock`.
    pub(super) fn read_on(&mut self, clock: Clock<'a>, span: Span) -> Bound<()> {
        if let Some(open) = &mut self.formula {
            open.tick_on(clock);
            return Ok(());
        }
        let edges = self.edges_of(clock)?;
        if let ([edge], [own]) = (&edges[..], &self.routine.edges[..])
            && are_plainly_the_same(edge, own)
        {
            return Ok(());
        }
        let what = "sampling on a clock that is not plainly that of the process";
        Err(Fault::unmodelled(span, what))
    }

    /// Without that of the process, which has no text of its own.
    pub(super) fn clockings(&mut self, clocks: &[Clock<'a>]) -> Bound<Vec<Clocking>> {
        let mut clockings = vec![];
        for &clock in clocks {
            let span = match clock {
                Clock::Process => continue,
                Clock::Global(_, span) => span,
                Clock::Written(events, _) => span_of(events),
            };
            let mut edges = self.edges_of(clock)?;
            for edge in edges.iter_mut().filter(|edge| is_level(edge)) {
                if edge.signal.ty.width != 1 {
                    return Err(Fault::unmodelled(span, "a clock of more than one bit"));
                }
                edge.change = Change::RiseOrFall;
            }
            clockings.push(Clocking { edges, span });
        }
        Ok(clockings)
    }

    fn edges_of(&mut self, clock: Clock<'a>) -> Bound<Vec<Edge>> {
        match clock {
            Clock::Process => Ok(self.routine.edges.clone()),
            Clock::Written(events, scope) => self.edges(scope, events),
            Clock::Global(scope, span) => match self.global_clock(scope) {
                Some(declared) => self.deeper(span, |this| this.edges_of(declared)),
                None => Ok(vec![Edge {
                    change: Change::Any,
                    signal: Expr::new(
                        ExprKind::Builtin(Builtin::GlobalClock, vec![]),
                        Type::BIT,
                        span,
                    ),
                    condition: None,
                }]),
            },
        }
    }

    /// The `global clocking` of the nearest instance at or above `scope` that has one.
    fn global_clock(&self, scope: ScopeId) -> Option<Clock<'a>> {
        let above = |&inner: &ScopeId| match self.scopes.as_instance(inner) {
            Some(instance) => instance.outer,
            None => self.scopes[inner].parent,
        };
        let start = self.formula.as_ref().map_or(scope, |open| open.scope);
        std::iter::successors(Some(start), above).find_map(|home| {
            Some(Clock::Written(
                &self.scopes[home].global_clock?.events,
                home,
            ))
        })
    }

    /// With those for which a name stands. Some of them may be levels.
    pub(super) fn edges(&mut self, scope: ScopeId, events: &'a [Event]) -> Bound<Vec<Edge>> {
        let mut edges = vec![];
        for event in events {
            let start = edges.len();
            edges.append(&mut self.edges_of_event(scope, event)?);
            let Some(test) = &event.condition else {
                continue;
            };
            let test = self.condition(scope, test)?;
            for edge in &mut edges[start..] {
                edge.condition = Some(match edge.condition.take() {
                    Some(own) => binary(BinaryOp::LogicalAnd, own, test.clone(), test.span)?,
                    None => test.clone(),
                });
            }
        }
        Ok(edges)
    }

    /// Without its `iff`.
    fn edges_of_event(&mut self, scope: ScopeId, event: &'a Event) -> Bound<Vec<Edge>> {
        let (change, span) = (event.change, event.signal.span);
        if change == Change::Any && is_system_call(&event.signal, "$global_clock") {
            return self.edges_of(Clock::Global(scope, span));
        }
        let symbol = self.meaning(scope, &event.signal)?;
        if let (Change::Any, Some(clock)) = (change, self.clock_meant_by(&symbol)) {
            self.count_formula_nodes(1, span)?;
            return self.deeper(span, |this| this.edges_of(clock));
        }
        let mut signal = match symbol {
            Symbol::Named(..) | Symbol::Formula(..) => {
                return Err(Fault::unmodelled(span, "a sequence as an event"));
            }
            Symbol::Clock(None) => {
                return Err(Fault::at(span, "no clock can be inferred for this"));
            }
            symbol => sealed(self.value_of(scope, symbol, span)?),
        };
        if change != Change::Any {
            // An edge is one of the lowest bit.
            signal = converted(signal, &Type::BIT)?;
        }
        Ok(vec![Edge {
            change,
            signal,
            condition: None,
        }])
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

fn span_of(events: &[Event]) -> Span {
    let ends = events
        .iter()
        .flat_map(|event| [&event.signal].into_iter().chain(&event.condition));
    ends.map(|end| end.span)
        .reduce(Span::to)
        .unwrap_or_default()
}

fn are_plainly_the_same(one: &Edge, other: &Edge) -> bool {
    let is_global = |edge: &Edge| edge.change == Change::Any && !is_level(edge);
    let is_bit = |edge: &Edge| edge.signal.ty.width == 1 && edge.signal.fixed_offset().is_some();
    let have_one_signal = is_bit(one) && is_bit(other) && one.signal.may_overlap(&other.signal);
    one.change == other.change
        && one.condition.is_none()
        && other.condition.is_none()
        && (have_one_signal || is_global(one) && is_global(other))
}
