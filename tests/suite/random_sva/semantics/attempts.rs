//! What a directive says of one run.
//!
//! A cover is taken as the assertion that no attempt succeeds non-vacuously, so it "fails" where it
//! is reached.

use super::primitives::{Formulas, PropertyId};
use super::satisfaction::{Judge, Suffix, Tail};
use super::word::{UNASSIGNED, Word};
use crate::random_sva::tree::{Abort, Directive, Start, Strength};

pub struct Attempts {
    formulas: Formulas,
    /// What each attempt must satisfy.
    property: PropertyId,
    start: Start,
    /// How much later than its letter a tick is reported: an edge follows the step that it samples.
    lag: usize,
}

impl Attempts {
    pub fn new(directive: &Directive, word: &Word) -> Attempts {
        let strength = if directive.is_cover() {
            Strength::Strong
        } else {
            Strength::Weak
        };
        let mut formulas = Formulas::new(word, &directive.clock, strength);
        let mut property = formulas.property(&directive.property);
        if directive.is_cover() {
            let nonvacuous = formulas.nonvacuous(&directive.property);
            let success = formulas.and(property, nonvacuous);
            property = formulas.not(success);
        }
        // An attempt that is disabled does not fail, and nothing else is asked here.
        if let Some(condition) = &directive.disable {
            property = formulas.aborted(Abort::Accept, condition, property);
        }
        let start = match &directive.start {
            Start::Procedural(condition) => Start::Procedural(formulas.boolean(condition)),
            other => other.clone(),
        };
        Attempts {
            formulas,
            property,
            start,
            lag: usize::from(directive.clock.edge.is_some()),
        }
    }

    fn starts_at(&self, letter: usize) -> bool {
        let place = self.formulas.word.place(letter);
        let ticks = |letter| self.formulas.ticks(self.formulas.word.place(letter));
        ticks(letter)
            && match &self.start {
                Start::Always => true,
                Start::Initial => !(0..letter).any(ticks),
                Start::Procedural(condition) => self.formulas.is(condition, place),
            }
    }

    /// `by` is a cycle, or the whole run.
    fn fails(&self, judge: &mut Judge, start: usize, by: Option<usize>) -> bool {
        let known = |cycle: usize| (cycle + 1).saturating_sub(start + self.lag);
        let word = Suffix {
            place: self.formulas.word.place(start),
            cut: by.map(|cycle| (known(cycle), Tail::Top)),
        };
        self.starts_at(start) && !judge.holds(self.property, word, UNASSIGNED)
    }

    /// An attempt that starts on a later round of the loop repeats one of these.
    fn any_fails(&self, judge: &mut Judge, by: Option<usize>) -> bool {
        (0..self.formulas.word.letters.len()).any(|start| self.fails(judge, start, by))
    }

    pub fn hold(&self) -> bool {
        !self.any_fails(&mut Judge::new(&self.formulas), None)
    }

    pub fn have_failed_by(&self, cycle: usize) -> bool {
        self.any_fails(&mut Judge::new(&self.formulas), Some(cycle))
    }

    /// Whether an attempt samples `start` first, and fails `by` a cycle or on the whole run.
    /// An `always` starts attempts of its own, so with one, an earlier attempt may be the cause.
    pub fn may_be_blamed(&self, start: usize, by: Option<usize>) -> bool {
        let mut judge = Judge::new(&self.formulas);
        let earliest = if self.formulas.has_always { 0 } else { start };
        (earliest..=start).any(|start| self.fails(&mut judge, start, by))
    }

    /// The cycle below `bound` in which the first attempt fails for good.
    pub fn failing_cycle(&self, bound: usize) -> Option<usize> {
        let mut judge = Judge::new(&self.formulas);
        if !self.any_fails(&mut judge, None) {
            return None;
        }
        let cycles = Vec::from_iter(0..bound);
        let first = cycles.partition_point(|&cycle| !self.any_fails(&mut judge, Some(cycle)));
        cycles.get(first).copied()
    }
}
