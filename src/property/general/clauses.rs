//! Follows every attempt with no free input, by a latch for each clause of duties.
//!
//! What the attempts still owe is a formula over duties, which is kept as a conjunction of clauses.
//! All clauses must hold, whichever attempt they come from, so they can share their latches. An
//! attempt fails in the cycle in which one of its clauses becomes empty.

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::duties::{Clause, Duties, Formula, FormulaId, is_subset, union};
use crate::aig::truth::Truth;
use crate::aig::{Aig, Lit, Reset};
use crate::limits;
use crate::property::matcher::Start;
use crate::property::obligation::{Letters, Obligation};

/// Few clauses can still have very many moves, so the work is counted too.
const MOST_EFFORT: usize = 4 * limits::AUTOMATON_EDGES;
/// Comparing clauses takes quadratic time.
const MOST_COMPARED: usize = 500;

/// Some clauses, each with when it is owed after this cycle.
type Debts = IndexMap<Clause, When, FxBuildHasher>;

#[derive(Clone, Copy)]
struct When {
    holds: Lit,
    /// The letters in which it may hold, but for some in which a part of the clause is owed too.
    letters: Truth,
}

impl When {
    const NEVER: When = When {
        holds: Lit::FALSE,
        letters: 0,
    };
}

pub struct Clauses {
    /// What becomes of a new attempt, and then of each clause.
    rows: Vec<Row>,
}

struct Row {
    dies: Lit,
    /// Each with the position of a row.
    moves: Vec<(Lit, usize)>,
    /// Whether it is a clause of duties that must end.
    must_end: bool,
}

impl Clauses {
    /// If there are more than `most`, `aig` is left as it was.
    pub fn of(aig: &mut Aig, duties: &Duties, most: usize) -> Option<Clauses> {
        let nodes = aig.node_count();
        let booleans = duties.formulas.iter().filter_map(Formula::as_boolean);
        let mut explorer = Explorer {
            letters: Letters::of_labels(aig, booleans),
            aig,
            duties,
            known: FxHashMap::default(),
            effort: 0,
        };
        let rows = explorer.explore(most);
        if rows.is_none() {
            aig.drop_gates_from(nodes);
        }
        Some(Clauses { rows: rows? })
    }

    pub fn follow(&self, aig: &mut Aig, start: Start) -> Obligation {
        let mut occupied = vec![start.begins];
        occupied.resize_with(self.rows.len(), || aig.latch(Reset::Zero));
        let mut next = vec![Lit::FALSE; self.rows.len()];
        let mut deaths = vec![];
        let mut waiting = vec![];
        for (row, &is_occupied) in self.rows.iter().zip(&occupied) {
            deaths.push(aig.and(is_occupied, row.dies));
            for &(condition, target) in &row.moves {
                let moves = aig.all([is_occupied, condition, !start.aborted]);
                next[target] = aig.or(next[target], moves);
            }
            if row.must_end {
                waiting.push(is_occupied);
            }
        }
        for (&latch, &next) in occupied.iter().zip(&next).skip(1) {
            aig.set_next(latch, next);
        }
        let dies = aig.any(deaths);
        Obligation {
            dies: aig.and(dies, !start.aborted),
            waits: Vec::from_iter((!waiting.is_empty()).then(|| aig.any(waiting))),
        }
    }
}

struct Explorer<'a> {
    aig: &'a mut Aig,
    duties: &'a Duties,
    letters: Letters,
    known: FxHashMap<FormulaId, Rc<Debts>>,
    effort: usize,
}

