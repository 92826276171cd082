//! The clauses of duties on one known run, each with how an attempt came to owe it.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::duties::{Clause, Duties, DutyId, Formula, FormulaId, is_subset, union};
use crate::aig::Lit;
use crate::property::form::{Polarity, Property, Strength};
use crate::property::standing::{Attempt, Standing, Thinning};
use crate::property::term::{Label, Term};

/// No verdict rests on a story, so one that grows past so many clauses drops the longest.
const MOST_CLAUSES: usize = 256;

pub struct Story {
    duties: Duties,
    open: BTreeMap<Clause, Thread>,
    thinning: Thinning,
    /// The last that it has gone through.
    cycle: usize,
}

#[derive(Clone)]
struct Thread {
    attempt: Attempt,
    /// Since when its clauses have held a duty that must end.
    owes_since: usize,
    excuses: Vec<Excuse>,
}

/// A duty of a clause that may last, and that would meet the clause if it did.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Excuse {
    duty: DutyId,
    /// The cycle since which it has been handed on by such duties.
    since: usize,
}

impl Thread {
    fn excused_since(&self) -> usize {
        let cycles = self.excuses.iter().map(|excuse| excuse.since);
        cycles.min().unwrap_or(usize::MAX)
    }
}

/// A clause that is owed after this cycle, and why.
#[derive(Clone, Default)]
struct Debt {
    clause: Clause,
    held: Vec<Term>,
    missed: Vec<Label>,
    /// Those that go on from the last cycle.
    excuses: Vec<Excuse>,
}

impl Story {
    pub fn new(property: &Property) -> Option<Story> {
        Some(Story {
            duties: Duties::of(property, Polarity::Holds).ok()?,
            open: BTreeMap::new(),
            thinning: Thinning::default(),
            cycle: 0,
        })
    }

    pub fn forget(&mut self) {
        self.open.clear();
    }

    /// Goes through `cycle`, and gives the attempts that fail in it.
    pub fn advance<'a>(
        &mut self,
        cycle: usize,
        new: Option<Attempt>,
        holds: &dyn Fn(Lit) -> bool,
    ) -> Vec<Standing<'a>> {
        self.cycle = cycle;
        self.thinning
            .apply(&mut self.open, |thread| thread.attempt.started);
        let mut now = Now {
            duties: &self.duties,
            holds,
            known: FxHashMap::default(),
        };
        let mut outcomes = vec![];
        for (clause, thread) in std::mem::take(&mut self.open) {
            let debts = now.after(&clause, &thread.excuses);
            outcomes.push((thread, debts));
        }
        if let Some(attempt) = new {
            let thread = Thread {
                attempt,
                owes_since: cycle,
                excuses: vec![],
            };
            outcomes.push((thread, now.debts(self.duties.first).to_vec()));
        }

        let mut failures = vec![];
        for (thread, debts) in outcomes {
            for debt in debts {
                if debt.clause.is_empty() {
                    failures.push(Standing {
                        attempt: thread.attempt.extended(cycle, debt.held.into()),
                        expects: debt.missed.into_iter().map(Cow::Owned).collect(),
                        owes: Some(Strength::Weak),
                    });
                } else {
                    self.keep(&thread, debt);
                }
            }
        }
        while self.open.len() > MOST_CLAUSES.max(self.duties.len()) {
            let longest = self.open.keys().max_by_key(|clause| clause.len()).cloned();
            self.open.remove(&longest.unwrap_or_default());
        }
        failures
    }

    fn keep(&mut self, thread: &Thread, mut debt: Debt) {
        // An alternative that is lost is part of the story too.
        for label in &debt.missed {
            if let [term] = label.terms[..]
                && term.holds == label.holds
                && !debt.held.contains(&!term)
            {
                debt.held.push(!term);
            }
        }
        let owes = debt.clause.iter().any(|&id| self.duties.must_end(id));
        let mut excuses = vec![];
        for &duty in debt.clause.iter().filter(|&&id| self.duties.may_last(id)) {
            let earlier = debt.excuses.iter().filter(|excuse| excuse.duty == duty);
            let since = earlier
                .map(|excuse| excuse.since)
                .min()
                .unwrap_or(self.cycle);
            excuses.push(Excuse { duty, since });
        }
        let thread = Thread {
            attempt: thread.attempt.extended(self.cycle, debt.held.into()),
            owes_since: if owes { thread.owes_since } else { self.cycle },
            excuses,
        };
        let rank = |one: &Thread| {
            (
                one.owes_since,
                one.attempt.started,
                Reverse(one.excused_since()),
            )
        };
        let known = self.open.entry(debt.clause).or_insert(thread.clone());
        if rank(&thread) < rank(known) {
            *known = thread;
        }
    }

    /// The attempts that go on. Those that have owed something through the later half of the run,
    /// with no lasting excuse, count as strong.
    pub fn standings<'a>(&self) -> Vec<Standing<'a>> {
        let middle = self.cycle / 2;
        let standing = |(clause, thread): (&Clause, &Thread)| {
            let starves = thread.owes_since <= middle && thread.excused_since() > middle;
            let takes = clause.iter().map(|&id| self.duties.duty(id).takes);
            Standing {
                attempt: thread.attempt.clone(),
                expects: self.wanted(takes.collect()),
                owes: Some(if starves {
                    Strength::Strong
                } else {
                    Strength::Weak
                }),
            }
        };
        self.open.iter().map(standing).collect()
    }

    /// The Booleans that would help these formulas to hold.
    fn wanted<'a>(&self, formulas: Vec<FormulaId>) -> Vec<Cow<'a, Label>> {
        let mut seen = IndexSet::<FormulaId>::from_iter(formulas);
        let mut labels = vec![];
        let mut next = 0;
        while let Some(&id) = seen.get_index(next) {
            next += 1;
            match self.duties.formula(id) {
                Formula::Holds(label) => labels.push(label.clone()),
                Formula::Fails(label) => {
                    labels.extend(label.terms.iter().map(|&term| Label::from(!term)))
                }
                &(Formula::And(left, right) | Formula::Or(left, right)) => {
                    seen.extend([left, right])
                }
                _ => {}
            }
        }
        labels.into_iter().map(Cow::Owned).collect()
    }
}

