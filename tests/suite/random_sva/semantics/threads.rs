//! Tight satisfaction (F.5.2, F.5.5), one letter at a time.
//!
//! A *thread* is what is left of a sequence to match, with its local variables. A sequence has
//! finitely many, so on a run with a loop the set of threads comes round again.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::primitives::{Basic, Formulas, SequenceId, Table};
use super::word::{Context, Letter};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ThreadId(usize);

pub type Threads = BTreeSet<ThreadId>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Thread {
    Matched(Context),
    /// At a Boolean or an assignment.
    At(SequenceId, Context),
    /// In the left operand of this `##1` or `##0`, or in the body of this repetition.
    Inside(SequenceId, ThreadId),
    /// In the operands of this `intersect`.
    Both(SequenceId, ThreadId, ThreadId),
    /// All the threads of a `first_match`, of which none has matched.
    Racing(Threads),
}

pub struct Matcher<'a> {
    formulas: &'a Formulas,
    threads: Table<Thread>,
    beginnings: FxHashMap<(SequenceId, Context), Threads>,
    steps: FxHashMap<(ThreadId, Option<Letter>), Threads>,
    hopes: FxHashMap<ThreadId, bool>,
}

/// The context that flows out of an `intersect`. A local that both sides assign is blocked.
pub fn joined(formulas: &Formulas, sides: [(SequenceId, Context); 2]) -> Context {
    let [(left, of_left), (right, of_right)] = sides;
    std::array::from_fn(|local| {
        match (
            formulas.samples(left, local),
            formulas.samples(right, local),
        ) {
            (_, false) => of_left[local],
            (false, true) => of_right[local],
            (true, true) => None,
        }
    })
}

