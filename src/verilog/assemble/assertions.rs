//! Concurrent assertions: when their attempts begin, and which cycles their monitors see.

use std::rc::Rc;

use super::clocks::Schedule;
use super::netlist::{Netlist, ProcessId};
use super::registers::Sampler;
use super::ticks::Tick;
use crate::aig::{Aig, Lit, Reset};
use crate::property::{Body, Directive, DirectiveKind, Edge, Event, Sampling, Start, Trigger};
use crate::source::{Diagnostic, Fallible, Sources};
use crate::verilog::design::temporal::Formula;
use crate::verilog::design::{Assertion, CheckKind, ExprKind, ProcessKind};
use crate::verilog::draft::Draft;
use crate::verilog::execute::Evaluated;
use crate::verilog::lower::{Booleans, Lowering};

/// One execution of an assertion, with all that its monitor reads.
pub struct Timed {
    assertion: Rc<Assertion>,
    booleans: Booleans,
    start: Start,
    /// There is none if it ticks in every cycle.
    edge: Option<Edge>,
    /// See [`Lowering::ticking_at`].
    ticks: Lit,
}

fn formula_of(assertion: &Assertion) -> &Formula {
    (assertion.formula.as_ref()).expect("it has been evaluated")
}

impl Netlist<'_> {
    /// `when` says when control gets to it. There is nothing if its clock never ticks.
    pub(super) fn time_assertion(
        &mut self,
        (id, assertion): (ProcessId, Rc<Assertion>),
        when: Lit,
        evaluated: Evaluated,
        schedule: &Schedule,
        sampler: &mut Sampler,
    ) -> Fallible<Option<Timed>> {
        let process = self.process(id);
        let formula = formula_of(&assertion);
        let span = formula.clock.as_ref().map_or(process.span, |own| own.span);
        let tick = schedule.tick_of(evaluated.clock, id);
        let mut inner_clocks = evaluated.inner_clocks.iter();
        if let Some(&(_, span)) =
            inner_clocks.find(|(inner, _)| schedule.clocking(*inner) != Some(tick))
        {
            let message = "an assertion over two clocks is not supported";
            return Err(Diagnostic::at(span, message));
        }
        let is_always_due = when == Lit::TRUE && schedule.tick(id) == Tick::ALWAYS;
        if matches!(process.kind, ProcessKind::Clocked(..))
            && schedule.tick(id) != tick
            && !is_always_due
        {
            let message = "an assertion with another clock than its process is not supported";
            return Err(Diagnostic::at(span, message).help("move it out of the process"));
        }
        if tick == Tick::NEVER {
            self.warn_of_stopped_clock(id, span);
            return Ok(None);
        }

        let mut timed = Timed {
            start: self.start(id, assertion.kind, when, tick),
            assertion,
            booleans: evaluated.booleans,
            edge: None,
            ticks: Lit::TRUE,
        };
        if tick != Tick::ALWAYS {
            let edge = match tick {
                Tick::After(ticks) => Edge::new(ticks, Sampling::SameCycle, span),
                Tick::Before(ticks) => Edge::new(ticks, Sampling::StepBefore, span),
            };
            timed.edge = Some(self.watch_between_ticks(&mut timed, edge, sampler)?);
        }
        Ok(Some(timed))
    }

    /// It is read only in the cycles that the clock samples.
    fn start(&mut self, id: ProcessId, kind: CheckKind, when: Lit, tick: Tick) -> Start {
        if !matches!(self.process(id).kind, ProcessKind::Initial(_)) {
            let speaks_of_start = (self.shared.initial_state).is_some_and(|first| {
                !when.is_constant() && self.draft.cone_in_cycle(vec![when])[first.var()]
            });
            let counts = match self.request.has_reset && kind != CheckKind::Assume {
                true if !speaks_of_start => self.after_reset(),
                _ => Lit::TRUE,
            };
            return Start::whenever(self.draft.and(when, counts));
        }
        let first = self.draft.first_cycle();
        let mut begins = self.draft.and(first, when);
        if tick != Tick::ALWAYS {
            // The one attempt waits for the first tick.
            let has_waited = self.draft.nameless_latch(Reset::Zero);
            let (has_ticked, will_tick) = match tick {
                Tick::Before(ticks) => (ticks, Lit::FALSE),
                Tick::After(ticks) => (Lit::FALSE, ticks),
            };
            let still_waits = self.draft.and(has_waited, !has_ticked);
            begins = self.draft.or(begins, still_waits);
            let waits_on = self.draft.and(begins, !will_tick);
            self.draft.set_next(has_waited, waits_on);
        }
        Start {
            only_once: true,
            ..Start::whenever(begins)
        }
    }

    /// Lets `disable iff`, `accept_on` and `reject_on` see the cycles that `edge` leaves out.
    fn watch_between_ticks(
        &mut self,
        timed: &mut Timed,
        edge: Edge,
        sampler: &mut Sampler,
    ) -> Fallible<Edge> {
        let formula = formula_of(&timed.assertion);
        let aborts = formula.property.asynchronous_conditions();
        for condition in aborts.iter().copied().chain(&formula.disable) {
            if condition.has(|kind| matches!(kind, ExprKind::Triggered(_))) {
                let message = "`.triggered` is not supported between the ticks of a clock";
                return Err(Diagnostic::at(condition.span, message));
            }
        }
        let draft = &mut self.draft;
        let mut seen = |draft: &mut Draft, lit: Lit| match edge.sampling {
            Sampling::SameCycle => lit,
            Sampling::StepBefore | Sampling::Delayed => {
                let (before, first) = (sampler.before(draft, lit), draft.first_cycle());
                draft.and(before, !first)
            }
        };
        if !aborts.is_empty() {
            // They end only a part of an attempt, so the monitor must itself wait for the ticks.
            timed.booleans.map_signals(draft, &mut seen);
            let begins = seen(draft, timed.start.begins);
            timed.start.begins = self.draft.and(begins, edge.arrives);
            timed.ticks = edge.arrives;
            return Ok(Edge {
                advances: Lit::TRUE,
                sampling: match edge.sampling {
                    Sampling::SameCycle => Sampling::SameCycle,
                    Sampling::StepBefore | Sampling::Delayed => Sampling::Delayed,
                },
                ..edge
            });
        }
        let Some(condition) = &formula.disable else {
            return Ok(edge);
        };
        // One more cycle of the monitor does nothing then but to end all attempts.
        let disables = seen(draft, timed.booleans.holds(condition));
        timed.start.only_once = false;
        Ok(Edge {
            advances: self.draft.or(edge.arrives, disables),
            ..edge
        })
    }
}

