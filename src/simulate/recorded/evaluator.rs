//! Computes every node in a block of 64 cycles at once, with a cycle in each lane.
//!
//! A latch is its next value, moved up one lane. Recorded values break nearly all loops through
//! latches, so one pass settles most of the circuit. What is left, such as a monitor with a loop, is
//! computed again until nothing changes. Each such pass settles at least one more cycle.

use std::ops::Range;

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
    /// The positions whose nodes come no later than one that they read, in ascending order.
    early: Vec<usize>,
    /// The stretches of the order that hold the loops which no recorded value breaks.
    loops: Vec<Range<usize>>,
    /// The positions whose nodes must be computed again.
    stale: Positions,
    most_passes: usize,
    pub values: VarMap<Planes>,
}

pub fn planes(values: &VarMap<Planes>, lit: Lit) -> Planes {
    values[lit.var()].negate_if(lit.is_negated())
}

/// A set, with a bit for each member.
struct Positions(Vec<u64>);

impl Positions {
    fn insert(&mut self, position: usize) {
        self.0[position / 64] |= 1 << (position % 64);
    }

    /// Takes out the least in `range`.
    fn take_first(&mut self, mut range: Range<usize>) -> Option<usize> {
        while !range.is_empty() {
            let ahead = self.0[range.start / 64] >> (range.start % 64);
            if ahead == 0 {
                range.start = (range.start + 1).next_multiple_of(64);
                continue;
            }
            let position = range.start + ahead.trailing_zeros() as usize;
            if position >= range.end {
                break;
            }
            self.0[position / 64] ^= 1 << (position % 64);
            return Some(position);
        }
        None
    }
}

impl Evaluator {
    pub fn new(wiring: Wiring) -> Evaluator {
        let order = wiring.order();
        let mut positions = VarMap::filled(order.len(), 0);
        for (position, &var) in order.iter().enumerate() {
            positions[var] = position;
        }
        let mut readers = VarMap::filled(order.len(), vec![]);
        let mut early = vec![];
        let mut loops: Vec<Range<usize>> = vec![];
        // Each early node that is no latch may cost one more pass for each cycle.
        let mut passes_per_cycle = 1;
        for (position, &var) in order.iter().enumerate() {
            let rule = wiring.rules[var];
            for read in rule.reads().into_iter().flatten() {
                readers[read].push(position as u32);
                if positions[read] < position {
                    continue;
                }
                early.push(position);
                passes_per_cycle += usize::from(!matches!(rule, Rule::Latch { .. }));
                let end = positions[read] + 1;
                match loops.last_mut() {
                    _ if wiring.feeds[var].is_some() => {}
                    Some(last) if position < last.end => last.end = last.end.max(end),
                    _ => loops.push(position..end),
                }
            }
        }
        Evaluator {
            wiring,
            readers,
            early,
            loops,
            stale: Positions(vec![0; order.len().div_ceil(64)]),
            most_passes: (BLOCK + 1) * passes_per_cycle,
            values: VarMap::filled(order.len(), Planes::default()),
            order,
        }
    }

    pub fn evaluate(&mut self, given: Given) {
        // A loop is settled before what reads it is computed, so that this need not follow each pass.
        let mut done = 0;
        for position in 0..self.loops.len() {
            let stretch = self.loops[position].clone();
            self.compute(done..stretch.end, &given);
            done = stretch.end;
            self.settle(stretch, &given);
        }
        self.compute(done..self.order.len(), &given);
        // Where a recorded value is `x`, the computed one is known only now.
        self.stale.0.fill(0);
        self.settle(0..self.order.len(), &given);
    }

    fn compute(&mut self, stretch: Range<usize>, given: &Given) {
        for &var in &self.order[stretch] {
            self.values[var] = self.value(var, given);
        }
    }

    /// Gates may form a loop that is never closed, as in a clock gate. A doubt could go round that
    /// for ever, so the passes are counted.
    fn settle(&mut self, stretch: Range<usize>, given: &Given) {
        let count_before = |end: usize| self.early.partition_point(|&early| early < end);
        for &position in &self.early[count_before(stretch.start)..count_before(stretch.end)] {
            self.stale.insert(position);
        }
        for _ in 0..self.most_passes {
            if !self.refresh(stretch.clone(), given) {
                break;
            }
        }
    }

    /// One pass over the stale nodes of a stretch. Tells whether any has changed.
    fn refresh(&mut self, mut ahead: Range<usize>, given: &Given) -> bool {
        let mut has_changed = false;
        while let Some(position) = self.stale.take_first(ahead.clone()) {
            ahead.start = position + 1;
            let var = self.order[position];
            let value = self.value(var, given);
            if std::mem::replace(&mut self.values[var], value) != value {
                has_changed = true;
                for &reader in &self.readers[var] {
                    self.stale.insert(reader as usize);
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
