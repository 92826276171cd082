//! The checks that we add ourselves: that an unrolling is enough, and the run-time checks.
//!
//! Invariant: in the first cycle in which a *cut*, an unrolling that was not enough, makes a value
//! wrong that a property depends on, an unwinding check fails. No assumption that depends on that
//! value binds in that cycle, or it could hide the failure.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::clock::Clock;
use super::draft::{Draft, Reach};
use super::taint::Taint;
use crate::aig::{Lit, Var, Word};
use crate::circuit::ScalarType;
use crate::property::{Body, Directive, DirectiveKind, Edge, Hazard, Start};
use crate::source::Span;

/// One place in the unrolled program where something may go wrong.
struct Incident {
    name: String,
    hazard: Hazard,
    span: Span,
    goes_wrong: Lit,
    /// It is a cut that can change nothing but some [suspect](Hazards::suspect) values.
    is_contained: bool,
    clock: Option<Edge>,
}

/// A moment of the execution, to ask what has been added since.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct HazardMark {
    incidents: usize,
    cut: Lit,
}

pub struct Hazards {
    incidents: Vec<Incident>,
    /// When there is a cut that comes before this point, and may have led to it.
    pub cut: Lit,
    /// That of the code that is being executed.
    pub clock: Option<Edge>,
    /// For the placeholders of registers and wires: when a cut may have made them wrong.
    spoilt: FxHashMap<Var, Lit>,
    /// The same for the results of contained cuts.
    suspects: FxHashMap<Var, Lit>,
}

impl Default for Hazards {
    fn default() -> Hazards {
        Hazards {
            incidents: vec![],
            cut: Lit::FALSE,
            clock: None,
            spoilt: FxHashMap::default(),
            suspects: FxHashMap::default(),
        }
    }
}

impl Hazards {
    /// Those with one name become one check.
    pub fn add(
        &mut self,
        draft: &mut Draft,
        hazard: Hazard,
        place: &str,
        span: Span,
        goes_wrong: Lit,
    ) {
        if hazard.is_cut() {
            self.cut = draft.or(self.cut, goes_wrong);
        }
        let name = format!("{}:{place}", hazard.keyword());
        self.incidents.push(Incident {
            name,
            hazard,
            span,
            goes_wrong,
            is_contained: false,
            clock: self.clock,
        });
    }

    /// Where there are several clocks, any of them may sample what a cut has made wrong.
    pub fn check_cuts_in_every_step(&mut self) {
        for incident in &mut self.incidents {
            if incident.hazard.is_cut() {
                incident.clock = None;
            }
        }
    }

    pub fn mark(&self) -> HazardMark {
        HazardMark {
            incidents: self.incidents.len(),
            cut: self.cut,
        }
    }

    /// Lets what was added since `mark` count only when `due` holds, but then for all cycles so
    /// far.
    pub fn defer(&mut self, draft: &mut Draft, mark: HazardMark, due: Lit) {
        self.cut = mark.cut;
        for incident in &mut self.incidents[mark.incidents..] {
            let so_far = draft.once(incident.goes_wrong);
            incident.goes_wrong = draft.and(so_far, due);
            if incident.hazard.is_cut() {
                self.cut = draft.or(self.cut, incident.goes_wrong);
            }
        }
    }

    /// Gives when there is a cut since `mark`. The caller must make all that it can change suspect.
    pub fn contain(&mut self, draft: &mut Draft, mark: HazardMark) -> Lit {
        let mut cut = Lit::FALSE;
        for incident in &mut self.incidents[mark.incidents..] {
            if incident.hazard.is_cut() && !incident.is_contained {
                incident.is_contained = true;
                cut = draft.or(cut, incident.goes_wrong);
            }
        }
        cut
    }

    /// `word` again, marked as wrong when `cut` holds.
    pub fn suspect(&mut self, draft: &mut Draft, word: &Word, ty: &ScalarType, cut: Lit) -> Word {
        let bits: Vec<Lit> = word
            .low_bits(ty.width)
            .into_iter()
            .map(|bit| draft.opaque(bit))
            .collect();
        self.suspects
            .extend(bits.iter().map(|bit| (bit.var(), cut)));
        Word::new(bits, ty.signedness)
    }

