//! The assigned literals, in the order of their assignment.
//!
//! Invariant: a literal is true exactly if it is on the trail. Each decision starts a *level*, and
//! what comes before the first is a *fact*, which holds in every query.

use varisat::Var;

use super::arena::ClauseRef;
use crate::sat::solver::SatLit;

/// The state of a literal. The low bit says that a clause with the literal needs no attention.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum State {
    False = 0,
    True = 1,
    /// Unassigned, and in the domain.
    Open = 2,
    /// Unassigned, and not in the domain.
    Outside = 3,
}

#[derive(Clone, Copy)]
struct Assignment {
    level: u32,
    reason: ClauseRef,
}

#[derive(Default)]
pub struct Trail {
    /// Indexed by literal.
    states: Vec<State>,
    /// Indexed by variable. Only those of assigned variables mean anything.
    assignments: Vec<Assignment>,
    lits: Vec<SatLit>,
    level_starts: Vec<usize>,
    /// So many of `lits` have been handed to propagation.
    propagated: usize,
}

impl Trail {
    pub fn add_variable(&mut self) {
        self.states.extend([State::Outside; 2]);
        self.assignments.push(Assignment {
            level: 0,
            reason: ClauseRef::NONE,
        });
    }

    pub fn lits(&self) -> &[SatLit] {
        &self.lits
    }

    pub fn state(&self, lit: SatLit) -> State {
        self.states[lit.code()]
    }

    pub fn is_open(&self, var: Var) -> bool {
        self.state(var.positive()) == State::Open
    }

    pub fn set_unassigned(&mut self, var: Var, state: State) {
        self.states[2 * var.index()..][..2].fill(state);
    }

    pub fn level(&self) -> usize {
        self.level_starts.len()
    }

    pub fn level_of(&self, lit: SatLit) -> usize {
        self.assignments[lit.index()].level as usize
    }

    /// The clause that forced `var`.
    pub fn reason(&self, var: Var) -> ClauseRef {
        self.assignments[var.index()].reason
    }

    /// How many literals are no facts.
    pub fn tentative_count(&self) -> usize {
        match self.level_starts.first() {
            Some(start) => self.lits.len() - start,
            None => 0,
        }
    }

    pub fn start_level(&mut self) {
        self.level_starts.push(self.lits.len());
    }

    #[inline(always)]
    pub fn assign(&mut self, lit: SatLit, reason: ClauseRef) {
        debug_assert!(matches!(self.state(lit), State::Open | State::Outside));
        debug_assert!(
            self.level() == 0 || self.is_open(lit.var()),
            "only facts leave the domain"
        );
        self.states[lit.code()] = State::True;
        self.states[(!lit).code()] = State::False;
        let level = self.level() as u32;
        self.assignments[lit.index()] = Assignment { level, reason };
        self.lits.push(lit);
    }

    #[inline(always)]
    pub fn next_to_propagate(&mut self) -> Option<SatLit> {
        let lit = *self.lits.get(self.propagated)?;
        self.propagated += 1;
        Some(lit)
    }

    /// Undoes the levels above `level`, and hands each literal to `undone`, the latest first.
    #[inline(always)]
    pub fn backtrack(&mut self, level: usize, mut undone: impl FnMut(SatLit)) {
        let Some(&start) = self.level_starts.get(level) else {
            return;
        };
        for position in (start..self.lits.len()).rev() {
            let lit = self.lits[position];
            self.set_unassigned(lit.var(), State::Open);
            undone(lit);
        }
        self.lits.truncate(start);
        self.level_starts.truncate(level);
        self.propagated = start;
    }

    /// Takes back a fact from which nothing has followed.
    pub fn retract(&mut self, fact: SatLit) {
        self.lits.retain(|&lit| lit != fact);
        self.propagated = self.propagated.saturating_sub(1);
        self.set_unassigned(fact.var(), State::Open);
    }
}
