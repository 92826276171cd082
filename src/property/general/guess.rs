//! A latch for each duty, and a free input for each "or" whose sides both lead on.
//!
//! Invariant: the latches name the duties that are left on one way through the automaton, which the
//! inputs have picked. Attempts and branches that come to the same duty share its latch and its
//! choices, which loses nothing: what meets a duty for one meets it for all. So a wrong choice can
//! break a way, but never make one.

use super::duties::{Duties, DutyId, Formula, FormulaId, Patience};
use crate::aig::{Aig, Lit, Reset};
use crate::property::matcher::Start;
use crate::property::obligation::Obligation;

/// `duties` are those of a failure. It `dies` when they are all met, and `waits` again and again if
/// they are met by an endless run.
pub fn one_attempt_meets(aig: &mut Aig, duties: &Duties, start: Start) -> Obligation {
    let way = Way::new(aig, duties);
    let due = way.latches(aig, |_| true);
    let busy = aig.any(due.iter().map(|&(_, latch)| latch));
    let may_last = duties.has(Patience::MayLast);
    let mut begins = start.begins;
    if !start.only_once && !due.is_empty() {
        let chosen = aig.input();
        begins = aig.all([begins, chosen, !busy]);
        if may_last {
            // A loop must show one attempt that goes on, not a new one each time round.
            let began = aig.latch(Reset::Zero);
            let has_begun = aig.or(began, begins);
            aig.set_next(began, has_begun);
            begins = aig.and(begins, !began);
        }
    }
    let step = way.step(aig, begins, &due);
    let over = aig.or(step.breaks, start.aborted);
    step.store(aig, &due, over);

    let is_under_way = aig.or(begins, busy);
    let is_left = aig.any(step.next.iter().copied());
    let mut waits = vec![];
    if may_last {
        let owes = match duties.renews_debts() {
            true => way.owes(aig, &due, over),
            false => {
                let debts = due.iter().filter(|&&(id, _)| duties.must_end(id));
                aig.any(debts.map(|&(_, latch)| latch))
            }
        };
        waits.push(aig.and(busy, !owes));
    }
    Obligation {
        dies: aig.all([is_under_way, !over, !is_left]),
        waits,
    }
}

/// It `dies` when the way breaks. If the attempts all hold, some way never does, and its `waits` is
/// false again and again.
pub fn all_attempts_meet(aig: &mut Aig, duties: &Duties, start: Start) -> Obligation {
    let way = Way::new(aig, duties);
    let due = way.latches(aig, |_| true);
    let step = way.step(aig, start.begins, &due);
    step.store(aig, &due, start.aborted);
    let mut waits = vec![];
    if duties.has(Patience::MustEnd) {
        waits.push(way.owes(aig, &due, start.aborted));
    }
    Obligation {
        dies: aig.and(step.breaks, !start.aborted),
        waits,
    }
}

/// Some duties, each with whether it is due in this cycle.
type Due = [(DutyId, Lit)];

/// The choices of one cycle.
struct Way<'a> {
    duties: &'a Duties,
    /// One for each formula.
    outlooks: Vec<Outlook>,
}

#[derive(Clone, Copy)]
struct Outlook {
    /// This cycle does not rule it out.
    is_possible: Lit,
    /// It holds, whatever comes later.
    is_settled: Lit,
    /// For an "or".
    takes_left: Lit,
}

struct Step {
    breaks: Lit,
    /// For each duty, whether it is handed on.
    next: Vec<Lit>,
}

