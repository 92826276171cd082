//! A model checker for hardware designs and sequential extended regular expressions.
//!
//! Load a [`Model`], check it, and read the verdicts:
//!
//! ```
//! use serecheck::{CheckOptions, LoadOptions, Model, Verdict};
//!
//! let mut load = LoadOptions::default();
//! load.defines.push(("BUG".into(), "1".into()));
//! let model = Model::load(&["examples/traffic_light.sere"], &load)?;
//!
//! let mut options = CheckOptions::default();
//! options.properties.push("never_both_green".into());
//! let report = model.check(&options)?;
//!
//! assert!(matches!(report.outcomes[0].verdict, Verdict::Failed { loop_start: None, .. }));
//! # Ok::<(), serecheck::Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod aig;
mod aiger;
mod check;
mod circuit;
mod cli;
mod debug;
mod engine;
mod evidence;
mod export;
mod interrupt;
mod lang;
mod limits;
mod memory;
mod miter;
mod model;
mod portfolio;
mod property;
mod reader;
mod reduce;
mod report;
mod sat;
mod simulate;
mod source;
mod stack;
#[cfg(test)]
mod testing;
mod tool;
mod verilog;
mod watchdog;
mod work;

pub use check::{CheckOptions, Outcome, Report, Verdict};
/// The binary's entry point, which is no part of the library's interface.
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use model::{LoadOptions, Model};
pub use portfolio::Engine;
pub use property::Kind;
pub use source::{Error, ErrorKind, Location, Warning};
