//! Says in words why a run refutes a property, and where its monitor stands.

use super::Run;
use crate::aig::Lit;
use crate::model::PropertyId;
use crate::property::{
    Automaton, Body, Directive, Follower, Hazard, Property, Standing, Strength, Term,
};

/// A long attempt is told by its first steps and its last.
const STEPS_AT_EACH_END: usize = 3;
/// How far a loop is followed to see which attempts never end.
const EXTRA_CYCLES: usize = 2000;

/// Why `run` refutes the property in its last cycle, or by its loop. One line for each thought.
pub fn failure(run: &Run, id: PropertyId) -> Vec<String> {
    let Some(directive) = &run.model.property(id).directive else {
        return vec![];
    };
    let last = run.cycles() - 1;
    match &directive.body {
        Body::Hazard(hazard, _) => vec![format!("in cycle {last}, {}", hazard_text(*hazard))],
        Body::Guarantee { parts, within } => {
            let cycles = run.cycles() + run.loop_start.map_or(0, |_| EXTRA_CYCLES);
            let missing = parts.iter().filter(|part| {
                !part.matches_empty && first_match(run, directive, part, cycles).is_none()
            });
            let ending = within.map_or("anywhere in this endless run".into(), |cycle| {
                format!("by cycle {cycle}")
            });
            missing
                .filter_map(|part| part.span)
                .map(|span| format!("`{}` has no match {ending}", run.model.sources.quote(span)))
                .collect()
        }
        Body::Property(property) if run.loop_start.is_some() => {
            let (follower, _) = follow(run, directive, property, run.cycles() + EXTRA_CYCLES);
            let waiting = follower
                .standings()
                .into_iter()
                .filter(|standing| standing.owes == Some(Strength::Strong));
            let oldest = waiting.min_by_key(|standing| standing.attempt.started);
            oldest.map_or(vec![], |standing| {
                let mut lines = progress(run, &standing, last);
                lines.push(format!("it waits for ever for {}", awaited(run, &standing)));
                lines
            })
        }
        Body::Property(property) => {
            let (_, failures) = follow(run, directive, property, run.cycles());
            failures.into_iter().next_back().map_or(vec![], |standing| {
                let mut lines = progress(run, &standing, last);
                lines.extend(disappointment(run, &standing, last));
                lines.extend(
                    lines
                        .is_empty()
                        .then(|| format!("that happens in cycle {last} whatever the signals do")),
                );
                lines
            })
        }
    }
}

/// Where the attempts of a property stand after `cycle`.
pub fn standings(run: &Run, id: PropertyId, cycle: usize) -> Vec<String> {
    let Some(directive) = &run.model.property(id).directive else {
        return vec![];
    };
    let describe = |property: &Property| {
        let (follower, failures) = follow(run, directive, property, cycle + 1);
        let ended = failures.iter().map(|standing| {
            let why = disappointment(run, standing, cycle).unwrap_or("has matched".into());
            format!("since cycle {}: {why}", standing.attempt.started)
        });
        let open = follower.standings().into_iter().map(|standing| {
            let steps = standing.attempt.steps();
            let matched = steps.last().map_or(String::new(), |step| {
                format!("matched up to {}, ", terms(run, &step.terms))
            });
            let expected = alternatives(
                standing
                    .expects
                    .iter()
                    .map(|label| terms(run, &label.terms)),
            );
            let next = match standing.owes {
                _ if standing.expects.iter().any(|label| label.terms.is_empty()) => {
                    "waits a cycle".to_owned()
                }
                Some(_) => format!("next needs {expected}"),
                None => format!("goes on if {expected}"),
            };
            format!("since cycle {}: {matched}{next}", standing.attempt.started)
        });
        ended.chain(open).collect::<Vec<String>>()
    };
    match &directive.body {
        Body::Property(property) => describe(property),
        Body::Guarantee { parts, .. } => {
            let each =
                parts
                    .iter()
                    .map(|part| match first_match(run, directive, part, cycle + 1) {
                        Some(ended) => vec![format!("has matched in cycle {ended}")],
                        None => describe(&Property::forbids(part.clone())),
                    });
            each.flatten().collect()
        }
        Body::Hazard(hazard, goes_wrong) => run
            .recording
            .value(cycle, *goes_wrong)
            .then(|| hazard_text(*hazard).into())
            .into_iter()
            .collect(),
    }
}

