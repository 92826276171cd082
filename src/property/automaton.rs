//! A sequence as a position automaton (Glushkov): one state for each term, and no empty moves.
//!
//! Being *in* a state means that its term holds in this cycle, and that a match has come this far.
//! Invariant: every state lies on a path from an initial state to an accepting one, taking every
//! term, even `false`, as possible. So an attempt is dead exactly when it is in no state.
//! Fusion, products and dropping states break this, and [`Automaton::restricted`] restores it.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::term::Label;
use crate::aig::{Lit, Var};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub(super) u32);

impl StateId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    pub label: Label,
    pub successors: Vec<StateId>,
    pub accepting: bool,
}

/// The default one matches nothing, and was not written by anyone.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Automaton {
    pub states: Vec<State>,
    pub initial: Vec<StateId>,
    /// The empty stretch is a match too. It takes no cycle, so no monitor sees it.
    pub matches_empty: bool,
    pub span: Option<Span>,
}

impl Automaton {
    pub fn state(&self, id: StateId) -> &State {
        &self.states[id.index()]
    }

    pub fn ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.states.len() as u32).map(StateId)
    }

    /// Whether some match is longer than one cycle.
    pub fn takes_time(&self) -> bool {
        self.states.iter().any(|state| !state.successors.is_empty())
    }

    /// False only if every attempt ends, one way or the other.
    pub fn may_wait_for_ever(&self) -> bool {
        // A loop needs an edge that does not lead to a later state.
        let leads_back = |id: StateId| self.state(id).successors.iter().any(|&next| next <= id);
        self.ids().any(leads_back)
    }

    /// The states on the longest path, and at least one. A loop means that there is no longest.
    pub fn longest_match(&self) -> Option<usize> {
        let mut entries = vec![0usize; self.states.len()];
        for successor in self.states.iter().flat_map(|state| &state.successors) {
            entries[successor.index()] += 1;
        }
        // Peel off the states that nothing leads to any more, a layer at a time.
        let mut layer: Vec<StateId> = self.ids().filter(|id| entries[id.index()] == 0).collect();
        let mut layers = 0;
        while !layer.is_empty() {
            layers += 1;
            for id in std::mem::take(&mut layer) {
                for &successor in &self.state(id).successors {
                    entries[successor.index()] -= 1;
                    if entries[successor.index()] == 0 {
                        layer.push(successor);
                    }
                }
            }
        }
        let has_loop = entries.iter().any(|&left| left > 0);
        (!has_loop).then_some(layers.max(1))
    }

    /// Whether an attempt can stay in it for ever.
    pub fn has_loop(&self) -> bool {
        self.longest_match().is_none()
    }

    /// Whether it is one row of states, so that an attempt has at most one match.
    pub fn is_one_path(&self) -> bool {
        let is_link = |state: &State| state.successors.len() == usize::from(!state.accepting);
        self.initial.len() == 1 && self.states.iter().all(is_link)
    }

    pub fn visit_lits(&mut self, visit: &mut impl FnMut(&mut Lit)) {
        for label in self.states.iter_mut().map(|state| &mut state.label) {
            visit(&mut label.holds);
            for term in Arc::make_mut(&mut label.terms) {
                visit(&mut term.holds);
            }
            for local in Arc::make_mut(&mut label.locals) {
                local.value = local.value.map(|mut bit| {
                    visit(&mut bit);
                    bit
                });
            }
            for assignment in Arc::make_mut(&mut label.assigns) {
                visit(&mut assignment.bit);
                visit(&mut assignment.value);
            }
        }
    }

    pub(super) fn assigned(&self) -> BTreeSet<Var> {
        assigned(&self.states)
    }

    /// Without what follows a match. An attempt that must match once is over by then.
    pub fn until_first_match(&self) -> Automaton {
        let mut shortened = self.clone();
        for state in &mut shortened.states {
            if state.accepting {
                state.successors.clear();
            }
        }
        shortened.restricted(|_| true)
    }

    /// With one state for those that have the same Boolean and the same successors, as a fusion
    /// leaves them. Its labels no longer serve an explanation.
    pub fn without_twins(&self) -> Automaton {
        let mut first_twins = FxHashMap::default();
        let mut twin_of = vec![];
        for (id, state) in self.ids().zip(&self.states) {
            let future = (state.label.holds, state.accepting, &state.successors);
            twin_of.push(*first_twins.entry(future).or_insert(id));
        }
        let mut merged = self.clone();
        let successors = merged
            .states
            .iter_mut()
            .flat_map(|state| &mut state.successors);
        for id in successors.chain(&mut merged.initial) {
            *id = twin_of[id.index()];
        }
        merged.restricted(|_| true)
    }

    /// Whether the invariant holds.
    pub fn is_trim(&self) -> bool {
        let everywhere = vec![true; self.states.len()];
        self.useful_states(&everywhere) == everywhere
    }

    /// Marks the states on paths from start to acceptance that go only through `allowed` states.
    fn useful_states(&self, allowed: &[bool]) -> Vec<bool> {
        let successors = |id| &self.state(id).successors;
        let reached = flood(self.initial.clone(), allowed, successors);
        let accepting = self.ids().filter(|&id| self.state(id).accepting).collect();
        let predecessors = predecessors(&self.states);
        flood(accepting, &reached, |id| &predecessors[id.index()])
    }

    /// The states on paths from start to acceptance whose labels are all `possible`.
    pub fn restricted(&self, possible: impl FnMut(&Label) -> bool) -> Automaton {
        let labels = self.states.iter().map(|state| &state.label);
        let possible: Vec<bool> = labels.map(possible).collect();
        let useful = self.useful_states(&possible);
        let kept: Vec<StateId> = self.ids().filter(|id| useful[id.index()]).collect();
        let mut states = vec![];
        for &id in &kept {
            let state = self.state(id);
            states.push(State {
                label: state.label.clone(),
                successors: renumbered(&state.successors, &kept),
                accepting: state.accepting,
            });
        }
        Automaton {
            states,
            initial: renumbered(&self.initial, &kept),
            ..*self
        }
    }
}

/// The bits of local variables that `states` assign.
pub fn assigned(states: &[State]) -> BTreeSet<Var> {
    let assigns = states.iter().flat_map(|state| state.label.assigns.iter());
    assigns.map(|assignment| assignment.bit.var()).collect()
}

/// For each state, the states that lead to it.
pub fn predecessors(states: &[State]) -> Vec<Vec<StateId>> {
    let mut predecessors = vec![vec![]; states.len()];
    for (index, state) in states.iter().enumerate() {
        for successor in &state.successors {
            predecessors[successor.index()].push(StateId(index as u32));
        }
    }
    predecessors
}

/// The positions in `kept` of those `ids` that are there, in order.
fn renumbered(ids: &[StateId], kept: &[StateId]) -> Vec<StateId> {
    let positions = ids.iter().filter_map(|id| kept.binary_search(id).ok());
    let mut ids: Vec<StateId> = positions.map(|position| StateId(position as u32)).collect();
    ids.sort_unstable();
    ids.dedup();
    ids
}

/// Marks what `next` leads to from the states in `stack`, going only through `allowed` states.
fn flood<'a>(
    mut stack: Vec<StateId>,
    allowed: &[bool],
    next: impl Fn(StateId) -> &'a Vec<StateId>,
) -> Vec<bool> {
    let mut marked = vec![false; allowed.len()];
    while let Some(id) = stack.pop() {
        if allowed[id.index()] && !marked[id.index()] {
            marked[id.index()] = true;
            stack.extend(next(id));
        }
    }
    marked
}
