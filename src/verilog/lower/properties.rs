//! The operators of properties.

use super::lowering::Lowering;
use crate::aig::Lit;
use crate::property::{Connective, Label, Overlap, Property, Sere, Strength, Times};
use crate::source::{Fallible, Span};
use crate::stack::with_room;
use crate::verilog::design::temporal::{self, Formula, Outcome, PropertyKind, Sequence, Watch};
use crate::verilog::design::{CheckKind, Expr};

impl Lowering<'_> {
    /// For a cover, it is the property that fails where the cover matches.
    pub fn formula(mut self, formula: &Formula, kind: CheckKind) -> Fallible<Property> {
        let span = formula.property.span;
        if kind == CheckKind::Cover {
            self.usual_strength = Strength::Strong;
        }
        let mut property = self.property(&formula.property)?;
        if kind == CheckKind::Cover {
            property = self.at(span).cover(property)?;
        }
        if let Some(condition) = &formula.disable {
            property = Property::Abort(Box::new(property), self.term(condition));
        }
        let locals = &self.booleans.locals;
        let mut builder = self.at(span);
        let property = builder.cheapest(property)?;
        builder.ensure_assigned(&property, locals)?;
        Ok(match kind {
            CheckKind::Assume => property,
            _ => builder.with_names(property, locals),
        })
    }

    fn property(&mut self, property: &temporal::Property) -> Fallible<Property> {
        use PropertyKind::*;
        let span = property.span;
        self.charge(span)?;
        with_room(|| {
            Ok(match &property.kind {
                Sequence(sequence, strength) => {
                    let strength = strength.unwrap_or(self.usual_strength);
                    Property::Matches(self.automaton(sequence)?, strength)
                }
                Implication(left, overlap, then) => {
                    let (sere, then) = (self.premise(left, *overlap)?, self.property(then)?);
                    self.implication(&sere, then, left.span)?
                }
                FollowedBy(left, overlap, then) => {
                    let (sere, then) = (self.premise(left, *overlap)?, self.property(then)?);
                    self.at(left.span).followed_by(&sere, then)?
                }
                Not(inner) => self.property(inner)?.negated(),
                And(operands) => {
                    let parts = operands.iter().map(|operand| self.property(operand));
                    Property::All(parts.collect::<Fallible<_>>()?)
                }
                Or(operands) => self.disjunction(operands)?,
                Implies(sides) => self.joined(Connective::Implies, sides)?,
                Iff(sides) => self.joined(Connective::Iff, sides)?,
                Choice(arms, otherwise) => self.choice(arms, otherwise.as_deref(), span)?,
                Next(count, inner) => {
                    let inner = self.property(inner)?;
                    self.at_each(Times::exactly(*count), inner, span)?
                }
                Always(range, inner) => {
                    let inner = self.property(inner)?;
                    self.at_each(*range, inner, span)?
                }
                Eventually(range, inner) => {
                    let missed = self.property(inner)?.negated();
                    self.at_each(*range, missed, span)?.negated()
                }
                Until(sides, strength, overlap) => self.until(sides, *strength, *overlap, span)?,
                Abort(abort, inner) => self.abort(abort, inner)?,
                Initialised(items, inner) => {
                    let start = Sere::cycle(self.booleans.assigning(items));
                    let inner = self.property(inner)?;
                    self.at(span).after(&start, inner)?
                }
            })
        })
    }

    /// Its matches end where the right side starts.
    fn premise(&mut self, left: &Sequence, overlap: Overlap) -> Fallible<Sere> {
        let left = self.sere(left)?;
        Ok(match overlap {
            Overlap::Inclusive => left,
            Overlap::Exclusive => Sere::Concat(vec![left, self.any_tick()]),
        })
    }

    /// It is warned of if the text at `span` is never matched.
    fn implication(&mut self, left: &Sere, then: Property, span: Span) -> Fallible<Property> {
        let mut builder = self.at(span);
        let left = builder.automaton(left)?;
        Ok(builder.implies(left, then))
    }

    fn joined(
        &mut self,
        connective: Connective,
        [left, right]: &[temporal::Property; 2],
    ) -> Fallible<Property> {
        let (left, right) = (self.property(left)?, self.property(right)?);
        Ok(Property::joined(connective, left, right))
    }

    /// By halves, so that a long chain does not nest deeply.
    fn disjunction(&mut self, operands: &[temporal::Property]) -> Fallible<Property> {
        if let [only] = operands {
            return self.property(only);
        }
        let (left, right) = operands.split_at(operands.len() / 2);
        let (left, right) = (self.disjunction(left)?, self.disjunction(right)?);
        Ok(Property::joined(Connective::Or, left, right))
    }

    fn choice(
        &mut self,
        arms: &[(Expr, temporal::Property)],
        otherwise: Option<&temporal::Property>,
        span: Span,
    ) -> Fallible<Property> {
        if let ([(test, arm)], None) = (arms, otherwise) {
            let (holds, arm) = (Sere::cycle(self.term(test)), self.property(arm)?);
            return self.implication(&holds, arm, test.span);
        }
        let mut parts = vec![];
        let mut none_so_far = Label::anything();
        for (test, arm) in arms {
            let test = self.term(test);
            let is_taken = Label::unwritten(none_so_far.holds).and(&test.into(), self.aig);
            none_so_far = none_so_far.and(&Label::from(!test), self.aig);
            let arm = self.property(arm)?;
            parts.push(self.at(span).after(&Sere::cycle(is_taken), arm)?);
        }
        if let Some(arm) = otherwise {
            let arm = self.property(arm)?;
            parts.push(self.at(span).after(&Sere::cycle(none_so_far), arm)?);
        }
        Ok(Property::All(parts))
    }

    /// `property` holds from each of the ticks in `range`, where the present one is 0.
    fn at_each(&mut self, range: Times, mut property: Property, span: Span) -> Fallible<Property> {
        let last = range.most.unwrap_or(range.fewest);
        if range.most.is_none() {
            property = Property::Always(Box::new(self.if_ticking(property, span)?));
        }
        if last == 0 {
            return Ok(property);
        }
        let lengths = Times::between(range.fewest.saturating_add(1), last.saturating_add(1));
        let ticks = self.any_tick().repeated(lengths);
        self.at(span).after(&ticks, property)
    }

    /// It asks nothing of a cycle between the ticks.
    fn if_ticking(&mut self, property: Property, span: Span) -> Fallible<Property> {
        if self.ticks == Lit::TRUE {
            return Ok(property);
        }
        let tick = Sere::cycle(Label::unwritten(self.ticks));
        self.at(span).after(&tick, property)
    }

    fn until(
        &mut self,
        [meanwhile, end]: &[temporal::Property; 2],
        strength: Strength,
        overlap: Overlap,
        span: Span,
    ) -> Fallible<Property> {
        let (meanwhile, end) = (self.property(meanwhile)?, self.property(end)?);
        let meanwhile = self.if_ticking(meanwhile, span)?;
        let end = self.if_ticking(end.negated(), span)?.negated();
        let until = Connective::Until(strength, overlap);
        Ok(Property::joined(until, meanwhile, end))
    }

    fn abort(&mut self, abort: &temporal::Abort, inner: &temporal::Property) -> Fallible<Property> {
        let mut condition = self.term(&abort.condition);
        if abort.watch == Watch::AtTicks {
            condition.holds = self.aig.and(condition.holds, self.ticks);
        }
        let inner = self.property(inner)?;
        Ok(match abort.outcome {
            Outcome::Accept => Property::Abort(Box::new(inner), condition),
            Outcome::Reject => inner.rejected_on(condition),
        })
    }
}
