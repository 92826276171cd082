//! Splits an implication where its left side assigns.
//!
//! In `a ##[1:$] (b, v = d) ##[1:$] c |-> p`, one attempt has ever more values, which no lane can
//! hold. In `a ##[1:$] (b, v = d) |-> ##[1:$] c |-> p`, each value has an attempt of its own.

use crate::property::automaton::{Automaton, State, StateId};
use crate::property::form::Property;
use crate::property::term::Label;
use crate::source::Span;

/// Each takes a copy of the sequence.
const MOST_PLACES: usize = 16;

/// The same demand, with no left side that goes on after an assignment. `None` if `left` does not,
/// or assigns in a loop.
pub fn at_assignments(
    left: &Automaton,
    then: &Property,
    written: Option<Span>,
) -> Option<Property> {
    let is_place = |&id: &StateId| {
        let state = left.state(id);
        !state.label.assigns.is_empty() && !state.successors.is_empty()
    };
    let places: Vec<StateId> = left.ids().filter(is_place).collect();
    if places.is_empty() || places.len() > MOST_PLACES {
        return None;
    }
    let implies = |left, then, written| Property::Implies {
        left,
        then: Box::new(then),
        written,
    };
    let mut stopping = left.clone();
    for place in &places {
        stopping.states[place.index()].successors.clear();
    }
    let mut parts = vec![implies(
        stopping.restricted(|_| true),
        then.clone(),
        written,
    )];
    for &place in &places {
        let rest = after(left, place)?;
        for (id, state) in left.ids().zip(&mut stopping.states) {
            state.accepting = id == place;
        }
        let goes_on = implies(rest, then.clone(), written);
        parts.push(implies(stopping.restricted(|_| true), goes_on, None));
    }
    Some(Property::All(parts))
}

/// What may follow `place`, from the cycle of that on. `None` if it leads back to it.
fn after(automaton: &Automaton, place: StateId) -> Option<Automaton> {
    let mut rest = automaton.clone();
    rest.initial = vec![StateId(rest.states.len() as u32)];
    rest.states.push(State {
        label: Label::anything(),
        successors: automaton.state(place).successors.clone(),
        accepting: false,
    });
    let mut returning = rest.clone();
    for (id, state) in rest.ids().zip(&mut returning.states) {
        state.accepting = id == place;
    }
    let is_in_loop = !returning.restricted(|_| true).states.is_empty();
    (!is_in_loop).then(|| rest.restricted(|_| true))
}
