//! Follows the attempts of a directive along a run: round its loop, and from edge to edge.

use super::Run;
use crate::aig::Lit;
use crate::property::{Automaton, Directive, Follower, Property, Sampling, Standing};

/// The cycle that `directive` looks at when the run is in `cycle`, if it looks at any.
pub fn seen_in(run: &Run, directive: &Directive, cycle: usize) -> Option<usize> {
    match directive.clock {
        None => Some(cycle),
        Some(edge) if !values(run, cycle)(edge.advances) => None,
        Some(edge) if edge.sampling == Sampling::SameCycle => Some(cycle),
        Some(_) => cycle.checked_sub(1),
    }
}

/// The cycle whose values make the run fail at its end.
pub fn last_seen(run: &Run, directive: &Directive) -> usize {
    let last = run.cycles() - 1;
    seen_in(run, directive, last).unwrap_or(last)
}

/// The value of a literal of `directive`, where that looks at the cycle `seen`.
pub fn seen_values<'a>(
    run: &'a Run,
    directive: &Directive,
    seen: usize,
) -> impl Fn(Lit) -> bool + use<'a> {
    let is_delayed = directive
        .clock
        .is_some_and(|edge| edge.sampling == Sampling::Delayed);
    values(run, seen + usize::from(is_delayed))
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
pub fn follow<'a>(
    run: &Run,
    directive: &Directive,
    property: &'a Property,
    cycles: usize,
) -> (Follower<'a>, Vec<Standing<'a>>) {
    let mut follower = Follower::new(property);
    let mut failures = vec![];
    let first = first_followed(run);
    if first > 0 && run.restart.is_none() {
        follower.resume(first);
    }
    for cycle in first..cycles {
        failures = advance(run, directive, &mut follower, cycle);
    }
    (follower, failures)
}

/// The first of `cycles` in which a match is seen to end.
pub fn first_match(
    run: &Run,
    directive: &Directive,
    sequence: &Automaton,
    cycles: usize,
) -> Option<usize> {
    // A match is a failure of the property that forbids it.
    let property = Property::forbids(sequence.clone());
    let mut follower = Follower::new(&property);
    (first_followed(run)..cycles)
        .find(|&cycle| !advance(run, directive, &mut follower, cycle).is_empty())
}

/// Of a recorded simulation only the end is kept, and an edge looks one cycle back.
fn first_followed(run: &Run) -> usize {
    let earliest = match run.recording.first_cycle() {
        0 => 0,
        first => first + 1,
    };
    earliest.max(run.restart.unwrap_or(0))
}

/// Gives the attempts that fail when the run is in `cycle`.
fn advance<'a>(
    run: &Run,
    directive: &Directive,
    follower: &mut Follower<'a>,
    cycle: usize,
) -> Vec<Standing<'a>> {
    let Some(seen) = seen_in(run, directive, cycle) else {
        return vec![];
    };
    let holds = seen_values(run, directive, seen);
    follower.advance(seen, holds(directive.start.begins), &holds)
}
