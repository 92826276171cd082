//! Types an event, and writes out the names in it that stand for others.

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::named::is_system_call;
use super::scopes::{Clock, ScopeId, Symbol};
use super::sizing::{binary, converted, sealed};
use crate::source::Span;
use crate::verilog::design::temporal::Clocking;
use crate::verilog::design::{Builtin, Edge, Expr, ExprKind, Type};
use crate::verilog::syntax::ast::{BinaryOp, Change, Event};

/// Whether it waits for any change of a signal, and not for a tick.
pub fn is_level(edge: &Edge) -> bool {
    edge.change == Change::Any
        && !matches!(edge.signal.kind, ExprKind::Builtin(Builtin::GlobalClock, _))
}

impl<'a> Elaborator<'a> {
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
            Clock::Process => Ok(vec![]),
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
        if let Symbol::Clock(Some(Clock::Process)) = symbol {
            let what = "the clock that is inferred from a process, as a part of another event,";
            return Err(Fault::unmodelled(span, what));
        }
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
}

fn span_of(events: &[Event]) -> Span {
    let ends = events
        .iter()
        .flat_map(|event| [&event.signal].into_iter().chain(&event.condition));
    ends.map(|end| end.span)
        .reduce(Span::to)
        .unwrap_or_default()
}
