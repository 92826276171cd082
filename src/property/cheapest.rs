//! Rewrites a property into the simple forms, as far as it has them.
//!
//! Invariant: a rewrite keeps the cycle in which an attempt fails, and the one in which it is
//! settled. An abort around it, or a negation, can tell both.

use super::automaton::Automaton;
use super::build::Builder;
use super::form::{Connective, Polarity, Property, Strength};
use super::sere::Sere;
use super::term::Term;
use crate::aig::Lit;
use crate::source::Fallible;

impl Builder<'_> {
    pub fn cheapest(&mut self, property: Property) -> Fallible<Property> {
        self.rewritten(property, Polarity::Holds)
    }

    fn rewritten(&mut self, property: Property, polarity: Polarity) -> Fallible<Property> {
        match (property, polarity) {
            (Property::Not(inner), _) => self.rewritten(*inner, !polarity),
            (Property::Matches(automaton, strength), Polarity::Holds) => {
                Ok(matches(automaton, strength))
            }
            (Property::Matches(automaton, strength), Polarity::Fails) => {
                self.no_match(matches(automaton, strength))
            }
            (
                Property::Implies {
                    left,
                    then,
                    written,
                },
                _,
            ) => {
                let then = self.rewritten(*then, polarity)?;
                if polarity == Polarity::Fails && !is_fixed_delay(&left) {
                    return self.some_match_then(left, then);
                }
                Ok(Property::Implies {
                    left,
                    then: Box::new(then),
                    written,
                })
            }
            (Property::Always(inner), _) => {
                let inner = self.rewritten(*inner, polarity)?;
                match polarity {
                    Polarity::Holds => Ok(Property::Always(Box::new(inner))),
                    Polarity::Fails => self.some_day(inner),
                }
            }
            (Property::All(parts), _) => self.all(parts, polarity),
            (Property::Abort(inner, condition), _) => {
                let inner = self.cheapest(*inner)?;
                Ok(polarity.of(Property::Abort(Box::new(inner), condition)))
            }
            (Property::Joined(connective, sides), _) => self.joined(connective, *sides, polarity),
        }
    }

    fn no_match(&mut self, property: Property) -> Fallible<Property> {
        if let Some(term) = as_boolean(&property) {
            return self.matches(&Sere::cycle(!term), Strength::Weak);
        }
        Ok(match property {
            _ if property.is_false() => Property::TRUE,
            Property::Matches(automaton, strength) if must_end(&automaton, strength) => {
                Property::forbids(automaton)
            }
            _ => property.negated(),
        })
    }

    /// `then` holds in the last cycle of some match of `left`.
    fn some_match_then(&mut self, left: Automaton, then: Property) -> Fallible<Property> {
        match then {
            Property::All(parts) if parts.is_empty() => Ok(matches(left, Strength::Strong)),
            // A weak sequence could also wait for ever in `left`, if that has a loop.
            Property::Matches(right, strength)
                if must_end(&right, strength) || !left.has_loop() =>
            {
                let strength = match must_end(&right, strength) {
                    true => Strength::Strong,
                    false => Strength::Weak,
                };
                let both = Sere::Fuse(vec![Sere::Built(left), Sere::Built(right)]);
                Ok(matches(self.automaton(&both)?, strength))
            }
            _ => Ok(Property::followed_by(left, then)),
        }
    }

    fn some_day(&mut self, property: Property) -> Fallible<Property> {
        match property {
            Property::Matches(automaton, strength) if must_end(&automaton, strength) => {
                self.eventually(Sere::Built(automaton))
            }
            _ => Ok(property.some_day()),
        }
    }

    fn all(&mut self, parts: Vec<Property>, polarity: Polarity) -> Fallible<Property> {
        let parts = parts.into_iter().map(|part| self.rewritten(part, polarity));
        let parts: Vec<Property> = parts.collect::<Fallible<_>>()?;
        if polarity == Polarity::Holds {
            return Ok(Property::All(parts));
        }
        match <[Property; 2]>::try_from(parts) {
            Ok([left, right]) => self.either(left, right),
            Err(parts) if parts.is_empty() => Ok(Property::impossible()),
            Err(parts) => {
                let restored = parts.into_iter().map(Property::negated);
                Ok(Property::All(restored.collect()).negated())
            }
        }
    }

    fn joined(
        &mut self,
        connective: Connective,
        [left, right]: [Property; 2],
        polarity: Polarity,
    ) -> Fallible<Property> {
        if let (Connective::Implies, Polarity::Holds) = (connective, polarity)
            && let Some(condition) = as_boolean(&left)
        {
            let then = self.cheapest(right)?;
            let mut builder = Builder {
                aig: self.aig,
                span: condition.span,
            };
            let left = builder.automaton(&Sere::cycle(condition))?;
            return Ok(builder.implies(left, then));
        }
        let (left_polarity, right_polarity) = match connective {
            Connective::Or => (polarity, polarity),
            Connective::Implies => (!polarity, polarity),
            Connective::Iff | Connective::Until(..) => (Polarity::Holds, Polarity::Holds),
        };
        let left = self.rewritten(left, left_polarity)?;
        let right = self.rewritten(right, right_polarity)?;
        match (connective, polarity, as_boolean(&right)) {
            (Connective::Or | Connective::Implies, Polarity::Holds, _) => self.either(left, right),
            (Connective::Or | Connective::Implies, Polarity::Fails, _) => {
                Ok(Property::All(vec![left, right]))
            }
            (Connective::Until(strength, overlap), Polarity::Holds, Some(end)) => {
                self.until(left, end, strength, overlap)
            }
            _ => Ok(polarity.of(Property::joined(connective, left, right))),
        }
    }

    fn either(&mut self, left: Property, right: Property) -> Fallible<Property> {
        match (left, right) {
            (Property::Matches(left, one), Property::Matches(right, other))
                if one == other || !left.has_loop() || !right.has_loop() =>
            {
                let strength = if left.has_loop() { one } else { other };
                let union = Sere::Either(vec![Sere::Built(left), Sere::Built(right)]);
                self.matches(&union, strength)
            }
            (left, right) => match (as_boolean(&left), as_boolean(&right)) {
                (Some(term), _) => self.after(&Sere::cycle(!term), right),
                (_, Some(term)) => self.after(&Sere::cycle(!term), left),
                _ => Ok(Property::joined(Connective::Or, left, right)),
            },
        }
    }
}

/// Runs are endless, so a sequence that cannot wait is no liveness property, however it is written.
fn matches(automaton: Automaton, strength: Strength) -> Property {
    let automaton = automaton.until_first_match();
    let strength = match automaton.has_loop() {
        true => strength,
        false => Strength::Weak,
    };
    Property::Matches(automaton, strength)
}

/// Whether only a match satisfies it.
fn must_end(automaton: &Automaton, strength: Strength) -> bool {
    strength == Strength::Strong || !automaton.has_loop()
}

/// Whether each attempt has just one match, whatever the signals do.
fn is_fixed_delay(automaton: &Automaton) -> bool {
    let mut labels = automaton.states.iter().map(|state| &state.label);
    automaton.is_one_path() && labels.all(|label| label.holds == Lit::TRUE)
}

fn as_boolean(property: &Property) -> Option<Term> {
    let Property::Matches(automaton, _) = property else {
        return None;
    };
    let [only] = &automaton.states[..] else {
        return None;
    };
    match only.label.terms[..] {
        [term] if term.holds == only.label.holds => Some(term),
        _ => None,
    }
}
