//! The reader of the C-like design language, and of PSL.

mod elaborate;
mod psl;
mod reader;
mod syntax;

pub use elaborate::{Design, Edition, Purpose, RESET_RELEASED, Settings};
pub use reader::{Evaluator, Parsed};
