//! The design's own checks: when each counts.

use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::assertions::Timed;
use super::clocks::Schedule;
use super::netlist::{Netlist, Observed, ProcessId};
use super::registers::Sampler;
use super::ticks::Tick;
use crate::aig::{Lit, Reset};
use crate::source::{Diagnostic, Fallible, Span, Text};
use crate::verilog::design::{Assertion, CheckKind, ProcessKind};
use crate::verilog::execute::{Attempted, Reached};

/// One check of the circuit. A statement in a loop or in a task makes several.
pub struct Made {
    pub kind: CheckKind,
    pub label: Option<Text>,
    pub span: Span,
    pub process: ProcessId,
    pub reached: Lit,
    /// For a cover, that its condition holds. For the others, that it does not.
    pub fires: Lit,
    /// A concurrent assertion has this in its place, or the reason why it cannot be modelled.
    pub concurrent: Option<Fallible<Timed>>,
    /// The condition after its `disable iff`.
    pub disabled_by: Option<Span>,
    pub reads: Vec<Range<usize>>,
}

impl Made {
    /// One that is never reached.
    fn new(kind: CheckKind, label: Option<Text>, span: Span, process: ProcessId) -> Made {
        Made {
            kind,
            label,
            span,
            process,
            reached: Lit::FALSE,
            fires: Lit::FALSE,
            concurrent: None,
            disabled_by: None,
            reads: vec![],
        }
    }

    /// Adds the literals that it needs to `roots`.
    pub fn add_roots(&mut self, roots: &mut Vec<Lit>) {
        roots.extend([self.reached, self.fires]);
        if let Some(Ok(timed)) = &mut self.concurrent {
            timed.map_lits(|lit| {
                roots.push(lit);
                lit
            });
        }
    }
}

