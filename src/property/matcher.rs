//! Circuits that say when a match of a sequence ends.
//!
//! This is the founding idea: never determinise where the solver can choose. [`some_match`] follows
//! one path through the automaton, and free inputs pick it. [`every_match`] follows all paths at
//! once. Both need at most one latch for each state, where a deterministic automaton can need 2^n.
//! `docs/monitors.md` works an example through.

use super::{Automaton, StateId};
use crate::aig::{Aig, Lit, Reset, Word};

/// How a monitor with free inputs stores its state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Encoding {
    /// One latch for each state
    #[default]
    Onehot,
    /// The state's number, in as few latches as it needs
    Binary,
}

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

/// The free inputs that pick one of `options`.
pub fn choice_bits(options: usize) -> usize {
    options.next_power_of_two().ilog2() as usize
}

/// The equisatisfiable automaton. Its result rises only where a match ends, and for each match
/// there are values of the free inputs that make it rise there.
pub fn some_match(aig: &mut Aig, automaton: &Automaton, start: Start, encoding: Encoding) -> Lit {
    if !automaton.takes_time() {
        return every_match(aig, automaton, start);
    }
    let chosen = if start.only_once {
        Lit::TRUE
    } else {
        aig.input()
    };
    let begins = aig.and(start.begins, chosen);
    let widest = automaton
        .states
        .iter()
        .map(|state| state.successors.len())
        .chain([automaton.initial.len()])
        .max();
    let choice: Vec<Lit> = (0..choice_bits(widest.unwrap_or(1)))
        .map(|_| aig.input())
        .collect();

    let mut memory = Memory::new(aig, automaton, encoding);
    if encoding == Encoding::Binary {
        // A number names one state only, so a new attempt replaces the old one.
        memory.forget_if(aig, begins);
    }
    let now = advance(aig, automaton, begins, &memory, |aig, option, options| {
        picks(aig, &choice, option, options)
    });
    memory.store(aig, &now, start.aborted);
    accepts(aig, automaton, &now, start.aborted)
}

/// The disjunction over all choices. Its result rises exactly where a match ends.
pub fn every_match(aig: &mut Aig, automaton: &Automaton, start: Start) -> Lit {
    let memory = Memory::new(aig, automaton, Encoding::Onehot);
    let now = advance_all(aig, automaton, start.begins, &memory);
    memory.store(aig, &now, start.aborted);
    accepts(aig, automaton, &now, start.aborted)
}

/// Whether the low bits of `choice` pick `option`. The last option takes the numbers left over.
fn picks(aig: &mut Aig, choice: &[Lit], option: usize, options: usize) -> Lit {
    let number = Word::new(
        choice[..choice_bits(options)].to_vec(),
        crate::aig::Signedness::Unsigned,
    );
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
    let mut entered = vec![Lit::FALSE; automaton.states.len()];
    let moves = memory
        .was_in
        .iter()
        .map(|&(state, was_in)| (was_in, &automaton.state(state).successors));
    for (leaves, targets) in moves.chain([(begins, &automaton.initial)]) {
        for (option, target) in targets.iter().enumerate() {
            let taken = takes(aig, option, targets.len());
            let enters = aig.and(leaves, taken);
            entered[target.index()] = aig.or(entered[target.index()], enters);
        }
    }
    automaton
        .states
        .iter()
        .zip(entered)
        .map(|(state, entered)| aig.and(entered, state.label.holds))
        .collect()
}

pub(super) fn advance_all(
    aig: &mut Aig,
    automaton: &Automaton,
    begins: Lit,
    memory: &Memory,
) -> Vec<Lit> {
    advance(aig, automaton, begins, memory, |_, _, _| Lit::TRUE)
}

pub(super) fn accepts(aig: &mut Aig, automaton: &Automaton, now: &[Lit], aborted: Lit) -> Lit {
    let accepted = aig.any(
        automaton
            .states
            .iter()
            .zip(now)
            .filter(|(state, _)| state.accepting)
            .map(|(_, &is_in)| is_in),
    );
    aig.and(accepted, !aborted)
}

/// Remembers last cycle's states. A state without successors needs no remembering.
pub(super) struct Memory {
    encoding: Encoding,
    latches: Vec<Lit>,
    was_in: Vec<(StateId, Lit)>,
}

impl Memory {
    pub(super) fn new(aig: &mut Aig, automaton: &Automaton, encoding: Encoding) -> Memory {
        let states: Vec<StateId> = automaton
            .ids()
            .filter(|&id| !automaton.state(id).successors.is_empty())
            .collect();
        // In binary, 0 stands for no state and the others count from 1.
        let width = if encoding == Encoding::Binary {
            choice_bits(states.len() + 1)
        } else {
            states.len()
        };
        let latches: Vec<Lit> = (0..width).map(|_| aig.latch(Reset::Zero)).collect();
        let was_in = states
            .into_iter()
            .enumerate()
            .map(|(position, state)| match encoding {
                Encoding::Onehot => (state, latches[position]),
                Encoding::Binary => {
                    let bits = latches
                        .iter()
                        .enumerate()
                        .map(|(bit, latch)| latch.negate_if((position + 1) >> bit & 1 == 0));
                    (state, aig.all(bits))
                }
            });
        Memory {
            encoding,
            was_in: was_in.collect(),
            latches,
        }
    }

    /// Whether an attempt is under way.
    pub(super) fn is_busy(&self, aig: &mut Aig) -> Lit {
        aig.any(self.latches.iter().copied())
    }

    pub(super) fn forget_if(&mut self, aig: &mut Aig, condition: Lit) {
        self.was_in
            .iter_mut()
            .for_each(|(_, was_in)| *was_in = aig.and(*was_in, !condition));
    }

    pub(super) fn store(&self, aig: &mut Aig, now: &[Lit], cleared: Lit) {
        for (bit, &latch) in self.latches.iter().enumerate() {
            let set = match self.encoding {
                Encoding::Onehot => now[self.was_in[bit].0.index()],
                Encoding::Binary => {
                    let with_bit = self
                        .was_in
                        .iter()
                        .zip(1usize..)
                        .filter(|(_, number)| number >> bit & 1 == 1);
                    aig.any(with_bit.map(|((state, _), _)| now[state.index()]))
                }
            };
            let next = aig.and(set, !cleared);
            aig.set_next(latch, next);
        }
    }
}
