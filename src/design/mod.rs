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

use std::ops::Range;

pub use program::elaborate;
pub use types::{Flavour, Numbering, ScalarType};

use crate::aig::{Aig, Lit, Word};
use crate::property::{Automaton, Property, Start};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{DirectiveKind, Text};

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

/// A position in [`Design::signals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SignalId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Input,
    Register,
    Wire,
}

/// A register or a wire, or one element of it.
#[derive(Clone, Debug)]
pub struct Signal {
    pub name: String,
    pub role: Role,
    pub ty: ScalarType,
    pub word: Word,
    /// The inputs that give a wire its value while nothing assigns it.
    pub free_bits: Vec<Lit>,
}

/// A design in another language, which properties can read.
#[derive(Clone, Debug, Default)]
pub struct Imported {
    pub aig: Aig,
    pub signals: Vec<Signal>,
    pub variables: Vec<ImportedVariable>,
    pub constants: Vec<(Text, ScalarType, Word)>,
}

#[derive(Clone, Debug)]
pub struct ImportedVariable {
    pub name: Text,
    /// Where its elements start in [`Imported::signals`].
    pub first_signal: usize,
    /// For a memory, the addresses of each dimension.
    pub indices: Vec<Range<usize>>,
}

#[derive(Clone, Debug)]
pub struct Directive {
    pub name: String,
    pub kind: DirectiveKind,
    pub span: Span,
    pub start: Start,
    pub body: Body,
    pub reads: Vec<SignalId>,
    /// For an assumption: an unrolling that it may depend on is cut off in this cycle.
    pub spoilt: Lit,
}

#[derive(Clone, Debug)]
pub enum Body {
    /// A cover is the property that its sequence never matches.
    Property(Property),
    Guarantee {
        parts: Vec<Automaton>,
        within: Option<usize>,
    },
    /// A check that we added, which fails when this holds.
    Hazard(Hazard, Lit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hazard {
    Unwinding,
    Index,
    Division,
    Overflow,
}

/// A value that an assignment has read.
#[derive(Clone, Debug)]
pub struct Reading {
    pub span: Span,
    pub ty: Option<ScalarType>,
    pub word: Word,
}

#[derive(Clone, Debug)]
pub struct Write {
    pub signal: SignalId,
    pub span: Span,
    pub happens: Lit,
    pub at_start_up: bool,
    pub readings: Vec<Reading>,
}

/// What the program does in each cycle, in the order of execution.
#[derive(Clone, Debug, Default)]
pub struct Journal {
    pub statements: Vec<(Span, Lit)>,
    pub writes: Vec<Write>,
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
