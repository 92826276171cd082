//! Puts a design's directives beside it, as monitors.

use indexmap::IndexMap;

use super::stories::{Assumption, Monitored};
use crate::aig::{Aig, Lit, Reset, Signedness, Word};
use crate::lang::Design;
use crate::miter::{Check, Miter};
use crate::property::{
    Automaton, Body, Directive, DirectiveKind, Driven, Event, Kind, Monitor, Property, Start,
    Style, Trigger, every_match,
};
use crate::reader::{Foreign, Onset, OwnCheck, OwnStatement};
use crate::source::Fallible;

#[derive(Default)]
pub struct Assembly {
    pub miter: Miter,
    /// One for each check.
    pub properties: Vec<Monitored>,
    /// One for each constraint.
    pub assumptions: Vec<Assumption>,
}

impl Assembly {
    pub fn of_foreign(foreign: &mut Foreign) -> Assembly {
        let mut assembly = Assembly::default();
        assembly.miter.aig = std::mem::take(&mut foreign.design.aig);
        assembly.add_foreign(foreign, |lit| lit, Lit::TRUE);
        assembly
    }

    /// Takes the circuit and the directives out of `design`.
    pub fn of_design(
        design: &mut Design,
        foreign: Option<&Foreign>,
        style: Style,
    ) -> Fallible<Assembly> {
        let mut assembly = Assembly::default();
        assembly.miter.aig = std::mem::take(&mut design.aig);
        if let Some(foreign) = foreign {
            let image =
                |lit: Lit| design.imported_nodes[lit.var().index()].negate_if(lit.is_negated());
            assembly.add_foreign(foreign, image, design.running);
        }
        for directive in std::mem::take(&mut design.directives) {
            assembly.add(directive, style)?;
        }
        assembly.discount_cut_off_runs();
        Ok(assembly)
    }

    fn add_foreign(&mut self, foreign: &Foreign, image: impl Fn(Lit) -> Lit, running: Lit) {
        for (name, constraint) in &foreign.constraints {
            self.miter.constraints.push(image(*constraint));
            self.assumptions.push(Assumption {
                name: name.clone(),
                span: None,
                is_strong: false,
            });
        }
        self.miter
            .fairness
            .extend(foreign.fairness.iter().map(|&lit| image(lit)));
        for own in &foreign.checks {
            let check = &own.check;
            let justice = check
                .justice
                .as_ref()
                .map(|justice| justice.iter().map(|&lit| image(lit)).collect());
            let counts = match own.onset {
                Onset::AfterReset => running,
                Onset::CycleZero => Lit::TRUE,
            };
            let bad = self.miter.aig.and(image(check.bad), counts);
            self.miter.checks.push(Check {
                bad,
                justice,
                ..*check
            });
            let reached = doubtful_statement(own).map(|statement| Trigger {
                event: Event::Reached,
                span: statement.span,
                happens: self.miter.aig.and(image(statement.reached), counts),
            });
            self.properties.push(Monitored {
                name: own.name.clone(),
                kind: own.kind,
                directive: None,
                statement: own.statement.clone(),
                triggers: Vec::from_iter(reached),
            });
        }
    }

    fn add(&mut self, directive: Directive, style: Style) -> Fallible<()> {
        let aig = &mut self.miter.aig;
        let older = aig.node_count();
        let mut triggers = Vec::from_iter(directive.reached);
        let mut check = match &directive.body {
            Body::Property(property) if directive.kind == DirectiveKind::Assume => {
                return self.assume(&directive, property, style.for_assumptions());
            }
            Body::Property(property) => {
                let monitor = Monitor::new(aig, property, directive.start, style)?;
                triggers.extend(monitor.triggers);
                let justice = (!monitor.waits.is_empty()).then(|| vec![aig.any(monitor.waits)]);
                Check {
                    justice,
                    ..Check::safety(monitor.fails)
                }
            }
            Body::Guarantee { parts, within } => guarantee(aig, parts, *within, directive.start),
            Body::Hazard(_, goes_wrong) => Check::safety(*goes_wrong),
        };
        if directive.copies > 1 {
            triggers = of_any_copy(aig, triggers);
        }
        if let Some(edge) = directive.clock {
            let driven = edge.drive(aig, older);
            check = at_edges(aig, &driven, check);
            for trigger in &mut triggers {
                trigger.happens = driven.sample(aig, trigger.happens);
            }
        }
        let kind = match directive.kind {
            DirectiveKind::Cover => Kind::Cover,
            DirectiveKind::Guarantee => Kind::Guarantee,
            DirectiveKind::Assert | DirectiveKind::Assume => Kind::Assert,
        };
        self.miter.checks.push(check);
        self.properties.push(Monitored {
            name: directive.name.clone(),
            kind,
            directive: Some(directive),
            statement: None,
            triggers,
        });
        Ok(())
    }