impl Explorer<'_> {
    fn explore(&mut self, most: usize) -> Option<Vec<Row>> {
        // The empty clause is never a state, so it can stand for a new attempt.
        let mut clauses: IndexSet<Clause, FxBuildHasher> = IndexSet::from_iter([vec![]]);
        let mut rows = vec![];
        while let Some(clause) = clauses.get_index(rows.len()) {
            let mut options = clause.iter().map(|&id| self.duties.duty(id).takes);
            let mut debts = self.debts(options.next().unwrap_or(self.duties.first))?;
            for option in options {
                let other = self.debts(option)?;
                debts = Rc::new(self.either(&debts, &other)?);
            }
            let must_end = !clause.is_empty() && clause.iter().all(|&id| self.duties.must_end(id));
            let owed = debts.iter().filter(|(clause, _)| !clause.is_empty());
            let moves =
                owed.map(|(clause, &when)| (when.holds, clauses.insert_full(clause.clone()).0));
            rows.push(Row {
                dies: dies(&debts),
                moves: moves.collect(),
                must_end,
            });
            if clauses.len() > most + 1 {
                return None;
            }
        }
        Some(rows)
    }

    fn debts(&mut self, id: FormulaId) -> Option<Rc<Debts>> {
        if let Some(known) = self.known.get(&id) {
            return Some(known.clone());
        }
        let formula = self.duties.formula(id);
        let mut debts = Debts::default();
        match *formula {
            Formula::Next(duty) => self.owe(&mut debts, vec![duty], self.when(Lit::TRUE)),
            Formula::And(left, right) => {
                let (left, right) = (self.debts(left)?, self.debts(right)?);
                debts = self.both(&left, &right)?;
            }
            Formula::Or(left, right) => {
                let (left, right) = (self.debts(left)?, self.debts(right)?);
                debts = self.either(&left, &right)?;
            }
            _ => self.owe(&mut debts, vec![], self.when(!formula.as_boolean()?)),
        }
        let debts = Rc::new(debts);
        self.known.insert(id, debts.clone());
        Some(debts)
    }

    fn when(&self, holds: Lit) -> When {
        When {
            holds,
            letters: self.letters.allowing(holds),
        }
    }

    fn both(&mut self, left: &Debts, right: &Debts) -> Option<Debts> {
        let mut debts = Debts::default();
        for (side, other) in [(left, right), (right, left)] {
            for (clause, &(mut when)) in side {
                if !clause.is_empty() {
                    // What has failed owes nothing more. That keeps impossible clauses from forming.
                    when.holds = self.aig.and(when.holds, !dies(other));
                }
                self.owe(&mut debts, clause.clone(), when);
            }
        }
        self.without_implied(debts)
    }

    fn either(&mut self, left: &Debts, right: &Debts) -> Option<Debts> {
        let mut debts = Debts::default();
        for (one, first) in left {
            for (other, second) in right {
                self.spend(1 + one.len() + other.len())?;
                let letters = first.letters & second.letters;
                if letters != 0 {
                    let holds = self.aig.and(first.holds, second.holds);
                    self.owe(&mut debts, union(one, other), When { holds, letters });
                }
            }
        }
        self.without_implied(debts)
    }

    /// Drops each clause that is only owed when a part of it is.
    fn without_implied(&mut self, debts: Debts) -> Option<Debts> {
        if debts.len() > MOST_COMPARED {
            self.spend(debts.len())?;
            return Some(debts);
        }
        self.spend(debts.len() * debts.len() / 4)?;
        let mut needed = Debts::default();
        for (large, &(mut when)) in &debts {
            let is_part = |small: &Clause| small.len() < large.len() && is_subset(small, large);
            for (_, also) in debts.iter().filter(|(small, _)| is_part(small)) {
                if self.letters.are_known() {
                    when.letters &= !also.letters;
                } else if self.aig.find_and(when.holds, !also.holds) == Some(Lit::FALSE) {
                    when = When::NEVER;
                }
            }
            self.owe(&mut needed, large.clone(), when);
        }
        Some(needed)
    }

    fn owe(&mut self, debts: &mut Debts, clause: Clause, when: When) {
        if when.holds != Lit::FALSE && when.letters != 0 {
            let known = debts.entry(clause).or_insert(When::NEVER);
            known.holds = self.aig.or(known.holds, when.holds);
            known.letters |= when.letters;
        }
    }

    fn spend(&mut self, effort: usize) -> Option<()> {
        self.effort += effort;
        (self.effort <= MOST_EFFORT).then_some(())
    }
}

fn dies(debts: &Debts) -> Lit {
    debts.get(&vec![]).map_or(Lit::FALSE, |when| when.holds)
}
