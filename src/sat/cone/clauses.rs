//! The clause arena.
//!
//! Invariant: a live clause is watched by its first two literals, and a dead one by none. A binary
//! clause that outlives its query is nothing but its two watches.

use super::watches::{Watch, Watches};
use crate::sat::SatLit;
use crate::work::Work;

const FIRST_LEARNT_LIMIT: usize = 1000;

/// A clause in the arena, or the other literal of a binary clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClauseRef(u32);

impl ClauseRef {
    /// The reason of a decision or a fact.
    pub const NONE: ClauseRef = ClauseRef(u32::MAX);
    const BINARY: u32 = 1 << 31;

    /// The binary clause that implies its other literal when `lit` is false.
    fn binary(lit: SatLit) -> ClauseRef {
        ClauseRef(Self::BINARY | lit.code() as u32)
    }

    pub fn is_binary(self) -> bool {
        self.0 & Self::BINARY != 0
    }

    fn index(self) -> usize {
        (self.0 & !Self::BINARY) as usize
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Permanent,
    Learnt,
    /// Lives for one query.
    Temporary,
}

/// The word before a clause's literals. Unless the clause is permanent, the word after them says
/// when a conflict last used it. Both are stored as literal codes.
#[derive(Clone, Copy)]
struct Header(usize);

impl Header {
    fn new(length: usize, kind: Kind) -> Header {
        Header(2 * length + usize::from(kind != Kind::Permanent))
    }

    fn length(self) -> usize {
        self.0 / 2
    }

    fn is_stamped(self) -> bool {
        self.0 % 2 == 1
    }

    fn words(self) -> usize {
        1 + self.length() + usize::from(self.is_stamped())
    }
}

#[derive(Default)]
struct Arena(Vec<SatLit>);

impl Arena {
    fn header(&self, clause: ClauseRef) -> Header {
        Header(self.0[clause.index()].code())
    }

    fn lits(&self, clause: ClauseRef) -> &[SatLit] {
        &self.0[clause.index() + 1..][..self.header(clause).length()]
    }

    fn stamp(&self, clause: ClauseRef) -> usize {
        self.0[clause.index() + 1 + self.header(clause).length()].code()
    }

    fn permanent(&self) -> impl Iterator<Item = ClauseRef> + '_ {
        let at = |index: usize| (index < self.0.len()).then_some(ClauseRef(index as u32));
        std::iter::successors(at(0), move |&clause| {
            at(clause.index() + self.header(clause).words())
        })
        .filter(|&clause| !self.header(clause).is_stamped())
    }
}

#[derive(Default)]
pub struct Clauses {
    arena: Arena,
    pub watches: Watches,
    permanent_count: usize,
    learnt: Vec<ClauseRef>,
    /// The first is the query's own.
    temporary: Vec<ClauseRef>,
    wasted: usize,
    reductions: usize,
    clock: usize,
}

