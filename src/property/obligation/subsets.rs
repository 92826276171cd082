//! The subset construction: one latch for each set of states that an attempt can be about to enter.
//!
//! Attempts in the same set have the same future, so they can share its latch.

use std::collections::BTreeMap;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::countdown::Countdown;
use super::dominance::Dominance;
use super::letters::Letters;
use super::outputs::{Move, Obligation, Subset};
use crate::aig::truth::Truth;
use crate::aig::{Aig, Lit, Reset};
use crate::limits;
use crate::property::automaton::{Automaton, StateId};
use crate::property::chains::Counters;
use crate::property::form::Strength;
use crate::property::matcher::Start;

/// Few sets can still have very many moves, so the states that are handled are counted too.
const MOST_EFFORT: usize = 4 * limits::AUTOMATON_EDGES;
/// What a case costs beside its states.
const EFFORT_PER_CASE: usize = 10;

pub struct Subsets {
    /// An attempt begins in the first.
    subsets: Vec<Subset>,
    may_wait_for_ever: bool,
}

impl Subsets {
    /// Takes all signals as independent, and keeps every state. If that is past the limit, `aig` is
    /// left as it was.
    pub fn plain(aig: &mut Aig, automaton: &Automaton) -> Option<Subsets> {
        let determiniser = Determiniser::new(automaton, Letters::unknown(), None);
        determiniser.run(aig, limits::DETERMINISED_STATES)
    }

    /// Leaves out the moves that cannot happen, and the states that make no difference. If there
    /// are still more than `most` sets, `aig` is left as it was.
    pub fn pruned(aig: &mut Aig, automaton: &Automaton, most: usize) -> Option<Subsets> {
        let letters = Letters::of(aig, automaton);
        let dominance = Dominance::of(automaton, &letters);
        let determiniser = Determiniser::new(automaton, letters, dominance);
        determiniser.run(aig, most.min(limits::DETERMINISED_STATES))
    }

    /// How many different sets an attempt can be in, if that is at most `most`. It adds no gate.
    pub fn count(aig: &mut Aig, automaton: &Automaton, most: usize) -> Option<usize> {
        let nodes = aig.node_count();
        let determiniser = Determiniser::new(automaton, Letters::of(aig, automaton), None);
        let found = determiniser.run(aig, most)?;
        aig.drop_gates_from(nodes);
        Some(found.subsets.len())
    }

    pub fn follow(
        &self,
        aig: &mut Aig,
        strength: Strength,
        start: Start,
        counters: &mut Counters,
    ) -> Obligation {
        let may_starve = strength == Strength::Strong && self.may_wait_for_ever;
        let countdowns = match counters.are_wanted() && !may_starve {
            true => Countdown::all(aig, &self.subsets, counters),
            false => vec![],
        };
        let mut waiting = self.latches(aig, &countdowns);
        let latches = waiting.clone();
        for countdown in &countdowns {
            countdown.occupy(aig, &mut waiting);
        }
        let mut occupied = waiting.clone();
        occupied[0] = aig.or(occupied[0], start.begins);
        let next = self.next(aig, &occupied, start.aborted);
        store(aig, &latches, &next);
        for countdown in &countdowns {
            countdown.store(aig, &next);
        }

        let mut deaths = vec![];
        for (subset, &occupied) in self.subsets.iter().zip(&occupied) {
            deaths.push(aig.and(occupied, subset.dies));
        }
        let dies = aig.any(deaths);

        let mut waits = vec![];
        if may_starve {
            waits.push(self.waits(aig, &waiting, start.aborted));
        }
        Obligation {
            dies: aig.and(dies, !start.aborted),
            waits,
        }
    }

    /// One for each subset outside the `countdowns`. The first needs none unless a move leads back
    /// to it.
    fn latches(&self, aig: &mut Aig, countdowns: &[Countdown]) -> Vec<Lit> {
        let mut needs_latch = vec![true; self.subsets.len()];
        let mut moves = self.subsets.iter().flat_map(|subset| &subset.moves);
        needs_latch[0] = moves.any(|step| step.target == 0);
        for &position in countdowns.iter().flat_map(Countdown::subsets) {
            needs_latch[position] = false;
        }
        let latch = |is_needed| match is_needed {
            true => aig.latch(Reset::Zero),
            false => Lit::FALSE,
        };
        needs_latch.into_iter().map(latch).collect()
    }

    /// Where the attempts in `occupied` move.
    fn next(&self, aig: &mut Aig, occupied: &[Lit], aborted: Lit) -> Vec<Lit> {
        let mut next = vec![Lit::FALSE; self.subsets.len()];
        for (subset, &occupied) in self.subsets.iter().zip(occupied) {
            for &Move { condition, target } in &subset.moves {
                let moves = aig.all([occupied, condition, !aborted]);
                next[target] = aig.or(next[target], moves);
            }
        }
        next
    }

