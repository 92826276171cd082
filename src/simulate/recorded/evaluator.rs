//! Computes every node in a block of 64 cycles at once, with a cycle in each lane.
//!
//! A latch is its next value, moved up one lane. Recorded values break nearly all loops through
//! latches, so one pass settles most of the circuit. What is left, such as a monitor with a loop, is
//! computed again until nothing changes. Each such pass settles at least one more cycle.

use super::order::{Owner, Rule, Wiring};
use super::planes::{BLOCK, Planes};
use crate::aig::sim::Lanes;
use crate::aig::{Lit, Var, VarMap};

/// What a block's values follow from.
#[derive(Clone, Copy)]
pub struct Given<'a> {
    /// By slot.
    pub recorded: &'a [Planes],
    /// The values of the block before.
    pub earlier: &'a VarMap<Planes>,
    /// Cycle 0, if it is in this block.
    pub first: Lanes,
    /// The cycles in which nothing is known of the design's state.
    pub forgotten: Lanes,
    /// Those in which the monitors have their first state.
    pub restarted: Lanes,
}

pub struct Evaluator {
    pub wiring: Wiring,
    order: Vec<Var>,
    /// For each node, the positions in the order of those that read it.
    readers: VarMap<Vec<u32>>,
    /// A bit for each position whose node comes no later than one that it reads.
    early: Vec<u64>,
    /// A bit for each position whose node must be computed again.
    stale: Vec<u64>,
    most_passes: usize,
    pub values: VarMap<Planes>,
}

pub fn planes(values: &VarMap<Planes>, lit: Lit) -> Planes {
    values[lit.var()].negate_if(lit.is_negated())
}

fn mark(bits: &mut [u64], position: usize) {
    bits[position / 64] |= 1 << (position % 64);
}

impl Evaluator {
    pub fn new(wiring: Wiring) -> Evaluator {
        let order = wiring.order();
        let mut readers = VarMap::filled(order.len(), vec![]);
        let mut is_placed = VarMap::filled(order.len(), false);
        let mut early = vec![0; order.len().div_ceil(64)];
        // Gates may form a loop that is never closed, as in a clock gate.
        let mut loops_of_gates = 0;
        for (position, &var) in order.iter().enumerate() {
            let rule = wiring.rules[var];
            for read in rule.reads().into_iter().flatten() {
                readers[read].push(position as u32);
                if !is_placed[read] {
                    mark(&mut early, position);
                    loops_of_gates += usize::from(!matches!(rule, Rule::Latch { .. }));
                }
            }
            is_placed[var] = true;
        }
        Evaluator {
            wiring,
            readers,
            stale: vec![0; early.len()],
            early,
            most_passes: (BLOCK + 1) * (loops_of_gates + 1),
            values: VarMap::filled(order.len(), Planes::default()),
            order,
        }
    }

    pub fn evaluate(&mut self, given: Given) {
        for &var in &self.order {
            self.values[var] = self.value(var, &given);
        }
        self.stale.copy_from_slice(&self.early);
        for _ in 0..self.most_passes {
            if !self.refresh(&given) {
                break;
            }
        }
    }

    /// One pass over the stale nodes. Tells whether any has changed.
    fn refresh(&mut self, given: &Given) -> bool {
        let mut has_changed = false;
        for word in 0..self.stale.len() {
            // A node that turns stale behind this pass waits for the next.
            let mut ahead = u64::MAX;
            while self.stale[word] & ahead != 0 {
                let bit = (self.stale[word] & ahead).trailing_zeros();
                self.stale[word] ^= 1 << bit;
                ahead = u64::MAX.unbounded_shl(bit + 1);
                let var = self.order[word * 64 + bit as usize];
                let value = self.value(var, given);
                if std::mem::replace(&mut self.values[var], value) != value {
                    has_changed = true;
                    for &reader in &self.readers[var] {
                        mark(&mut self.stale, reader as usize);
                    }
                }
            }
        }
        has_changed
    }

    /// In place of an `x` it takes the computed value, so that signals still agree with each other.
    fn value(&self, var: Var, given: &Given) -> Planes {
        let computed = self.computed(var, given);
        let Some(feed) = self.wiring.feeds[var] else {
            return computed;
        };
        let recorded = given.recorded[feed.slot.0].negate_if(feed.is_negated);
        Planes {
            doubt: recorded.doubt,
            ..recorded.overlaid(recorded.doubt, computed)
        }
    }

    /// What the circuit makes of `var`, whatever is recorded for it.
    pub fn computed(&self, var: Var, given: &Given) -> Planes {
        let now = |lit: Lit| planes(&self.values, lit);
        match self.wiring.rules[var] {
            Rule::False => Planes::certain(false),
            Rule::And(left, right) => now(left).and(now(right)),
            Rule::Free => Planes::UNKNOWN,
            Rule::Tapped(source) => now(source),
            Rule::Probe(watched) => {
                let doubt = self.values[watched].doubt;
                match self.wiring.feeds[watched] {
                    Some(_) => Planes {
                        value: doubt,
                        doubt: 0,
                    },
                    None => Planes { value: 0, doubt },
                }
            }
            Rule::Latch { next, reset, owner } => {
                let held = now(next).delayed(planes(given.earlier, next));
                let initial = reset.value().map_or(Planes::UNKNOWN, Planes::certain);
                if owner == Owner::Monitor {
                    return held.overlaid(given.restarted, initial);
                }
                let mut state = held.overlaid(given.first, initial);
                state.doubt |= given.forgotten;
                state
            }
        }
    }
}
