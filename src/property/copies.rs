//! One formula over several sets of values, as one body.
//!
//! Attempts that carry different values cannot share a monitor's latches. Where no solver picks the
//! values, each set gets a copy of the formula, which is started by the attempts that carry it.

use super::automaton::{Automaton, State, StateId};
use super::directive::Body;
use super::form::{Connective, Property};
use super::term::Label;
use crate::aig::{Aig, Lit};

impl Body {
    /// An attempt goes to each copy whose literal holds when it begins.
    pub fn of_copies(copies: Vec<(Lit, Body)>, aig: &mut Aig) -> Body {
        let mut properties = vec![];
        let mut guarantee: Option<(Vec<Automaton>, Option<usize>)> = None;
        for (begins, body) in copies {
            match body {
                Body::Property(property) => properties.push(only_if(begins, property)),
                Body::Guarantee { parts, within } => {
                    let (unions, _) = guarantee
                        .get_or_insert_with(|| (vec![Automaton::default(); parts.len()], within));
                    for (union, part) in unions.iter_mut().zip(&parts) {
                        add_alternative(union, begins, part, aig);
                    }
                }
                Body::Hazard(..) => unreachable!("a hazard is no formula"),
            }
        }
        match guarantee {
            Some((parts, within)) => Body::Guarantee { parts, within },
            None => Body::Property(Property::All(properties)),
        }
    }

    /// The most cycles that one attempt can last, if there is such a number.
    pub fn duration(&self) -> Option<usize> {
        match self {
            Body::Property(property) => duration(property),
            Body::Guarantee { parts, .. } => longest(parts.iter().map(Automaton::longest_match)),
            Body::Hazard(..) => Some(1),
        }
    }
}

pub(super) fn only_if(condition: Lit, property: Property) -> Property {
    let only_state = State {
        label: Label::unwritten(condition),
        successors: vec![],
        accepting: true,
    };
    let left = Automaton {
        states: vec![only_state],
        initial: vec![StateId(0)],
        ..Automaton::default()
    };
    Property::Implies {
        left,
        then: Box::new(property),
        written: None,
    }
}

/// Lets `union` also match what `part` does, from the cycles in which `begins` holds.
fn add_alternative(union: &mut Automaton, begins: Lit, part: &Automaton, aig: &mut Aig) {
    let base = union.states.len() as u32;
    let moved = |state: &State| State {
        label: state.label.clone(),
        successors: state
            .successors
            .iter()
            .map(|id| StateId(base + id.0))
            .collect(),
        accepting: state.accepting,
    };
    union.states.extend(part.states.iter().map(moved));
    // A match may come back to an initial state, so the condition goes on a twin of it.
    for &initial in &part.initial {
        let mut twin = moved(part.state(initial));
        twin.label = twin.label.and(&Label::unwritten(begins), aig);
        union.initial.push(StateId(union.states.len() as u32));
        union.states.push(twin);
    }
    union.matches_empty |= part.matches_empty;
    union.span = part.span;
}

pub(super) fn duration(property: &Property) -> Option<usize> {
    match property {
        Property::Matches(automaton, _) => automaton.longest_match(),
        // The two sides share a cycle.
        Property::Implies { left, then, .. } => Some(left.longest_match()? + duration(then)? - 1),
        Property::Always(_) | Property::Joined(Connective::Until(..), _) => None,
        _ => longest(property.parts().iter().map(duration)),
    }
}

fn longest(mut durations: impl Iterator<Item = Option<usize>>) -> Option<usize> {
    durations.try_fold(1, |longest, duration| Some(longest.max(duration?)))
}
