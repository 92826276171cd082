//! The hollow passes among a design's own assertions. The instances of a statement share a warning.

use indexmap::IndexMap;

use crate::model::{Model, Monitored};
use crate::property::{Event, Trigger};
use crate::source::{Diagnostic, Span};

/// A large design has many assertions for modes that it is not in. Past this many statements with
/// one complaint, the rest share one warning.
const MOST_STATEMENTS: usize = 3;
/// Of the assertions that share a warning.
const MOST_NAMES: usize = 4;

/// An assertion, with the first of its triggers that never happens.
#[derive(Clone, Copy)]
pub struct Hollow<'a> {
    pub property: &'a Monitored,
    pub trigger: &'a Trigger,
    /// If that is known only for so many cycles.
    pub bound: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Complaint {
    Unreached,
    Disabled,
    Aborted,
    Unmatched,
}

impl Hollow<'_> {
    fn complaint(&self) -> Complaint {
        let statement = self.property.statement.as_ref();
        let disabled_by = statement.and_then(|statement| statement.disabled_by);
        match self.trigger.event {
            Event::Reached | Event::Ended => Complaint::Unreached,
            Event::Matched => Complaint::Unmatched,
            _ if disabled_by.is_some_and(|span| span.contains(self.trigger.span)) => {
                Complaint::Disabled
            }
            Event::Begun | Event::Checked => Complaint::Aborted,
        }
    }
}

pub fn warnings(model: &Model, hollow: Vec<Hollow>) -> Vec<Diagnostic> {
    let mut complaints: IndexMap<Complaint, IndexMap<Span, Vec<Hollow>>> = IndexMap::new();
    for each in hollow {
        let statements = complaints.entry(each.complaint()).or_default();
        statements.entry(each.trigger.span).or_default().push(each);
    }
    let mut warnings = vec![];
    for statements in complaints.into_values() {
        let mut groups: Vec<Vec<Hollow>> = statements.into_values().collect();
        let rest = groups.split_off(MOST_STATEMENTS.min(groups.len()));
        groups.extend((!rest.is_empty()).then(|| rest.concat()));
        warnings.extend(groups.iter().map(|group| describe(model, group)));
    }
    warnings
}

/// All of `group` have one complaint.
fn describe(model: &Model, group: &[Hollow]) -> Diagnostic {
    let span = group[0].trigger.span;
    let is_one_text = group.iter().all(|each| each.trigger.span == span);
    let text = model.sources.quote(model.sources.without_parentheses(span));
    let quoted = match is_one_text {
        true => format!(" `{text}`"),
        false => String::new(),
    };
    let (never, within) = match group.iter().find_map(|each| each.bound) {
        None => ("never", String::new()),
        Some(bound) => ("not", format!(" in the first {bound} cycles")),
    };
    let all = named(group, "and");
    let (message, help) = match group[0].complaint() {
        Complaint::Unreached => (
            format!("no run reaches {}{within}", named(group, "or")),
            "look at the conditions around it",
        ),
        Complaint::Disabled => (
            format!("in {all}, the condition{quoted} disables every attempt{within}"),
            "so nothing after the `disable iff` was checked",
        ),
        Complaint::Aborted => (
            format!("in {all}, the condition{quoted} ends every attempt{within}"),
            "so nothing that it guards was checked",
        ),
        Complaint::Unmatched => (
            format!("in {all}, the left side{quoted} is {never} matched{within}"),
            "so nothing on the right side was checked",
        ),
    };
    Diagnostic::at(span, message).help(help)
}

fn named(group: &[Hollow], conjunction: &str) -> String {
    let first = group.iter().take(MOST_NAMES);
    let names: Vec<&str> = first.map(|each| &*each.property.name).collect();
    let named = format!("`{}`", names.join("`, `"));
    match group.len() - names.len() {
        0 => named,
        more => format!("{named} {conjunction} {more} more"),
    }
}
