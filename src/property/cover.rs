//! The cover of a property: an attempt succeeds, and not vacuously (IEEE 1800, 16.14.8 and annex F).

use super::build::Builder;
use super::form::{Connective, Overlap, Property, Strength};
use crate::limits;
use crate::source::{Diagnostic, Fallible};

impl Builder<'_> {
    /// The property that fails where an attempt of `property` succeeds in earnest. That must not
    /// have been through [`Builder::cheapest`], which forgets what is vacuous.
    pub fn cover(&mut self, property: Property) -> Fallible<Property> {
        let mut cover = Cover { copied: 0 };
        let success = cover.success(property).map_err(|TooLarge| {
            let limit = limits::FORMULA_NODES;
            let message = format!("the cover of this is past the limit of {limit} operators");
            Diagnostic::past_limit(self.span, message)
        })?;
        Ok(success.negated())
    }
}

struct TooLarge;

struct Cover {
    /// Operators and states. Nested operators copy their operands again and again.
    copied: usize,
}

/// What makes an attempt count. There is nothing if every attempt does.
type Earnest = Option<Property>;

impl Cover {
    fn success(&mut self, property: Property) -> Result<Property, TooLarge> {
        match property {
            // With one match, `a |-> b` comes down to the sequence of both.
            Property::Implies { left, then, .. } if left.is_one_path() && !then.is_false() => {
                Ok(Property::followed_by(left, self.success(*then)?))
            }
            _ => {
                let earnest = self.earnest(&property)?;
                Ok(both(property, earnest))
            }
        }
    }

    fn earnest(&mut self, property: &Property) -> Result<Earnest, TooLarge> {
        Ok(match property {
            Property::Matches(..) => None,
            // It forbids a sequence, and so has no left side in the user's eyes.
            Property::Implies { then, written, .. } if then.is_false() && written.is_none() => None,
            Property::Implies { left, then, .. } => {
                let then = self.earnest(then)?.unwrap_or(Property::TRUE);
                Some(Property::followed_by(left.clone(), then))
            }
            Property::Not(inner) => self.earnest(inner)?,
            Property::Always(inner) => match self.earnest(inner)? {
                Some(earnest) => Some(leads_to(self.copy(inner)?, earnest)),
                None => None,
            },
            Property::Abort(inner, condition) => {
                let outcomes = (self.copy(inner)?, self.copy(inner)?.negated());
                let is_settled = Property::joined(Connective::Or, outcomes.0, outcomes.1);
                Some(both(
                    is_settled.rejected_on(*condition),
                    self.earnest(inner)?,
                ))
            }
            Property::All(_) | Property::Joined(Connective::Or | Connective::Iff, _) => {
                self.any_earnest(property.parts())?
            }
            Property::Joined(Connective::Implies, sides) => {
                let [premise, conclusion] = &**sides;
                let premise = both(self.copy(premise)?, self.earnest(premise)?);
                Some(both(premise, self.earnest(conclusion)?))
            }
            Property::Joined(Connective::Until(..), sides) => {
                let Some(earnest) = self.any_earnest(&sides[..])? else {
                    return Ok(None);
                };
                let [meanwhile, end] = &**sides;
                let goes_on = Property::All(vec![self.copy(meanwhile)?, self.copy(end)?.negated()]);
                Some(leads_to(goes_on, earnest))
            }
        })
    }

    fn any_earnest(&mut self, parts: &[Property]) -> Result<Earnest, TooLarge> {
        let mut vacuous = vec![];
        for part in parts {
            match self.earnest(part)? {
                Some(earnest) => vacuous.push(earnest.negated()),
                None => return Ok(None),
            }
        }
        Ok((!vacuous.is_empty()).then(|| Property::All(vacuous).negated()))
    }

    fn copy(&mut self, property: &Property) -> Result<Property, TooLarge> {
        self.copied += size(property);
        if self.copied > limits::FORMULA_NODES {
            return Err(TooLarge);
        }
        Ok(property.clone())
    }
}

fn both(property: Property, earnest: Earnest) -> Property {
    match earnest {
        Some(earnest) => Property::All(vec![property, earnest]),
        None => property,
    }
}

fn leads_to(meanwhile: Property, end: Property) -> Property {
    let until = Connective::Until(Strength::Strong, Overlap::Exclusive);
    Property::joined(until, meanwhile, end)
}

fn size(property: &Property) -> usize {
    let own = match property {
        Property::Matches(automaton, _)
        | Property::Implies {
            left: automaton, ..
        } => automaton.states.len(),
        _ => 0,
    };
    let parts: usize = property.parts().iter().map(size).sum();
    1 + own + parts
}
