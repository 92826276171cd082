//! When an attempt is not vacuous (16.14.8, F.5.3.3), stated as a property.

use super::primitives::{Formulas, PropertyId};
use super::properties::as_chain;
use crate::random_sva::tree::Quantifier::{Any, Every};
use crate::random_sva::tree::Strength::Strong;
use crate::random_sva::tree::{Abort, Boolean, Connective, Property};

impl Formulas {
    pub fn nonvacuous(&mut self, property: &Property) -> PropertyId {
        match property {
            Property::Sequence(..) => self.truth(&Boolean::TRUE),
            Property::Not(operand) | Property::Argument(operand) => self.nonvacuous(operand),
            Property::Joined(connective, left, right) => self.of_joined(*connective, left, right),
            Property::Suffix(left, _, overlap, right) => {
                let (left, right) = (self.sequence(left), self.nonvacuous(right));
                self.suffix(left, Any, *overlap, right)
            }
            Property::If(condition, then, otherwise) => {
                let (holds, then) = (self.truth(condition), self.nonvacuous(then));
                let first = self.and(holds, then);
                let Some(otherwise) = otherwise else {
                    return first;
                };
                let (fails, otherwise) = (self.not(holds), self.nonvacuous(otherwise));
                let second = self.and(fails, otherwise);
                self.or(first, second)
            }
            Property::Case(value, arms, default) => {
                self.nonvacuous(&as_chain(value, arms, default.clone()))
            }
            Property::Next(_, count, operand) => {
                let operand = self.nonvacuous(operand);
                self.next(Strong, *count, operand)
            }
            // By the annex's rewrite to `and` or `or`. Clause 16 would ask, as for an endless
            // range, that no earlier cycle has decided the attempt.
            Property::Window(_, _, range @ (_, Some(_)), operand) => {
                let operand = self.nonvacuous(operand);
                self.window(Any, Strong, *range, operand)
            }
            Property::Window(quantifier, _, (first, None), operand) => {
                let holds = self.property(operand);
                let goes_on = match quantifier {
                    Every => holds,
                    Any => self.not(holds),
                };
                let here = self.nonvacuous(operand);
                let from_here = self.until(Strong, goes_on, here);
                self.next(Strong, *first, from_here)
            }
            Property::Abort(abort, condition, operand) => {
                let holds = self.property(operand);
                let fails = self.not(holds);
                let is_decided = self.or(holds, fails);
                let rejection = match abort {
                    Abort::Accept | Abort::Reject => Abort::Reject,
                    Abort::SyncAccept | Abort::SyncReject => Abort::SyncReject,
                };
                let is_decided_first = self.aborted(rejection, condition, is_decided);
                let operand = self.nonvacuous(operand);
                self.and(operand, is_decided_first)
            }
            Property::Named(declaration, body) => {
                let body = self.nonvacuous(body);
                self.initialised(declaration, body)
            }
            Property::Never(_) | Property::NextEvent(..) => unreachable!("PSL covers sequences"),
        }
    }

    fn of_joined(&mut self, how: Connective, left: &Property, right: &Property) -> PropertyId {
        let (of_left, of_right) = (self.nonvacuous(left), self.nonvacuous(right));
        let of_either = self.or(of_left, of_right);
        let (left, right) = (self.property(left), self.property(right));
        match how {
            Connective::And | Connective::Or | Connective::Iff => of_either,
            Connective::Implies => {
                let of_both = self.and(of_left, of_right);
                self.and(left, of_both)
            }
            // For `until_with`, clause 16 asks only the left side. This is the annex's rule.
            Connective::Until(..) => {
                let not_yet = self.not(right);
                let goes_on = self.and(left, not_yet);
                self.until(Strong, goes_on, of_either)
            }
            Connective::Before(..) => unreachable!("PSL covers sequences"),
        }
    }
}
