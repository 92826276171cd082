//! What is known of a circuit beside its gates: signals, their types and their source lines.
//! It knows no syntax, so every reader can fill it in.

mod imported;
mod journal;
mod packed;
mod signal;
pub mod symbols;
mod types;

pub use imported::{Freed, Freedom, Imported, ImportedVariable, NamedLeaves, Slope, Tap, Timing};
pub use journal::{Journal, Reading, Write};
pub use signal::{Role, Signal, SignalId};
pub use types::{Flavour, Numbering, PackedField, ScalarType};
