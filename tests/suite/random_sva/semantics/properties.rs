//! The derived property operators (F.3.4.3), and those that only IEEE 1850 has.

use super::primitives::{Basic, Formulas, PropertyId, SequenceId, Temporal};
use crate::random_sva::tree::Quantifier::{Any, Every};
use crate::random_sva::tree::Strength::{Strong, Weak};
use crate::random_sva::tree::{
    Abort, Boolean, Connective, Declaration, Overlap, Property, Quantifier, Range, Strength, Value,
};

/// A `case` as a chain of `if`.
pub fn as_chain(
    value: &Value,
    arms: &[(Vec<u8>, Property)],
    default: Option<Box<Property>>,
) -> Property {
    let mut rest = default;
    for (labels, arm) in arms.iter().rev() {
        let is_label = |&label: &u8| Boolean::Equal(value.clone(), Value::Constant(label));
        let condition = labels.iter().map(is_label).reduce(Boolean::or).unwrap();
        rest = Some(Property::If(condition, arm.clone().into(), rest).into());
    }
    *rest.expect("a case has an arm")
}

impl Formulas {
    pub fn property(&mut self, property: &Property) -> PropertyId {
        match property {
            Property::Sequence(strength, sequence) => {
                let strength = strength.unwrap_or(self.strength);
                let sequence = self.sequence(sequence);
                self.temporal(Temporal::Sequence(strength, sequence))
            }
            Property::Not(operand) => {
                let operand = self.property(operand);
                self.not(operand)
            }
            Property::Joined(connective, left, right) => {
                let (left, right) = (self.property(left), self.property(right));
                self.joined(*connective, left, right)
            }
            Property::Suffix(left, quantifier, overlap, right) => {
                let (left, right) = (self.sequence(left), self.property(right));
                self.suffix(left, *quantifier, *overlap, right)
            }
            Property::If(condition, then, otherwise) => {
                let (condition, then) = (self.cycle(condition), self.property(then));
                let first = self.temporal(Temporal::Implication(condition, then));
                let Some(otherwise) = otherwise else {
                    return first;
                };
                let holds = self.temporal(Temporal::Sequence(Weak, condition));
                let otherwise = self.property(otherwise);
                let second = self.or(holds, otherwise);
                self.and(first, second)
            }
            Property::Case(value, arms, default) => {
                self.property(&as_chain(value, arms, default.clone()))
            }
            Property::Next(strength, count, operand) => {
                let operand = self.property(operand);
                self.next(*strength, *count, operand)
            }
            Property::Window(quantifier, strength, range, operand) => {
                let operand = self.property(operand);
                self.window(*quantifier, *strength, *range, operand)
            }
            Property::Abort(abort, condition, operand) => {
                let operand = self.property(operand);
                self.aborted(*abort, condition, operand)
            }
            Property::Never(operand) => {
                let operand = self.property(operand);
                let opposite = self.not(operand);
                self.always(opposite)
            }
            Property::NextEvent(quantifier, strength, event, (first, last), operand) => {
                let operand = self.property(operand);
                let matches = if *strength == Weak { Every } else { Any };
                self.each(*quantifier, *first, *last, |this, count| {
                    let events = this.goto(event, (count, Some(count)));
                    this.suffix(events, matches, Overlap::With, operand)
                })
            }
            Property::Named(declaration, body) => {
                let body = self.property(body);
                self.initialised(declaration, body)
            }
            Property::Argument(operand) => self.property(operand),
        }
    }

    pub fn truth(&mut self, boolean: &Boolean) -> PropertyId {
        let cycle = self.cycle(boolean);
        self.temporal(Temporal::Sequence(Weak, cycle))
    }

    pub fn not(&mut self, operand: PropertyId) -> PropertyId {
        self.temporal(Temporal::Not(operand))
    }

    pub fn and(&mut self, left: PropertyId, right: PropertyId) -> PropertyId {
        self.temporal(Temporal::And(left, right))
    }

    pub fn or(&mut self, left: PropertyId, right: PropertyId) -> PropertyId {
        self.temporal(Temporal::Or(left, right))
    }

    pub fn initialised(&mut self, declaration: &Declaration, mut body: PropertyId) -> PropertyId {
        for (local, value) in declaration.locals.iter().rev() {
            if let Some(value) = value {
                let sample = self.basic(Basic::Sample(*local, value.clone()));
                body = self.suffix(sample, Any, Overlap::With, body);
            }
        }
        body
    }

