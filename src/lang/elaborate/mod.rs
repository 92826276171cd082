//! Names, types and time: from the tree to a circuit, with a table from source names to bits.
//!
//! The program is executed once, symbolically, into a draft circuit. A value that may be read before
//! it is known, such as a wire's, is a *placeholder* input there, which `link` replaces at the end.
//!
//! | file | its job |
//! |---|---|
//! | `program` | the order of things: start-up, the cycle, the top-level directives |
//! | `elaborator`, `store` | the state of the execution |
//! | `declare`, `types` | variables and their types |
//! | `expr`, `place`, `call` | expressions |
//! | `execute` | statements that take no time |
//! | `steps` | statements that take cycles, and their program counter |
//! | `directives`, `hollow` | properties, and the checks that we add |
//! | `link` | from the draft to the circuit |

mod call;
mod declare;
mod directives;
mod elaborator;
mod execute;
mod expr;
mod hollow;
mod link;
mod place;
mod program;
mod steps;
mod store;
mod types;

pub use program::elaborate;

use crate::aig::{Aig, Lit};
use crate::circuit::{Journal, Reading, Signal};
use crate::property::Directive;
use crate::source::Diagnostic;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub int_width: usize,
    pub unwind: usize,
    pub runtime_checks: bool,
    pub purpose: Purpose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Check,
    Simulate,
    /// Also keep a [`Journal`].
    Debug,
    /// Leave the design out, so that its signals are inputs.
    MonitorsOnly,
}

pub struct Design {
    pub aig: Aig,
    /// Where the nodes of the imported circuit are now.
    pub imported_nodes: Vec<Lit>,
    /// Holds from the cycle in which the properties start.
    pub running: Lit,
    pub signals: Vec<Signal>,
    pub directives: Vec<Directive>,
    pub journal: Journal,
    /// The elements of each probe.
    pub probes: Vec<Vec<Reading>>,
    pub warnings: Vec<(&'static str, Diagnostic)>,
}
