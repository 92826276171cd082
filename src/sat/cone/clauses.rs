//! The solver's clauses, and when it forgets the learnt ones.
//!
//! Invariant: a live clause is watched by its first two literals, and a dead one by none. A binary
//! clause that outlives its query is nothing but its two watches.

use super::arena::{Arena, ClauseRef};
use super::watches::{Watch, Watches};
use crate::sat::solver::SatLit;
use crate::work::Work;

/// How many learnt clauses are kept at first, beside one for each four permanent ones.
const FIRST_LEARNT_LIMIT: usize = 1000;
/// The limit grows with each reduction, so that a hard query gets the clauses it needs in the end.
const LEARNT_LIMIT_STEP: usize = 50;
/// In words. A small arena is not worth compacting.
const TOLERATED_WASTE: usize = 1000;
/// A stamp must fit in the code of a literal.
const CLOCK_PERIOD: usize = 1 << 28;
/// In conflicts. Among clauses that are younger than this, length counts for more than age.
const GRACE: usize = 100;
/// Beyond this, one long clause is as useless as another.
const LONG_CLAUSE: usize = 30;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Permanent,
    Learnt,
    /// Lives for one query.
    Temporary,
}

#[derive(Default)]
pub struct Clauses {
    pub arena: Arena,
    pub watches: Watches,
    permanent_count: usize,
    learnt: Vec<ClauseRef>,
    /// The first is the query's own.
    temporary: Vec<ClauseRef>,
    reductions: usize,
    /// Counts conflicts.
    clock: usize,
}

impl Clauses {
    pub fn bytes(&self) -> usize {
        self.arena.words() * size_of::<SatLit>() + self.watches.bytes()
    }

    /// Adds a clause, and gives it as the reason of its first literal.
    pub fn add(&mut self, lits: &[SatLit], kind: Kind) -> ClauseRef {
        if kind == Kind::Permanent {
            self.permanent_count += 1;
        }
        match *lits {
            [first, second] if kind != Kind::Temporary => {
                self.watch(first, second, ClauseRef::binary(first));
                self.watch(second, first, ClauseRef::binary(second));
                ClauseRef::binary(second)
            }
            _ => self.store(lits, kind, self.clock),
        }
    }

    #[inline(always)]
    pub fn watch(&mut self, lit: SatLit, blocker: SatLit, clause: ClauseRef) {
        self.watches.push(lit, Watch { blocker, clause });
    }

    fn store(&mut self, lits: &[SatLit], kind: Kind, stamp: usize) -> ClauseRef {
        let stamp = (kind != Kind::Permanent).then_some(stamp);
        let clause = self.arena.push(lits, stamp);
        self.watch(lits[0], lits[1], clause);
        self.watch(lits[1], lits[0], clause);
        match kind {
            Kind::Permanent => {}
            Kind::Learnt => self.learnt.push(clause),
            Kind::Temporary => self.temporary.push(clause),
        }
        clause
    }

    /// The literals of a reason. A binary clause lacks the one that it implies.
    #[inline(always)]
    pub fn reason_lits(&self, clause: ClauseRef) -> impl Iterator<Item = SatLit> + '_ {
        let is_binary = clause.is_binary();
        let length = if is_binary {
            1
        } else {
            self.arena.length(clause)
        };
        (0..length).map(move |position| {
            if is_binary {
                clause.binary_lit()
            } else {
                self.arena.lit(clause, position)
            }
        })
    }

    pub fn count_conflict(&mut self) {
        self.clock = (self.clock + 1) % CLOCK_PERIOD;
    }

    /// Notes that `clause` has played a part in a conflict.
    pub fn touch(&mut self, clause: ClauseRef) {
        if !clause.is_binary() {
            self.arena.restamp(clause, self.clock);
        }
    }

    pub fn drop_temporary(&mut self) {
        // The latest goes first, so that most are freed at the arena's end.
        while let Some(clause) = self.temporary.pop() {
            for &lit in &self.arena.lits(clause)[..2] {
                self.watches.remove(lit, clause);
            }
            self.arena.free(clause);
        }
    }

    fn has_too_many_learnt(&self) -> bool {
        let limit =
            FIRST_LEARNT_LIMIT + self.permanent_count / 4 + LEARNT_LIMIT_STEP * self.reductions;
        self.learnt.len() + self.temporary.len() > limit
    }

    pub fn needs_tidying(&self) -> bool {
        self.has_too_many_learnt() || self.arena.wasted() > TOLERATED_WASTE + self.arena.words() / 2
    }

    /// Drops satisfied clauses and, if there are too many, the staler half of the learnt ones.
    /// Every [`ClauseRef`] is invalid afterwards.
    pub fn tidy(&mut self, is_fact: impl Fn(SatLit) -> bool) -> Work {
        debug_assert!(self.is_watched_properly());
        let must_reduce = self.has_too_many_learnt();
        let old = std::mem::take(&mut self.arena);
        let mut learnt = std::mem::take(&mut self.learnt);
        let mut temporary = std::mem::take(&mut self.temporary);
        if must_reduce {
            self.reductions += 1;
            self.keep_better_half(&old, &mut learnt, 0);
            self.keep_better_half(&old, &mut temporary, 1);
        }

        // The clauses of the arena get new watches as they are stored again.
        self.watches.retain(|lit, watch| {
            watch.clause.is_binary() && !is_fact(lit) && !is_fact(watch.blocker)
        });
        let is_needed = |clause: &ClauseRef| !old.lits(*clause).iter().any(|&lit| is_fact(lit));
        for clause in old.permanent().filter(is_needed) {
            self.store(old.lits(clause), Kind::Permanent, 0);
        }
        for (kind, clauses) in [(Kind::Learnt, learnt), (Kind::Temporary, temporary)] {
            for clause in clauses.into_iter().filter(is_needed) {
                self.store(old.lits(clause), kind, old.stamp(clause));
            }
        }
        old.words() as Work
    }

    /// Keeps the first `protected` of `clauses`, and those that are short and were used lately.
    fn keep_better_half(&self, arena: &Arena, clauses: &mut Vec<ClauseRef>, protected: usize) {
        let Some(candidates) = clauses.get_mut(protected..) else {
            return;
        };
        candidates.sort_by_cached_key(|&clause| {
            let age = self.clock.saturating_sub(arena.stamp(clause));
            let excess_length = (arena.length(clause) - 2).min(LONG_CLAUSE);
            (age + GRACE) * excess_length
        });
        clauses.truncate(protected + clauses.len() / 2);
    }

    /// Whether the invariant holds.
    fn is_watched_properly(&self) -> bool {
        let mut watches = 0;
        for (lit, watch) in self.watches.all() {
            if watch.clause.is_binary() {
                continue;
            }
            if !self.arena.lits(watch.clause)[..2].contains(&lit) {
                return false;
            }
            watches += 1;
        }
        let live = self.arena.permanent().count() + self.learnt.len() + self.temporary.len();
        watches == 2 * live
    }
}
