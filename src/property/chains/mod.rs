//! Long delays and repetitions as counters.
//!
//! `[*n]` of a Boolean is a *chain*: n states with one label, each entered only from the one
//! before, and each with the same ways out. If just one thread in it matters, its position can be a
//! number.

#[cfg(test)]
mod tests;

use super::automaton::{Automaton, StateId, predecessors};
use crate::aig::{Aig, Lit, Reset, Signedness, Word};

/// Below this the engines are quick with a latch for each state, and PDR prefers that to a counter.
/// `docs/performance.md` has the times.
pub const SHORTEST_COUNTED: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delays {
    /// A latch for each cycle.
    Chained,
    /// A counter for each long chain in which one thread is enough.
    Counted,
}

/// Makes the counters of one monitor, and remembers them.
pub struct Counters {
    delays: Delays,
    pub made: Vec<Counter>,
}

impl Counters {
    pub fn new(delays: Delays) -> Counters {
        Counters {
            delays,
            made: vec![],
        }
    }

    pub fn are_wanted(&self) -> bool {
        self.delays == Delays::Counted
    }

    pub fn may_serve(&self, automaton: &Automaton) -> bool {
        self.are_wanted() && automaton.states.len() >= SHORTEST_COUNTED
    }

    pub fn add(&mut self, aig: &mut Aig, positions: usize) -> Counter {
        let width = positions.next_power_of_two().ilog2();
        let latches: Vec<Lit> = (0..width).map(|_| aig.latch(Reset::Zero)).collect();
        let count = Word::new(latches.clone(), Signedness::Unsigned);
        let counter = Counter {
            is_full: aig.equal(&count, &(positions - 1).into()),
            latches,
            positions,
        };
        self.made.push(counter.clone());
        counter
    }
}

/// Those that share a monitor's latches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Threads {
    /// Any of them may be dropped, since the solver can pick another.
    OnePath,
    OneAttempt,
    AllAttempts,
}

/// Which of two threads in a chain keeps its counter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Speaker {
    Oldest,
    Newest,
}

pub struct Chain {
    pub states: Vec<StateId>,
    pub speaker: Speaker,
    pub counter: Counter,
}

impl Chain {
    /// The chains that lose nothing if only one of their threads is kept.
    pub fn all(
        aig: &mut Aig,
        automaton: &Automaton,
        threads: Threads,
        counters: &mut Counters,
    ) -> Vec<Chain> {
        if !counters.may_serve(automaton) {
            return vec![];
        }
        let links = Links::of(automaton);
        let is_punctual = punctual_states(automaton);
        let mut is_entry = vec![true; automaton.states.len()];
        for next in automaton.ids().filter_map(|id| links.next_alike(id)) {
            is_entry[next.index()] = false;
        }
        let mut chains = vec![];
        for entry in automaton.ids().filter(|id| is_entry[id.index()]) {
            let states = std::iter::successors(Some(entry), |&id| links.next_alike(id));
            let states: Vec<StateId> = states.collect();
            let is_window = links.next[states[states.len() - 1].index()].is_none();
            let speaker = match threads {
                _ if states.len() < SHORTEST_COUNTED => continue,
                Threads::OnePath => Speaker::Oldest,
                Threads::OneAttempt if is_punctual[entry.index()] => Speaker::Oldest,
                // In a window, the latest thread can do all that the others can, and for longer.
                _ if is_window => Speaker::Newest,
                _ => continue,
            };
            let counter = counters.add(aig, states.len());
            chains.push(Chain {
                states,
                speaker,
                counter,
            });
        }
        chains
    }

    pub fn entry(&self) -> StateId {
        self.states[0]
    }

    pub fn second(&self) -> StateId {
        self.states[1]
    }

    pub fn last(&self) -> StateId {
        self.states[self.states.len() - 1]
    }
}

struct Links<'a> {
    automaton: &'a Automaton,
    /// For each state, a successor with the same label that is entered in no other way.
    next: Vec<Option<StateId>>,
}

impl<'a> Links<'a> {
    fn of(automaton: &'a Automaton) -> Links<'a> {
        let mut ways_in: Vec<usize> = predecessors(&automaton.states)
            .iter()
            .map(Vec::len)
            .collect();
        for id in &automaton.initial {
            ways_in[id.index()] += 1;
        }
        let mut next = vec![];
        for state in &automaton.states {
            next.push(state.successors.iter().copied().find(|&id| {
                ways_in[id.index()] == 1 && automaton.state(id).label.holds == state.label.holds
            }));
        }
        Links { automaton, next }
    }

    /// The next link, if it also has the same ways out.
    fn next_alike(&self, id: StateId) -> Option<StateId> {
        let next = self.next[id.index()]?;
        let accepts = |id| self.automaton.state(id).accepting;
        (accepts(id) == accepts(next) && self.exits(id).eq(self.exits(next))).then_some(next)
    }

    fn exits(&self, id: StateId) -> impl Iterator<Item = StateId> {
        let successors = self.automaton.state(id).successors.iter().copied();
        successors.filter(move |&successor| Some(successor) != self.next[id.index()])
    }
}

/// Marks the states that an attempt can be in at just one age.
fn punctual_states(automaton: &Automaton) -> Vec<bool> {
    #[derive(Clone, Copy, PartialEq, Eq)]
    enum Age {
        Unreached,
        Exactly(usize),
        Several,
    }
    let mut ages = vec![Age::Unreached; automaton.states.len()];
    let initial = automaton.initial.iter();
    let mut arrivals: Vec<(StateId, Age)> = initial.map(|&id| (id, Age::Exactly(0))).collect();
    while let Some((id, arriving)) = arrivals.pop() {
        let known = ages[id.index()];
        if known == arriving || known == Age::Several {
            continue;
        }
        let (age, next) = match (known, arriving) {
            (Age::Unreached, Age::Exactly(age)) => (arriving, Age::Exactly(age + 1)),
            _ => (Age::Several, Age::Several),
        };
        ages[id.index()] = age;
        arrivals.extend(automaton.state(id).successors.iter().map(|&id| (id, next)));
    }
    ages.into_iter().map(|age| age != Age::Several).collect()
}

/// A position in a chain. It is 0 while the chain is empty, which keeps proofs short.
#[derive(Clone, Debug)]
pub struct Counter {
    pub latches: Vec<Lit>,
    pub positions: usize,
    /// It is at the last position.
    pub is_full: Lit,
}

impl Counter {
    pub fn count(&self) -> Word {
        Word::new(self.latches.clone(), Signedness::Unsigned)
    }

    /// Follows a thread that `enters` the chain in this cycle, or one that `goes_on` in it.
    pub fn store(&self, aig: &mut Aig, speaker: Speaker, enters: Lit, goes_on: Lit) {
        let advances = match speaker {
            Speaker::Oldest => goes_on,
            Speaker::Newest => aig.and(goes_on, !enters),
        };
        let next = aig.add(&self.count(), &Lit::TRUE.into());
        for (bit, &latch) in self.latches.iter().enumerate() {
            let next = aig.and(advances, next.bit(bit));
            aig.set_next(latch, next);
        }
    }
}
