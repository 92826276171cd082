//! Says in words where the attempts of a property stand, for the debugger.

use super::Run;
use super::explain::{alternatives, hazard_text, last_step, terms};
use super::follow::{first_match, follow, seen_in};
use crate::model::PropertyId;
use crate::property::{Body, Directive, Property, Standing};

/// Where the attempts of a property stand after `cycle`.
pub fn after(run: &Run, id: PropertyId, cycle: usize) -> Vec<String> {
    let Some(directive) = &run.model.property(id).directive else {
        return vec![];
    };
    let mut lines = vec![];
    match &directive.body {
        Body::Property(property) => lines = attempts(run, directive, property, cycle),
        Body::Guarantee { parts, .. } => {
            for part in parts {
                if let Some(ended) = first_match(run, directive, part, cycle + 1) {
                    lines.push(format!("has matched in cycle {ended}"));
                } else {
                    let sought = Property::forbids(part.clone());
                    lines.extend(attempts(run, directive, &sought, cycle));
                }
            }
        }
        Body::Hazard(hazard, goes_wrong) => {
            let seen = seen_in(run, directive, cycle);
            if seen.is_some_and(|seen| run.recording.value(seen, *goes_wrong)) {
                lines.push(hazard_text(*hazard).to_owned());
            }
        }
    }
    lines
}

/// A line for each attempt that ends in `cycle`, and then one for each that goes on.
fn attempts(run: &Run, directive: &Directive, property: &Property, cycle: usize) -> Vec<String> {
    let (follower, ended) = follow(run, directive, property, cycle + 1);
    let mut lines = vec![];
    let seen = seen_in(run, directive, cycle).unwrap_or(cycle);
    for standing in &ended {
        let why = last_step(run, directive, standing, seen).unwrap_or("has matched".into());
        lines.push(format!("since cycle {}: {why}", standing.attempt.started));
    }
    for standing in follower.standings() {
        let matched = match standing.attempt.steps().last() {
            Some(step) => format!("matched up to {}, ", terms(run, &step.terms)),
            None => String::new(),
        };
        let (started, next) = (standing.attempt.started, next_step(run, &standing));
        lines.push(format!("since cycle {started}: {matched}{next}"));
    }
    lines
}

fn next_step(run: &Run, standing: &Standing) -> String {
    let labels = &standing.expects;
    if labels.iter().any(|label| label.terms.is_empty()) {
        return "waits a cycle".to_owned();
    }
    let expected = alternatives(labels.iter().map(|label| terms(run, &label.terms)));
    match standing.owes {
        Some(_) => format!("next needs {expected}"),
        None => format!("goes on if {expected}"),
    }
}
