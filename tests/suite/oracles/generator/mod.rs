//! Draws programs that are valid by construction, and whose meaning the manual settles.

pub mod constructs;
mod directives;
mod expressions;
mod functions;
mod items;
mod loops;
pub mod place;
mod selections;
mod state;
mod statements;
mod types;
mod values;

pub use items::generate;
pub use loops::UNWIND;
pub use state::{Drawn, Size};
