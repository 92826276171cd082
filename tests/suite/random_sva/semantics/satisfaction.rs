//! Neutral satisfaction of properties (F.5.3.1, F.5.6.1).

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::primitives::{Formulas, PropertyId, SequenceId, Temporal};
use super::threads::Matcher;
use super::word::Context;
use crate::random_sva::tree::{Boolean, Strength};

/// ⊤ satisfies every Boolean, even 0. ⊥ satisfies none, not even 1.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Tail {
    Top,
    Bottom,
}

/// The run from one place on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Suffix {
    pub place: usize,
    /// After so many letters, the tail takes the place of the rest.
    pub cut: Option<(usize, Tail)>,
}

impl Suffix {
    fn dual(self) -> Suffix {
        let cut = self.cut.map(|(known, tail)| match tail {
            Tail::Top => (known, Tail::Bottom),
            Tail::Bottom => (known, Tail::Top),
        });
        Suffix { cut, ..self }
    }

    fn is_all_tail(self) -> bool {
        matches!(self.cut, Some((0, _)))
    }
}

/// How an attempt to match stands after some letters.
struct Standing {
    /// The matches that end in the last of them.
    matches: Vec<Context>,
    /// Whether a later one would end on ⊤.
    is_open: bool,
}

/// The standings after no letter, one letter and so on. They go on from `repeat_from`.
struct Fate {
    standings: Vec<Standing>,
    repeat_from: usize,
}

impl Fate {
    fn after(&self, letters: usize) -> &Standing {
        let period = self.standings.len() - self.repeat_from;
        match letters.checked_sub(self.repeat_from) {
            Some(past) => &self.standings[self.repeat_from + past % period],
            None => &self.standings[letters],
        }
    }

    /// The lengths at which a match may end in `word`, without those that only repeat others.
    fn lengths(&self, word: Suffix) -> std::ops::RangeInclusive<usize> {
        1..=word.cut.map_or(self.standings.len(), |(known, _)| known)
    }
}

pub struct Judge<'a> {
    formulas: &'a Formulas,
    matcher: Matcher<'a>,
    fates: FxHashMap<(SequenceId, usize, Context), Rc<Fate>>,
    verdicts: FxHashMap<(PropertyId, Suffix, Context), bool>,
}