    /// Notes that the cuts so far may have made these placeholders wrong.
    pub fn spoil(&mut self, placeholders: Vec<Lit>) {
        self.spoilt
            .extend(placeholders.into_iter().map(|bit| (bit.var(), self.cut)));
    }

    /// Gives the checks, and tells the assumptions among `directives` when they do not bind.
    pub fn into_checks(
        mut self,
        draft: &mut Draft,
        clock: Clock,
        directives: &mut [Directive],
    ) -> Vec<Directive> {
        let mut may_be_spoilt = Lit::TRUE;
        if self.incidents.iter().any(|incident| incident.is_contained) {
            may_be_spoilt = self.excuse_reset_cycle(draft, clock, directives);
        }
        for directive in directives {
            if directive.kind == DirectiveKind::Assume {
                let spoilt = self.cuts_behind(draft, directive);
                directive.spoilt = draft.and(spoilt, may_be_spoilt);
            }
        }

        let mut checks: IndexMap<(String, Option<Edge>), (Hazard, Span, Lit)> = IndexMap::new();
        for incident in self.incidents {
            let (.., fails) = checks.entry((incident.name, incident.clock)).or_insert((
                incident.hazard,
                incident.span,
                Lit::FALSE,
            ));
            *fails = draft.or(*fails, incident.goes_wrong);
        }
        let check = |((name, clock), (hazard, span, fails))| Directive {
            clock,
            ..Directive::new(
                name,
                DirectiveKind::Assert,
                span,
                Start::whenever(Lit::TRUE),
                Body::Hazard(hazard, fails),
            )
        };
        checks.into_iter().map(check).collect()
    }

    /// The cuts before an assumption, and behind the registers and wires that it reads in a cycle.
    fn cuts_behind(&self, draft: &mut Draft, assumption: &mut Directive) -> Lit {
        if self.spoilt.is_empty() {
            return assumption.spoilt;
        }
        let mut roots = booleans(assumption);
        roots.push(assumption.start.begins);
        let cone = draft.cone(roots, Reach::Cycle);
        let cuts = cone.iter().filter_map(|var| self.spoilt.get(var).copied());
        draft.any(cuts.chain([assumption.spoilt]))
    }

    /// In the reset's cycle the registers hold anything, so a loop may need any number of turns. A
    /// contained cut counts there only if its result leaks. Gives when some cut still counts.
    fn excuse_reset_cycle(
        &mut self,
        draft: &mut Draft,
        clock: Clock,
        directives: &mut [Directive],
    ) -> Lit {
        let leaks = self.leaks(draft, directives);
        let counts = draft.or(clock.running, leaks);
        let mut some_cut = Lit::FALSE;
        for incident in &mut self.incidents {
            if incident.is_contained {
                incident.goes_wrong = draft.and(incident.goes_wrong, counts);
            }
            if incident.hazard.is_cut() {
                some_cut = draft.or(some_cut, incident.goes_wrong);
            }
        }
        some_cut
    }

    /// Whether, in cycle 0, a suspect value changes a check or the state that a check depends on.
    fn leaks(&self, draft: &mut Draft, directives: &mut [Directive]) -> Lit {
        let mut taint = Taint::new(&self.suspects);
        let mut leaks = vec![];
        let mut roots = vec![];
        for directive in directives {
            let begins = directive.start.begins;
            leaks.push(taint.doubt(draft, begins));
            roots.push(begins);
            for boolean in booleans(directive) {
                let doubt = taint.doubt(draft, boolean);
                leaks.push(draft.and(begins, doubt));
                roots.push(boolean);
            }
        }
        for incident in &self.incidents {
            roots.push(incident.goes_wrong);
            if !incident.is_contained {
                leaks.push(taint.doubt(draft, incident.goes_wrong));
            }
        }
        for var in draft.cone(roots, Reach::Run) {
            if let Some(latch) = draft.as_latch(var) {
                leaks.push(taint.doubt(draft, latch.next));
            }
        }
        draft.any(leaks)
    }
}

fn booleans(directive: &mut Directive) -> Vec<Lit> {
    let mut lits = vec![];
    directive.body.visit_lits(&mut |lit| lits.push(*lit));
    lits
}