impl Timed {
    pub fn map_lits(&mut self, mut image: impl FnMut(Lit) -> Lit) {
        self.booleans.map_lits(&mut image);
        let mut visit = |lit: &mut Lit| *lit = image(*lit);
        visit(&mut self.start.begins);
        visit(&mut self.ticks);
        if let Some(edge) = &mut self.edge {
            edge.visit_lits(&mut visit);
        }
    }

    /// Its literals must be those of `aig`. `reached` says when control gets to it.
    pub fn lower(
        &self,
        name: &str,
        reached: Lit,
        aig: &mut Aig,
        sources: &Sources,
    ) -> Fallible<Directive> {
        let Assertion { kind, span, .. } = *self.assertion;
        let lowering = Lowering::new(aig, &self.booleans)
            .quoting(sources)
            .ticking_at(self.ticks);
        let body = Body::Property(lowering.formula(formula_of(&self.assertion), kind)?);
        let kind = match kind {
            CheckKind::Assume => DirectiveKind::Assume,
            CheckKind::Cover => DirectiveKind::Cover,
            _ => DirectiveKind::Assert,
        };
        // `default: assert property (0);` says just that it is never reached.
        let forbids_itself = self.booleans.lits().all(|holds| holds == Lit::FALSE);
        let is_certain = self.start.begins == Lit::TRUE && self.edge.is_none();
        let is_switched_off = reached == Lit::FALSE;
        let is_doubtful =
            kind == DirectiveKind::Assert && !(forbids_itself || is_certain || is_switched_off);
        Ok(Directive {
            reached: is_doubtful.then_some(Trigger {
                event: Event::Reached,
                span,
                happens: self.start.begins,
            }),
            clock: self.edge,
            ..Directive::new(name.to_owned(), kind, span, self.start, body)
        })
    }
}
