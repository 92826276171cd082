//! Circuits that say when an attempt to match a sequence dies, or waits for ever.
//!
//! An attempt dies when its last alternative does, so all its choices must be followed, and two
//! attempts must not share latches. [`one_attempt`] lets a free input pick the attempt, and stays
//! linear. [`all_attempts`] determinises, for where the solver may not choose.

use std::collections::BTreeMap;

use indexmap::{IndexMap, IndexSet};

use super::matcher::{Encoding, Memory, Start, accepts, advance_all};
use super::{Automaton, StateId};
use crate::aig::{Aig, Lit, Reset};
use crate::limits;
use crate::property::Strength;
use crate::source::{Diagnostic, Fallible};

pub struct Obligation {
    pub dies: Lit,
    /// For a strong sequence: from some cycle on this always holds, if an attempt waits for ever.
    /// If none does, it is false again and again; from [`one_attempt`], even for good.
    pub waits: Option<Lit>,
}

pub fn one_attempt(
    aig: &mut Aig,
    automaton: &Automaton,
    strength: Strength,
    start: Start,
) -> Obligation {
    let may_starve = strength == Strength::Strong && automaton.may_wait_for_ever();
    let mut memory = Memory::new(aig, automaton, Encoding::Onehot);
    let mut begins = start.begins;
    if automaton.takes_time() && !start.only_once {
        let chosen = aig.input();
        begins = aig.and(begins, chosen);
        if may_starve {
            // A loop must show one attempt that never ends, not a new one each time round.
            let began = aig.latch(Reset::Zero);
            let has_begun = aig.or(began, begins);
            aig.set_next(began, has_begun);
            begins = aig.and(begins, !began);
        } else {
            memory.forget_if(aig, begins);
        }
    }
    let now = advance_all(aig, automaton, begins, &memory);
    let matched = accepts(aig, automaton, &now, Lit::FALSE);
    let over = aig.or(matched, start.aborted);
    memory.store(aig, &now, over);

    let busy = memory.is_busy(aig);
    let (due, alive) = (aig.or(begins, busy), aig.any(now));
    Obligation {
        dies: aig.all([due, !alive, !start.aborted]),
        waits: may_starve.then_some(busy),
    }
}

/// One latch for each set of states that an attempt can be about to enter. Attempts in the same set
/// have the same future, so they can share it.
pub fn all_attempts(
    aig: &mut Aig,
    automaton: &Automaton,
    strength: Strength,
    start: Start,
) -> Fallible<Obligation> {
    if start.only_once || !automaton.takes_time() {
        return Ok(one_attempt(aig, automaton, strength, start));
    }
    let subsets = determinise(aig, automaton)?;
    let is_reentered = subsets
        .iter()
        .any(|subset| subset.moves.iter().any(|&(_, target)| target == 0));
    let latches = |aig: &mut Aig| -> Vec<Lit> {
        (0..subsets.len())
            .map(|index| {
                if index > 0 || is_reentered {
                    aig.latch(Reset::Zero)
                } else {
                    Lit::FALSE
                }
            })
            .collect()
    };
    let follow = |aig: &mut Aig, occupied: &[Lit], latches: &[Lit]| {
        let mut next = vec![Lit::FALSE; subsets.len()];
        for (subset, &occupied) in subsets.iter().zip(occupied) {
            for &(condition, target) in &subset.moves {
                let moves = aig.all([occupied, condition, !start.aborted]);
                next[target] = aig.or(next[target], moves);
            }
        }
        latches
            .iter()
            .zip(next)
            .filter(|(latch, _)| !latch.is_constant())
            .for_each(|(&latch, next)| aig.set_next(latch, next));
    };

    let waiting = latches(aig);
    let mut occupied = waiting.clone();
    occupied[0] = aig.or(occupied[0], start.begins);
    follow(aig, &occupied, &waiting);
    let deaths: Vec<Lit> = subsets
        .iter()
        .zip(&occupied)
        .map(|(subset, &occupied)| aig.and(occupied, subset.dies))
        .collect();
    let dies = aig.any(deaths);

    let waits =
        (strength == Strength::Strong && automaton.may_wait_for_ever()).then(
            || match &subsets[..] {
                [only] if let [(stays, _)] = only.moves[..] => {
                    aig.all([waiting[0], stays, !start.aborted])
                }
                _ => {
                    // The breakpoint construction (Miyano, Hayashi): when no attempt is owed, owe all that wait.
                    let owed = latches(aig);
                    let owes = aig.any(owed.iter().copied());
                    let followed: Vec<Lit> = owed
                        .iter()
                        .zip(&waiting)
                        .map(|(&owed, &waiting)| aig.mux(owes, owed, waiting))
                        .collect();
                    follow(aig, &followed, &owed);
                    owes
                }
            },
        );
    Ok(Obligation {
        dies: aig.and(dies, !start.aborted),
        waits,
    })
}

/// What can happen to an attempt in one cycle, short of a match.
struct Subset {
    dies: Lit,
    /// Each condition, with the position of the subset that it leads to.
    moves: Vec<(Lit, usize)>,
}

fn determinise(aig: &mut Aig, automaton: &Automaton) -> Fallible<Vec<Subset>> {
    let too_large = || {
        let message = format!(
            "following every attempt of this sequence is past the limit of {} states",
            limits::DETERMINISED_STATES
        );
        let mut error = Diagnostic::new(message)
            .help("assumptions, simulation and exported Verilog must do that; shorten its ranges");
        error.span = automaton.span;
        error
    };
    let mut sets = IndexSet::from([automaton.initial.clone()]);
    let (mut subsets, mut effort) = (vec![], 0);
    while let Some(set) = sets.get_index(subsets.len()) {
        let states = || set.iter().map(|&id| automaton.state(id));
        let matches = aig.any(
            states()
                .filter(|state| state.accepting)
                .map(|state| state.label.holds),
        );
        // For each signal, the states that follow if it is false, and if it is true.
        let mut splits: BTreeMap<Lit, [Vec<StateId>; 2]> = BTreeMap::new();
        for state in states().filter(|state| !state.accepting) {
            let holds = state.label.holds;
            splits.entry(holds.var().lit()).or_default()[usize::from(!holds.is_negated())]
                .extend(&state.successors);
        }
        let mut outcomes = IndexMap::from([(vec![], !matches)]);
        for (signal, added) in splits {
            for (states, condition) in std::mem::take(&mut outcomes) {
                for (added, holds) in added.iter().zip([!signal, signal]) {
                    let (condition, mut states) =
                        (aig.and(condition, holds), [&states[..], added].concat());
                    effort += 10 + states.len();
                    if effort > 4 * limits::AUTOMATON_EDGES {
                        return Err(too_large());
                    }
                    if condition != Lit::FALSE {
                        states.sort_unstable();
                        states.dedup();
                        let known = outcomes.entry(states).or_insert(Lit::FALSE);
                        *known = aig.or(*known, condition);
                    }
                }
            }
        }
        let dies = outcomes.shift_remove(&vec![]).unwrap_or(Lit::FALSE);
        let moves = outcomes
            .into_iter()
            .map(|(states, condition)| (condition, sets.insert_full(states).0))
            .collect();
        subsets.push(Subset { dies, moves });
        if sets.len() > limits::DETERMINISED_STATES {
            return Err(too_large());
        }
    }
    Ok(subsets)
}