impl<'a> Way<'a> {
    fn new(aig: &mut Aig, duties: &'a Duties) -> Way<'a> {
        let mut outlooks: Vec<Outlook> = vec![];
        for formula in &duties.formulas {
            let mut outlook = Outlook {
                is_possible: formula.as_boolean().unwrap_or(Lit::TRUE),
                is_settled: formula.as_boolean().unwrap_or(Lit::FALSE),
                takes_left: Lit::FALSE,
            };
            match *formula {
                Formula::And(left, right) => {
                    let (left, right) = (outlooks[left.0], outlooks[right.0]);
                    outlook.is_possible = aig.and(left.is_possible, right.is_possible);
                    outlook.is_settled = aig.and(left.is_settled, right.is_settled);
                }
                Formula::Or(left, right) => {
                    let (left, right) = (outlooks[left.0], outlooks[right.0]);
                    outlook.is_possible = aig.or(left.is_possible, right.is_possible);
                    outlook.is_settled = aig.or(left.is_settled, right.is_settled);
                    outlook.takes_left = takes_left(aig, left, right);
                }
                _ => {}
            }
            outlooks.push(outlook);
        }
        Way { duties, outlooks }
    }

    /// A new latch for each such duty that an attempt can come to.
    fn latches(&self, aig: &mut Aig, is_such: impl Fn(DutyId) -> bool) -> Vec<(DutyId, Lit)> {
        let reached = self.duties.reached_from(vec![self.duties.first]);
        let such = reached.into_iter().filter(|&id| is_such(id));
        such.map(|id| (id, aig.latch(Reset::Zero))).collect()
    }

    /// Follows the way from the duties that are `due`, and from the start if an attempt `begins`.
    fn step(&self, aig: &mut Aig, begins: Lit, due: &Due) -> Step {
        let mut needed = vec![Lit::FALSE; self.outlooks.len()];
        let need = |aig: &mut Aig, needed: &mut [Lit], formula: FormulaId, when: Lit| {
            needed[formula.0] = aig.or(needed[formula.0], when);
        };
        let roots = due
            .iter()
            .map(|&(id, is_due)| (self.duties.duty(id).takes, is_due));
        let mut breaks = vec![];
        for (formula, when) in roots.chain([(self.duties.first, begins)]) {
            need(aig, &mut needed, formula, when);
            breaks.push(aig.and(when, !self.outlooks[formula.0].is_possible));
        }

        let mut next = vec![Lit::FALSE; self.duties.len()];
        for (position, formula) in self.duties.formulas.iter().enumerate().rev() {
            let (when, outlook) = (needed[position], self.outlooks[position]);
            if outlook.is_possible == outlook.is_settled {
                continue;
            }
            match *formula {
                Formula::Next(duty) => next[duty.0] = when,
                Formula::And(left, right) => {
                    need(aig, &mut needed, left, when);
                    need(aig, &mut needed, right, when);
                }
                Formula::Or(left, right) => {
                    let is_open = aig.and(when, !outlook.is_settled);
                    for (side, is_taken) in
                        [(left, outlook.takes_left), (right, !outlook.takes_left)]
                    {
                        let when = aig.and(is_open, is_taken);
                        need(aig, &mut needed, side, when);
                    }
                }
                _ => {}
            }
        }
        Step {
            breaks: aig.any(breaks),
            next,
        }
    }

    /// Is false again and again exactly if each duty that must end does. When none is owed, it owes
    /// all that are due, and follows those alone (Miyano and Hayashi).
    fn owes(&self, aig: &mut Aig, due: &Due, cleared: Lit) -> Lit {
        let owed = self.latches(aig, |id| self.duties.must_end(id));
        let owes = aig.any(owed.iter().map(|&(_, latch)| latch));
        let debts = due.iter().filter(|&&(id, _)| self.duties.must_end(id));
        let mut followed = vec![];
        for (&(id, is_owed), &(_, is_due)) in owed.iter().zip(debts) {
            followed.push((id, aig.mux(owes, is_owed, is_due)));
        }
        self.step(aig, Lit::FALSE, &followed)
            .store(aig, &owed, cleared);
        owes
    }
}

/// Only where both sides are open is there anything to choose.
fn takes_left(aig: &mut Aig, left: Outlook, right: Outlook) -> Lit {
    let is_open = |aig: &mut Aig, side: Outlook| aig.and(side.is_possible, !side.is_settled);
    let both = [is_open(aig, left), is_open(aig, right)];
    if aig.all(both) == Lit::FALSE {
        return left.is_possible;
    }
    let chosen = aig.input();
    let prefers_left = aig.or(chosen, !right.is_possible);
    aig.and(left.is_possible, prefers_left)
}

impl Step {
    fn store(&self, aig: &mut Aig, latches: &Due, cleared: Lit) {
        for &(id, latch) in latches {
            let next = aig.and(self.next[id.0], !cleared);
            aig.set_next(latch, next);
        }
    }
}
