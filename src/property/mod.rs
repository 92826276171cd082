//! Properties: a small core form, its automata, and their monitors. This module knows no syntax.
//!
//! | file | step |
//! |---|---|
//! | `term`, `sere`, `form` | the core form of Booleans, sequences and properties |
//! | `build` | every temporal operator in terms of it, for the readers |
//! | `cheapest`, `cover` | a property in the form with the cheapest monitor; the success of one |
//! | `directive`, `copies` | a property with its name and its start |
//! | `automaton`, `construct` | a [`Sere`] as one state for each term |
//! | `determinise` | the same with one path for each attempt, for `first_match` |
//! | `bits`, `live` | which bits of local variables are read, and which are still needed |
//! | `locals` | a property without them, for a monitor |
//! | `matcher` | circuits that find a sequence's matches, with free inputs or without |
//! | `memory`, `chains` | their latches, with counters for long delays |
//! | `obligation` | circuits that notice when an attempt to match dies |
//! | `general` | circuits for negation and the connectives, on any operands |
//! | `monitor` | those circuits wired together for a whole property |
//! | `clock` | the same circuits, advanced only by the edges of a signal |
//! | `attention` | circuits that say when a Boolean is looked at |
//! | `attempts`, `standing` | the attempts followed on one known run, to explain it |

mod attempts;
mod attention;
mod automaton;
mod bits;
mod build;
mod chains;
mod cheapest;
mod clock;
mod construct;
mod copies;
mod cover;
mod determinise;
mod directive;
mod form;
mod general;
mod live;
mod locals;
mod matcher;
mod memory;
mod monitor;
mod obligation;
mod sere;
mod standing;
mod term;

pub use attempts::Follower;
pub use attention::Attention;
pub use automaton::{Automaton, StateId};
pub use build::{Ahead, Builder};
pub use chains::Delays;
pub use clock::{Driven, Edge, FlipFlop, Sampling, changes};
pub use directive::{Body, Directive, DirectiveKind, Hazard, Kind};
pub use form::{Connective, Overlap, Property, Strength};
pub use locals::Coverage;
pub use matcher::{Start, every_match};
pub use memory::{Encoding, choice_bits};
pub use monitor::{Event, Monitor, Stopwatch, Style, Trigger};
pub use sere::{Sere, Times};
pub use standing::Standing;
pub use term::{Assignment, Label, Local, Phrase, Term};
