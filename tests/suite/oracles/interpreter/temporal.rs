//! When one attempt of a directive fails or matches.

use std::collections::BTreeSet;

use crate::oracles::formulas::{self, Letter, Sere};
use crate::oracles::programs::directives::{Property, Sequence, Standard};
use crate::oracles::programs::tree::Expr;
use crate::oracles::psl::Run;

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

/// The first `known` letters, followed by any.
fn prefix(letters: &[Letter], known: usize) -> Run<'_> {
    Run {
        letters,
        repeat_from: 0,
        known: Some(known),
    }
}

impl View<'_> {
    /// The values of `booleans` in each cycle from `start`.
    fn letters(&mut self, booleans: &[Expr], start: usize) -> Vec<Letter> {
        let mut letters = vec![0; self.cycles - start];
        for (letter, cycle) in letters.iter_mut().zip(start..) {
            for (bit, boolean) in booleans.iter().enumerate() {
                *letter |= Letter::from((self.holds)(boolean, cycle)) << bit;
            }
        }
        letters
    }

    pub fn first_standard_match(
        &mut self,
        sequence: &Standard<Sere>,
        start: usize,
    ) -> Option<usize> {
        let letters = self.letters(&sequence.booleans, start);
        let ends = prefix(&letters, letters.len()).match_ends(&sequence.formula, 0);
        ends.first().map(|end| start + end)
    }

    fn standard_failure(
        &mut self,
        property: &Standard<formulas::Property>,
        start: usize,
    ) -> Option<usize> {
        let letters = self.letters(&property.booleans, start);
        let survives =
            |cycle: &usize| prefix(&letters, cycle + 1 - start).holds(&property.formula, 0);
        // What has failed stays so, and the definitions are slow.
        let cycles = Vec::from_iter(start..self.cycles);
        cycles.get(cycles.partition_point(survives)).copied()
    }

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
            Property::Standard(property) => self.standard_failure(property, start),
            Property::Spelt(_, meaning) => self.failure(meaning, start),
            Property::Always(inner) => rest.filter_map(|cycle| self.failure(inner, cycle)).min(),
        }
    }
}
