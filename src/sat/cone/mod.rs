//! A CDCL solver for thousands of tiny queries on one circuit.
//!
//! After Su et al., *Deeply Optimizing the SAT Solver for the IC3 Algorithm*: a query decides and
//! propagates only inside its *domain*, the cones of its own literals and of the required clauses.
//! All other variables are gates or free leaves, so any model of the domain extends to them.
//!
//! Invariant: between queries the trail holds only fully propagated facts, and an unassigned
//! variable is [`State::Open`] if a required clause reads it, else [`State::Outside`]. A query
//! breaks this and leaves its model in place; [`ConeSolver::settle`] restores it.

mod analyze;
mod clauses;
mod order;
mod propagate;
mod watches;

use varisat::Var;

use self::clauses::{ClauseRef, Clauses, Kind};
use self::order::Order;
use super::{Answer, SatLit, Solver};
use crate::work::{Meter, Stopped, Work, luby};

const RESTART_CONFLICTS: u64 = 100;
/// In all the tables that are indexed by variable or literal, and in the trail, domain and queue.
const BYTES_PER_VARIABLE: usize = 36;

/// The state of a literal. The low bit says that a clause with the literal needs no attention.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
enum State {
    False = 0,
    True = 1,
    Open = 2,
    Outside = 3,
}

#[derive(Clone, Copy)]
struct Assignment {
    level: u32,
    reason: ClauseRef,
}

pub struct ConeSolver {
    meter: Meter,
    /// Work not yet charged to the meter.
    work: Work,
    contradictory: bool,
    clauses: Clauses,
    order: Order,

    /// Indexed by literal.
    states: Vec<State>,
    assignments: Vec<Assignment>,
    phases: Vec<bool>,
    trail: Vec<SatLit>,
    level_starts: Vec<usize>,
    propagated: usize,

    fanins: Vec<Var>,
    fanin_starts: Vec<u32>,
    required: Vec<bool>,
    /// The required variables, then those that only this query reads.
    domain: Vec<Var>,
    required_count: usize,

    /// Switches on a query's own clause. Every query reuses it.
    activation: SatLit,
    assumptions: Vec<SatLit>,
    core: Vec<SatLit>,
    /// Indexed by literal.
    in_core: Vec<bool>,
    seen: Vec<bool>,
    marked: Vec<Var>,
    scratch: Vec<SatLit>,
}

impl ConeSolver {
    fn state(&self, lit: SatLit) -> State {
        self.states[lit.code()]
    }

    fn set_unassigned(&mut self, var: Var, state: State) {
        self.states[2 * var.index()..][..2].fill(state);
    }

    fn level(&self) -> usize {
        self.level_starts.len()
    }

    #[inline(always)]
    fn assign(&mut self, lit: SatLit, reason: ClauseRef) {
        self.states[lit.code()] = State::True;
        self.states[(!lit).code()] = State::False;
        self.assignments[lit.index()] = Assignment {
            level: self.level() as u32,
            reason,
        };
        self.trail.push(lit);
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.level_starts.get(level) else {
            return;
        };
        for position in (start..self.trail.len()).rev() {
            let lit = self.trail[position];
            self.set_unassigned(lit.var(), State::Open);
            self.phases[lit.index()] = lit.is_positive();
            self.order.offer(lit.var());
        }
        self.trail.truncate(start);
        self.level_starts.truncate(level);
        self.propagated = start;
    }

    /// Undoes what the last query left behind.
    fn settle(&mut self) {
        // A query that has left most of the queue alone is likely to be followed by another.
        let assigned = self
            .level_starts
            .first()
            .map_or(0, |&start| self.trail.len() - start);
        if 2 * (assigned + self.domain.len() - self.required_count) > self.required_count {
            self.order.close();
        }
        self.backtrack(0);
        while self.domain.len() > self.required_count {
            let var = self
                .domain
                .pop()
                .expect("the domain is longer than its required part");
            if self.state(var.positive()) == State::Open {
                self.set_unassigned(var, State::Outside);
            }
        }
        // The activation only ever occurs negated, so nothing has followed from refuting it.
        if self.state(self.activation) == State::False {
            self.trail.retain(|&lit| lit != !self.activation);
            self.propagated = self.propagated.saturating_sub(1);
            self.set_unassigned(self.activation.var(), State::Open);
        }
        self.clauses.drop_temporary();
        self.core
            .drain(..)
            .for_each(|lit| self.in_core[lit.code()] = false);
    }