impl<'a> Judge<'a> {
    pub fn new(formulas: &'a Formulas) -> Judge<'a> {
        Judge {
            formulas,
            matcher: Matcher::new(formulas),
            fates: FxHashMap::default(),
            verdicts: FxHashMap::default(),
        }
    }

    /// `word` starts with a tick, or with its tail.
    pub fn holds(&mut self, property: PropertyId, word: Suffix, context: Context) -> bool {
        // So it is for every property whose sequences are as 16.12.22 demands.
        if let Some((0, tail)) = word.cut {
            return tail == Tail::Top;
        }
        if let Some(&known) = self.verdicts.get(&(property, word, context)) {
            return known;
        }
        let formulas = self.formulas;
        let verdict = match formulas[property] {
            Temporal::Sequence(strength, sequence) => {
                self.sequence(strength, sequence, word, context)
            }
            Temporal::Not(operand) => !self.holds(operand, word.dual(), context),
            Temporal::Or(left, right) => {
                self.holds(left, word, context) || self.holds(right, word, context)
            }
            Temporal::And(left, right) => {
                self.holds(left, word, context) && self.holds(right, word, context)
            }
            Temporal::Implication(left, right) => self.implication(left, right, word, context),
            Temporal::Next(count, operand) => {
                let later = (0..count).fold(word, |word, _| self.at_next_tick(word));
                self.holds(operand, later, context)
            }
            Temporal::Until(left, right) => self.until(left, right, word, context),
            Temporal::AcceptOn(ref condition, operand) => {
                let cut_short = self.cut_at(condition, word);
                self.holds(operand, word, context) || self.holds(operand, cut_short, context)
            }
        };
        self.verdicts.insert((property, word, context), verdict);
        verdict
    }

    fn skip(&self, word: Suffix, letters: usize) -> Suffix {
        let letters = word.cut.map_or(letters, |(known, _)| letters.min(known));
        Suffix {
            place: self.formulas.word.place(word.place + letters),
            cut: word.cut.map(|(known, tail)| (known - letters, tail)),
        }
    }

    /// The clock ticks in the run's loop, so there is one.
    fn at_next_tick(&self, mut word: Suffix) -> Suffix {
        loop {
            word = self.skip(word, 1);
            if word.is_all_tail() || self.formulas.ticks(word.place) {
                return word;
            }
        }
    }

    /// With ⊤ from the first letter that satisfies `condition`.
    fn cut_at(&self, condition: &Boolean, word: Suffix) -> Suffix {
        let all = self.formulas.word.letters.len();
        let mut offsets = 0..word.cut.map_or(all, |(known, _)| known);
        match offsets.find(|&offset| self.formulas.is(condition, self.skip(word, offset).place)) {
            Some(known) => Suffix {
                cut: Some((known, Tail::Top)),
                ..word
            },
            None => word,
        }
    }

    fn until(
        &mut self,
        left: PropertyId,
        right: PropertyId,
        mut word: Suffix,
        context: Context,
    ) -> bool {
        // After so many steps, every suffix has been seen.
        let all = self.formulas.word.letters.len();
        for _ in 0..=word.cut.map_or(all, |(known, _)| known) {
            if self.holds(right, word, context) {
                return true;
            }
            if !self.holds(left, word, context) {
                return false;
            }
            word = self.at_next_tick(word);
        }
        true
    }

    fn sequence(
        &mut self,
        strength: Strength,
        sequence: SequenceId,
        word: Suffix,
        context: Context,
    ) -> bool {
        let fate = self.fate(sequence, word.place, context);
        let mut lengths = fate.lengths(word);
        if lengths.any(|length| !fate.after(length).matches.is_empty()) {
            return true;
        }
        match (word.cut, strength) {
            (Some((known, Tail::Top)), _) => fate.after(known).is_open,
            (None, Strength::Weak) => fate.standings.iter().all(|standing| standing.is_open),
            _ => false,
        }
    }

    fn implication(
        &mut self,
        left: SequenceId,
        right: PropertyId,
        word: Suffix,
        context: Context,
    ) -> bool {
        let fate = self.fate(left, word.place, context);
        for length in fate.lengths(word) {
            for &context in &fate.after(length).matches {
                if !self.holds(right, self.skip(word, length - 1), context) {
                    return false;
                }
            }
        }
        match word.cut {
            // The left side reads the dual word. If it matches there later, the right side gets ⊥.
            Some((known, Tail::Bottom)) => !fate.after(known).is_open,
            _ => true,
        }
    }

    fn fate(&mut self, sequence: SequenceId, start: usize, context: Context) -> Rc<Fate> {
        if let Some(known) = self.fates.get(&(sequence, start, context)) {
            return known.clone();
        }
        let word = &self.formulas.word;
        let mut threads = self.matcher.begin(sequence, context);
        let mut standings = vec![];
        let mut seen = FxHashMap::default();
        let repeat_from = loop {
            let place = word.place(start + standings.len());
            if let Some(earlier) = seen.insert((place, threads.clone()), standings.len()) {
                break earlier;
            }
            standings.push(Standing {
                matches: self.matcher.matches(&threads),
                is_open: self.matcher.may_yet_match(&threads),
            });
            threads = if self.formulas.ticks(place) {
                self.matcher.step_all(&threads, Some(word.letters[place]))
            } else {
                self.matcher.unmatched(threads)
            };
        };
        let fate = Rc::new(Fate {
            standings,
            repeat_from,
        });
        self.fates.insert((sequence, start, context), fate.clone());
        fate
    }
}
