//! The core form of a property. Each operator of each language is one of these, or a few.

use super::automaton::Automaton;
use super::term::Term;
use crate::aig::Lit;
use crate::source::{Diagnostic, ErrorKind, Span};

/// Whether a run may wait for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    Weak,
    Strong,
}

/// Whether an operator's left side must also hold in the cycle of its right side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overlap {
    Exclusive,
    Inclusive,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    Or,
    Implies,
    Iff,
    /// The left holds from each cycle before the first from which the right does.
    Until(Strength, Overlap),
}

/// Whether a part of a formula is to hold, or stands under a negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Polarity {
    Holds,
    Fails,
}

impl std::ops::Not for Polarity {
    type Output = Polarity;

    fn not(self) -> Polarity {
        match self {
            Polarity::Holds => Polarity::Fails,
            Polarity::Fails => Polarity::Holds,
        }
    }
}

impl Polarity {
    pub fn of(self, property: Property) -> Property {
        match self {
            Polarity::Holds => property,
            Polarity::Fails => property.negated(),
        }
    }
}

/// The first five forms are *simple*: the end of one part starts the next, and any failure is that
/// of the whole. The last two are *general*, and take a dearer monitor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Property {
    /// A match starts now. If it is weak, a run may wait for the match's end for ever.
    Matches(Automaton, Strength),
    /// `then` holds in the last cycle of every match that starts now.
    /// `written` is the left side, if the user wrote this as an implication.
    Implies {
        left: Automaton,
        then: Box<Property>,
        written: Option<Span>,
    },
    Always(Box<Property>),
    All(Vec<Property>),
    /// Nothing more is required once the Boolean holds, not even in that cycle.
    Abort(Box<Property>, Term),
    Not(Box<Property>),
    Joined(Connective, Box<[Property; 2]>),
}

impl Property {
    /// Requires nothing.
    pub const TRUE: Property = Property::All(vec![]);

    /// Fails as soon as it starts.
    pub fn impossible() -> Property {
        Property::Matches(Automaton::default(), Strength::Weak)
    }

    pub fn negated(self) -> Property {
        match self {
            Property::Not(inner) => *inner,
            _ => Property::Not(Box::new(self)),
        }
    }

    pub fn joined(connective: Connective, left: Property, right: Property) -> Property {
        Property::Joined(connective, Box::new([left, right]))
    }

    /// It holds from this cycle or from a later one.
    pub fn some_day(self) -> Property {
        Property::Always(Box::new(self.negated())).negated()
    }

    /// It also fails if `condition` holds before it is settled.
    pub fn rejected_on(self, condition: Term) -> Property {
        Property::Abort(Box::new(self.negated()), condition).negated()
    }

    pub fn is_simple(&self) -> bool {
        let is_general = matches!(self, Property::Not(_) | Property::Joined(..));
        !is_general && self.parts().iter().all(Property::is_simple)
    }

    /// The properties that it is made of.
    pub fn parts(&self) -> &[Property] {
        match self {
            Property::Matches(..) => &[],
            Property::Implies { then: inner, .. }
            | Property::Always(inner)
            | Property::Abort(inner, _)
            | Property::Not(inner) => std::slice::from_ref(inner),
            Property::All(parts) => parts,
            Property::Joined(_, sides) => &sides[..],
        }
    }

    /// `then` holds in the last cycle of some match of `left`.
    pub(super) fn followed_by(left: Automaton, then: Property) -> Property {
        let never_so = Property::Implies {
            left,
            then: Box::new(then.negated()),
            written: None,
        };
        never_so.negated()
    }

    /// An error that points at its first sequence.
    pub(super) fn past_limit(&self, message: String) -> Diagnostic {
        let mut error = Diagnostic::new(message).of_kind(ErrorKind::Limit);
        error.span = self.first_span();
        error
    }

    fn first_span(&self) -> Option<Span> {
        let own = match self {
            Property::Matches(automaton, _)
            | Property::Implies {
                left: automaton, ..
            } => automaton.span,
            _ => None,
        };
        own.or_else(|| self.parts().iter().find_map(Property::first_span))
    }

    /// That no match of `sequence` starts now.
    pub fn forbids(sequence: Automaton) -> Property {
        Property::Implies {
            left: sequence,
            then: Box::new(Property::impossible()),
            written: None,
        }
    }

    /// Whether it fails as soon as it starts, as what follows a forbidden match does.
    pub fn is_false(&self) -> bool {
        matches!(self, Property::Matches(automaton, _) if automaton.states.is_empty())
    }

    pub fn visit_lits(&mut self, visit: &mut impl FnMut(&mut Lit)) {
        match self {
            Property::Matches(automaton, _) => automaton.visit_lits(visit),
            Property::Implies { left, then, .. } => {
                left.visit_lits(visit);
                then.visit_lits(visit);
            }
            Property::Always(inner) | Property::Not(inner) => inner.visit_lits(visit),
            Property::Joined(_, sides) => {
                for side in sides.iter_mut() {
                    side.visit_lits(visit);
                }
            }
            Property::All(parts) => {
                for part in parts {
                    part.visit_lits(visit);
                }
            }
            Property::Abort(inner, condition) => {
                visit(&mut condition.holds);
                inner.visit_lits(visit);
            }
        }
    }
}