    fn fanin_range(&self, var: Var) -> std::ops::Range<usize> {
        self.fanin_starts[var.index()] as usize..self.fanin_starts[var.index() + 1] as usize
    }

    /// Adds the cones of `lits` to the domain. `admit` marks a variable and says if it is new.
    fn extend_domain(&mut self, lits: &[SatLit], admit: impl Fn(&mut Self, Var) -> bool) {
        let mut next = self.domain.len();
        for lit in lits {
            if admit(self, lit.var()) {
                self.domain.push(lit.var());
            }
        }
        while let Some(&var) = self.domain.get(next) {
            next += 1;
            for position in self.fanin_range(var) {
                let fanin = self.fanins[position];
                if admit(self, fanin) {
                    self.domain.push(fanin);
                }
            }
        }
    }

    fn open(&mut self, var: Var) -> bool {
        let outside = self.state(var.positive()) == State::Outside;
        if outside {
            self.set_unassigned(var, State::Open);
            self.order.offer(var);
        }
        outside
    }

    fn add_clause(&mut self, clause: &[SatLit], kind: Kind) {
        let mut lits = std::mem::take(&mut self.scratch);
        lits.clear();
        lits.extend(
            clause
                .iter()
                .filter(|&&lit| self.state(lit) != State::False),
        );
        lits.extend((kind == Kind::Temporary).then_some(!self.activation));
        lits.sort_unstable_by(|left, right| right.cmp(left));
        lits.dedup();
        let tautology = lits.windows(2).any(|pair| pair[0] == !pair[1]);
        self.work += 4 * lits.len() as Work;
        match lits[..] {
            _ if tautology || lits.iter().any(|&lit| self.state(lit) == State::True) => {}
            [] => self.contradictory = true,
            [unit] => {
                self.assign(unit, ClauseRef::NONE);
                self.contradictory |= self.propagate().is_some();
            }
            _ => _ = self.clauses.add(&lits, kind),
        }
        self.scratch = lits;
    }

    fn query(
        &mut self,
        assumptions: &[SatLit],
        clause: Option<&[SatLit]>,
    ) -> Result<Answer, Stopped> {
        self.settle();
        self.tidy();
        self.assumptions.clear();
        if let Some(clause) = clause {
            self.add_clause(clause, Kind::Temporary);
            self.extend_domain(clause, Self::open);
            self.assumptions.push(self.activation);
        }
        self.assumptions.extend(assumptions);
        self.extend_domain(assumptions, Self::open);
        self.work += 20 + (self.domain.len() - self.required_count) as Work;
        let answer = self.search()?;
        self.charge()?;
        Ok(answer)
    }

    fn charge(&mut self) -> Result<(), Stopped> {
        self.meter.spend(std::mem::take(&mut self.work))
    }

    /// Thins out the learnt clauses, if it is time. The trail must hold only facts.
    fn tidy(&mut self) {
        if self.clauses.needs_tidying() {
            let states = &self.states;
            let activation = self.activation.var();
            self.work += self
                .clauses
                .tidy(|lit| lit.var() != activation && states[lit.code()] == State::True);
        }
    }