impl Clauses {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.arena.0[..]) + self.watches.bytes()
    }

    /// Adds a clause, and gives it as the reason of its first literal.
    pub fn add(&mut self, lits: &[SatLit], kind: Kind) -> ClauseRef {
        self.permanent_count += usize::from(kind == Kind::Permanent);
        match *lits {
            [first, second] if kind != Kind::Temporary => {
                self.watches.push(
                    first,
                    Watch {
                        blocker: second,
                        clause: ClauseRef::binary(first),
                    },
                );
                self.watches.push(
                    second,
                    Watch {
                        blocker: first,
                        clause: ClauseRef::binary(second),
                    },
                );
                ClauseRef::binary(second)
            }
            _ => self.store(lits, kind, self.clock),
        }
    }

    fn store(&mut self, lits: &[SatLit], kind: Kind, stamp: usize) -> ClauseRef {
        let words = &mut self.arena.0;
        assert!(
            words.len() < ClauseRef::BINARY as usize,
            "a solver has fewer than 2^31 literals"
        );
        let clause = ClauseRef(words.len() as u32);
        words.push(SatLit::from_code(Header::new(lits.len(), kind).0));
        words.extend(lits);
        words.extend((kind != Kind::Permanent).then_some(SatLit::from_code(stamp)));
        self.watches.push(
            lits[0],
            Watch {
                blocker: lits[1],
                clause,
            },
        );
        self.watches.push(
            lits[1],
            Watch {
                blocker: lits[0],
                clause,
            },
        );
        match kind {
            Kind::Permanent => {}
            Kind::Learnt => self.learnt.push(clause),
            Kind::Temporary => self.temporary.push(clause),
        }
        clause
    }

    /// How many literals [`Clauses::lit`] has for `clause`.
    pub fn length(&self, clause: ClauseRef) -> usize {
        if clause.is_binary() {
            1
        } else {
            self.arena.header(clause).length()
        }
    }

    /// A literal of a clause. A binary clause lacks the one that it implies.
    pub fn lit(&self, clause: ClauseRef, position: usize) -> SatLit {
        if clause.is_binary() {
            SatLit::from_code(clause.index())
        } else {
            self.arena.0[clause.index() + 1 + position]
        }
    }

    /// The literals of a clause that is not binary.
    pub fn lits_mut(&mut self, clause: ClauseRef) -> &mut [SatLit] {
        let length = self.arena.header(clause).length();
        &mut self.arena.0[clause.index() + 1..][..length]
    }

    pub fn tick(&mut self) {
        self.clock = (self.clock + 1) % (1 << 28);
    }

    pub fn touch(&mut self, clause: ClauseRef) {
        if !clause.is_binary() && self.arena.header(clause).is_stamped() {
            let stamp = clause.index() + 1 + self.length(clause);
            self.arena.0[stamp] = SatLit::from_code(self.clock);
        }
    }

    pub fn drop_temporary(&mut self) {
        while let Some(clause) = self.temporary.pop() {
            for &lit in &self.arena.lits(clause)[..2] {
                if let Some(position) = self
                    .watches
                    .of(lit)
                    .rfind(|&at| self.watches.pool[at].clause == clause)
                {
                    self.watches.swap_remove(lit, position);
                }
            }
            let words = self.arena.header(clause).words();
            if clause.index() + words == self.arena.0.len() {
                self.arena.0.truncate(clause.index());
            } else {
                self.wasted += words;
            }
        }
    }

    fn has_too_many_learnt(&self) -> bool {
        self.learnt.len() + self.temporary.len()
            > FIRST_LEARNT_LIMIT + self.permanent_count / 4 + 50 * self.reductions
    }

    pub fn needs_tidying(&self) -> bool {
        self.has_too_many_learnt() || self.wasted > 1000 + self.arena.0.len() / 2
    }

    /// Drops satisfied clauses and, if there are too many, the staler half of the learnt ones.
    /// Every [`ClauseRef`] is invalid afterwards.
    pub fn tidy(&mut self, is_fact: impl Fn(SatLit) -> bool) -> Work {
        let reduce = self.has_too_many_learnt();
        let arena = std::mem::take(&mut self.arena);
        let [mut learnt, mut temporary] =
            [&mut self.learnt, &mut self.temporary].map(std::mem::take);
        if reduce {
            self.reductions += 1;
            for (clauses, given) in [(&mut learnt, 0), (&mut temporary, 1)] {
                let Some(candidates) = clauses.get_mut(given..) else {
                    continue;
                };
                candidates.sort_by_cached_key(|&clause| {
                    let age = self.clock.saturating_sub(arena.stamp(clause));
                    (age + 100) * (arena.lits(clause).len() - 2).min(30)
                });
                clauses.truncate(given + clauses.len() / 2);
            }
        }
        self.watches.retain(|lit, watch| {
            watch.clause.is_binary() && !is_fact(lit) && !is_fact(watch.blocker)
        });
        self.wasted = 0;
        let is_open = |clause: &ClauseRef| !arena.lits(*clause).iter().any(|&lit| is_fact(lit));
        for clause in arena.permanent().filter(is_open) {
            self.store(arena.lits(clause), Kind::Permanent, 0);
        }
        for (kind, clauses) in [(Kind::Learnt, learnt), (Kind::Temporary, temporary)] {
            for clause in clauses.into_iter().filter(is_open) {
                self.store(arena.lits(clause), kind, arena.stamp(clause));
            }
        }
        arena.0.len() as Work
    }
}
