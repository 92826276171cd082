//! Words the warnings about passes that rest on something which never happens.

use rustc_hash::{FxHashMap, FxHashSet};

use super::hollow_statements::{self, Hollow};
use super::outcome::{Outcome, Unseen};
use crate::aig::Lit;
use crate::model::{Model, Monitored, PropertyId};
use crate::property::{Edge, Event, Trigger};
use crate::source::{Diagnostic, Span};

/// Tells of the triggers that are `absent`, but not of those that another one accounts for.
pub fn hollow_triggers(
    model: &Model,
    passes: &[&Outcome],
    absent: &FxHashMap<Lit, Unseen>,
) -> Vec<Diagnostic> {
    let mut warnings = vec![];
    let mut told = FxHashSet::default();
    // In a loop, a left side that is false by construction is how one leaves a turn out.
    let triggers = model
        .properties
        .iter()
        .flat_map(|property| &property.triggers);
    let possible: FxHashSet<Span> = triggers
        .filter(|trigger| trigger.happens != Lit::FALSE)
        .map(|trigger| trigger.span)
        .collect();
    let (own, written): (Vec<&Outcome>, Vec<&Outcome>) = passes
        .iter()
        .partition(|pass| model.property(pass.id).statement.is_some());
    let own = own.iter().map(|pass| model.property(pass.id));
    let hollow = own.filter_map(|property| first_absent(property, absent, &possible));
    warnings.extend(hollow_statements::warnings(model, hollow.collect()));
    for pass in written {
        let mut has_unmatched = false;
        for trigger in &model.property(pass.id).triggers {
            let Some(&absence) = absent.get(&trigger.happens) else {
                continue;
            };
            if trigger.event == Event::Matched {
                has_unmatched = true;
                let is_other_turn = trigger.happens == Lit::FALSE
                    && (possible.contains(&trigger.span)
                        || !told.insert((trigger.span, trigger.happens)));
                if !is_other_turn && !was_warned_of(model, pass.id, trigger) {
                    warnings.push(describe(model, &pass.name, trigger, absence));
                }
                continue;
            }
            // The turns of a loop share these, and nothing after them can happen.
            if !has_unmatched && told.insert((trigger.span, trigger.happens)) {
                warnings.push(describe(model, &pass.name, trigger, absence));
            }
            break;
        }
    }
    warnings
}

/// Those after it follow from it. `possible` has the texts that some instance may match.
fn first_absent<'a>(
    property: &'a Monitored,
    absent: &FxHashMap<Lit, Unseen>,
    possible: &FxHashSet<Span>,
) -> Option<Hollow<'a>> {
    let mut triggers = property.triggers.iter();
    let trigger = triggers.find(|trigger| absent.contains_key(&trigger.happens))?;
    let is_other_turn = trigger.happens == Lit::FALSE && possible.contains(&trigger.span);
    let bound = match absent[&trigger.happens] {
        Unseen::Never => None,
        Unseen::Within(bound) => Some(bound),
    };
    (!is_other_turn).then_some(Hollow {
        property,
        trigger,
        bound,
    })
}

/// Whether the front end has told that the directive never runs, or that this side matches nothing.
fn was_warned_of(model: &Model, id: PropertyId, trigger: &Trigger) -> bool {
    let directive = model.property(id).directive.as_ref();
    model
        .warnings
        .iter()
        .any(|warning| match (warning.code, warning.span) {
            ("vacuous", Some(span)) => trigger.span.contains(span),
            ("unreachable-code", span) => span == directive.map(|directive| directive.span),
            _ => false,
        })
}

fn describe(model: &Model, name: &str, trigger: &Trigger, absence: Unseen) -> Diagnostic {
    let text = model.sources.quote(trigger.span);
    let (never, within) = match absence {
        Unseen::Never => ("never", String::new()),
        Unseen::Within(bound) => ("not", format!(" in the first {bound} cycles")),
    };
    let (message, help) = match trigger.event {
        Event::Matched => (
            format!("in `{name}`, the left side `{text}` is {never} matched{within}"),
            "so nothing on the right side was checked",
        ),
        Event::Reached => (
            format!("no run reaches `{name}`{within}"),
            "look at the conditions and calls around it",
        ),
        Event::Ended => (
            format!("the program ends on no run{within}, so `{name}` is {never} checked"),
            "for a condition on every cycle, write `@assert always …`",
        ),
        Event::Begun | Event::Checked => (
            format!("in `{name}`, `{text}` aborts every attempt{within}"),
            "so nothing before the `abort` was checked",
        ),
    };
    Diagnostic::at(trigger.span, message).help(help)
}

/// Assumptions under a clock that conflict leave no dead end: they only keep its edge away.
pub fn stopped_clock(model: &Model, edge: &Edge) -> Diagnostic {
    // A design's own clock may be any event control.
    let message = match edge.level == edge.arrives {
        true => "on every run, this clock stops ticking".to_owned(),
        false => format!(
            "on every run, `{}` stops rising",
            model.sources.quote(edge.span)
        ),
    };
    Diagnostic::at(edge.span, message).help(
        "nothing is checked after its last edge; look at the assumptions, and at what gates it",
    )
}
