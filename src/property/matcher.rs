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
use crate::aig::{Aig, Lit, Reset, Signedness, Word};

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

    let mut memory = Memory::new(aig, automaton, encoding);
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
    let memory = Memory::new(aig, automaton, Encoding::Onehot);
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
    for &(state, was_in) in &memory.was_in {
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

/// Remembers last cycle's states. A state without successors needs no remembering.
pub(super) struct Memory {
    encoding: Encoding,
    latches: Vec<Lit>,
    /// The states that are remembered, each with whether the latches name it.
    was_in: Vec<(StateId, Lit)>,
}

impl Memory {
    pub(super) fn new(aig: &mut Aig, automaton: &Automaton, encoding: Encoding) -> Memory {
        // A state that cannot lead to a match would keep a dead attempt alive.
        debug_assert!(automaton.is_trim());
        let goes_on = |&id: &StateId| !automaton.state(id).successors.is_empty();
        let states: Vec<StateId> = automaton.ids().filter(goes_on).collect();
        let width = match encoding {
            Encoding::Onehot => states.len(),
            Encoding::Binary => choice_bits(states.len() + 1),
        };
        let latches: Vec<Lit> = (0..width).map(|_| aig.latch(Reset::Zero)).collect();

        let mut was_in = vec![];
        for (position, state) in states.into_iter().enumerate() {
            let is_named = match encoding {
                Encoding::Onehot => latches[position],
                Encoding::Binary => {
                    let agrees = |bit: usize| latches[bit].negate_if(!code_has(position, bit));
                    aig.all((0..width).map(agrees))
                }
            };
            was_in.push((state, is_named));
        }
        Memory {
            encoding,
            latches,
            was_in,
        }
    }

    /// Whether an attempt is under way.
    pub(super) fn is_busy(&self, aig: &mut Aig) -> Lit {
        aig.any(self.latches.iter().copied())
    }

    pub(super) fn forget_if(&mut self, aig: &mut Aig, condition: Lit) {
        for (_, was_in) in &mut self.was_in {
            *was_in = aig.and(*was_in, !condition);
        }
    }

    /// Remembers the states that the automaton is in `now`, unless they are `cleared`.
    pub(super) fn store(&self, aig: &mut Aig, now: &[Lit], cleared: Lit) {
        let is_in = |position: usize| {
            let (state, _) = self.was_in[position];
            now[state.index()]
        };
        for (bit, &latch) in self.latches.iter().enumerate() {
            let set = match self.encoding {
                Encoding::Onehot => is_in(bit),
                Encoding::Binary => {
                    let with_bit =
                        (0..self.was_in.len()).filter(|&position| code_has(position, bit));
                    aig.any(with_bit.map(is_in))
                }
            };
            let next = aig.and(set, !cleared);
            aig.set_next(latch, next);
        }
    }
}

/// A bit of the binary code of the remembered state at `position`. The code 0 stands for no state.
fn code_has(position: usize, bit: usize) -> bool {
    ((position + 1) >> bit) & 1 == 1
}
