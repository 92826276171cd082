//! Says in words why a run refutes a property.

use indexmap::{IndexMap, IndexSet};

use super::follow::{first_match, follow, last_seen, seen_in, seen_values};
use super::{Run, freed};
use crate::aig::Lit;
use crate::model::{Model, PropertyId};
use crate::property::{
    Automaton, Body, Directive, DirectiveKind, Edge, Hazard, Property, Sampling, Standing,
    Strength, Term,
};

/// A long attempt is told by its first steps and its last.
const STEPS_AT_EACH_END: usize = 3;
/// How far a loop is followed to see which attempts never end.
const EXTRA_CYCLES: usize = 2000;

/// Why `run` refutes the property in its last cycle, or by its loop. One line for each thought.
pub fn failure(run: &Run, id: PropertyId) -> Vec<String> {
    let mut lines = Vec::from_iter(through_macro(run.model, id));
    lines.extend(reasons(run, id));
    lines.extend(freed::caveat(run, id));
    lines.extend(freed::skipped_assumptions(run.model));
    lines
}

/// Why the property is unsupported, if it is.
pub fn excuse(model: &Model, id: PropertyId) -> Option<String> {
    let reason = model.property(id).unsupported.as_ref()?;
    Some(match reason.span {
        Some(span) => format!("{}: {}", model.sources.location(span), reason.message),
        None => reason.message.clone(),
    })
}

/// What the user's macro has made of the property, if one wrote it.
fn through_macro(model: &Model, id: PropertyId) -> Option<String> {
    let (sources, span) = (&model.sources, model.property(id).span()?);
    let (name, definition) = sources.outermost_macro(span)?;
    let defined = definition.map_or_else(String::new, |definition| {
        format!(", defined at {},", sources.location(definition))
    });
    Some(format!(
        "the macro `{name}`{defined} wrote `{}`",
        sources.quote(span)
    ))
}

fn reasons(run: &Run, id: PropertyId) -> Vec<String> {
    let Some(directive) = &run.model.property(id).directive else {
        return vec![];
    };
    let mut lines = match &directive.body {
        Body::Hazard(hazard, _) => {
            let last = last_seen(run, directive);
            vec![format!("in cycle {last}, {}", hazard_text(*hazard))]
        }
        Body::Guarantee { parts, within } => missing_matches(run, directive, parts, *within),
        Body::Property(_) if run.loop_start.is_some() && directive.kind == DirectiveKind::Cover => {
            vec!["only an endless run can show that it holds".to_owned()]
        }
        Body::Property(property) if run.loop_start.is_some() => {
            endless_attempt(run, directive, property)
        }
        Body::Property(property) => failed_attempt(run, directive, property),
    };
    lines.extend(directive.clock.and_then(|edge| sampling(run, id, edge)));
    lines
}

/// Which cycles the property's clock lets it see.
fn sampling(run: &Run, id: PropertyId, edge: Edge) -> Option<String> {
    let ticks = match run.model.property(id).statement {
        Some(_) => "its clock ticks".to_owned(),
        None => format!("`{}` rises", run.model.sources.quote(edge.span)),
    };
    let last = run.cycles() - 1;
    Some(match (edge.sampling, run.loop_start) {
        (Sampling::SameCycle, _) if edge.advances == Lit::TRUE => return None,
        (Sampling::SameCycle, _) => format!("it sees only the cycles in which {ticks}"),
        (Sampling::Delayed, None) => {
            format!("cycle {last} shows what happened in the cycle before")
        }
        (_, Some(_)) => format!("it sees only the cycles before those in which {ticks}"),
        (_, None) => format!("{ticks} in cycle {last}, and samples the cycle before"),
    })
}

fn missing_matches(
    run: &Run,
    directive: &Directive,
    parts: &[Automaton],
    within: Option<usize>,
) -> Vec<String> {
    let cycles = run.cycles() + run.loop_start.map_or(0, |_| EXTRA_CYCLES);
    let ending = match within {
        Some(edges) if directive.clock.is_some() => format!("in the first {} edges", edges + 1),
        Some(cycle) => format!("by cycle {cycle}"),
        None => "anywhere in this endless run".to_owned(),
    };
    let mut lines = vec![];
    for part in parts {
        let has_match = part.matches_empty || first_match(run, directive, part, cycles).is_some();
        if !has_match && let Some(span) = part.span {
            let formula = run.model.sources.quote(span);
            lines.push(format!("`{formula}` has no match {ending}"));
        }
    }
    lines
}

/// Tells of the oldest attempt that still owes something after many turns of the loop.
fn endless_attempt(run: &Run, directive: &Directive, property: &Property) -> Vec<String> {
    let (follower, _) = follow(run, directive, property, run.cycles() + EXTRA_CYCLES);
    let oldest = follower
        .standings()
        .into_iter()
        .filter(|standing| standing.owes == Some(Strength::Strong))
        .min_by_key(|standing| standing.attempt.started);
    let Some(standing) = oldest else {
        return vec!["an attempt is never done, however often the loop repeats".to_owned()];
    };
    let mut lines = progress(run, &standing, run.cycles() - 1);
    lines.push(format!(
        "it waits for ever for {}",
        awaited(run, directive, &standing)
    ));
    lines
}

