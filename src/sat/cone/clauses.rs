//! The clause arena and its watch lists.
//!
//! Invariant: a live clause is watched by its first two literals, and a dead one by none.

use crate::sat::SatLit;
use crate::work::Work;

/// Words before a clause's literals: its length, and when a conflict last used it.
const HEADER: usize = 2;
const FIRST_LEARNT_LIMIT: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClauseRef(u32);

impl ClauseRef {
    /// The reason of a decision or a fact.
    pub const NONE: ClauseRef = ClauseRef(u32::MAX);
    const BINARY: u32 = 1 << 31;

    pub fn is_binary(self) -> bool {
        self.0 & Self::BINARY != 0
    }

    fn start(self) -> usize {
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

#[derive(Clone, Copy)]
pub struct Watch {
    /// Another literal of the clause. While it is true, the clause need not be read.
    pub blocker: SatLit,
    pub clause: ClauseRef,
}

#[derive(Default)]
pub struct Clauses {
    /// Header words are stored as literal codes.
    arena: Vec<SatLit>,
    /// For each literal, the clauses to visit when it becomes false.
    pub watches: Vec<Vec<Watch>>,
    by_kind: [Vec<ClauseRef>; 3],
    wasted: usize,
    reductions: usize,
    clock: usize,
}

impl Clauses {
    pub fn add_variable(&mut self) {
        self.watches.extend([vec![], vec![]]);
    }

    pub fn add(&mut self, lits: &[SatLit], kind: Kind) -> ClauseRef {
        let clause = ClauseRef(self.arena.len() as u32 | if lits.len() == 2 { ClauseRef::BINARY } else { 0 });
        self.arena.extend([lits.len(), self.clock].map(SatLit::from_code));
        self.arena.extend(lits);
        self.watches[lits[0].code()].push(Watch { blocker: lits[1], clause });
        self.watches[lits[1].code()].push(Watch { blocker: lits[0], clause });
        self.by_kind[kind as usize].push(clause);
        clause
    }

    pub fn lits(&self, clause: ClauseRef) -> &[SatLit] {
        lits_in(&self.arena, clause)
    }

    pub fn lits_mut(&mut self, clause: ClauseRef) -> &mut [SatLit] {
        let length = self.arena[clause.start()].code();
        &mut self.arena[clause.start() + HEADER..][..length]
    }

    pub fn tick(&mut self) {
        self.clock = (self.clock + 1) % (1 << 28);
    }

    pub fn touch(&mut self, clause: ClauseRef) {
        self.arena[clause.start() + 1] = SatLit::from_code(self.clock);
    }

    pub fn drop_temporary(&mut self) {
        while let Some(clause) = self.by_kind[Kind::Temporary as usize].pop() {
            let lits = lits_in(&self.arena, clause);
            for lit in &lits[..2] {
                let watches = &mut self.watches[lit.code()];
                if let Some(position) = watches.iter().rposition(|watch| watch.clause == clause) {
                    watches.swap_remove(position);
                }
            }
            if clause.start() + HEADER + lits.len() == self.arena.len() {
                self.arena.truncate(clause.start());
            } else {
                self.wasted += HEADER + lits.len();
            }
        }
    }

    fn has_too_many_learnt(&self) -> bool {
        let [permanent, learnt, temporary] = self.by_kind.each_ref().map(Vec::len);
        learnt + temporary > FIRST_LEARNT_LIMIT + permanent / 4 + 50 * self.reductions
    }

    pub fn needs_tidying(&self) -> bool {
        self.has_too_many_learnt() || self.wasted > 1000 + self.arena.len() / 2
    }

    /// Drops satisfied clauses and, if there are too many, the staler half of the learnt ones.
    /// Every [`ClauseRef`] is invalid afterwards.
    pub fn tidy(&mut self, is_fact: impl Fn(SatLit) -> bool) -> Work {
        let reduce = self.has_too_many_learnt();
        let arena = std::mem::take(&mut self.arena);
        let mut by_kind = std::mem::take(&mut self.by_kind);
        if reduce {
            self.reductions += 1;
            let [_, learnt, temporary] = &mut by_kind;
            // The first temporary clause is the query's own.
            for (clauses, given) in [(learnt, 0), (temporary, 1)] {
                let Some(candidates) = clauses.get_mut(given..) else { continue };
                candidates.sort_by_key(|&clause| {
                    let age = self.clock.saturating_sub(arena[clause.start() + 1].code());
                    (age + 100) * (lits_in(&arena, clause).len() - 2).min(30)
                });
                clauses.truncate(given + clauses.len() / 2);
            }
        }
        self.watches.iter_mut().for_each(Vec::clear);
        self.wasted = 0;
        for (kind, clauses) in [Kind::Permanent, Kind::Learnt, Kind::Temporary].into_iter().zip(by_kind) {
            for clause in clauses {
                if !lits_in(&arena, clause).iter().any(|&lit| is_fact(lit)) {
                    let moved = self.add(lits_in(&arena, clause), kind);
                    self.arena[moved.start() + 1] = arena[clause.start() + 1];
                }
            }
        }
        arena.len() as Work
    }
}

fn lits_in(arena: &[SatLit], clause: ClauseRef) -> &[SatLit] {
    &arena[clause.start() + HEADER..][..arena[clause.start()].code()]
}
