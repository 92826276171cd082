//! An automaton with a state for each state of the original and each valuation that can reach it.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::carry::Carry;
use super::needs::{Flow, restricted};
use crate::aig::{Aig, Lit};
use crate::limits;
use crate::property::automaton::{Automaton, State, StateId};
use crate::property::bits::{Bits, Valuation};
use crate::property::live::include;
use crate::property::term::Label;

/// An automaton that neither reads nor assigns a local variable.
pub struct Plain {
    pub automaton: Automaton,
    /// Its accepting states, by the values that their threads hand on. A state that can never be
    /// entered may be left out.
    pub endings: IndexMap<Valuation, Vec<StateId>>,
}

impl Plain {
    /// For each ending, the matches that have it.
    pub fn by_ending(&self) -> impl Iterator<Item = (Automaton, &Valuation)> {
        self.endings.iter().enumerate().map(|(position, (own, _))| {
            let mut automaton = self.automaton.clone();
            // The first also takes the states that are left out.
            if position > 0 {
                for state in &mut automaton.states {
                    state.accepting = false;
                }
            }
            for (ending, states) in &self.endings {
                for id in states {
                    automaton.states[id.index()].accepting = ending == own;
                }
            }
            (automaton.restricted(|_| true), own)
        })
    }
}

/// A state of the original, and the values before it. A thread that has met a false Boolean has
/// none. It is kept all the same, because an attempt does not fail before it gets there.
type Thread = (StateId, Option<Valuation>);

/// `None` if it takes more than `most` states, or `carry` is past its limit.
pub fn unfold(
    aig: &mut Aig,
    bits: &mut Bits,
    flow: &Flow,
    incoming: &Valuation,
    mut carry: Carry,
    most: usize,
) -> Option<Plain> {
    let mut threads: IndexSet<Thread, FxBuildHasher> = IndexSet::default();
    let enter = |threads: &mut IndexSet<_, _>, ids: &[StateId], values: Option<&Valuation>| {
        let thread = |&id: &StateId| {
            let needed = values.map(|values| restricted(values, flow.liveness.before(id)));
            threads.insert_full((id, needed)).0
        };
        Vec::from_iter(ids.iter().map(thread))
    };
    let initial = enter(&mut threads, &flow.automaton.initial, Some(incoming));
    // Each with the positions of the threads that follow it.
    let mut states: Vec<(Label, bool, Vec<usize>)> = vec![];
    let mut states_of: Vec<Vec<StateId>> = vec![];
    let mut endings: IndexMap<Valuation, Vec<StateId>> = IndexMap::new();
    let first_gate = aig.node_count();
    // The threads are also the queue of those whose states are yet to be made.
    while let Some((id, before)) = threads.get_index(states_of.len()).cloned() {
        let original = flow.automaton.state(id);
        let first = states.len();
        let label = match &before {
            Some(before) => original.label.over(before, bits, aig),
            None => Label::unwritten(Lit::FALSE),
        };
        if let Some(mut values) = before.filter(|_| label.holds != Lit::FALSE) {
            values.extend(label.assigned());
            let lasting = restricted(&values, flow.liveness.after(id));
            let mut needed = flow.liveness.after(id).clone();
            if original.accepting {
                include(&mut needed, flow.outliving);
            }
            for outcome in carry.outcomes(aig, restricted(&values, &needed), lasting)? {
                if original.accepting {
                    let ending = endings.entry(restricted(&outcome.now, flow.outliving));
                    ending.or_default().push(StateId(states.len() as u32));
                }
                let condition = Label::unwritten(outcome.condition);
                let next = enter(&mut threads, &original.successors, Some(&outcome.next));
                let label = label.condition().and(&condition, aig);
                states.push((label, original.accepting, next));
            }
        } else {
            let next = enter(&mut threads, &original.successors, None);
            states.push((label.condition(), original.accepting, next));
        }
        states_of.push((first as u32..states.len() as u32).map(StateId).collect());
        if states.len().max(threads.len()) > most || aig.node_count() - first_gate > limits::GATES {
            return None;
        }
    }

    let mut edges = 0;
    let mut targets = |threads: &[usize]| {
        let targets = threads.iter().flat_map(|&thread| &states_of[thread]);
        let mut targets = Vec::from_iter(targets.copied());
        targets.sort_unstable();
        edges += targets.len();
        (edges <= limits::AUTOMATON_EDGES).then_some(targets)
    };
    let mut automaton = Automaton {
        states: vec![],
        initial: targets(&initial)?,
        ..*flow.automaton
    };
    for (label, accepting, next) in states {
        automaton.states.push(State {
            label,
            successors: targets(&next)?,
            accepting,
        });
    }
    Some(Plain { automaton, endings })
}