/// One cycle of the run.
struct Now<'a> {
    duties: &'a Duties,
    holds: &'a dyn Fn(Lit) -> bool,
    known: FxHashMap<FormulaId, Rc<[Debt]>>,
}

impl Now<'_> {
    /// What a clause leaves to the next cycle.
    fn after(&mut self, clause: &Clause, excuses: &[Excuse]) -> Vec<Debt> {
        let mut all = vec![Debt::default()];
        for &id in clause {
            let mut own = self.debts(self.duties.duty(id).takes).to_vec();
            if let Some(&excuse) = excuses.iter().find(|excuse| excuse.duty == id) {
                for debt in &mut own {
                    let heirs = debt.clause.iter().map(|&duty| Excuse { duty, ..excuse });
                    debt.excuses = heirs.collect();
                }
            }
            all = either(&all, &own);
        }
        all
    }

    fn debts(&mut self, id: FormulaId) -> Rc<[Debt]> {
        if let Some(known) = self.known.get(&id) {
            return known.clone();
        }
        let formula = self.duties.formula(id);
        let mut own = Debt::default();
        match formula {
            Formula::Holds(label) if !label.terms.is_empty() => own.missed.push(label.clone()),
            Formula::Fails(label) => own.held.extend(label.terms.iter()),
            Formula::Next(duty) => own.clause.push(*duty),
            _ => {}
        }
        let debts: Rc<[Debt]> = match *formula {
            Formula::And(left, right) => self.both(left, right).into(),
            Formula::Or(left, right) => either(&self.debts(left), &self.debts(right)).into(),
            _ if formula.as_boolean().is_some_and(self.holds) => [].into(),
            _ => [own].into(),
        };
        self.known.insert(id, debts.clone());
        debts
    }

    fn both(&mut self, left: FormulaId, right: FormulaId) -> Vec<Debt> {
        let mut debts = [&self.debts(left)[..], &self.debts(right)].concat();
        if let Formula::Holds(label) = self.duties.formula(left)
            && (self.holds)(label.holds)
        {
            for debt in &mut debts {
                debt.held.splice(..0, label.terms.iter().copied());
            }
        }
        strongest(debts)
    }
}

fn either(left: &[Debt], right: &[Debt]) -> Vec<Debt> {
    let mut debts = vec![];
    for one in left {
        for other in right {
            debts.push(Debt {
                clause: union(&one.clause, &other.clause),
                held: joined(&one.held, &other.held),
                missed: joined(&one.missed, &other.missed),
                excuses: joined(&one.excuses, &other.excuses),
            });
        }
    }
    strongest(debts)
}

fn joined<T: Clone + PartialEq>(one: &[T], other: &[T]) -> Vec<T> {
    let new = other.iter().filter(|each| !one.contains(each));
    one.iter().chain(new).cloned().collect()
}

/// Without the clauses that others imply.
fn strongest(mut debts: Vec<Debt>) -> Vec<Debt> {
    debts.sort_by_key(|debt| debt.clause.len());
    let mut kept: Vec<Debt> = vec![];
    for debt in debts {
        let is_implied = kept
            .iter()
            .any(|known| is_subset(&known.clause, &debt.clause));
        if !is_implied && kept.len() < MOST_CLAUSES {
            kept.push(debt);
        }
    }
    kept
}