    /// Holds from some cycle on exactly if an attempt waits for ever.
    fn waits(&self, aig: &mut Aig, waiting: &[Lit], aborted: Lit) -> Lit {
        if let [only] = &self.subsets[..]
            && let [stays] = &only.moves[..]
        {
            // All attempts end together.
            return aig.all([waiting[0], stays.condition, !aborted]);
        }
        // The breakpoint construction (Miyano, Hayashi): when no attempt is owed, owe all that
        // wait.
        let owed = self.latches(aig, &[]);
        let owes = aig.any(owed.iter().copied());
        let mut followed = vec![];
        for (&owed, &waiting) in owed.iter().zip(waiting) {
            followed.push(aig.mux(owes, owed, waiting));
        }
        let next = self.next(aig, &followed, aborted);
        store(aig, &owed, &next);
        owes
    }
}

fn store(aig: &mut Aig, latches: &[Lit], next: &[Lit]) {
    for (&latch, &next) in latches.iter().zip(next) {
        if !latch.is_constant() {
            aig.set_next(latch, next);
        }
    }
}

/// Some of what a cycle may bring.
#[derive(Clone, Copy)]
struct Case {
    condition: Lit,
    /// The letters in which the condition may hold.
    letters: Truth,
}

/// For each set of states, when an attempt is about to enter just those next.
type Cases = IndexMap<Vec<StateId>, Case, FxBuildHasher>;

struct Determiniser<'a> {
    automaton: &'a Automaton,
    letters: Letters,
    dominance: Option<Dominance>,
    effort: usize,
}

impl<'a> Determiniser<'a> {
    fn new(automaton: &'a Automaton, letters: Letters, dominance: Option<Dominance>) -> Self {
        Determiniser {
            automaton,
            letters,
            dominance,
            effort: 0,
        }
    }

    fn run(mut self, aig: &mut Aig, most: usize) -> Option<Subsets> {
        let nodes = aig.node_count();
        let Some(subsets) = self.explore(aig, most) else {
            aig.drop_gates_from(nodes);
            return None;
        };
        Some(Subsets {
            subsets,
            may_wait_for_ever: self.automaton.may_wait_for_ever(),
        })
    }

    fn explore(&mut self, aig: &mut Aig, most: usize) -> Option<Vec<Subset>> {
        let mut sets: IndexSet<Vec<StateId>, FxBuildHasher> = IndexSet::default();
        sets.insert(self.normalised(self.automaton.initial.clone()));
        let mut subsets = vec![];
        while let Some(set) = sets.get_index(subsets.len()) {
            let mut cases = self.cases(aig, set)?;
            let death = cases.shift_remove(&vec![]);
            let mut moves = vec![];
            for (states, case) in cases {
                moves.push(Move {
                    condition: case.condition,
                    target: sets.insert_full(states).0,
                });
            }
            subsets.push(Subset {
                dies: death.map_or(Lit::FALSE, |case| case.condition),
                moves,
            });
            if sets.len() > most {
                return None;
            }
        }
        Some(subsets)
    }

    /// Where an attempt that is about to enter `set` goes, unless it matches.
    fn cases(&mut self, aig: &mut Aig, set: &[StateId]) -> Option<Cases> {
        let mut matches = vec![];
        let mut letters = !0;
        // For each signal, the states that follow if it is false, and if it is true.
        let mut splits: BTreeMap<Lit, [Vec<StateId>; 2]> = BTreeMap::new();
        for &id in set {
            let state = self.automaton.state(id);
            let holds = state.label.holds;
            if state.accepting {
                matches.push(holds);
                letters &= self.letters.allowing(!holds);
            } else {
                let sides = splits.entry(holds.var().lit()).or_default();
                sides[usize::from(!holds.is_negated())].extend(&state.successors);
            }
        }
        let condition = !aig.any(matches);
        let mut cases = Cases::default();
        cases.insert(vec![], Case { condition, letters });
        for (signal, sides) in splits {
            cases = self.split(aig, cases, signal, &sides)?;
        }
        Some(cases)
    }

    /// Divides each case by `signal`, and joins those that then lead to the same states.
    fn split(
        &mut self,
        aig: &mut Aig,
        cases: Cases,
        signal: Lit,
        sides: &[Vec<StateId>; 2],
    ) -> Option<Cases> {
        let mut finer = Cases::default();
        for (states, case) in cases {
            for (added, holds) in sides.iter().zip([!signal, signal]) {
                self.effort += EFFORT_PER_CASE + states.len() + added.len();
                if self.effort > MOST_EFFORT {
                    return None;
                }
                let letters = case.letters & self.letters.allowing(holds);
                if letters == 0 {
                    continue;
                }
                let condition = aig.and(case.condition, holds);
                if condition == Lit::FALSE {
                    continue;
                }
                let states = self.normalised([&states[..], added].concat());
                let known = finer.entry(states).or_insert(Case {
                    condition: Lit::FALSE,
                    letters: 0,
                });
                known.condition = aig.or(known.condition, condition);
                known.letters |= letters;
            }
        }
        Some(finer)
    }

    fn normalised(&self, mut states: Vec<StateId>) -> Vec<StateId> {
        states.sort_unstable();
        states.dedup();
        match &self.dominance {
            Some(dominance) => dominance.best_of(&states),
            None => states,
        }
    }
}
