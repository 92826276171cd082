//! Names, types and time: from the tree to a circuit, with a table from source names to bits.
//!
//! The program is executed once, symbolically, into a draft circuit. A value that may be read
//! before it is known, such as a wire's, is a *placeholder* there, which `link` replaces at the
//! end.
//!
//! | part | its job |
//! |---|---|
//! | `settings`, `types`, `value` | what the rest speaks of |
//! | `state` | what the execution keeps track of, one type for each concern |
//! | `execute` | expressions, and statements that take no time |
//! | `formulas` | directives, where execution meets them |
//! | `steps` | statements that take cycles, and their program counter |
//! | `agenda`, `program` | the order of things: start-up, the cycle, the top-level directives |
//! | `link` | from the draft to the circuit |
//! | `probe` | one more expression, over the finished circuit |

mod agenda;
mod execute;
mod formulas;
mod link;
mod probe;
mod program;
mod settings;
mod state;
mod steps;
mod types;
mod value;

pub use link::Design;
pub use probe::Prober;
pub use program::elaborate;
pub use settings::{Edition, Purpose, RESET_RELEASED, Settings};
