//! The latches that remember in which states an automaton was in the last cycle.

use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::{Automaton, StateId};
use super::chains::Chain;
use crate::aig::{Aig, Lit, Reset};

/// How a monitor with free inputs stores its state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Encoding {
    /// One latch for each state
    #[default]
    Onehot,
    /// The state's number, in as few latches as it needs
    Binary,
}

/// The free inputs that pick one of `options`.
pub fn choice_bits(options: usize) -> usize {
    options.next_power_of_two().ilog2() as usize
}

/// A state without successors needs no remembering, and a chain is remembered as one state.
pub(super) struct Memory {
    encoding: Encoding,
    latches: Vec<Lit>,
    places: Vec<Place>,
    /// States, each with whether its successors are on offer.
    was_in: Vec<(StateId, Lit)>,
}

enum Place {
    State(StateId),
    Chain(Chain),
}

impl Memory {
    pub fn new(
        aig: &mut Aig,
        automaton: &Automaton,
        encoding: Encoding,
        chains: Vec<Chain>,
    ) -> Memory {
        // A state that cannot lead to a match would keep a dead attempt alive.
        debug_assert!(automaton.is_trim());
        let links = chains.iter().flat_map(|chain| &chain.states);
        let is_link: FxHashSet<StateId> = links.copied().collect();
        let by_entry = chains.into_iter().map(|chain| (chain.entry(), chain));
        let mut by_entry: FxHashMap<StateId, Chain> = by_entry.collect();
        let mut places = vec![];
        for id in automaton.ids() {
            if let Some(chain) = by_entry.remove(&id) {
                places.push(Place::Chain(chain));
            } else if !is_link.contains(&id) && !automaton.state(id).successors.is_empty() {
                places.push(Place::State(id));
            }
        }
        let width = match encoding {
            Encoding::Onehot => places.len(),
            Encoding::Binary => choice_bits(places.len() + 1),
        };
        let latches: Vec<Lit> = (0..width).map(|_| aig.latch(Reset::Zero)).collect();

        let mut was_in = vec![];
        for (position, place) in places.iter().enumerate() {
            let is_named = match encoding {
                Encoding::Onehot => latches[position],
                Encoding::Binary => {
                    let agrees = |bit: usize| latches[bit].negate_if(!code_has(position, bit));
                    aig.all((0..width).map(agrees))
                }
            };
            match place {
                Place::State(id) => was_in.push((*id, is_named)),
                // Its entry stands for all links but the last.
                Place::Chain(chain) => was_in.extend([
                    (chain.entry(), aig.and(is_named, !chain.counter.is_full)),
                    (chain.last(), aig.and(is_named, chain.counter.is_full)),
                ]),
            }
        }
        Memory {
            encoding,
            latches,
            places,
            was_in,
        }
    }

    pub fn was_in(&self) -> &[(StateId, Lit)] {
        &self.was_in
    }

    /// Whether an attempt is under way.
    pub fn is_busy(&self, aig: &mut Aig) -> Lit {
        aig.any(self.latches.iter().copied())
    }

    pub fn forget_if(&mut self, aig: &mut Aig, condition: Lit) {
        for (_, was_in) in &mut self.was_in {
            *was_in = aig.and(*was_in, !condition);
        }
    }

    /// Remembers the states that the automaton is in `now`, unless they are `cleared`.
    pub fn store(&self, aig: &mut Aig, now: &[Lit], cleared: Lit) {
        let mut is_in = vec![];
        for place in &self.places {
            is_in.push(match place {
                Place::State(id) => now[id.index()],
                Place::Chain(chain) => {
                    let (enters, goes_on) =
                        (now[chain.entry().index()], now[chain.second().index()]);
                    let stays = aig.and(goes_on, !cleared);
                    chain.counter.store(aig, chain.speaker, enters, stays);
                    aig.or(enters, goes_on)
                }
            });
        }
        for (bit, &latch) in self.latches.iter().enumerate() {
            let set = match self.encoding {
                Encoding::Onehot => is_in[bit],
                Encoding::Binary => {
                    let with_bit = (0..is_in.len()).filter(|&position| code_has(position, bit));
                    aig.any(with_bit.map(|position| is_in[position]))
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
