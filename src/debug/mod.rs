//! A debugger that steps through one run, forward and back. It turns commands into text.
//!
//! | file | its job |
//! |---|---|
//! | `target`, `debugger` | the design, and the run with the place in it |
//! | `commands` | the list of commands |
//! | `moves`, `views`, `why`, `change` | those that move, show, explain, and change the run |

mod change;
mod commands;
mod debugger;
mod moves;
mod target;
mod views;
mod why;

pub use self::commands::{COMMANDS, Reply};
pub use self::debugger::Debugger;
pub use self::target::Target;