fn hazard_text(hazard: Hazard) -> &'static str {
    match hazard {
        Hazard::Unwinding => "a loop or recursion needs more turns than `--unwind` allows",
        Hazard::Index => "the index is out of range",
        Hazard::Division => "the divisor is zero",
        Hazard::Overflow => "the value does not fit the signed type that stores it",
    }
}

/// The value of a literal in `cycle`, going round the loop past the run's end.
fn values<'a>(run: &'a Run, cycle: usize) -> impl Fn(Lit) -> bool + 'a {
    let recorded = match run.loop_start {
        Some(start) if cycle >= run.cycles() => start + (cycle - start) % (run.cycles() - start),
        _ => cycle,
    };
    move |lit| run.recording.value(recorded, lit)
}

/// The follower after `cycles` cycles, and the attempts that failed in the last of them.
fn follow<'a>(
    run: &Run,
    directive: &Directive,
    property: &'a Property,
    cycles: usize,
) -> (Follower<'a>, Vec<Standing<'a>>) {
    let (mut follower, mut failures) = (Follower::new(property), vec![]);
    for cycle in 0..cycles {
        let holds = values(run, cycle);
        failures = follower.advance(cycle, holds(directive.start.begins), &holds);
    }
    (follower, failures)
}

fn first_match(
    run: &Run,
    directive: &Directive,
    sequence: &Automaton,
    cycles: usize,
) -> Option<usize> {
    let property = Property::forbids(sequence.clone());
    let mut follower = Follower::new(&property);
    (0..cycles).find(|&cycle| {
        let holds = values(run, cycle);
        !follower
            .advance(cycle, holds(directive.start.begins), &holds)
            .is_empty()
    })
}

fn terms(run: &Run, terms: &[Term]) -> String {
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

fn alternatives(options: impl Iterator<Item = String>) -> String {
    const MOST: usize = 4;
    let options: indexmap::IndexSet<String> = options.collect();
    let more = (options.len() > MOST).then(|| "…".to_owned());
    options
        .into_iter()
        .take(MOST)
        .chain(more)
        .collect::<Vec<_>>()
        .join(" or ")
}

/// The labels that an endless attempt never gets: those that are false throughout the loop.
fn awaited(run: &Run, standing: &Standing) -> String {
    let in_loop = run.loop_start.unwrap_or(0)..run.cycles();
    let is_absent = |holds: Lit| {
        in_loop
            .clone()
            .all(|cycle| !run.recording.value(cycle, holds))
    };
    let absent = standing
        .expects
        .iter()
        .filter(|label| is_absent(label.holds))
        .map(|label| terms(run, &label.terms));
    Some(alternatives(absent))
        .filter(|text| !text.is_empty())
        .unwrap_or("the rest of its sequence".into())
}

/// When the attempt started, and what it has matched up to the cycle `last`.
fn progress(run: &Run, standing: &Standing, last: usize) -> Vec<String> {
    let steps: Vec<_> = standing
        .attempt
        .steps()
        .into_iter()
        .filter(|step| step.cycle <= last)
        .collect();
    let stretches =
        steps.chunk_by(|one, next| one.terms == next.terms && one.cycle + 1 == next.cycle);
    let mut lines: Vec<String> = stretches
        .map(|stretch| match stretch {
            [first, .., last] => {
                format!(
                    "in cycles {} to {}, {} held",
                    first.cycle,
                    last.cycle,
                    terms(run, &first.terms)
                )
            }
            _ => format!(
                "in cycle {}, {} held",
                stretch[0].cycle,
                terms(run, &stretch[0].terms)
            ),
        })
        .collect();
    if lines.len() > 2 * STEPS_AT_EACH_END + 1 {
        lines.splice(
            STEPS_AT_EACH_END..lines.len() - STEPS_AT_EACH_END,
            ["…".to_owned()],
        );
    }
    if standing.attempt.started != last || run.loop_start.is_some() {
        lines.insert(
            0,
            format!("the attempt started in cycle {}", standing.attempt.started),
        );
    }
    lines
}

/// The Booleans that were expected and were false. A forbidden match expects none.
fn disappointment(run: &Run, standing: &Standing, cycle: usize) -> Option<String> {
    let false_terms = |terms: &[Term]| {
        terms
            .iter()
            .copied()
            .filter(|term| !run.recording.value(cycle, term.holds))
            .collect::<Vec<_>>()
    };
    let expected = alternatives(
        standing
            .expects
            .iter()
            .map(|label| terms(run, &false_terms(&label.terms))),
    );
    (!expected.is_empty())
        .then(|| format!("in cycle {cycle}, {expected} was expected, and was false"))
}