impl<'a> Matcher<'a> {
    pub fn new(formulas: &'a Formulas) -> Matcher<'a> {
        Matcher {
            formulas,
            threads: Table::default(),
            beginnings: FxHashMap::default(),
            steps: FxHashMap::default(),
            hopes: FxHashMap::default(),
        }
    }

    fn only(&mut self, thread: Thread) -> Threads {
        Threads::from([ThreadId(self.threads.insert_full(thread).0)])
    }

    fn matched(&self, thread: ThreadId) -> Option<Context> {
        match self.threads[thread.0] {
            Thread::Matched(context) => Some(context),
            _ => None,
        }
    }

    pub fn matches(&self, threads: &Threads) -> Vec<Context> {
        let each = threads.iter();
        each.filter_map(|&thread| self.matched(thread)).collect()
    }

    pub fn unmatched(&self, mut threads: Threads) -> Threads {
        threads.retain(|&thread| self.matched(thread).is_none());
        threads
    }

    /// The threads before the first letter. One that has matched already is an empty match.
    pub fn begin(&mut self, sequence: SequenceId, context: Context) -> Threads {
        if let Some(known) = self.beginnings.get(&(sequence, context)) {
            return known.clone();
        }
        let threads = match self.formulas[sequence] {
            Basic::Empty => self.only(Thread::Matched(context)),
            Basic::Boolean(_) | Basic::Sample(..) => self.only(Thread::At(sequence, context)),
            Basic::Or(left, right) => &self.begin(left, context) | &self.begin(right, context),
            Basic::Intersect(left, right) => {
                let (left, right) = (self.begin(left, context), self.begin(right, context));
                self.paired(sequence, &left, &right)
            }
            Basic::FirstMatch(body) => {
                let threads = self.begin(body, context);
                self.raced(threads)
            }
            Basic::Then(left, right) => {
                let threads = self.begin(left, context);
                self.inside(sequence, threads, |this, context| {
                    this.begin(right, context)
                })
            }
            Basic::Fused(left, _) => {
                let threads = self.begin(left, context);
                self.inside(sequence, threads, |_, _| Threads::new())
            }
            Basic::Repeated(body) => {
                let threads = self.begin(body, context);
                self.inside(sequence, threads, |this, context| {
                    this.only(Thread::Matched(context))
                })
            }
        };
        self.beginnings.insert((sequence, context), threads.clone());
        threads
    }

    /// Makes threads of `whole` from those of its first operand.
    fn inside(
        &mut self,
        whole: SequenceId,
        threads: Threads,
        after_match: impl Fn(&mut Self, Context) -> Threads,
    ) -> Threads {
        let mut all = Threads::new();
        for thread in threads {
            all.extend(match self.matched(thread) {
                Some(context) => after_match(self, context),
                None => self.only(Thread::Inside(whole, thread)),
            });
        }
        all
    }

    fn paired(&mut self, whole: SequenceId, ones: &Threads, others: &Threads) -> Threads {
        let Basic::Intersect(left, right) = self.formulas[whole] else {
            unreachable!("only `intersect` pairs threads")
        };
        let mut all = Threads::new();
        for &one in ones {
            for &other in others {
                all.extend(match (self.matched(one), self.matched(other)) {
                    (None, None) => self.only(Thread::Both(whole, one, other)),
                    (Some(of_left), Some(of_right)) => {
                        let context = joined(self.formulas, [(left, of_left), (right, of_right)]);
                        self.only(Thread::Matched(context))
                    }
                    _ => continue,
                });
            }
        }
        all
    }

    fn raced(&mut self, threads: Threads) -> Threads {
        let mut winners = threads.clone();
        winners.retain(|&thread| self.matched(thread).is_some());
        if winners.is_empty() && !threads.is_empty() {
            return self.only(Thread::Racing(threads));
        }
        winners
    }

    /// The threads after one more letter. `None` is ⊤.
    pub fn step_all(&mut self, threads: &Threads, letter: Option<Letter>) -> Threads {
        let each = threads.iter();
        each.flat_map(|&thread| self.step(thread, letter)).collect()
    }

    fn step(&mut self, thread: ThreadId, letter: Option<Letter>) -> Threads {
        if let Some(known) = self.steps.get(&(thread, letter)) {
            return known.clone();
        }
        let threads = match self.threads[thread.0].clone() {
            Thread::Matched(_) => Threads::new(),
            Thread::At(sequence, context) => self.read(sequence, context, letter),
            Thread::Both(whole, one, other) => {
                let (ones, others) = (self.step(one, letter), self.step(other, letter));
                self.paired(whole, &ones, &others)
            }
            // An earlier match is looked for in the dual word, so one on ⊤ ends no other thread.
            Thread::Racing(threads) if letter.is_none() => self.step_all(&threads, letter),
            Thread::Racing(threads) => {
                let threads = self.step_all(&threads, letter);
                self.raced(threads)
            }
            Thread::Inside(whole, inner) => {
                let threads = self.step(inner, letter);
                self.inside(whole, threads, |this, context| match this.formulas[whole] {
                    Basic::Then(_, right) => this.begin(right, context),
                    Basic::Fused(_, right) => {
                        let threads = this.begin(right, context);
                        this.step_all(&threads, letter)
                    }
                    _ => &this.only(Thread::Matched(context)) | &this.begin(whole, context),
                })
            }
        };
        self.steps.insert((thread, letter), threads.clone());
        threads
    }

    fn read(&mut self, at: SequenceId, mut context: Context, letter: Option<Letter>) -> Threads {
        // Only ⊤ follows ⊤, so a value that is assigned there is never looked at.
        match (&self.formulas[at], letter) {
            (Basic::Boolean(boolean), Some(letter)) if !boolean.holds(letter, context) => {
                return Threads::new();
            }
            (Basic::Sample(local, value), Some(letter)) => {
                context[*local] = Some(value.of(letter, context));
            }
            _ => {}
        }
        self.only(Thread::Matched(context))
    }

    /// Whether one of the threads matches after one ⊤ or more.
    pub fn may_yet_match(&mut self, threads: &Threads) -> bool {
        threads.iter().any(|&thread| self.has_hope(thread))
    }

    fn has_hope(&mut self, thread: ThreadId) -> bool {
        let mut open = vec![thread];
        let mut seen = FxHashSet::from_iter([thread]);
        while let Some(next) = open.pop() {
            let known = self.hopes.get(&next).copied();
            if known == Some(false) {
                continue;
            }
            let after = self.step(next, None);
            if known == Some(true) || !self.matches(&after).is_empty() {
                self.hopes.insert(thread, true);
                return true;
            }
            open.extend(after.into_iter().filter(|&later| seen.insert(later)));
        }
        let hopeless = seen.into_iter().map(|thread| (thread, false));
        self.hopes.extend(hopeless);
        false
    }
}
