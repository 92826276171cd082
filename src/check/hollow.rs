//! Words the warnings about passes that rest on something which never happens.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::outcome::Outcome;
use crate::aig::Lit;
use crate::model::{Model, PropertyId};
use crate::property::{Edge, Event, Trigger};
use crate::source::{Diagnostic, Span};

/// A large design has many assertions for modes that it is not in. Past this many statements that
/// no run reaches, the rest share one warning.
const MOST_UNREACHED: usize = 3;
/// Of the assertions that share a warning.
const MOST_NAMES: usize = 4;

/// For how long something is known not to happen.
#[derive(Clone, Copy)]
pub enum Absence {
    Never,
    NotWithin(usize),
}

/// Tells of the triggers that are `absent`, but not of those that another one accounts for.
pub fn hollow_triggers(
    model: &Model,
    passes: &[&Outcome],
    absent: &FxHashMap<Lit, Absence>,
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
        .partition(|pass| model.property(pass.id).directive.is_none());
    warnings.extend(unreached_statements(model, &own, absent));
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

/// Tells of the design's own assertions that no run reaches. The instances of a statement share
/// a warning.
fn unreached_statements(
    model: &Model,
    passes: &[&Outcome],
    absent: &FxHashMap<Lit, Absence>,
) -> Vec<Diagnostic> {
    let mut statements: IndexMap<Span, Vec<(&str, Absence)>> = IndexMap::new();
    for pass in passes {
        for trigger in &model.property(pass.id).triggers {
            if let Some(&absence) = absent.get(&trigger.happens) {
                let instances = statements.entry(trigger.span).or_default();
                instances.push((&pass.name, absence));
            }
        }
    }
    let mut groups: Vec<(Span, Vec<(&str, Absence)>)> = vec![];
    for (span, instances) in statements {
        match groups.get_mut(MOST_UNREACHED) {
            Some((_, rest)) => rest.extend(instances),
            None => groups.push((span, instances)),
        }
    }
    let warning = |(span, members): (Span, Vec<(&str, Absence)>)| {
        let names: Vec<&str> = members.iter().map(|&(name, _)| name).collect();
        let mut named = format!("`{}`", names[..names.len().min(MOST_NAMES)].join("`, `"));
        if names.len() > MOST_NAMES {
            named += &format!(" or {} more", names.len() - MOST_NAMES);
        }
        let bounded = members.iter().find_map(|&(_, absence)| match absence {
            Absence::Never => None,
            Absence::NotWithin(bound) => Some(format!(" in the first {bound} cycles")),
        });
        let within = bounded.unwrap_or_default();
        Diagnostic::at(span, format!("no run reaches {named}{within}"))
            .help("look at the conditions around it")
    };
    groups.into_iter().map(warning).collect()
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

fn describe(model: &Model, name: &str, trigger: &Trigger, absence: Absence) -> Diagnostic {
    let text = model.sources.quote(trigger.span);
    let (never, within) = match absence {
        Absence::Never => ("never", String::new()),
        Absence::NotWithin(bound) => ("not", format!(" in the first {bound} cycles")),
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
    let clock = model.sources.quote(edge.span);
    Diagnostic::at(edge.span, format!("on every run, `{clock}` stops rising")).help(
        "nothing is checked after its last edge; look at the assumptions, and at what gates it",
    )
}
