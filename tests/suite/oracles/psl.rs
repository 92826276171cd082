//! The definitions of IEEE 1850, evaluated on a known run.
//!
//! A property has failed within a prefix if it does not hold on that prefix followed by ⊤, the
//! letter that satisfies every Boolean. The left side of an implication reads ⊥ there, which
//! satisfies none. On such a prefix, sequences are matched by their definitions; on an endless run,
//! by residuals.

use std::collections::BTreeSet;

use super::formulas::{Boolean, Letter, Property, Range, Sere};
use super::residuals::{Fate, fate};

/// How far ahead a Boolean is looked for. That is many times round the loops of the tests.
const HORIZON: usize = 64;

/// An endless run, which goes on from `repeat_from` after its last letter.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub letters: &'a [Letter],
    pub repeat_from: usize,
    /// From this cycle on, the letters are ⊤.
    pub known: Option<usize>,
}

/// For each start, a bit for each position just past the end of a match.
type Matches = Vec<u128>;

fn positions(set: u128) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(set), |set| Some(set & set.wrapping_sub(1)))
        .take_while(|&set| set != 0)
        .map(|set| set.trailing_zeros() as usize)
}

fn then(left: &Matches, right: &Matches) -> Matches {
    left.iter()
        .map(|&ends| positions(ends).fold(0, |all, middle| all | right[middle]))
        .collect()
}

fn either(left: &Matches, right: &Matches) -> Matches {
    left.iter()
        .zip(right)
        .map(|(left, right)| left | right)
        .collect()
}

fn both(left: &Matches, right: &Matches) -> Matches {
    left.iter()
        .zip(right)
        .map(|(left, right)| left & right)
        .collect()
}

fn repeated(once: &Matches, (fewest, most): Range) -> Matches {
    let empty: Matches = (0..128).map(|start| 1 << start).collect();
    let mut optional = empty.clone();
    match most {
        Some(most) => {
            (fewest..most).for_each(|_| optional = either(&empty, &then(once, &optional)))
        }
        None => (0..128).rev().for_each(|start| {
            optional[start] =
                positions(once[start]).fold(1 << start, |all, middle| all | optional[middle])
        }),
    }
    (0..fewest).fold(optional, |rest, _| then(once, &rest))
}

/// `word` has `None` for ⊤.
fn matches(sere: &Sere, word: &[Option<Letter>; 127]) -> Matches {
    let cycle = |table: u8| -> Matches {
        (0..128)
            .map(|start| {
                if word
                    .get(start)
                    .is_some_and(|letter| letter.is_none_or(|letter| table >> letter & 1 == 1))
                {
                    2 << start
                } else {
                    0
                }
            })
            .collect()
    };
    let star = |table: u8| repeated(&cycle(table), (0, None));
    let goto = |event: &Boolean, range: Range| {
        repeated(&then(&star(!event.table), &cycle(event.table)), range)
    };
    match sere {
        Sere::Boolean(boolean) => cycle(boolean.table),
        Sere::Repeat(body, range) => repeated(&matches(body, word), *range),
        Sere::Goto(event, range) => goto(event, *range),
        Sere::Scattered(event, range) => then(&goto(event, *range), &star(!event.table)),
        Sere::Binary(left, operator, right) => {
            let (left, right) = (matches(left, word), matches(right, word));
            let nonempty = |all: &Matches, start: usize| all[start] & !(1 << start);
            match *operator {
                ";" => then(&left, &right),
                "|" => either(&left, &right),
                "&&" => both(&left, &right),
                "&" => either(
                    &both(&left, &then(&right, &star(!0))),
                    &both(&then(&left, &star(!0)), &right),
                ),
                "within" => both(&then(&star(!0), &then(&left, &star(!0))), &right),
                _ => (0..128)
                    .map(|start| {
                        positions(nonempty(&left, start))
                            .fold(0, |all, end| all | nonempty(&right, end - 1))
                    })
                    .collect(),
            }
        }
    }
}

