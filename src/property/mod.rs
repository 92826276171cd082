//! Properties: tree to a small core form, core form to automata, automata to monitors.
//!
//! | file | step |
//! |---|---|
//! | `lower` | every operator in terms of [`Sere`] and [`Property`] |
//! | `automaton`, `construct` | a [`Sere`] as one state for each term |
//! | `matcher` | circuits that find a sequence's matches, with free inputs or without |
//! | `obligation` | circuits that notice when an attempt to match dies |
//! | `monitor` | those circuits wired together for a whole property |
//! | `attempts` | the same followed on one known run, to explain it |

mod attempts;
mod automaton;
mod construct;
mod directive;
mod matcher;
mod monitor;
mod obligation;

pub use attempts::{Follower, Standing};
pub use automaton::{Automaton, Label, Sere, StateId, Term};
pub use directive::{Body, Directive, DirectiveKind, Hazard, Kind};
pub use matcher::{Encoding, Start, choice_bits, every_match};
pub use monitor::{Monitor, Style};

use crate::aig::Lit;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    Weak,
    Strong,
}

/// The core form. Each operator of the language is one of these, or a few.
#[derive(Clone, Debug)]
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
    Abort(Box<Property>, Lit),
}

impl Property {
    pub fn visit_lits(&mut self, visit: &mut impl FnMut(&mut Lit)) {
        match self {
            Property::Matches(automaton, _) => automaton.visit_lits(visit),
            Property::Implies { left, then, .. } => {
                left.visit_lits(visit);
                then.visit_lits(visit);
            }
            Property::Always(inner) => inner.visit_lits(visit),
            Property::All(parts) => parts.iter_mut().for_each(|part| part.visit_lits(visit)),
            Property::Abort(inner, condition) => {
                visit(condition);
                inner.visit_lits(visit);
            }
        }
    }

    /// That no match of `sequence` starts now.
    pub fn forbids(sequence: Automaton) -> Property {
        let then = Box::new(Property::Matches(Automaton::default(), Strength::Weak));
        Property::Implies {
            left: sequence,
            then,
            written: None,
        }
    }
}
