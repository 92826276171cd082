//! Which labels of an automaton can hold together.
//!
//! Labels such as `a && b` and `a || c` are often made of a few signals. Each choice of values for
//! those is a *letter*, and a label is a set of letters. Where there are too many signals, nothing
//! is known, and any labels may hold together.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::aig::sim::broadcast;
use crate::aig::truth::{MAX_VARIABLES, Truth, VARIABLES};
use crate::aig::{Aig, Lit, Node, Var};
use crate::property::automaton::Automaton;

/// How far the search for the signals goes into the design, beyond a gate for each label.
const MOST_GATES: usize = 1000;

pub struct Letters {
    /// Of all the labels, or of none.
    tables: FxHashMap<Var, Truth>,
}

impl Letters {
    pub fn unknown() -> Letters {
        Letters {
            tables: FxHashMap::default(),
        }
    }

    pub fn of(aig: &Aig, automaton: &Automaton) -> Letters {
        let labels = automaton.states.iter().map(|state| state.label.holds);
        Letters::of_labels(aig, labels)
    }

    pub fn of_labels(aig: &Aig, labels: impl Iterator<Item = Lit>) -> Letters {
        let Some((signals, gates)) = narrowest_cut(aig, labels.map(Lit::var).collect()) else {
            return Letters::unknown();
        };
        let mut letters = Letters {
            tables: signals.into_iter().zip(VARIABLES).collect(),
        };
        letters.tables.insert(Lit::FALSE.var(), 0);
        for &(gate, left, right) in gates.iter().rev() {
            let table = letters.allowing(left) & letters.allowing(right);
            letters.tables.insert(gate, table);
        }
        letters
    }

    pub fn are_known(&self) -> bool {
        !self.tables.is_empty()
    }

    /// The letters in which `label` may hold.
    pub fn allowing(&self, label: Lit) -> Truth {
        match self.tables.get(&label.var()) {
            Some(table) => table ^ broadcast(label.is_negated()),
            None => !0,
        }
    }

    /// Whether `conclusion` is known to hold whenever `premise` does.
    pub fn implies(&self, premise: Lit, conclusion: Lit) -> bool {
        premise == conclusion
            || conclusion == Lit::TRUE
            || self.allowing(premise) & self.allowing(!conclusion) == 0
    }
}

/// A gate with its fan-ins.
type Gate = (Var, Lit, Lit);

/// Few enough signals that determine all of `frontier`, with the gates between, latest first.
fn narrowest_cut(aig: &Aig, mut frontier: BTreeSet<Var>) -> Option<(Vec<Var>, Vec<Gate>)> {
    frontier.remove(&Lit::FALSE.var());
    let most_gates = frontier.len() + MOST_GATES;
    let mut gates = vec![];
    // The inputs and latches that have left the frontier.
    let mut leaves = vec![];
    let mut best = None;
    let mut width_to_beat = MAX_VARIABLES + 1;
    while gates.len() < most_gates && leaves.len() < width_to_beat {
        // Of two cuts of one width, the deeper knows more.
        let width = leaves.len() + frontier.len();
        if width < width_to_beat {
            let signals = leaves.iter().chain(&frontier).copied().collect();
            best = Some((signals, gates.len()));
            width_to_beat = width + 1;
        }
        // Taking the latest node first, none comes back to the frontier.
        let Some(var) = frontier.pop_last() else {
            break;
        };
        if let Node::And(left, right) = aig.node(var) {
            gates.push((var, left, right));
            frontier.extend([left.var(), right.var()]);
        } else {
            leaves.push(var);
        }
    }
    let (signals, depth) = best?;
    gates.truncate(depth);
    Some((signals, gates))
}