impl Run<'_> {
    fn folded(&self, cycle: usize) -> usize {
        if cycle < self.letters.len() {
            cycle
        } else {
            self.repeat_from + (cycle - self.repeat_from) % (self.letters.len() - self.repeat_from)
        }
    }

    fn is(&self, boolean: &Boolean, cycle: usize) -> bool {
        boolean.table >> self.letters[self.folded(cycle)] & 1 == 1
    }

    /// The real cycles from `start` that are looked at.
    fn ahead(&self, start: usize) -> std::ops::Range<usize> {
        start..self.known.unwrap_or(usize::MAX).min(start + HORIZON)
    }

    fn window(&self, sere: &Sere, start: usize) -> Matches {
        let ahead = self.ahead(start);
        matches(
            sere,
            &std::array::from_fn(|offset| {
                ahead
                    .contains(&(start + offset))
                    .then(|| self.letters[self.folded(start + offset)])
            }),
        )
    }

    fn fate(&self, sere: &Sere, start: usize) -> Fate {
        fate(sere, self.letters, self.repeat_from, self.folded(start))
    }

    /// The last cycles of the matches from `start` that take time and lie in real cycles.
    /// On an endless run, each is given as its place in `letters`.
    pub fn match_ends(&self, sere: &Sere, start: usize) -> Vec<usize> {
        if self.known.is_none() {
            return Vec::from_iter(self.fate(sere, start).ends);
        }

        positions(self.window(sere, start)[0] & !1)
            .map(|length| start + length - 1)
            .filter(|end| self.ahead(start).contains(end))
            .collect()
    }

    fn holds_in_all(&self, property: &Property, cycles: impl Iterator<Item = usize>) -> bool {
        let distinct: BTreeSet<usize> = cycles
            .map(|cycle| {
                if self.known.is_none() {
                    self.folded(cycle)
                } else {
                    cycle
                }
            })
            .collect();
        distinct
            .into_iter()
            .all(|cycle| self.holds(property, cycle))
    }

    /// The real cycles of a `next` operator's window, and whether that is all of it.
    fn next_window(
        &self,
        event: Option<&Boolean>,
        first: usize,
        last: usize,
        start: usize,
    ) -> (Vec<usize>, bool) {
        let counted = self
            .ahead(start)
            .filter(|&cycle| event.is_none_or(|event| self.is(event, cycle)));
        let window: Vec<usize> = counted
            .skip(first - usize::from(event.is_some()))
            .take(last - first + 1)
            .collect();
        let is_complete = window.len() == last - first + 1;
        (window, is_complete)
    }

    pub fn holds(&self, property: &Property, start: usize) -> bool {
        // What a strong operator waits for is sure to come on ⊤.
        let may_wait = |strong: bool| !strong || self.known.is_some();
        let mut ahead = self.ahead(start);
        match property {
            _ if ahead.is_empty() => true,
            Property::Sequence { sere, .. } if self.known.is_some() => {
                self.window(sere, start)[0] & !1 != 0
            }
            Property::Sequence { sere, strong } => {
                let fate = self.fate(sere, start);
                !fate.ends.is_empty() || (!strong && fate.stays_open)
            }
            Property::Eventually(sere) if self.known.is_some() => {
                let mut from_each = self.window(sere, start).into_iter().enumerate();
                from_each.any(|(offset, ends)| positions(ends).any(|end| end > offset))
            }
            Property::Eventually(sere) => ahead
                .take(self.letters.len())
                .any(|cycle| !self.match_ends(sere, cycle).is_empty()),
            Property::Suffix {
                left,
                overlaps: true,
                right,
            } => self.holds_in_all(right, self.match_ends(left, start).into_iter()),
            Property::Suffix { left, right, .. } => {
                let longer = left.clone().binary(";", Sere::Boolean(Boolean::always()));
                self.holds_in_all(right, self.match_ends(&longer, start).into_iter())
            }
            Property::Implies(left, right) => !self.is(left, start) || self.holds(right, start),
            Property::Or(left, right) => self.is(left, start) || self.holds(right, start),
            Property::And(left, right) => self.holds(left, start) && self.holds(right, start),
            Property::Always(inner) => self.holds_in_all(inner, ahead),
            Property::Never(sere) => ahead
                .take(self.letters.len() + 1)
                .all(|cycle| self.match_ends(sere, cycle).is_empty()),
            Property::Abort(inner, condition) => {
                let known = ahead
                    .find(|&cycle| self.is(condition, cycle))
                    .or(self.known);
                Run { known, ..*self }.holds(inner, start)
            }
            Property::NextAll {
                event,
                first,
                last,
                strong,
                operand,
            } => {
                let (window, is_complete) = self.next_window(event.as_ref(), *first, *last, start);
                (is_complete || may_wait(*strong)) && self.holds_in_all(operand, window.into_iter())
            }
            Property::NextAny {
                event,
                first,
                last,
                strong,
                operand,
            } => {
                let (window, is_complete) = self.next_window(event.as_ref(), *first, *last, start);
                window.into_iter().any(|cycle| self.is(operand, cycle))
                    || !is_complete && may_wait(*strong)
            }
            Property::Until {
                left,
                right,
                strong,
                inclusive,
            } => match ahead.clone().find(|&cycle| self.is(right, cycle)) {
                Some(end) => self.holds_in_all(left, start..end + usize::from(*inclusive)),
                None => may_wait(*strong) && self.holds_in_all(left, ahead),
            },
            Property::Before {
                left,
                right,
                strong,
                inclusive,
            } => match ahead.find(|&cycle| self.is(left, cycle) || self.is(right, cycle)) {
                Some(cycle) => self.is(left, cycle) && (*inclusive || !self.is(right, cycle)),
                None => may_wait(*strong),
            },
        }
    }

    /// The cycle, below `bound`, in which the property fails for good.
    pub fn failing_cycle(&self, property: &Property, bound: usize) -> Option<usize> {
        (0..bound).find(|&cycle| {
            !Run {
                known: Some(cycle + 1),
                ..*self
            }
            .holds(property, 0)
        })
    }
}
