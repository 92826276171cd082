//! Learning from conflicts, and tracing a failed assumption back to its causes.
//!
//! Invariant: between calls, no variable is marked.

use varisat::Var;

use super::arena::ClauseRef;
use super::clauses::Clauses;
use super::order::Order;
use super::propagate::Conflict;
use super::trail::{State, Trail};
use crate::sat::solver::SatLit;
use crate::work::Work;

/// How far minimisation follows reasons. It recurses, so this also bounds the stack.
const MINIMISE_DEPTH: usize = 30;
const WORK_PER_MARK: Work = 4;

/// A set of levels modulo 64, which may thus seem to hold more than it does.
#[derive(Clone, Copy, Default)]
struct Levels(u64);

impl Levels {
    fn insert(&mut self, level: usize) {
        self.0 |= 1 << (level % 64);
    }

    fn may_contain(self, level: usize) -> bool {
        self.0 >> (level % 64) & 1 == 1
    }
}

#[derive(Default)]
pub struct Analyzer {
    is_marked: Vec<bool>,
    marked: Vec<Var>,
}

impl Analyzer {
    pub fn add_variable(&mut self) {
        self.is_marked.push(false);
    }

    /// Marks the variable of `lit`, and says whether it is new and no fact.
    #[inline(always)]
    fn mark(&mut self, lit: SatLit, trail: &Trail) -> bool {
        let is_new = !self.is_marked[lit.index()] && trail.level_of(lit) > 0;
        if is_new {
            self.is_marked[lit.index()] = true;
            self.marked.push(lit.var());
        }
        is_new
    }

    fn clear_marks(&mut self) -> Work {
        let work = WORK_PER_MARK * self.marked.len() as Work;
        for var in self.marked.drain(..) {
            self.is_marked[var.index()] = false;
        }
        work
    }

    /// Fills `learnt` with a clause that follows from the others, and whose literals are all false.
    /// Only its first literal is of the current level: the first unique implication point.
    pub fn learn(
        &mut self,
        conflict: Conflict,
        trail: &Trail,
        clauses: &mut Clauses,
        order: &mut Order,
        learnt: &mut Vec<SatLit>,
    ) -> Work {
        debug_assert!(self.marked.is_empty());
        self.resolve(conflict, trail, clauses, order, learnt);

        let mut levels = Levels::default();
        for &lit in learnt.iter() {
            levels.insert(trail.level_of(lit));
        }
        let asserted = learnt[0];
        learnt.retain(|&lit| {
            lit == asserted || !self.is_implied(lit.var(), levels, MINIMISE_DEPTH, trail, clauses)
        });
        debug_assert!(learnt.iter().all(|&lit| trail.state(lit) == State::False));
        self.clear_marks()
    }

    /// Replaces the literals of the current level by their reasons, latest first, until one is
    /// left.
    fn resolve(
        &mut self,
        conflict: Conflict,
        trail: &Trail,
        clauses: &mut Clauses,
        order: &mut Order,
        learnt: &mut Vec<SatLit>,
    ) {
        learnt.clear();
        // This only keeps the first place free.
        learnt.push(conflict.lit);
        // Takes a literal into the clause, and gives 1 if it is still to be replaced.
        let mut meet = |analyzer: &mut Analyzer, lit: SatLit| {
            if !analyzer.mark(lit, trail) {
                return 0;
            }
            order.bump(lit.var());
            if trail.level_of(lit) < trail.level() {
                learnt.push(lit);
                return 0;
            }
            1
        };
        let mut unresolved: usize = meet(self, conflict.lit);
        let mut clause = conflict.clause;
        let mut latest_first = trail.lits().iter().rev();
        loop {
            clauses.touch(clause);
            for lit in clauses.reason_lits(clause) {
                unresolved += meet(self, lit);
            }
            let latest = latest_first.find(|lit| self.is_marked[lit.index()]);
            let latest = *latest.expect("a marked literal is left");
            unresolved -= 1;
            if unresolved == 0 {
                learnt[0] = !latest;
                return;
            }
            clause = trail.reason(latest.var());
        }
    }

    /// Whether the marked variables, which are of `levels`, imply `var`.
    fn is_implied(
        &mut self,
        var: Var,
        levels: Levels,
        depth: usize,
        trail: &Trail,
        clauses: &Clauses,
    ) -> bool {
        let reason = trail.reason(var);
        if reason == ClauseRef::NONE || depth == 0 {
            return false;
        }
        for lit in clauses.reason_lits(reason) {
            if lit.var() == var || self.is_marked[lit.index()] || trail.level_of(lit) == 0 {
                continue;
            }
            // A literal of any other level leads back to that level's decision.
            if !levels.may_contain(trail.level_of(lit)) {
                return false;
            }
            if !self.is_implied(lit.var(), levels, depth - 1, trail, clauses) {
                return false;
            }
            self.mark(lit, trail);
        }
        true
    }

    /// Adds to `core` the assumptions that make `failed` false. All decisions are assumptions.
    pub fn blame(
        &mut self,
        failed: SatLit,
        trail: &Trail,
        clauses: &Clauses,
        core: &mut Vec<SatLit>,
    ) -> Work {
        debug_assert!(self.marked.is_empty());
        self.mark(failed, trail);
        let mut next = 0;
        while let Some(&var) = self.marked.get(next) {
            next += 1;
            let reason = trail.reason(var);
            if reason == ClauseRef::NONE {
                let is_true = trail.state(var.positive()) == State::True;
                core.push(var.lit(is_true));
                continue;
            }
            for lit in clauses.reason_lits(reason) {
                self.mark(lit, trail);
            }
        }
        self.clear_marks()
    }
}
