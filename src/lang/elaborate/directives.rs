//! Directives where execution meets them, and the checks that we add ourselves.

use rustc_hash::FxHashSet;

use super::elaborator::{Elaborator, Phase, Sight};
use crate::aig::{Aig, Lit, Reset};
use crate::lang::psl::{Context, lower_property, lower_sequence};
use crate::lang::syntax::ast::{self, Contract, ContractKind, DirectiveKind, Expr, ExprKind};
use crate::property::{Automaton, Body, Directive, Hazard, Property, Start};
use crate::source::{Diagnostic, Fallible, Span};

/// A guarantee's deadline and `prev`'s distance need not fit an automaton.
const LARGEST_COUNT: usize = u32::MAX as usize;

impl Context for Elaborator<'_> {
    fn boolean(&mut self, expr: &Expr, given: Lit) -> Fallible<Lit> {
        self.given(given, |this| this.condition(expr))
    }

    fn count(&mut self, expr: &Expr) -> Fallible<usize> {
        let value = self.constant(expr)?;
        let count = usize::try_from(&value)
            .ok()
            .filter(|&count| count <= LARGEST_COUNT);
        count.ok_or_else(|| {
            Diagnostic::at(
                expr.span,
                format!("a count must be from 0 to the limit of {LARGEST_COUNT}, not {value}"),
            )
        })
    }

    fn aig(&mut self) -> &mut Aig {
        &mut self.aig
    }
}

