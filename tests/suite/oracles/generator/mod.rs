//! Draws programs that are valid by construction, and whose meaning the manual settles.

mod assignments;
pub mod constructs;
mod directives;
mod expressions;
mod formulas;
mod functions;
mod items;
mod loops;
mod past;
pub mod place;
mod selections;
mod state;
mod statements;
mod types;
mod values;

pub use directives::DIRECTIVES;
pub use items::generate;
pub use loops::UNWIND;
pub use state::{Drawn, Purpose};
