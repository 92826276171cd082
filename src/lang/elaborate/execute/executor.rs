//! The parts of the execution's state, side by side.
//!
//! Invariant: a construct changes the scopes, the guard, the context, the sight and the phase only
//! through the methods here, which restore them. So nothing leaks from one construct to the next.

use std::mem::replace;
use std::rc::Rc;

use super::super::settings::{Edition, Purpose, Settings};
use super::super::state::*;
use crate::aig::{Aig, Lit};
use crate::circuit::Journal;
use crate::property::Hazard;
use crate::source::{Fallible, Sources, Span};
use crate::stack;

pub struct Executor<'a> {
    pub settings: Settings,
    pub sources: &'a Sources,
    pub draft: Draft,
    budget: Budget,
    pub clock: Clock,
    pub history: History,
    pub domains: Domains,
    pub scopes: Scopes<'a>,
    pub signals: Signals,
    pub control: Control,
    pub unrolling: Unrolling<'a>,
    /// It is there while a Boolean is evaluated for a later cycle of an attempt.
    pub keeper: Option<Keeper>,
    pub directives: Directives,
    pub hazards: Hazards,
    pub recorder: Recorder,
    pub warnings: Warnings,
}

impl<'a> Executor<'a> {
    /// Stands at the start of start-up. `aig` and `journal` are those of a design from elsewhere.
    pub fn new(
        aig: Aig,
        journal: &Journal,
        scopes: Scopes<'a>,
        settings: Settings,
        sources: &'a Sources,
    ) -> Self {
        let mut draft = Draft::new(aig);
        let clock = Clock::new(&mut draft);
        Executor {
            settings,
            sources,
            draft,
            budget: Budget::default(),
            clock,
            history: History::default(),
            domains: Domains::new(clock),
            scopes,
            signals: match settings.purpose {
                Purpose::MonitorsOnly => Signals::detached(),
                _ => Signals::default(),
            },
            control: Control::new(Phase::StartUp, Sight::Latest, clock.first, Store::default()),
            unrolling: Unrolling::default(),
            keeper: None,
            directives: Directives::default(),
            hazards: Hazards::default(),
            recorder: match settings.purpose {
                Purpose::Debug => Recorder::with_journal(journal.clone()),
                _ => Recorder::default(),
            },
            warnings: Warnings::default(),
        }
    }

    /// When execution is here.
    pub fn reached(&mut self) -> Lit {
        self.control.reached(&mut self.draft)
    }

    /// It differs from an earlier one if a run-time check, an unwinding check or a directive has
    /// been added since.
    pub fn checks_mark(&self) -> (HazardMark, usize) {
        (self.hazards.mark(), self.directives.count())
    }

    /// Counts `steps` of work that are about to add `gates`, against the limits.
    pub fn charge(&mut self, steps: usize, gates: usize, span: Span) -> Fallible<()> {
        self.budget
            .charge(steps, self.draft.node_count().saturating_add(gates), span)
    }

    /// Runs one level deeper in the tree.
    pub fn nested<T>(
        &mut self,
        span: Span,
        inside: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        self.charge(1, 0, span)?;
        self.budget.descend(span)?;
        let result = stack::with_room(|| inside(self));
        self.budget.ascend();
        result
    }

    /// Runs in a scope of its own.
    pub fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let names = self.scopes.locals.len();
        let words = self.control.path.locals.end();
        let result = inside(self);
        self.scopes.locals.truncate(names);
        self.control.path.locals.truncate(words);
        result
    }

    /// Runs in a scope that has `locals`, and none of those around it.
    pub fn framed<T>(
        &mut self,
        locals: Vec<Rc<Variable>>,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = replace(&mut self.scopes.locals, locals);
        let result = self.scoped(inside);
        self.scopes.locals = outer;
        result
    }

    /// Evaluates something that matters only while `condition` holds.
    pub fn given<T>(&mut self, condition: Lit, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.control.path.guard;
        self.control.path.guard = self.draft.and(outer, condition);
        let result = inside(self);
        self.control.path.guard = outer;
        result
    }

    /// Runs in the cycles in which `context` holds, wherever execution is.
    pub fn whenever<T>(&mut self, context: Lit, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer_context = replace(&mut self.control.context, context);
        let outer_guard = replace(&mut self.control.path.guard, Lit::TRUE);
        let result = inside(self);
        self.control.context = outer_context;
        self.control.path.guard = outer_guard;
        result
    }

    pub fn seeing<T>(&mut self, sight: Sight, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = replace(&mut self.control.sight, sight);
        let result = inside(self);
        self.control.sight = outer;
        result
    }

    /// Evaluates something for every cycle, and not only for those in which execution is here.
    pub fn watching<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = replace(&mut self.control.phase, Phase::Watching);
        let result = self.whenever(Lit::TRUE, inside);
        self.control.phase = outer;
        result
    }

    /// Lends `keeper` to the evaluation, in place of any other.
    pub fn keeping<T>(
        &mut self,
        keeper: &mut Option<Keeper>,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        std::mem::swap(&mut self.keeper, keeper);
        let result = inside(self);
        std::mem::swap(&mut self.keeper, keeper);
        result
    }

    pub fn without_directives<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = replace(&mut self.directives.are_skipped, true);
        let result = inside(self);
        self.directives.are_skipped = outer;
        result
    }

    /// Whether this code also runs in a cycle that belongs to the reset, on registers that hold
    /// anything. Start-up is meant for that cycle, and so is a `@pre` or a `@post` that is due in
    /// it.
    pub fn runs_during_reset(&self) -> bool {
        self.clock.has_reset()
            && self.settings.edition != Edition::First
            && matches!(self.control.phase, Phase::Cycle | Phase::Watching)
    }

    /// Asserts that execution does not get here if the unrolling `is_cut_off`.
    pub fn unwinding_check(&mut self, name: &str, span: Span, is_cut_off: bool) {
        let goes_wrong = if is_cut_off {
            self.reached()
        } else {
            Lit::FALSE
        };
        self.hazards
            .add(&mut self.draft, Hazard::Unwinding, name, span, goes_wrong);
    }

    pub fn runtime_check(&mut self, hazard: Hazard, span: Span, goes_wrong: Lit) {
        if !self.settings.runtime_checks || goes_wrong == Lit::FALSE {
            return;
        }
        let mut counts = self.reached();
        if self.runs_during_reset() {
            counts = self.draft.and(counts, self.clock.running);
        }
        let goes_wrong = self.draft.and(counts, goes_wrong);
        let place = self.sources.place(span);
        let place = format!("{}:{}", place.line, place.column);
        self.hazards
            .add(&mut self.draft, hazard, &place, span, goes_wrong);
    }

    /// Tells the debugger that the text at `span` runs now.
    pub fn note_execution(&mut self, span: Span) {
        if self.recorder.has_journal()
            && matches!(self.control.phase, Phase::StartUp | Phase::Cycle)
        {
            let reached = self.reached();
            self.recorder.note_statement(span, reached);
        }
    }
}