    fn search(&mut self) -> Result<Answer, Stopped> {
        let (mut restarts, mut conflicts) = (1, 0);
        while !self.contradictory {
            if let Some(conflict) = self.propagate() {
                conflicts += 1;
                self.learn(conflict);
                self.charge()?;
            } else if conflicts > RESTART_CONFLICTS * luby(restarts) {
                (restarts, conflicts) = (restarts + 1, 0);
                self.backtrack(0);
                self.tidy();
            } else if let Some(&assumption) = self.assumptions.get(self.level()) {
                if self.state(assumption) == State::False {
                    self.find_core(assumption);
                    break;
                }
                self.level_starts.push(self.trail.len());
                if self.state(assumption) != State::True {
                    self.assign(assumption, ClauseRef::NONE);
                }
            } else if let Some(var) = self.next_decision() {
                self.level_starts.push(self.trail.len());
                self.assign(var.lit(self.phases[var.index()]), ClauseRef::NONE);
            } else {
                return Ok(Answer::Sat);
            }
        }
        Ok(Answer::Unsat)
    }

    fn next_decision(&mut self) -> Option<Var> {
        let is_open = |var: Var| self.states[2 * var.index()] == State::Open;
        // Many queries end by propagation alone, and never pay for filling the queue.
        if !self.order.is_open() {
            self.order
                .open(self.domain.iter().copied().filter(|&var| is_open(var)));
            self.work += self.domain.len() as Work;
        }
        std::iter::from_fn(|| self.order.pop())
            .find(|&var| is_open(var) && var != self.activation.var())
    }
}

impl Solver for ConeSolver {
    fn new(meter: &Meter) -> Self {
        let mut solver = ConeSolver {
            meter: meter.clone(),
            work: 0,
            contradictory: false,
            clauses: Clauses::default(),
            order: Order::default(),
            states: vec![],
            assignments: vec![],
            phases: vec![],
            trail: vec![],
            level_starts: vec![],
            propagated: 0,
            fanins: vec![],
            fanin_starts: vec![0],
            required: vec![],
            domain: vec![],
            required_count: 0,
            activation: Var::from_index(0).positive(),
            assumptions: vec![],
            core: vec![],
            in_core: vec![],
            seen: vec![],
            marked: vec![],
            scratch: vec![],
        };
        let activation = solver.variable(&[]);
        solver.open(activation.var());
        solver
    }

    fn variable(&mut self, fanins: &[SatLit]) -> SatLit {
        self.states.extend([State::Outside; 2]);
        self.in_core.extend([false; 2]);
        self.assignments.push(Assignment {
            level: 0,
            reason: ClauseRef::NONE,
        });
        self.phases.push(false);
        self.required.push(false);
        self.seen.push(false);
        self.fanins.extend(fanins.iter().map(|lit| lit.var()));
        self.fanin_starts.push(self.fanins.len() as u32);
        self.clauses.watches.add_variable();
        self.order.add_variable();
        Var::from_index(self.phases.len() - 1).positive()
    }

    fn define(&mut self, clause: &[SatLit]) {
        self.settle();
        self.add_clause(clause, Kind::Permanent);
    }

    fn require(&mut self, clause: &[SatLit]) {
        self.define(clause);
        self.extend_domain(clause, |solver, var| {
            solver.open(var);
            !std::mem::replace(&mut solver.required[var.index()], true)
        });
        self.required_count = self.domain.len();
    }

    fn solve(&mut self, assumptions: &[SatLit]) -> Result<Answer, Stopped> {
        self.query(assumptions, None)
    }

    fn solve_with(&mut self, assumptions: &[SatLit], clause: &[SatLit]) -> Result<Answer, Stopped> {
        self.query(assumptions, Some(clause))
    }

    fn value(&self, lit: SatLit) -> Option<bool> {
        match self.state(lit) {
            State::True => Some(true),
            State::False => Some(false),
            State::Open | State::Outside => None,
        }
    }

    fn in_core(&self, assumption: SatLit) -> bool {
        self.in_core[assumption.code()]
    }

    fn bytes(&self) -> usize {
        self.clauses.bytes()
            + size_of_val(&self.fanins[..])
            + BYTES_PER_VARIABLE * self.phases.len()
    }
}
