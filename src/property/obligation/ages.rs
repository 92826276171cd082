//! Keeps attempts apart by their age: one copy of the automaton's states for each.
//!
//! At most one attempt begins in a cycle, so no two have the same age. Without a loop in the
//! automaton that is all, and the latches are at most its states times its depth.
//!
//! With loops an attempt can be of any age, but the old ones are much alike. Let it take at most
//! `before` cycles to reach a loop, and `after` cycles to end once the last loop is left. An
//! attempt that is older than `before + after` is then in states that depend only on where it was,
//! among the loops, `after` cycles ago. So if there are `k` such places, `k` *slots* hold all old
//! attempts.
//!
//! Invariant: no two slots hold the same states, unless they are empty. A cycle may make two equal,
//! and brings one more old attempt. Dropping the duplicates restores it, and so leaves room.

use std::collections::{BTreeMap, BTreeSet};

use super::outputs::Obligation;
use super::subsets::Subsets;
use crate::aig::{Aig, Lit, Reset};
use crate::limits;
use crate::property::automaton::{Automaton, StateId, predecessors};
use crate::property::form::Strength;
use crate::property::matcher::Start;

/// Each pair of slots is compared in each cycle.
const MOST_SLOTS: usize = 64;

/// For some states, whether an attempt is in them. It is in no other.
type Places = BTreeMap<StateId, Lit>;

pub struct Ages<'a> {
    automaton: &'a Automaton,
    /// After so many cycles an attempt has ended, or is old.
    youth: usize,
    slots: usize,
    /// Where an old attempt can wait.
    old_states: Vec<StateId>,
    latches: usize,
}

impl<'a> Ages<'a> {
    /// Sizes the circuit, unless it is past the limits. It adds no gate.
    /// No accepting state of `automaton` may have a successor.
    pub fn plan(aig: &mut Aig, automaton: &'a Automaton) -> Option<Ages<'a>> {
        let successors = automaton
            .states
            .iter()
            .map(|state| state.successors.clone());
        let before = Fringe::of(&successors.collect::<Vec<_>>());
        let after = Fringe::of(&predecessors(&automaton.states));
        let is_old = |id: &StateId| !before.contains(*id) && !automaton.state(*id).accepting;
        let mut ages = Ages {
            automaton,
            youth: before.depth + after.depth + 1,
            slots: slots_needed(aig, automaton, &before, &after)?,
            old_states: automaton.ids().filter(is_old).collect(),
            latches: 0,
        };
        ages.latches = ages.count_latches()?;
        Some(ages)
    }

    pub fn latches(&self) -> usize {
        self.latches
    }

    fn count_latches(&self) -> Option<usize> {
        let edges_from = |id: &StateId| self.automaton.state(*id).successors.len();
        let mut latches = self.slots * self.old_states.len();
        let old_edges: usize = self.old_states.iter().map(edges_from).sum();
        // Comparing a latch with another slot's costs about as much as an edge.
        let mut edges = self.slots * (old_edges + latches);
        let mut layer: BTreeSet<StateId> = self.automaton.initial.iter().copied().collect();
        for _ in 0..self.youth {
            for id in std::mem::take(&mut layer) {
                let state = self.automaton.state(id);
                latches += usize::from(!state.accepting);
                edges += state.successors.len();
                layer.extend(&state.successors);
            }
            if latches > limits::ATTEMPT_LATCHES || edges > limits::AUTOMATON_EDGES {
                return None;
            }
        }
        Some(latches)
    }

    pub fn follow(&self, aig: &mut Aig, strength: Strength, start: Start) -> Obligation {
        let mut circuit = Circuit {
            aig,
            automaton: self.automaton,
            aborted: start.aborted,
            deaths: vec![],
        };
        let initial = self.automaton.initial.iter();
        let entering = initial.map(|&id| (id, start.begins)).collect();
        let mut young = circuit.enter(&entering, start.begins);
        for _ in 1..self.youth {
            for is_in in young.values_mut() {
                *is_in = circuit.aig.delay(*is_in);
            }
            young = circuit.advance(&young);
        }
        debug_assert!(young.keys().all(|id| self.old_states.contains(id)));
        let mut waits = self.follow_old(&mut circuit, &young);
        if strength == Strength::Weak {
            waits.clear();
        }
        let dies = circuit.aig.any(circuit.deaths);
        Obligation {
            dies: aig.and(dies, !start.aborted),
            waits,
        }
    }

    /// Builds the slots, which `newcomer` joins. Gives, for each, whether its attempt stays in it.
    ///
    /// An attempt only ever moves to an earlier slot, so one that waits for ever stays in the end.
    fn follow_old(&self, circuit: &mut Circuit, newcomer: &Places) -> Vec<Lit> {
        let mut slots: Vec<Places> = vec![];
        let mut moved: Vec<Vec<Lit>> = vec![];
        for _ in 0..self.slots {
            let states = self.old_states.iter();
            let slot = states.map(|&id| (id, circuit.aig.latch(Reset::Zero)));
            let slot: Places = slot.collect();
            moved.push(self.row(&circuit.advance(&slot)));
            slots.push(slot);
        }

        let aig = &mut *circuit.aig;
        let newcomer = self.row(newcomer);
        let mut needs_slot = differs_from_all(aig, &newcomer, &moved);
        let mut waits = vec![];
        for (position, slot) in slots.iter().enumerate() {
            let own = &moved[position];
            let is_alive = aig.any(own.iter().copied());
            let is_first = differs_from_all(aig, own, &moved[..position]);
            let stays = aig.and(is_alive, is_first);
            for (column, &latch) in slot.values().enumerate() {
                let arriving = aig.and(needs_slot, newcomer[column]);
                let next = aig.mux(stays, own[column], arriving);
                aig.set_next(latch, next);
            }
            needs_slot = aig.and(needs_slot, stays);
            waits.push(stays);
        }
        waits
    }

    /// One literal for each of the old states.
    fn row(&self, places: &Places) -> Vec<Lit> {
        let is_in = |id| places.get(id).copied().unwrap_or(Lit::FALSE);
        self.old_states.iter().map(is_in).collect()
    }
}

fn differs_from_all(aig: &mut Aig, row: &[Lit], others: &[Vec<Lit>]) -> Lit {
    let mut differs = Lit::TRUE;
    for other in others {
        let mut differences = vec![];
        for (&own, &theirs) in row.iter().zip(other) {
            differences.push(aig.xor(own, theirs));
        }
        let differs_here = aig.any(differences);
        differs = aig.and(differs, differs_here);
    }
    differs
}

/// A bound on the different places, among the loops, in which an attempt can be.
fn slots_needed(
    aig: &mut Aig,
    automaton: &Automaton,
    before: &Fringe,
    after: &Fringe,
) -> Option<usize> {
    let is_among_loops = |id: &StateId| !before.contains(*id) && !after.contains(*id);
    let among_loops = automaton.ids().filter(is_among_loops).count();
    if among_loops <= 1 {
        return Some(among_loops);
    }
    // Any set of those states but the empty one, or else any set that is really reached.
    let any_set = 2usize.saturating_pow(among_loops as u32) - 1;
    let mut head = automaton.clone();
    head.initial.retain(|&id| !after.contains(id));
    for state in &mut head.states {
        state.successors.retain(|&id| !after.contains(id));
    }
    let slots = Subsets::count(aig, &head, any_set.min(MOST_SLOTS)).unwrap_or(any_set);
    (slots <= MOST_SLOTS).then_some(slots)
}

/// The states of a graph that no loop leads to.
struct Fringe {
    members: Vec<bool>,
    /// The most states on a path through them.
    depth: usize,
}

impl Fringe {
    /// Peels off, layer by layer, the states that no edge is left to enter.
    fn of(edges: &[Vec<StateId>]) -> Fringe {
        let mut entries = vec![0; edges.len()];
        for target in edges.iter().flatten() {
            entries[target.index()] += 1;
        }
        let mut layer: Vec<usize> = (0..edges.len()).filter(|&at| entries[at] == 0).collect();
        let mut depth = 0;
        while !layer.is_empty() {
            depth += 1;
            for state in std::mem::take(&mut layer) {
                for target in &edges[state] {
                    entries[target.index()] -= 1;
                    if entries[target.index()] == 0 {
                        layer.push(target.index());
                    }
                }
            }
        }
        let members = entries.iter().map(|&left| left == 0).collect();
        Fringe { members, depth }
    }

