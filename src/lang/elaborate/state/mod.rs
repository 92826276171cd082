//! What the execution keeps track of. None of these types executes anything.
//!
//! | type | what it knows |
//! |---|---|
//! | [`Draft`], [`Budget`] | the circuit so far, and the work that went into it |
//! | [`Clock`], [`History`] | the first cycles, and values of earlier ones |
//! | [`Domains`] | which clock each file, signal and latch belongs to |
//! | [`Scopes`] | what each name means |
//! | [`Signals`] | the registers and wires, and their latches |
//! | [`Control`], [`Path`] | when execution is here, and with which values |
//! | [`Unrolling`] | the loops and calls around this point |
//! | [`Keeper`] | the locals that a temporal directive reads |
//! | [`Directives`], [`Hazards`], [`Recorder`], [`Warnings`] | what has been met so far |

mod budget;
mod clock;
mod control;
mod directives;
mod domains;
mod draft;
mod hazards;
mod history;
mod keeper;
mod recorder;
mod scopes;
mod signals;
mod store;
mod taint;
mod unrolling;
mod warnings;

pub use budget::Budget;
pub use clock::Clock;
pub use control::{Control, Jump, Phase, Sight};
pub use directives::{Directives, Site};
pub use domains::{DomainId, Domains};
pub use draft::Draft;
pub use hazards::{HazardMark, Hazards};
pub use history::{History, HistoryMark};
pub use keeper::Keeper;
pub use recorder::Recorder;
pub use scopes::{Globals, Passed, PassedId, Scopes, Storage, Variable};
pub use signals::{Signals, any_value};
pub use store::{Path, Slot, Store};
pub use unrolling::{Activation, Unrolling};
pub use warnings::Warnings;
