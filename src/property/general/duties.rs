//! A weak alternating automaton.
//!
//! An attempt holds if it has a way through: one side of each "or", and both of each "and", such
//! that every Boolean on it holds, and no duty that must end is handed on for ever.
//!
//! Invariant: a formula's operands come before it, and the duties of one loop have one patience.

use crate::aig::Lit;
use crate::property::term::Label;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DutyId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FormulaId(pub usize);

impl FormulaId {
    pub const TRUE: FormulaId = FormulaId(0);
    pub const FALSE: FormulaId = FormulaId(1);
}

pub enum Formula {
    True,
    False,
    Holds(Label),
    Fails(Label),
    /// It is due in the next cycle.
    Next(DutyId),
    And(FormulaId, FormulaId),
    Or(FormulaId, FormulaId),
}

impl Formula {
    /// Its value, if this cycle alone decides that.
    pub fn as_boolean(&self) -> Option<Lit> {
        match self {
            Formula::True => Some(Lit::TRUE),
            Formula::False => Some(Lit::FALSE),
            Formula::Holds(label) => Some(label.holds),
            Formula::Fails(label) => Some(!label.holds),
            Formula::Next(_) | Formula::And(..) | Formula::Or(..) => None,
        }
    }
}

/// What it means if a duty is handed on for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Patience {
    /// It cannot be.
    Brief,
    MayLast,
    MustEnd,
}

pub struct Duty {
    pub takes: FormulaId,
    pub patience: Patience,
}

pub struct Duties {
    pub formulas: Vec<Formula>,
    pub duties: Vec<Duty>,
    /// What an attempt takes of the cycle in which it begins.
    pub first: FormulaId,
}

impl Duties {
    pub fn len(&self) -> usize {
        self.duties.len()
    }

    pub fn duty(&self, id: DutyId) -> &Duty {
        &self.duties[id.0]
    }

    pub fn formula(&self, id: FormulaId) -> &Formula {
        &self.formulas[id.0]
    }

    pub fn must_end(&self, id: DutyId) -> bool {
        self.duty(id).patience == Patience::MustEnd
    }

    pub fn may_last(&self, id: DutyId) -> bool {
        self.duty(id).patience == Patience::MayLast
    }

    /// Whether an attempt can come to such a duty.
    pub fn has(&self, patience: Patience) -> bool {
        let mut reached = self.reached_from(vec![self.first]).into_iter();
        reached.any(|id| self.duty(id).patience == patience)
    }

    /// Whether one attempt can take on duties that must end again and again.
    pub fn renews_debts(&self) -> bool {
        let duties = self.duties.iter();
        let lasting = duties.filter(|duty| duty.patience == Patience::MayLast);
        let reached = self.reached_from(lasting.map(|duty| duty.takes).collect());
        reached.into_iter().any(|id| self.must_end(id))
    }

    /// The duties that `stack` may lead to, in any number of cycles.
    pub fn reached_from(&self, mut stack: Vec<FormulaId>) -> Vec<DutyId> {
        let mut is_seen = vec![false; self.formulas.len()];
        let mut reached = vec![];
        while let Some(id) = stack.pop() {
            if std::mem::replace(&mut is_seen[id.0], true) {
                continue;
            }
            match *self.formula(id) {
                Formula::And(left, right) | Formula::Or(left, right) => stack.extend([left, right]),
                Formula::Next(duty) => {
                    reached.push(duty);
                    stack.push(self.duty(duty).takes);
                }
                _ => {}
            }
        }
        reached.sort_unstable();
        reached
    }
}

/// The duties of which one must be met. It is sorted.
pub type Clause = Vec<DutyId>;

pub fn union(one: &Clause, other: &Clause) -> Clause {
    let mut both = [&one[..], other].concat();
    both.sort_unstable();
    both.dedup();
    both
}

pub fn is_subset(small: &Clause, large: &Clause) -> bool {
    small.iter().all(|id| large.binary_search(id).is_ok())
}
