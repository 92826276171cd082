//! The check of one directive: its monitor, under its clock.

use indexmap::IndexMap;

use crate::aig::{Aig, Lit, Reset, Signedness, Word};
use crate::miter::Check;
use crate::property::{
    Automaton, Body, Directive, Driven, Monitor, Start, Stopwatch, Style, Trigger, every_match,
};
use crate::source::Fallible;

/// All but the first `older` nodes belong under its clock.
pub fn monitor(
    aig: &mut Aig,
    directive: &Directive,
    style: Style,
    older: usize,
    stopwatches: &mut Vec<Stopwatch>,
) -> Fallible<(Check, Vec<Trigger>)> {
    let mut triggers = Vec::from_iter(directive.reached);
    let mut check = match &directive.body {
        Body::Property(property) => {
            let monitor = Monitor::new(aig, property, directive.start, style)?;
            stopwatches.extend(monitor.stopwatch(aig));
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
        if let Some(justice) = &mut check.justice
            && edge.advances != edge.arrives
        {
            justice.push(edge.arrives);
        }
        for trigger in &mut triggers {
            trigger.happens = driven.sample(aig, trigger.happens);
        }
    }
    Ok((check, triggers))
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
