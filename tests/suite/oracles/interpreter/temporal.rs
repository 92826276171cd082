//! When one attempt of a directive fails or matches.

use std::collections::BTreeSet;

use crate::oracles::programs::tree::{Expr, Property, Sequence};

/// A finite run, as one attempt sees it.
pub struct View<'a> {
    pub cycles: usize,
    pub holds: &'a mut dyn FnMut(&Expr, usize) -> bool,
}

#[derive(Default)]
pub struct Matches {
    /// The cycles in which a match ends, in order.
    pub ends: Vec<usize>,
    /// The cycle in which the last alternative dies.
    death: Option<usize>,
}

impl View<'_> {
    pub fn matches(&mut self, sequence: &Sequence, start: usize) -> Matches {
        let mut matches = Matches::default();
        // The terms that may match next.
        let mut waiting = BTreeSet::from([0]);
        for cycle in start..self.cycles {
            let mut next = BTreeSet::new();
            while let Some(position) = waiting.pop_first() {
                let term = &sequence[position];
                if term.is_starred {
                    waiting.insert(position + 1);
                }
                if (self.holds)(&term.boolean, cycle) {
                    next.insert(position + usize::from(!term.is_starred));
                }
            }
            if next.remove(&sequence.len()) {
                matches.ends.push(cycle);
            }
            if next.is_empty() {
                matches.death = Some(cycle);
                break;
            }
            waiting = next;
        }
        matches
    }

    /// The first cycle in which `property`, from `start`, has failed.
    pub fn failure(&mut self, property: &Property, start: usize) -> Option<usize> {
        if start >= self.cycles {
            return None;
        }
        let mut rest = start..self.cycles;
        match property {
            Property::Boolean(test) => (!(self.holds)(test, start)).then_some(start),
            Property::Next(cycles, then) => self.failure(then, start + cycles),
            Property::Implies(test, then) if (self.holds)(test, start) => self.failure(then, start),
            Property::Implies(..) => None,
            Property::Follows(sequence, then) => {
                let ends = self.matches(sequence, start).ends;
                ends.iter()
                    .filter_map(|end| self.failure(then, end + 1))
                    .min()
            }
            Property::Matches(sequence) => {
                let matches = self.matches(sequence, start);
                matches.death.filter(|_| matches.ends.is_empty())
            }
            Property::Never(sequence) => rest
                .flat_map(|cycle| self.matches(sequence, cycle).ends)
                .min(),
            Property::Until(hold, end) => {
                let mut holds = |test, cycle| (self.holds)(test, cycle);
                let last = rest.find(|&cycle| holds(end, cycle) || !holds(hold, cycle))?;
                (!holds(end, last)).then_some(last)
            }
            Property::Always(inner) => rest.filter_map(|cycle| self.failure(inner, cycle)).min(),
        }
    }
}