    fn joined(&mut self, how: Connective, left: PropertyId, right: PropertyId) -> PropertyId {
        match how {
            Connective::And => self.and(left, right),
            Connective::Or => self.or(left, right),
            Connective::Implies => {
                let opposite = self.not(left);
                self.or(opposite, right)
            }
            Connective::Iff => {
                let forth = self.joined(Connective::Implies, left, right);
                let back = self.joined(Connective::Implies, right, left);
                self.and(forth, back)
            }
            Connective::Until(strength, Overlap::Without) => self.until(strength, left, right),
            Connective::Until(strength, Overlap::With) => {
                let both = self.and(left, right);
                self.until(strength, left, both)
            }
            Connective::Before(strength, overlap) => {
                let not_yet = self.not(right);
                let end = match overlap {
                    Overlap::With => left,
                    Overlap::Without => self.and(left, not_yet),
                };
                self.until(strength, not_yet, end)
            }
        }
    }

    pub fn until(&mut self, strength: Strength, left: PropertyId, right: PropertyId) -> PropertyId {
        let weak = self.temporal(Temporal::Until(left, right));
        if strength == Weak {
            return weak;
        }
        let comes = self.eventually(right);
        self.and(weak, comes)
    }

    fn always(&mut self, operand: PropertyId) -> PropertyId {
        self.has_always = true;
        let no_end = self.truth(&Boolean::Constant(false));
        self.until(Weak, operand, no_end)
    }

    fn eventually(&mut self, operand: PropertyId) -> PropertyId {
        let opposite = self.not(operand);
        let never = self.always(opposite);
        self.not(never)
    }

    pub fn suffix(
        &mut self,
        mut left: SequenceId,
        quantifier: Quantifier,
        overlap: Overlap,
        right: PropertyId,
    ) -> PropertyId {
        if overlap == Overlap::Without {
            let one_more = self.cycle(&Boolean::TRUE);
            left = self.then(left, one_more);
        }
        if quantifier == Every {
            return self.temporal(Temporal::Implication(left, right));
        }
        let opposite = self.not(right);
        let no_match_does = self.temporal(Temporal::Implication(left, opposite));
        self.not(no_match_does)
    }

    pub fn next(&mut self, strength: Strength, count: usize, operand: PropertyId) -> PropertyId {
        if strength == Weak {
            return self.temporal(Temporal::Next(count, operand));
        }
        let opposite = self.not(operand);
        let weak = self.next(Weak, count, opposite);
        self.not(weak)
    }

    pub fn window(
        &mut self,
        quantifier: Quantifier,
        strength: Strength,
        (first, last): Range,
        operand: PropertyId,
    ) -> PropertyId {
        match (last, quantifier) {
            (Some(last), _) => self.each(quantifier, first, last, |this, count| {
                this.next(strength, count, operand)
            }),
            (None, Every) => {
                let always = self.always(operand);
                self.next(Weak, first, always)
            }
            (None, Any) => {
                let eventually = self.eventually(operand);
                self.next(Strong, first, eventually)
            }
        }
    }

    /// The conjunction or disjunction of one property for each count.
    fn each(
        &mut self,
        quantifier: Quantifier,
        first: usize,
        last: usize,
        at: impl Fn(&mut Self, usize) -> PropertyId,
    ) -> PropertyId {
        let mut whole = at(self, first);
        for count in first + 1..=last {
            let more = at(self, count);
            whole = match quantifier {
                Every => self.and(whole, more),
                Any => self.or(whole, more),
            };
        }
        whole
    }

    pub fn aborted(&mut self, how: Abort, condition: &Boolean, operand: PropertyId) -> PropertyId {
        let mut condition = self.boolean(condition);
        if matches!(how, Abort::SyncAccept | Abort::SyncReject) {
            condition = condition.and(self.tick.clone());
        }
        if matches!(how, Abort::Accept | Abort::SyncAccept) {
            return self.temporal(Temporal::AcceptOn(condition, operand));
        }
        let opposite = self.not(operand);
        let accepted = self.temporal(Temporal::AcceptOn(condition, opposite));
        self.not(accepted)
    }
}
