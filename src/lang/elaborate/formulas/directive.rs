//! When the attempts of a directive begin, and which values they see.

use super::super::execute::Executor;
use super::super::settings::Edition;
use super::super::state::Phase;
use super::hollow::HollowSearch;
use super::kept::{self, Lane};
use super::lowering::{Evaluation, Formula, Lowered};
use crate::aig::Lit;
use crate::lang::syntax::ast::{self, Contract, ContractKind, DirectiveKind, Expr};
use crate::limits;
use crate::property::{Body, Directive, Event, Hazard, Property, Start, Trigger};
use crate::source::{Diagnostic, Fallible, Span};

/// A lane for each value is small, since its values fold away. So it is preferred to a lane for
/// each cycle even if that takes this many times more lanes.
const VALUE_LANES_FOR_A_CYCLE: usize = 4;

/// A directive before its formula is lowered.
struct Unlowered<'f> {
    name: String,
    kind: DirectiveKind,
    span: Span,
    formula: Formula<'f>,
    start: Start,
    /// What it means if it never starts.
    event: Event,
}

impl Unlowered<'_> {
    /// Whether one attempt that a solver picks cannot stand for all.
    fn speaks_of_all_attempts(&self) -> bool {
        matches!(self.kind, DirectiveKind::Assume | DirectiveKind::Guarantee)
    }
}

