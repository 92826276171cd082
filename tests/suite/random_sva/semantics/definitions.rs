//! Tight satisfaction as the annex states it, by cutting a finite word in every way. It is slow,
//! and serves to check `threads`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::primitives::{Basic, Formulas, SequenceId};
use super::threads::{Matcher, joined};
use super::word::{Context, Letter, UNASSIGNED, Word};
use crate::random_sva::tree::{Clock, Sequence, Strength};

/// Each has the position just past its end.
type Matches = FxHashSet<(usize, Context)>;

struct Definitions<'a> {
    formulas: &'a Formulas,
    /// `None` is ⊤, and only ⊤ follows it.
    letters: &'a [Option<Letter>],
    known: FxHashMap<(SequenceId, usize, Context), Matches>,
}

impl Definitions<'_> {
    fn matches(&mut self, sequence: SequenceId, start: usize, context: Context) -> Matches {
        if let Some(known) = self.known.get(&(sequence, start, context)) {
            return known.clone();
        }
        let mut all = Matches::default();
        match (&self.formulas[sequence], self.letters.get(start)) {
            (Basic::Empty, _) => all.extend([(start, context)]),
            (Basic::Boolean(_) | Basic::Sample(..), None) => {}
            (Basic::Boolean(_) | Basic::Sample(..), Some(None)) => {
                all.insert((start + 1, context));
            }
            (Basic::Boolean(boolean), Some(&Some(letter))) => {
                if boolean.holds(letter, context) {
                    all.insert((start + 1, context));
                }
            }
            (Basic::Sample(local, value), Some(&Some(letter))) => {
                let mut after = context;
                after[*local] = Some(value.of(letter, context));
                all.insert((start + 1, after));
            }
            (&Basic::Or(left, right), _) => {
                all = self.matches(left, start, context);
                all.extend(self.matches(right, start, context));
            }
            (&Basic::Then(left, right), _) => {
                for (middle, context) in self.matches(left, start, context) {
                    all.extend(self.matches(right, middle, context));
                }
            }
            (&Basic::Fused(left, right), _) => {
                for (middle, context) in self.matches(left, start, context) {
                    if middle > start {
                        let rests = self.matches(right, middle - 1, context);
                        all.extend(rests.into_iter().filter(|&(end, _)| end >= middle));
                    }
                }
            }
            (&Basic::Repeated(body), _) => {
                for (middle, context) in self.matches(body, start, context) {
                    all.insert((middle, context));
                    if middle > start {
                        all.extend(self.matches(sequence, middle, context));
                    }
                }
            }
            (&Basic::Intersect(left, right), _) => {
                for (end, of_left) in self.matches(left, start, context) {
                    for (other_end, of_right) in self.matches(right, start, context) {
                        if end == other_end {
                            let sides = [(left, of_left), (right, of_right)];
                            all.insert((end, joined(self.formulas, sides)));
                        }
                    }
                }
            }
            (&Basic::FirstMatch(body), _) => {
                all = self.matches(body, start, context);
                // In the dual word ⊤ is ⊥, which no match can hold.
                let is_real = |&end: &usize| end == start || self.letters[end - 1].is_some();
                if let Some(first) = all.iter().map(|&(end, _)| end).filter(is_real).min() {
                    all.retain(|&(end, _)| end == first);
                }
            }
        }
        self.known.insert((sequence, start, context), all.clone());
        all
    }
}

/// Whether both matchers find the same matches, with the same locals, in the word's letters and
/// some ⊤ after them.
pub fn matchers_agree(sequence: &Sequence, word: &Word, clock: &Clock) -> bool {
    let mut formulas = Formulas::new(word, clock, Strength::Weak);
    let sequence = formulas.sequence(sequence);
    let real = formulas.word.letters.iter().copied().map(Some);
    let letters: Vec<Option<Letter>> = real.chain([None; 4]).collect();

    let mut matcher = Matcher::new(&formulas);
    let mut threads = matcher.begin(sequence, UNASSIGNED);
    let mut by_threads = Matches::default();
    for end in 0..=letters.len() {
        for context in matcher.matches(&threads) {
            by_threads.insert((end, context));
        }
        if let Some(&letter) = letters.get(end) {
            threads = matcher.step_all(&threads, letter);
        }
    }

    let mut definitions = Definitions {
        formulas: &formulas,
        letters: &letters,
        known: FxHashMap::default(),
    };
    definitions.matches(sequence, 0, UNASSIGNED) == by_threads
}
