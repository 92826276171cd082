//! The preprocessor of clause 22. It works on text, so a macro may write part of a token.
//!
//! Beside what it reads, it follows the *shadow*: what it would read if neither `YOSYS` nor
//! `SYNTHESIS` were defined. That tells which checks those two leave out.

mod arguments;
mod conditions;
mod definition;
mod directives;
mod expand;
mod include;
mod output;
mod scan;
mod state;

pub use output::{Preprocessed, Settings};
pub use state::{Preprocessor, with_hint};
