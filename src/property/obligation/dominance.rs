//! Which states make others needless: the simulation preorder of an automaton.
//!
//! A state *dominates* another if it can be entered whenever the other can, and then either
//! accepts, or has a dominating successor for each of the other's. An attempt that may enter both
//! lives as long, and matches as early, without the other. In a window such as `[*0:30]`, each
//! cycle dominates the later ones, since it has more time left.

use super::letters::Letters;
use crate::property::automaton::{Automaton, StateId};

/// The table has an entry for each pair of states.
const MOST_STATES: usize = 4000;
/// In pairs of states that are looked at: a few tenths of a second.
const MOST_EFFORT: usize = 100_000_000;

pub struct Dominance {
    states: usize,
    table: Vec<bool>,
}

impl Dominance {
    /// The greatest such relation, unless it is too dear to find.
    pub fn of(automaton: &Automaton, letters: &Letters) -> Option<Dominance> {
        let states = automaton.states.len();
        if states > MOST_STATES {
            return None;
        }
        // Start with all pairs that one cycle does not tell apart.
        let mut table = Vec::with_capacity(states * states);
        for better in &automaton.states {
            for worse in &automaton.states {
                let matches_as_early = better.accepting || !worse.accepting;
                let is_entered = letters.implies(worse.label.holds, better.label.holds);
                table.push(matches_as_early && is_entered);
            }
        }
        let mut dominance = Dominance { states, table };
        let mut effort = 0;
        while dominance.refine(automaton, &mut effort)? {}
        Some(dominance)
    }

    /// Drops the pairs whose successors do not keep up, and says whether there were any.
    fn refine(&mut self, automaton: &Automaton, effort: &mut usize) -> Option<bool> {
        // Most edges lead forward, so going backward settles most pairs in one round.
        let mut backward: Vec<StateId> = automaton.ids().collect();
        backward.reverse();
        let mut has_changed = false;
        for &better in &backward {
            if automaton.state(better).accepting {
                continue;
            }
            let answers = &automaton.state(better).successors;
            for &worse in &backward {
                *effort += 1;
                if !self.dominates(better, worse) {
                    continue;
                }
                let steps = &automaton.state(worse).successors;
                *effort += steps.len() * answers.len();
                let is_answered = |&step| answers.iter().any(|&own| self.dominates(own, step));
                if !steps.iter().all(is_answered) {
                    self.table[better.index() * self.states + worse.index()] = false;
                    has_changed = true;
                }
            }
            if *effort > MOST_EFFORT {
                return None;
            }
        }
        Some(has_changed)
    }

    fn dominates(&self, better: StateId, worse: StateId) -> bool {
        self.table[better.index() * self.states + worse.index()]
    }

    /// `states` without those that another dominates. Of equally good ones, the first stays.
    pub fn best_of(&self, states: &[StateId]) -> Vec<StateId> {
        let mut best: Vec<StateId> = vec![];
        for &state in states {
            if !best.iter().any(|&kept| self.dominates(kept, state)) {
                best.retain(|&kept| !self.dominates(state, kept));
                best.push(state);
            }
        }
        best
    }
}
