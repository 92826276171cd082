//! The core form of a property. Each operator of each language is one of these, or a few.

use super::automaton::Automaton;
use super::term::Term;
use crate::aig::Lit;
use crate::source::Span;

/// Whether a run may wait for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    Weak,
    Strong,
}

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
}

impl Property {
    /// Requires nothing.
    pub const TRUE: Property = Property::All(vec![]);

    /// That no match of `sequence` starts now.
    pub fn forbids(sequence: Automaton) -> Property {
        Property::Implies {
            left: sequence,
            then: Box::new(Property::Matches(Automaton::default(), Strength::Weak)),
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
            Property::Always(inner) => inner.visit_lits(visit),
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