    fn assume(&mut self, directive: &Directive, property: &Property, style: Style) -> Fallible<()> {
        let Miter {
            aig,
            constraints,
            fairness,
            ..
        } = &mut self.miter;
        let older = aig.node_count();
        let monitor = Monitor::new(aig, property, directive.start, style)?;
        // A value that was cut off must not break an assumption, and so hide the cut.
        let is_broken = aig.and(monitor.fails, !directive.spoilt);
        let driven = directive.clock.map(|edge| edge.drive(aig, older));
        let mut seen = |lit: Lit| {
            driven
                .as_ref()
                .map_or(lit, |driven| driven.sample(aig, lit))
        };
        constraints.push(!seen(is_broken));
        fairness.extend(monitor.waits.iter().map(|&waits| seen(!waits)));
        let is_strong = !monitor.waits.is_empty();
        self.assumptions.push(Assumption {
            name: directive.name.clone(),
            span: Some(directive.span),
            is_strong,
        });
        Ok(())
    }

    /// Once an unrolling is cut off, the circuit's values mean nothing, and may refute no other
    /// property.
    fn discount_cut_off_runs(&mut self) {
        let Miter { aig, checks, .. } = &mut self.miter;
        let cuts = self
            .properties
            .iter()
            .zip(&*checks)
            .filter(|(property, _)| property.is_unwinding());
        let cut_now = aig.any(cuts.map(|(_, check)| check.bad));
        if cut_now == Lit::FALSE {
            return;
        }
        let cut_earlier = aig.latch(Reset::Zero);
        let cut = aig.or(cut_now, cut_earlier);
        aig.set_next(cut_earlier, cut);
        for (property, check) in self.properties.iter().zip(checks) {
            let is_void = if property.is_unwinding() {
                cut_earlier
            } else {
                cut
            };
            check.bad = aig.and(check.bad, !is_void);
            for waits in check.justice.iter_mut().flatten() {
                *waits = aig.and(*waits, !cut);
            }
        }
    }
}

/// The statement of an assertion whose pass is hollow if no run reaches it.
fn doubtful_statement(own: &OwnCheck) -> Option<&OwnStatement> {
    let statement = own.statement.as_ref()?;
    // Nobody wrote `error:12` or a run-time check to have it reached.
    let label = own.name.rsplit('.').next().unwrap_or_default();
    let is_written = !label.contains(':') || label.starts_with("assert:");
    // `default: assert (0);` says just that it is never reached.
    let forbids_itself = own.check.bad == statement.reached;
    // If it is constant, a parameter has switched the assertion on or off.
    let is_open = !statement.reached.is_constant();
    (own.kind != Kind::Cover && is_written && !forbids_itself && is_open).then_some(statement)
}

/// One trigger for each that the user wrote, which happens when it does in any copy of the formula.
fn of_any_copy(aig: &mut Aig, triggers: Vec<Trigger>) -> Vec<Trigger> {
    let mut joined = IndexMap::new();
    for trigger in triggers {
        let any = joined
            .entry((trigger.event, trigger.span))
            .or_insert(trigger);
        any.happens = aig.or(any.happens, trigger.happens);
    }
    joined.into_values().collect()
}

/// `check` of a monitor that has a clock. It waits only at the edges, so a run on which the clock
/// stops is no counterexample.
fn at_edges(aig: &mut Aig, driven: &Driven, mut check: Check) -> Check {
    check.bad = driven.sample(aig, check.bad);
    for waits in check.justice.iter_mut().flatten() {
        *waits = driven.sample(aig, *waits);
    }
    if let Some(pending) = &mut check.pending {
        let falls = driven.sample(aig, !*pending);
        *pending = !aig.once(falls);
    }
    check
}

/// A guarantee is pending until each of its parts has matched.
fn guarantee(aig: &mut Aig, parts: &[Automaton], within: Option<usize>, start: Start) -> Check {
    let matched = parts.iter().filter(|part| !part.matches_empty).map(|part| {
        let matches = every_match(aig, part, start);
        aig.once(matches)
    });
    let matched: Vec<Lit> = matched.collect();
    let pending = !aig.all(matched);
    let check = match within {
        None => Check::liveness(vec![pending]),
        Some(deadline) => {
            let is_due = reaches(aig, deadline);
            Check::safety(aig.and(is_due, pending))
        }
    };
    Check {
        pending: Some(pending),
        ..check
    }
}

/// Holds from `cycle` on.
fn reaches(aig: &mut Aig, cycle: usize) -> Lit {
    let latches: Vec<Lit> = (0..usize::BITS - cycle.leading_zeros())
        .map(|_| aig.latch(Reset::Zero))
        .collect();
    let count = Word::new(latches.clone(), Signedness::Unsigned);
    let reached = !aig.less(&count, &cycle.into());
    let next = aig.add(&count, &(!reached).into());
    for (bit, latch) in latches.into_iter().enumerate() {
        aig.set_next(latch, next.bit(bit));
    }
    reached
}
