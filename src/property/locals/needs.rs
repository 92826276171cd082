//! Which bits of local variables a part of a property reads, and how long it keeps them.

use std::collections::BTreeSet;

use crate::aig::{Aig, Var};
use crate::property::automaton::{Automaton, StateId};
use crate::property::bits::{Bits, Valuation};
use crate::property::form::Property;
use crate::property::live::{Live, Liveness, include};
use crate::stack::with_room;

pub fn assigned(property: &Property) -> BTreeSet<Var> {
    let mut bits = BTreeSet::new();
    let mut parts = vec![property];
    while let Some(part) = parts.pop() {
        if let Property::Matches(automaton, _)
        | Property::Implies {
            left: automaton, ..
        } = part
        {
            bits.extend(automaton.assigned());
        }
        parts.extend(part.parts());
    }
    bits
}

/// The bits that must have a value when `property` starts.
pub fn needed(aig: &Aig, bits: &mut Bits, property: &Property) -> Live {
    let mut live = Live::default();
    for part in property.parts() {
        include(&mut live, &with_room(|| needed(aig, bits, part)));
    }
    match property {
        Property::Matches(automaton, _)
        | Property::Implies {
            left: automaton, ..
        } => Liveness::new(aig, automaton, bits, &live).before_any(&automaton.initial),
        _ => live,
    }
}

pub fn restricted(valuation: &Valuation, live: &Live) -> Valuation {
    let known = live.iter().filter_map(|bit| valuation.get_key_value(bit));
    known.map(|(&bit, &value)| (bit, value)).collect()
}

/// A sequence with what its threads must keep.
pub struct Flow<'a> {
    pub automaton: &'a Automaton,
    pub liveness: Liveness,
    /// The bits that are read after a match.
    pub outliving: &'a Live,
}

impl<'a> Flow<'a> {
    pub fn new(aig: &Aig, bits: &mut Bits, automaton: &'a Automaton, outliving: &'a Live) -> Self {
        Flow {
            automaton,
            liveness: Liveness::new(aig, automaton, bits, outliving),
            outliving,
        }
    }

    /// The bits that some thread takes from one cycle to the next.
    pub fn kept(&self) -> Live {
        let mut kept = Live::default();
        for id in self.automaton.ids() {
            include(&mut kept, self.liveness.after(id));
        }
        kept
    }

    /// The bits that may have more than one value on the way of a thread, counting the `incoming`.
    pub fn changing(&self, incoming: &Valuation) -> BTreeSet<Var> {
        let automaton = self.automaton;
        let given = Live::new(incoming.keys().copied().collect());
        let mut earlier = vec![Live::default(); automaton.states.len()];
        for id in &automaton.initial {
            earlier[id.index()] = given.clone();
        }
        let mut changing = BTreeSet::new();
        let mut due: BTreeSet<StateId> = automaton.ids().collect();
        while let Some(id) = due.pop_first() {
            let state = automaton.state(id);
            let mut so_far = earlier[id.index()].clone();
            for bit in state.label.assigned().into_keys() {
                if !Live::make_mut(&mut so_far).insert(bit) {
                    changing.insert(bit);
                }
            }
            for &next in &state.successors {
                if include(&mut earlier[next.index()], &so_far) {
                    due.insert(next);
                }
            }
        }
        changing
    }

    /// At least the most cycles for which a value, or one that is computed from it, is kept.
    /// `None` if a loop may keep one.
    pub fn lifetime(&self, aig: &Aig, bits: &mut Bits) -> Option<usize> {
        let mut passing_on = self.automaton.clone();
        for (id, state) in self.automaton.ids().zip(&mut passing_on.states) {
            let assigned = state.label.assigned();
            let is_old = |bit| match assigned.get(bit) {
                Some(&value) => bits.are_read_by(aig, value),
                None => true,
            };
            if !self.liveness.after(id).iter().any(is_old) {
                state.successors.clear();
            }
        }
        passing_on.longest_match()
    }
}