impl Netlist<'_> {
    pub(super) fn make_checks(&mut self, schedule: &Schedule, sampler: &mut Sampler) -> Vec<Made> {
        let mut all = vec![];
        let asking: BTreeSet<Span> = self.shared.asks_for_unknowns.iter().copied().collect();
        let mut hollow = 0;
        let mut observed = std::mem::take(&mut self.observed);
        observed.sort_by_key(|observed| observed.process);
        for mut observed in observed {
            let id = observed.process;
            let asks = |each: &&Reached| {
                asking
                    .range(each.check.span..)
                    .next()
                    .is_some_and(|&span| each.check.span.contains(span))
            };
            hollow += observed.checks.iter().filter(asks).count();
            let evaluated = observed.assertions.iter().flat_map(|each| &each.evaluated);
            hollow += evaluated.filter(|each| each.asks_for_unknowns).count();
            self.draft
                .work_for(&self.process(id).location.path, self.process(id).span);
            if !observed.checks.is_empty() && schedule.tick(id) == Tick::NEVER {
                self.warn_of_stopped_clock(id, self.process(id).span);
            }
            // A reset runs the process too, whether or not its clock ticks.
            let reset_edge = match (self.resets.remove(&id), schedule.tick(id)) {
                (Some(resets), Tick::Before(_)) => self.edge_of_any(&resets),
                _ => Lit::FALSE,
            };
            let attempted = std::mem::take(&mut observed.assertions);
            for mut made in self.checks_of(observed) {
                [made.reached, made.fires] = [made.reached, made.fires]
                    .map(|lit| self.timed(lit, &made, (schedule.tick(id), reset_edge), sampler));
                all.push(made);
            }
            all.extend(self.assertions_of(id, attempted, schedule, sampler));
        }
        if let Some(&first) = asking.first() {
            let mut message =
                "no signal is ever `x` or `z` with two states, so this never finds one".to_owned();
            if hollow > 0 {
                message += &format!(", which may make {hollow} of the checks hollow");
            }
            self.warnings
                .push(("two-states", Diagnostic::at(first, message)));
        }
        all
    }

    pub(super) fn warn_of_stopped_clock(&mut self, id: ProcessId, span: Span) {
        let warning = Diagnostic::at(span, "this clock never ticks, so nothing here is checked");
        self.warn("vacuous", self.process(id).location.explain(warning));
    }

    fn assertions_of(
        &mut self,
        id: ProcessId,
        attempted: Vec<Attempted>,
        schedule: &Schedule,
        sampler: &mut Sampler,
    ) -> Vec<Made> {
        let blank = |each: &Assertion| Made::new(each.kind, each.label.clone(), each.span, id);
        let mut all = vec![];
        let mut executed = FxHashSet::default();
        for each in attempted {
            executed.insert(Rc::as_ptr(&each.assertion));
            let mut made = blank(&each.assertion);
            let disable = each
                .assertion
                .formula
                .iter()
                .flat_map(|formula| &formula.disable);
            made.disabled_by = disable.map(|condition| condition.span).next();
            let timed = each.evaluated.and_then(|mut evaluated| {
                made.reads = std::mem::take(&mut evaluated.reads);
                let statement = (id, each.assertion);
                self.time_assertion(statement, each.when, evaluated, schedule, sampler)
            });
            made.concurrent = timed.transpose();
            if made.concurrent.is_some() {
                made.reached = each.when;
            }
            all.push(made);
        }
        let bodies = self.process(id).body().into_iter();
        let written = bodies.flat_map(|body| &body.summary.assertions);
        let left_out = written.filter(|each| !executed.contains(&Rc::as_ptr(each)));
        let listed = left_out.filter(|each| is_listed_unrun(each.kind, each.is_switched_off));
        all.extend(listed.map(|each| blank(each)));
        all
    }

    fn checks_of(&mut self, observed: Observed) -> Vec<Made> {
        let process = observed.process;
        let blank = |kind, span| Made::new(kind, None, span, process);
        let mut all = vec![];
        let mut executed = FxHashSet::default();
        for each in observed.checks {
            executed.insert(Rc::as_ptr(&each.check));
            let is_cover = each.check.kind == CheckKind::Cover;
            all.push(Made {
                label: each.check.label.clone(),
                reached: each.when,
                fires: self.draft.and(each.when, each.holds.negate_if(!is_cover)),
                reads: each.reads,
                ..blank(each.check.kind, each.check.span)
            });
        }
        let written = self
            .process(process)
            .body()
            .into_iter()
            .flat_map(|body| &body.summary.checks);
        for check in written.filter(|check| !executed.contains(&Rc::as_ptr(check))) {
            if is_listed_unrun(check.kind, check.is_switched_off) {
                all.push(Made {
                    label: check.label.clone(),
                    ..blank(check.kind, check.span)
                });
            }
        }
        let mut hazards: IndexMap<Span, Made> = IndexMap::new();
        for (kind, span, fires) in observed.hazards {
            let made = hazards.entry(span).or_insert_with(|| blank(kind, span));
            made.fires = self.draft.or(made.fires, fires);
            made.reached = made.fires;
        }
        all.extend(hazards.into_values());
        all
    }

    /// `lit`, in the cycles in which its check counts.
    fn timed(
        &mut self,
        lit: Lit,
        made: &Made,
        (tick, reset_edge): (Tick, Lit),
        sampler: &mut Sampler,
    ) -> Lit {
        if let ProcessKind::Declared(_) | ProcessKind::Initial(_) = self.process(made.process).kind
        {
            let first = *self
                .shared
                .initial_state
                .get_or_insert_with(|| !self.draft.delayed(Lit::TRUE, Reset::Zero));
            return self.draft.and(first, lit);
        }
        match tick {
            Tick::After(ticks) => self.draft.and(ticks, lit),
            Tick::Before(ticks) => {
                // An edge in step 1 samples the step of the reset, in which nothing is checked.
                let skips_first = self.request.has_reset && made.kind != CheckKind::Assume;
                let counts = if skips_first {
                    self.after_reset()
                } else {
                    Lit::TRUE
                };
                let lit = self.draft.and(counts, lit);
                let sampled = sampler.before(&mut self.draft, lit);
                let at_clock = self.draft.and(ticks, sampled);
                let at_reset = self.draft.and(reset_edge, lit);
                self.draft.or(at_clock, at_reset)
            }
        }
    }
}

/// One that is never run still gets its verdict, but for a cover that a parameter turns off.
fn is_listed_unrun(kind: CheckKind, is_switched_off: bool) -> bool {
    kind == CheckKind::Assert || kind == CheckKind::Cover && !is_switched_off
}
