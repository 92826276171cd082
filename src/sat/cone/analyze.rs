//! Learning from conflicts, and tracing a failed assumption back to its causes.

use varisat::Var;

use super::ConeSolver;
use super::clauses::{ClauseRef, Kind};
use super::propagate::Conflict;
use crate::sat::SatLit;
use crate::work::Work;

/// How far minimisation follows reasons.
const MINIMISE_DEPTH: usize = 30;

impl ConeSolver {
    fn level_of(&self, lit: SatLit) -> usize {
        self.assignments[lit.index()].level as usize
    }

    /// Marks the variable of `lit`, and says whether it is new and no fact.
    fn mark(&mut self, lit: SatLit) -> bool {
        let is_new = !self.seen[lit.index()] && self.level_of(lit) > 0;
        if is_new {
            self.seen[lit.index()] = true;
            self.marked.push(lit.var());
        }
        is_new
    }

    fn clear_marks(&mut self) {
        self.work += 4 * self.marked.len() as Work;
        self.marked
            .drain(..)
            .for_each(|var| self.seen[var.index()] = false);
    }

    /// Learns the clause of the first unique implication point, and jumps back to where it asserts.
    pub(super) fn learn(&mut self, conflict: Conflict) {
        if self.level() == 0 {
            self.contradictory = true;
            return;
        }
        let mut learnt = std::mem::take(&mut self.scratch);
        self.resolve(conflict, &mut learnt);
        let levels = learnt
            .iter()
            .fold(0u64, |levels, &lit| levels | 1 << (self.level_of(lit) % 64));
        let asserted = learnt[0];
        learnt
            .retain(|&lit| lit == asserted || !self.is_implied(lit.var(), levels, MINIMISE_DEPTH));
        self.clear_marks();

        if let Some(latest) =
            (1..learnt.len()).max_by_key(|&position| self.level_of(learnt[position]))
        {
            learnt.swap(1, latest);
            self.backtrack(self.level_of(learnt[1]));
            let kind = if learnt.contains(&!self.activation) {
                Kind::Temporary
            } else {
                Kind::Learnt
            };
            let reason = self.clauses.add(&learnt, kind);
            self.assign(asserted, reason);
        } else {
            self.backtrack(0);
            self.assign(asserted, ClauseRef::NONE);
        }
        self.order.decay();
        self.clauses.tick();
        self.scratch = learnt;
    }

    /// Resolves until one literal of the current level is left, and puts that first in `learnt`.
    fn resolve(&mut self, conflict: Conflict, learnt: &mut Vec<SatLit>) {
        learnt.clear();
        learnt.push(self.activation);
        let mut meet = |solver: &mut Self, lit: SatLit| {
            let is_new = solver.mark(lit);
            if is_new {
                solver.order.bump(lit.var());
                learnt.extend((solver.level_of(lit) < solver.level()).then_some(lit));
            }
            usize::from(is_new && solver.level_of(lit) == solver.level())
        };
        let (mut clause, mut position) = (conflict.clause, self.trail.len());
        let mut unresolved = meet(self, conflict.lit);
        loop {
            self.clauses.touch(clause);
            for index in 0..self.clauses.length(clause) {
                unresolved += meet(self, self.clauses.lit(clause, index));
            }
            position = (0..position)
                .rfind(|&at| self.seen[self.trail[at].index()])
                .expect("a marked literal is left");
            unresolved -= 1;
            if unresolved == 0 {
                learnt[0] = !self.trail[position];
                return;
            }
            clause = self.assignments[self.trail[position].index()].reason;
        }
    }

    /// Whether the marked variables imply `var`. `levels` has a bit for each of their levels.
    fn is_implied(&mut self, var: Var, levels: u64, depth: usize) -> bool {
        let reason = self.assignments[var.index()].reason;
        if reason == ClauseRef::NONE || depth == 0 {
            return false;
        }
        for index in 0..self.clauses.length(reason) {
            let lit = self.clauses.lit(reason, index);
            if lit.var() == var || self.seen[lit.index()] || self.level_of(lit) == 0 {
                continue;
            }
            if levels >> (self.level_of(lit) % 64) & 1 == 0
                || !self.is_implied(lit.var(), levels, depth - 1)
            {
                return false;
            }
            self.mark(lit);
        }
        true
    }

    /// Collects the assumptions that make the assumption `failed` false.
    pub(super) fn find_core(&mut self, failed: SatLit) {
        self.core.push(failed);
        if self.mark(failed) {
            let mut next = 0;
            while let Some(&var) = self.marked.get(next) {
                next += 1;
                match self.assignments[var.index()].reason {
                    ClauseRef::NONE => self
                        .core
                        .push(var.lit(self.state(var.positive()) == super::State::True)),
                    reason => {
                        for index in 0..self.clauses.length(reason) {
                            self.mark(self.clauses.lit(reason, index));
                        }
                    }
                }
            }
            self.clear_marks();
        }
        self.core
            .iter()
            .for_each(|lit| self.in_core[lit.code()] = true);
    }
}
