//! The derived sequence operators (F.3.4.2).

use super::primitives::{Basic, Formulas, SequenceId};
use super::threads::Matcher;
use super::word::{UNASSIGNED, Word};
use crate::random_sva::tree::{Boolean, Clock, Combination, Range, Sequence, Strength};

const ANY_NUMBER: Range = (0, None);

impl Formulas {
    pub fn sequence(&mut self, sequence: &Sequence) -> SequenceId {
        match sequence {
            Sequence::Boolean(boolean) => self.cycle(boolean),
            Sequence::Delay(None, range, right) => {
                let wait = self.cycles(&Boolean::TRUE, *range);
                let right = self.sequence(right);
                self.then(wait, right)
            }
            Sequence::Delay(Some(left), range, right) => {
                let (left, right) = (self.sequence(left), self.sequence(right));
                self.delayed(left, *range, right)
            }
            Sequence::Repeat(body, range) => {
                let body = self.sequence(body);
                self.repeated(body, *range)
            }
            Sequence::Goto(event, range) => self.goto(event, *range),
            Sequence::Scattered(event, range) => {
                let events = self.goto(event, *range);
                let rest = self.cycles(&event.clone().negated(), ANY_NUMBER);
                self.then(events, rest)
            }
            Sequence::Combined(combination, left, right) => {
                let (left, right) = (self.sequence(left), self.sequence(right));
                self.combined(*combination, left, right)
            }
            Sequence::Throughout(condition, body) => {
                let condition = self.cycles(condition, ANY_NUMBER);
                let body = self.sequence(body);
                self.basic(Basic::Intersect(condition, body))
            }
            Sequence::FirstMatch(body) => {
                let body = self.sequence(body);
                self.basic(Basic::FirstMatch(body))
            }
            Sequence::Assign(body, assignments) => {
                let mut whole = self.sequence(body);
                for (local, value) in assignments {
                    let sample = self.basic(Basic::Sample(*local, value.clone()));
                    whole = self.basic(Basic::Fused(whole, sample));
                }
                whole
            }
            // No two declarations share a local, so none hides another.
            Sequence::Named(_, body) | Sequence::Argument(body) => self.sequence(body),
        }
    }

    pub fn cycle(&mut self, boolean: &Boolean) -> SequenceId {
        let boolean = self.boolean(boolean);
        self.basic(Basic::Boolean(boolean))
    }

    fn cycles(&mut self, boolean: &Boolean, range: Range) -> SequenceId {
        let once = self.cycle(boolean);
        self.repeated(once, range)
    }

    pub fn then(&mut self, left: SequenceId, right: SequenceId) -> SequenceId {
        self.basic(Basic::Then(left, right))
    }

    fn repeated(&mut self, body: SequenceId, (fewest, most): Range) -> SequenceId {
        let empty = self.basic(Basic::Empty);
        let mut rest = empty;
        if most.is_none() {
            let some = self.basic(Basic::Repeated(body));
            rest = self.basic(Basic::Or(empty, some));
        }
        for _ in fewest..most.unwrap_or(fewest) {
            let more = self.then(body, rest);
            rest = self.basic(Basic::Or(empty, more));
        }
        for _ in 0..fewest {
            rest = self.then(body, rest);
        }
        rest
    }

    fn delayed(&mut self, left: SequenceId, range: Range, right: SequenceId) -> SequenceId {
        match range {
            (0, Some(0)) => self.basic(Basic::Fused(left, right)),
            (0, most) => {
                let at_once = self.basic(Basic::Fused(left, right));
                let later = self.delayed(left, (1, most), right);
                self.basic(Basic::Or(at_once, later))
            }
            (fewest, most) => {
                let between = (fewest - 1, most.map(|most| most - 1));
                let wait = self.cycles(&Boolean::TRUE, between);
                let rest = self.then(wait, right);
                self.then(left, rest)
            }
        }
    }

    pub fn goto(&mut self, event: &Boolean, range: Range) -> SequenceId {
        let wait = self.cycles(&event.clone().negated(), ANY_NUMBER);
        let event = self.cycle(event);
        let once = self.then(wait, event);
        self.repeated(once, range)
    }

    fn combined(&mut self, how: Combination, left: SequenceId, right: SequenceId) -> SequenceId {
        let anything = self.cycles(&Boolean::TRUE, ANY_NUMBER);
        let padded_left = self.then(left, anything);
        let whole = match how {
            Combination::Or => Basic::Or(left, right),
            Combination::Intersect => Basic::Intersect(left, right),
            Combination::Within => Basic::Intersect(self.then(anything, padded_left), right),
            Combination::And => {
                let padded_right = self.then(right, anything);
                let right_ends = self.basic(Basic::Intersect(padded_left, right));
                let left_ends = self.basic(Basic::Intersect(left, padded_right));
                Basic::Or(right_ends, left_ends)
            }
        };
        self.basic(whole)
    }
}

/// Which matches a sequence admits. That decides where it may stand (16.12.22).
pub struct Lengths {
    pub may_be_empty: bool,
    pub may_take_time: bool,
}

impl Lengths {
    pub fn of(sequence: &Sequence) -> Lengths {
        let any_word = Word {
            letters: vec![0],
            repeat_from: 0,
        };
        let clock = Clock {
            edge: None,
            gate: None,
        };
        let mut formulas = Formulas::new(&any_word, &clock, Strength::Weak);
        let sequence = formulas.sequence(sequence);
        let mut matcher = Matcher::new(&formulas);
        let threads = matcher.begin(sequence, UNASSIGNED);
        Lengths {
            may_be_empty: !matcher.matches(&threads).is_empty(),
            may_take_time: matcher.may_yet_match(&threads),
        }
    }
}