    fn contains(&self, state: StateId) -> bool {
        self.members[state.index()]
    }
}

/// Builds one cycle of one attempt at a time, and collects their deaths.
struct Circuit<'a> {
    aig: &'a mut Aig,
    automaton: &'a Automaton,
    aborted: Lit,
    deaths: Vec<Lit>,
}

impl Circuit<'_> {
    /// Where an attempt waits after this cycle, if it waited in `earlier` after the last.
    fn advance(&mut self, earlier: &Places) -> Places {
        let mut entering = Places::new();
        for (&id, &was_in) in earlier {
            for &successor in &self.automaton.state(id).successors {
                let enters = entering.entry(successor).or_insert(Lit::FALSE);
                *enters = self.aig.or(*enters, was_in);
            }
        }
        let exists = self.aig.any(earlier.values().copied());
        self.enter(&entering, exists)
    }

    /// Where an attempt waits after this cycle, if it `exists` and is about to enter `entering`.
    fn enter(&mut self, entering: &Places, exists: Lit) -> Places {
        let mut waiting = Places::new();
        let mut matches = vec![];
        for (&id, &enters) in entering {
            let state = self.automaton.state(id);
            let is_in = self.aig.and(enters, state.label.holds);
            if state.accepting {
                matches.push(is_in);
            } else {
                waiting.insert(id, is_in);
            }
        }
        let matched = self.aig.any(matches);
        let waits = self.aig.any(waiting.values().copied());
        self.deaths.push(self.aig.all([exists, !matched, !waits]));

        let over = self.aig.or(matched, self.aborted);
        for is_in in waiting.values_mut() {
            *is_in = self.aig.and(*is_in, !over);
        }
        waiting
    }
}