/// Tells of one attempt that fails in the last cycle.
fn failed_attempt(run: &Run, directive: &Directive, property: &Property) -> Vec<String> {
    let last = last_seen(run, directive);
    let (_, failures) = follow(run, directive, property, run.cycles());
    let Some(standing) = failures.last() else {
        return vec![];
    };
    let mut lines = progress(run, standing, last);
    lines.extend(last_step(run, directive, standing, last));
    lines.extend(kept_values(run, directive, standing, last));
    if lines.is_empty() {
        lines.push(format!(
            "that happens in cycle {last} whatever the signals do"
        ));
    }
    lines
}

pub(super) fn hazard_text(hazard: Hazard) -> &'static str {
    match hazard {
        Hazard::Unwinding => "a loop or recursion needs more turns than `--unwind` allows",
        Hazard::Lanes => "the attempts keep more different values than `--unwind` allows",
        Hazard::Index => "the index is out of range",
        Hazard::Division => "the divisor is zero",
        Hazard::Overflow => "the value does not fit the signed type that stores it",
    }
}

pub(super) fn terms(run: &Run, terms: &[Term]) -> String {
    let shown: Vec<String> = terms
        .iter()
        .map(|term| format!("`{}`", term.show(&run.model.sources)))
        .collect();
    if shown.is_empty() {
        "any cycle".into()
    } else {
        shown.join(" and ")
    }
}

pub(super) fn alternatives(options: impl Iterator<Item = String>) -> String {
    const MOST: usize = 4;
    let options: IndexSet<String> = options.collect();
    let mut shown: Vec<&str> = options.iter().take(MOST).map(String::as_str).collect();
    if options.len() > MOST {
        shown.push("…");
    }
    shown.join(" or ")
}

/// The labels that an endless attempt never gets: those that are false throughout the loop.
fn awaited(run: &Run, directive: &Directive, standing: &Standing) -> String {
    // In the second round, an edge at the loop's start samples the loop's end.
    let period = run.cycles() - run.loop_start.unwrap_or(0);
    let second_round = run.cycles()..run.cycles() + period;
    let seen: Vec<usize> = second_round
        .filter_map(|cycle| seen_in(run, directive, cycle))
        .collect();
    let is_absent = |holds: Lit| {
        seen.iter()
            .all(|&cycle| !seen_values(run, directive, cycle)(holds))
    };
    let absent = standing
        .expects
        .iter()
        .filter(|label| is_absent(label.holds))
        .map(|label| terms(run, &label.terms));
    let awaited = alternatives(absent);
    if awaited.is_empty() {
        return "the rest of its sequence".to_owned();
    }
    awaited
}

/// When the attempt started, and what it has matched up to the cycle `last`.
fn progress(run: &Run, standing: &Standing, last: usize) -> Vec<String> {
    let mut steps = standing.attempt.steps();
    steps.retain(|step| step.cycle <= last);

    let mut lines = vec![];
    for stretch in
        steps.chunk_by(|one, next| one.terms == next.terms && one.cycle + 1 == next.cycle)
    {
        let cycles = match stretch {
            [first, .., last] => format!("cycles {} to {}", first.cycle, last.cycle),
            _ => format!("cycle {}", stretch[0].cycle),
        };
        lines.push(format!(
            "in {cycles}, {} held",
            terms(run, &stretch[0].terms)
        ));
    }
    if lines.len() > 2 * STEPS_AT_EACH_END + 1 {
        let middle = STEPS_AT_EACH_END..lines.len() - STEPS_AT_EACH_END;
        lines.splice(middle, ["…".to_owned()]);
    }

    let started = standing.attempt.started;
    if started != last || run.loop_start.is_some() {
        lines.insert(0, format!("the attempt started in cycle {started}"));
    }
    lines
}

/// The Booleans that were expected and were false. A forbidden match expects none.
pub(super) fn last_step(
    run: &Run,
    directive: &Directive,
    standing: &Standing,
    cycle: usize,
) -> Option<String> {
    if standing.expects.is_empty() {
        return None;
    }
    let false_parts = standing.expects.iter().map(|label| {
        let mut false_terms = label.terms.to_vec();
        false_terms.retain(|term| !seen_values(run, directive, cycle)(term.holds));
        false_terms
    });
    if directive.kind == DirectiveKind::Cover {
        // Its monitor expects the opposite of what the user hopes for.
        let held: IndexSet<Term> = false_parts.flatten().map(|term| !term).collect();
        let held = terms(run, &Vec::from_iter(held));
        return Some(format!("in cycle {cycle}, {held} held"));
    }
    let mut false_parts: Vec<Vec<Term>> = false_parts.collect();
    // A monitor that waits for its clock has labels that nobody wrote.
    if false_parts.iter().any(|part| !part.is_empty()) {
        false_parts.retain(|part| !part.is_empty());
    }
    let expected = alternatives(false_parts.iter().map(|part| terms(run, part)));
    Some(format!(
        "in cycle {cycle}, {expected} was expected, and was false"
    ))
}

/// The local variables that the expected Booleans read.
fn kept_values(
    run: &Run,
    directive: &Directive,
    standing: &Standing,
    cycle: usize,
) -> Option<String> {
    let mut kept = IndexMap::<&str, Vec<String>>::new();
    for local in standing
        .expects
        .iter()
        .flat_map(|label| label.locals.iter())
    {
        let value = local.value.value(seen_values(run, directive, cycle));
        kept.entry(&local.name).or_default().push(value.to_string());
    }
    let told = |(name, values): (&str, Vec<String>)| {
        format!("`{name}` was {}", alternatives(values.into_iter()))
    };
    let kept: Vec<String> = kept.into_iter().map(told).collect();
    (!kept.is_empty()).then(|| format!("for this attempt, {}", kept.join(", and ")))
}