impl Executor<'_> {
    pub fn directive(&mut self, directive: &ast::Directive, span: Span) -> Fallible<()> {
        if self.directives.are_skipped {
            return Ok(());
        }
        let (kind, formula) = (directive.kind, Formula::Of(directive));
        // One in a function starts when that is called, even if a top-level formula calls it.
        let is_called =
            self.unrolling.activation().is_some() && self.settings.edition != Edition::First;
        let is_top_level = self.control.phase == Phase::Directives && !is_called;
        let needs_one_match = matches!(kind, DirectiveKind::Cover | DirectiveKind::Guarantee);
        if is_top_level && !needs_one_match && formula.is_boolean() {
            let message = "this Boolean is looked at in the first cycle only";
            self.warnings.add(
                "no-always",
                span,
                message,
                "put `always` before it, for every cycle",
            );
        }
        let is_immediate = match self.settings.edition {
            Edition::First => formula.is_boolean() && !needs_one_match,
            Edition::Second | Edition::Present => {
                formula.takes_no_time() && !(is_top_level && needs_one_match)
            }
        };

        let reached = self.reached();
        let once = |begins| Start {
            only_once: true,
            ..Start::whenever(begins)
        };
        let start = match self.control.phase {
            Phase::Cycle | Phase::Watching => {
                Start::whenever(self.draft.and(reached, self.clock.running))
            }
            Phase::Directives if is_called => Start::whenever(reached),
            Phase::Directives if needs_one_match => Start::whenever(self.ever_since(reached)),
            Phase::StartUp if !is_immediate => once(self.after_reset(reached)),
            Phase::StartUp | Phase::Directives => once(reached),
        };
        let name =
            self.directive_name(directive, span) + &self.unrolling.turn_suffix(&self.control.path);
        let request = Unlowered {
            name,
            kind,
            span,
            formula,
            start,
            event: Event::Reached,
        };
        match self.control.phase {
            _ if is_immediate => self.add_immediate(request),
            Phase::StartUp => self.add_holding(request, self.clock.first),
            Phase::Directives if is_top_level => self.add_holding(request, self.clock.outset),
            Phase::Directives | Phase::Cycle | Phase::Watching => {
                self.watching(|this| this.add(request, Evaluation::Keeping))
            }
        }
    }

    /// `post` says when a `@post` is due.
    pub fn contract(&mut self, contract: &Contract, post: Lit) -> Fallible<()> {
        let (kind, begins) = match contract.kind {
            ContractKind::Pre => (DirectiveKind::Assume, self.clock.first),
            ContractKind::Post => (DirectiveKind::Assert, post),
        };
        self.require(
            &contract.name.text,
            kind,
            contract.name.span,
            begins,
            &contract.conditions,
        )
    }

    /// Requires `conditions` from each cycle in which `begins` holds.
    pub fn require(
        &mut self,
        name: &str,
        kind: DirectiveKind,
        span: Span,
        begins: Lit,
        conditions: &[Expr],
    ) -> Fallible<()> {
        let formula = Formula::Conditions(conditions);
        let start = Start::whenever(begins);
        let request = Unlowered {
            name: name.to_owned(),
            kind,
            span,
            formula,
            start,
            event: Event::Ended,
        };
        if formula.takes_no_time() || self.settings.edition == Edition::First {
            self.whenever(begins, |this| this.add_immediate(request))
        } else {
            self.watching(|this| this.add(request, Evaluation::WhenDue))
        }
    }

    fn ever_since(&mut self, moment: Lit) -> Lit {
        if moment == self.clock.outset {
            self.clock.running
        } else {
            self.draft.once(moment)
        }
    }

    /// From a `moment` in cycle 0 to the cycle in which the properties start.
    fn after_reset(&mut self, moment: Lit) -> Lit {
        if !self.clock.has_reset() || self.settings.edition == Edition::First {
            moment
        } else if moment == self.clock.first {
            self.clock.outset
        } else if self.clock.edge.is_some() {
            // The first edge may come after the reset, and then starts the properties itself.
            let has_happened = self.draft.once(moment);
            self.draft.and(has_happened, self.clock.outset)
        } else {
            self.draft.delay(moment)
        }
    }

    /// Each attempt ends in the cycle in which it begins, so it sees what a statement here would.
    fn add_immediate(&mut self, request: Unlowered) -> Fallible<()> {
        let evaluation = if request.formula.is_boolean() {
            Evaluation::InPlace
        } else {
            Evaluation::WhenDue
        };
        self.add(request, evaluation)
    }

    fn add_holding(&mut self, request: Unlowered, moment: Lit) -> Fallible<()> {
        self.holding(moment, |this| this.add(request, Evaluation::WhenDue))
    }

    fn add(&mut self, mut request: Unlowered, evaluation: Evaluation) -> Fallible<()> {
        // The tests in a formula say nothing on whether a recursion around it counts toward its
        // end.
        let known_tests = self.unrolling.known_tests;
        self.recorder.begin_directive();
        let begins = request.start.begins;
        let lowered = self.keeping(&mut None, |this| this.lower_lanes(&mut request, evaluation));
        let mut reads = self.recorder.end_directive();
        self.unrolling.known_tests = known_tests;
        let (body, copies) = lowered?;

        reads.sort_unstable();
        reads.dedup();
        let Unlowered {
            name,
            kind,
            span,
            start,
            event,
            ..
        } = request;
        let is_certain =
            [self.clock.first, self.clock.outset, self.clock.running].contains(&begins);
        let reached = (kind == DirectiveKind::Assert && !is_certain).then_some(Trigger {
            event,
            span,
            happens: begins,
        });
        let directive = Directive::new(name, kind, span, start, body);
        self.directives.add(Directive {
            reads,
            spoilt: self.hazards.cut,
            reached,
            copies,
            clock: self.clock.edge,
            ..directive
        });
        Ok(())
    }

    /// Gives the body and the number of its copies, and fits the request's start to it.
    fn lower_lanes(
        &mut self,
        request: &mut Unlowered,
        evaluation: Evaluation,
    ) -> Fallible<(Body, usize)> {
        let mut first = Lowered::new(self, request.formula, evaluation, request.span)?;
        if let Formula::Of(_) = request.formula {
            HollowSearch::new(self).inspect(&first.body);
            if request.start.begins == self.clock.outset
                && let Body::Property(Property::Always(inner)) = first.body
            {
                // The clock has that latch already.
                first.body = Body::Property(*inner);
                request.start = Start::whenever(self.clock.running);
            }
        }
        if first.kept.is_empty() {
            return Ok((first.bind(self, request.start, &[]), 1));
        }

        let lanes = self.lanes(request, &first)?;
        let inputs = self.draft.inputs().len();
        let mut unused = Some(first);
        let mut copies = vec![];
        for Lane { begins, values } in lanes {
            let lowered = match unused.take() {
                Some(first) => first,
                None => Lowered::new(self, request.formula, evaluation, request.span)?,
            };
            copies.push((begins, lowered.bind(self, Start::whenever(begins), &values)));
        }
        self.draft.postpone_inputs(inputs);
        if let [(begins, _)] = copies[..] {
            request.start = Start::whenever(begins);
            return Ok((copies.remove(0).1, 1));
        }
        let count = copies.len();
        Ok((Body::of_copies(copies, &mut self.draft), count))
    }

    /// The cheapest lanes that miss no attempt.
    fn lanes(&mut self, request: &Unlowered, lowered: &Lowered) -> Fallible<Vec<Lane>> {
        let (begins, span) = (request.start.begins, request.span);
        let bits: Vec<Lit> = lowered.kept.keys().map(|var| var.lit()).collect();
        if self.settings.purpose.has_solver() && !request.speaks_of_all_attempts() {
            return Ok(kept::by_guess(&mut self.draft, begins, &bits));
        }

        let values = 2usize.saturating_pow(bits.len() as u32);
        // Lanes that are filled later do not know the past of their values.
        let duration = lowered
            .body
            .duration()
            .filter(|&cycles| cycles <= limits::LANES && lowered.looks_back.is_none());
        if values <= limits::LANES
            && duration.is_none_or(|cycles| values <= VALUE_LANES_FOR_A_CYCLE * cycles)
        {
            return Ok(kept::by_value(&mut self.draft, begins, &bits));
        }
        self.charge(0, limits::LANES * bits.len(), span)?;
        if let Some(duration) = duration {
            return Ok(kept::in_turn(&mut self.draft, begins, &bits, duration));
        }
        if let Some(call) = lowered.looks_back {
            let message = format!(
                "this looks back at locals of {} bits that each attempt keeps, and the limit is {} bits",
                bits.len(),
                limits::LANES.ilog2()
            );
            return Err(
                Diagnostic::past_limit(call, message).help("give the locals narrower types")
            );
        }

        if request.speaks_of_all_attempts() {
            let count = self.settings.unwind.clamp(1, limits::LANES);
            let (lanes, overflows) = kept::as_they_come(&mut self.draft, begins, &bits, count);
            let line = self.sources.place(span).line.to_string();
            self.hazards
                .add(&mut self.draft, Hazard::Lanes, &line, span, overflows);
            return Ok(lanes);
        }
        let message = format!(
            "each attempt keeps {} bits for any length of time, so only the first {} different values are followed",
            bits.len(),
            limits::SIMULATED_LANES
        );
        self.warnings
            .add("not-followed", span, message, "`check` follows all of them");
        Ok(kept::as_they_come(&mut self.draft, begins, &bits, limits::SIMULATED_LANES).0)
    }
}
