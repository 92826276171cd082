//! Which bits of local variables a thread still needs. Threads that differ only in others are one.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::automaton::{Automaton, StateId, predecessors};
use super::bits::Bits;
use super::term::Label;
use crate::aig::{Aig, Var};

/// Most states pass their successor's set on, so they share it.
pub type Live = Rc<BTreeSet<Var>>;

/// A bit is live if a Boolean may read it, or a live bit be computed from it, before it is assigned.
pub struct Liveness {
    before: Vec<Live>,
    /// For the next cycle, so without what is needed only because a match ends here.
    after: Vec<Live>,
}

impl Liveness {
    /// `outliving` are the bits that are read after a match.
    pub fn new(aig: &Aig, automaton: &Automaton, bits: &mut Bits, outliving: &Live) -> Liveness {
        let nothing = vec![Live::default(); automaton.states.len()];
        let (mut before, mut after) = (nothing.clone(), nothing);
        let predecessors = predecessors(&automaton.states);
        let mut is_due = vec![true; automaton.states.len()];
        // Most edges lead forward, so the last state comes first.
        let mut due: Vec<StateId> = automaton.ids().collect();
        while let Some(id) = due.pop() {
            is_due[id.index()] = false;
            let state = automaton.state(id);
            let mut needed = after[id.index()].clone();
            if state.accepting {
                include(&mut needed, outliving);
            }
            let needed = needed_by(aig, bits, &state.label, needed);
            for &earlier in &predecessors[id.index()] {
                let has_grown = include(&mut after[earlier.index()], &needed);
                if has_grown && !std::mem::replace(&mut is_due[earlier.index()], true) {
                    due.push(earlier);
                }
            }
            before[id.index()] = needed;
        }
        Liveness { before, after }
    }

    pub fn before(&self, state: StateId) -> &Live {
        &self.before[state.index()]
    }

    pub fn after(&self, state: StateId) -> &Live {
        &self.after[state.index()]
    }

    /// Before any of `states`.
    pub fn before_any(&self, states: &[StateId]) -> Live {
        let mut live = Live::default();
        for &state in states {
            include(&mut live, self.before(state));
        }
        live
    }
}

/// Adds `more` to `live`, and says whether anything was new.
pub fn include(live: &mut Live, more: &Live) -> bool {
    if Rc::ptr_eq(live, more) || more.is_subset(live) {
        return false;
    }
    if live.is_subset(more) {
        *live = more.clone();
    } else {
        Rc::make_mut(live).extend(more.iter());
    }
    true
}

/// What is live before `label`, if `live` is so after it.
fn needed_by(aig: &Aig, bits: &mut Bits, label: &Label, mut live: Live) -> Live {
    let mut roots: Vec<_> = label.conditions().collect();
    for assignment in label.assigns.iter() {
        if live.contains(&assignment.bit.var()) {
            Rc::make_mut(&mut live).remove(&assignment.bit.var());
            roots.push(assignment.value);
        }
    }
    let read = bits.read_by(aig, roots);
    include(&mut live, &Rc::new(read.into_iter().collect()));
    live
}
