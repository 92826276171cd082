//! Circuits that say when a match of a sequence ends.
//!
//! This is the founding idea: never determinise where the solver can choose. [`some_match`] follows
//! one path through the automaton, and free inputs pick it. [`every_match`] follows all paths at
//! once. Both need at most one latch for each state, where a deterministic automaton can need 2^n.
//! `docs/monitors.md` works an example through.
//!
//! Invariant: the latches name a state only if the automaton was really in it in the last cycle, on
//! a path from a cycle in which an attempt began. Where all paths are followed, they name each such
//! state. So a wrong choice can lose a match, but never invent one.

use super::automaton::{Automaton, StateId};
use super::chains::{Chain, Counters, Delays, Threads};
use super::memory::{Encoding, Memory, choice_bits};
use crate::aig::{Aig, Lit, Reset, Signedness, Word};

/// When attempts begin, and when they are called off.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub begins: Lit,
    /// `begins` holds in at most one cycle, so there is no attempt to pick.
    pub only_once: bool,
    /// Ends all attempts, with no effect even in this cycle.
    pub aborted: Lit,
}

impl Start {
    /// Holds from each start until it is aborted.
    pub(super) fn ever_since(self, aig: &mut Aig) -> Lit {
        if self.begins.is_constant() {
            return self.begins;
        }
        let earlier = aig.latch(Reset::Zero);
        let running = aig.or(earlier, self.begins);
        let goes_on = aig.and(running, !self.aborted);
        aig.set_next(earlier, goes_on);
        running
    }

    pub fn whenever(begins: Lit) -> Start {
        Start {
            begins,
            only_once: false,
            aborted: Lit::FALSE,
        }
    }
}

/// The equisatisfiable automaton. Its result rises only where a match ends, and for each match
/// there are values of the free inputs that make it rise there.
pub fn some_match(
    aig: &mut Aig,
    automaton: &Automaton,
    start: Start,
    encoding: Encoding,
    counters: &mut Counters,
) -> Lit {
    if !automaton.takes_time() {
        return every_match(aig, automaton, start);
    }
    let mut begins = start.begins;
    if !start.only_once {
        let chosen = aig.input();
        begins = aig.and(begins, chosen);
    }
    // A path takes one edge in each cycle, so all states can share the inputs that pick it.
    let mut widest = automaton.initial.len();
    for state in &automaton.states {
        widest = widest.max(state.successors.len());
    }
    let choice: Vec<Lit> = (0..choice_bits(widest)).map(|_| aig.input()).collect();

    let chains = Chain::all(aig, automaton, Threads::OnePath, counters);
    let mut memory = Memory::new(aig, automaton, encoding, chains);
    if encoding == Encoding::Binary {
        // A number names one state only, so a new attempt replaces the old one.
        memory.forget_if(aig, begins);
    }
    let takes = |aig: &mut Aig, option, options| picks(aig, &choice, option, options);
    let now = advance(aig, automaton, begins, &memory, takes);
    memory.store(aig, &now, start.aborted);
    accepts(aig, automaton, &now, start.aborted)
}

/// The disjunction over all choices. Its result rises exactly where a match ends.
pub fn every_match(aig: &mut Aig, automaton: &Automaton, start: Start) -> Lit {
    every_match_with(aig, automaton, start, &mut Counters::new(Delays::Chained))
}

pub(super) fn every_match_with(
    aig: &mut Aig,
    automaton: &Automaton,
    start: Start,
    counters: &mut Counters,
) -> Lit {
    let chains = Chain::all(aig, automaton, Threads::AllAttempts, counters);
    let memory = Memory::new(aig, automaton, Encoding::Onehot, chains);
    let now = advance_all(aig, automaton, start.begins, &memory);
    memory.store(aig, &now, start.aborted);
    accepts(aig, automaton, &now, start.aborted)
}

/// Whether the low bits of `choice` pick `option`. The last option takes the numbers left over.
fn picks(aig: &mut Aig, choice: &[Lit], option: usize, options: usize) -> Lit {
    let low_bits = choice[..choice_bits(options)].to_vec();
    let number = Word::new(low_bits, Signedness::Unsigned);
    if option + 1 == options {
        !aig.less(&number, &option.into())
    } else {
        aig.equal(&number, &option.into())
    }
}

/// For each state, whether the automaton is in it in this cycle.
/// `takes` says whether one of several edges from the same place is followed.
fn advance(
    aig: &mut Aig,
    automaton: &Automaton,
    begins: Lit,
    memory: &Memory,
    mut takes: impl FnMut(&mut Aig, usize, usize) -> Lit,
) -> Vec<Lit> {
    let mut now = vec![Lit::FALSE; automaton.states.len()];
    let mut leave = |leaves: Lit, targets: &[StateId]| {
        for (option, target) in targets.iter().enumerate() {
            let taken = takes(aig, option, targets.len());
            let enters = aig.and(leaves, taken);
            now[target.index()] = aig.or(now[target.index()], enters);
        }
    };
    for &(state, was_in) in memory.was_in() {
        leave(was_in, &automaton.state(state).successors);
    }
    leave(begins, &automaton.initial);

    // An edge gets into a state only if the state's label holds.
    for (state, is_in) in automaton.states.iter().zip(&mut now) {
        *is_in = aig.and(*is_in, state.label.holds);
    }
    now
}

/// The same, with every edge followed.
pub(super) fn advance_all(
    aig: &mut Aig,
    automaton: &Automaton,
    begins: Lit,
    memory: &Memory,
) -> Vec<Lit> {
    advance(aig, automaton, begins, memory, |_, _, _| Lit::TRUE)
}

/// Whether a match ends in this cycle, given the states that the automaton is in `now`.
pub(super) fn accepts(aig: &mut Aig, automaton: &Automaton, now: &[Lit], aborted: Lit) -> Lit {
    let accepting = automaton.ids().filter(|&id| automaton.state(id).accepting);
    let accepted = aig.any(accepting.map(|id| now[id.index()]));
    aig.and(accepted, !aborted)
}