impl Elaborator<'_> {
    /// Evaluates something that is looked at in other cycles than those in which execution is here.
    /// It sees each register's value in that cycle, but the counters of the loops around it as they are now.
    pub fn in_every_cycle<T>(
        &mut self,
        inside: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        let mut sight = self.sight.clone();
        if self.phase == Phase::StartUp {
            let mut registers = self.cycle_start.clone();
            for counter in self
                .turns
                .iter()
                .filter_map(|turn| turn.counter)
                .filter(|&counter| counter < self.signals.len())
            {
                registers.set(counter, self.path.store.get(counter).clone());
            }
            sight = Sight::Frozen(registers);
            for local in self.signals.len()..self.path.store.end() {
                let held = self.path.store.get(local).clone().map(|bit| self.hold(bit));
                self.path.store.set(local, held);
            }
        }
        self.whenever(Lit::TRUE, |this| this.seeing(sight, inside))
    }

    /// In every cycle, the value that `bit` has in cycle 0.
    fn hold(&mut self, bit: Lit) -> Lit {
        if let Some(&held) = self.held.get(&bit).or(bit.is_constant().then_some(&bit)) {
            return held;
        }
        let latch = self.aig.latch(Reset::Zero);
        let held = self.aig.mux(self.first, bit, latch);
        self.aig.set_next(latch, held);
        self.held.extend([(bit, held), (held, held)]);
        held
    }

    fn base_name(&self, directive: &ast::Directive, span: Span) -> String {
        let unnamed = || {
            format!(
                "{}:{}",
                directive.kind.keyword(),
                self.sources.place(span).line
            )
        };
        directive
            .name
            .as_ref()
            .map_or_else(unnamed, |name| name.text.to_string())
    }

    /// Notes the directives in code that does not run here, though constants do not rule it out.
    pub fn pass_over(&mut self, statement: &ast::Statement) {
        if let ast::StatementKind::Directive(directive) = &statement.kind {
            self.passed_over.insert(
                statement.span,
                (self.base_name(directive, statement.span), directive.kind),
            );
        }
        statement.children().for_each(|child| self.pass_over(child));
    }

    /// A directive that control never reaches never starts. It still gets its verdict, and a warning.
    pub fn add_unreached_directives(&mut self) {
        let reached: FxHashSet<Span> = self
            .directives
            .iter()
            .map(|directive| directive.span)
            .collect();
        for (span, (name, kind)) in std::mem::take(&mut self.passed_over)
            .into_iter()
            .filter(|(span, _)| !reached.contains(span))
        {
            self.warn(
                "unreachable-code",
                span,
                "control never reaches this directive".into(),
                "look at the conditions and calls around it",
            );
            let body = match kind {
                DirectiveKind::Guarantee => Body::Guarantee {
                    parts: vec![Automaton::default()],
                    within: None,
                },
                _ => Body::Property(Property::All(vec![])),
            };
            self.add_directive(name, kind, span, Start::whenever(Lit::FALSE), body);
        }
    }

    /// `[2][0]` in the third turn of one loop and the first of another.
    fn turn_suffix(&self) -> String {
        let counted = |counter: usize| {
            self.path
                .store
                .get(counter)
                .constant()
                .map(|value| value.to_string())
        };
        let turns = self.turns.iter().map(|turn| {
            turn.counter
                .and_then(counted)
                .unwrap_or_else(|| turn.number.to_string())
        });
        turns.map(|turn| format!("[{turn}]")).collect()
    }

    pub fn directive(&mut self, directive: &ast::Directive, span: Span) -> Fallible<()> {
        let (kind, formula) = (directive.kind, &directive.body);
        let base = self.base_name(directive, span);
        let reached = self.reached();
        let mut start = match self.phase {
            Phase::Cycle => Start::whenever(self.aig.and(reached, self.running)),
            Phase::StartUp | Phase::Directives => Start {
                only_once: true,
                ..Start::whenever(reached)
            },
        };
        if self.phase == Phase::Directives
            && matches!(kind, DirectiveKind::Assert | DirectiveKind::Assume)
            && !formula.is_temporal()
        {
            self.warn(
                "no-always",
                span,
                "this Boolean is looked at in the first cycle only".into(),
                "put `always` before it, for every cycle",
            );
        }
        let outer = self.signals_read.replace(vec![]);
        let body = match kind {
            DirectiveKind::Assert | DirectiveKind::Assume if !formula.is_temporal() => {
                lower_property(formula, self).map(Body::Property)
            }
            _ => self.in_every_cycle(|this| this.temporal_body(directive)),
        };
        let body = match body? {
            Body::Property(Property::Always(inner)) if start.begins == self.outset => {
                start = Start::whenever(self.running);
                Body::Property(*inner)
            }
            body => body,
        };
        self.warn_of_hollow_sequences(&body);
        if self.phase == Phase::Directives
            && matches!(kind, DirectiveKind::Cover | DirectiveKind::Guarantee)
        {
            start = Start::whenever(if reached == self.outset {
                self.running
            } else {
                self.aig.once(reached)
            });
        }
        self.add_directive(base + &self.turn_suffix(), kind, span, start, body);
        self.signals_read = outer;
        Ok(())
    }

    fn temporal_body(&mut self, directive: &ast::Directive) -> Fallible<Body> {
        let formula = &directive.body;
        Ok(match directive.kind {
            DirectiveKind::Assert | DirectiveKind::Assume => {
                Body::Property(lower_property(formula, self)?)
            }
            DirectiveKind::Cover => {
                Body::Property(Property::forbids(lower_sequence(formula, self)?))
            }
            DirectiveKind::Guarantee => {
                let parts = if let ExprKind::Somewhere(parts) = &formula.kind {
                    parts
                } else {
                    std::slice::from_ref(formula)
                };
                Body::Guarantee {
                    parts: parts
                        .iter()
                        .map(|part| lower_sequence(part, self))
                        .collect::<Fallible<_>>()?,
                    within: directive
                        .within
                        .as_ref()
                        .map(|within| self.count(within))
                        .transpose()?,
                }
            }
        })
    }

    fn add_directive(
        &mut self,
        name: String,
        kind: DirectiveKind,
        span: Span,
        start: Start,
        body: Body,
    ) {
        let mut reads = self.signals_read.take().unwrap_or_default();
        reads.sort_unstable();
        reads.dedup();
        self.directives.push(Directive {
            name,
            kind,
            span,
            start,
            body,
            reads,
            spoilt: self.cut,
        });
    }

    /// Requires `conditions` in each cycle in which `start` begins.
    pub fn require(
        &mut self,
        name: String,
        kind: DirectiveKind,
        span: Span,
        start: Start,
        conditions: &[Expr],
    ) -> Fallible<()> {
        self.signals_read = Some(vec![]);
        let lower = |this: &mut Self| {
            conditions
                .iter()
                .map(|condition| lower_property(condition, this))
                .collect()
        };
        let parts = self.whenever(start.begins, lower)?;
        self.add_directive(
            name,
            kind,
            span,
            start,
            Body::Property(Property::All(parts)),
        );
        Ok(())
    }

    /// `post` says when a `@post` is due.
    pub fn contract(&mut self, contract: &Contract, post: Lit) -> Fallible<()> {
        let (kind, begins) = match contract.kind {
            ContractKind::Pre => (DirectiveKind::Assume, self.first),
            ContractKind::Post => (DirectiveKind::Assert, post),
        };
        self.require(
            contract.name.text.to_string(),
            kind,
            contract.name.span,
            Start::whenever(begins),
            &contract.conditions,
        )
    }

    fn add_hazard(&mut self, name: String, hazard: Hazard, span: Span, goes_wrong: Lit) {
        let reached = self.reached();
        let goes_wrong = self.aig.and(reached, goes_wrong);
        let (_, _, known) = self
            .hazards
            .entry(name)
            .or_insert((hazard, span, Lit::FALSE));
        *known = self.aig.or(*known, goes_wrong);
        if hazard == Hazard::Unwinding {
            self.cut = self.aig.or(self.cut, goes_wrong);
        }
    }

    /// Asserts that execution does not get here when the unrolling `is_cut_off`.
    pub fn unwinding_check(&mut self, name: &str, span: Span, is_cut_off: Lit) {
        self.add_hazard(
            format!("unwind:{name}"),
            Hazard::Unwinding,
            span,
            is_cut_off,
        );
    }

    pub fn runtime_check(&mut self, hazard: Hazard, span: Span, goes_wrong: Lit) {
        if self.settings.runtime_checks && goes_wrong != Lit::FALSE {
            let (place, kind) = (
                self.sources.place(span),
                format!("{hazard:?}").to_lowercase(),
            );
            self.add_hazard(
                format!("{kind}:{}:{}", place.line, place.column),
                hazard,
                span,
                goes_wrong,
            );
        }
    }

    /// Makes directives of the checks that we added.
    pub fn add_hazard_directives(&mut self) {
        for (name, (hazard, span, goes_wrong)) in std::mem::take(&mut self.hazards) {
            self.add_directive(
                name,
                DirectiveKind::Assert,
                span,
                Start::whenever(Lit::TRUE),
                Body::Hazard(hazard, goes_wrong),
            );
        }
    }
}
