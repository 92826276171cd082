//! What running a process leaves behind, beside its store.

use std::ops::Range;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::aig::Lit;
use crate::source::{Diagnostic, Fallible, Span};
use crate::verilog::design::{Assertion, Check, CheckKind, Expr, VariableId};
use crate::verilog::draft::Bits;
use crate::verilog::lower::Booleans;

/// Bits of the design's variables, by their addresses.
pub type Addresses = Range<usize>;

#[derive(Default)]
pub struct Effects {
    pub checks: Vec<Reached>,
    pub assertions: Vec<Attempted>,
    /// The checks of `--runtime-checks`, each with when it goes wrong.
    pub hazards: Vec<(CheckKind, Span, Lit)>,
    pub samples: Vec<Sample>,
    /// The inputs that stand in for what is not modelled.
    pub spoilt: Vec<(Bits, Diagnostic)>,
    /// What a combinational or `initial` block reads of its own bits before it has assigned them,
    /// by address.
    pub early_reads: IndexMap<usize, EarlyRead, FxBuildHasher>,
    /// Where it first reads its own clock as data.
    pub reads_own_clock: Option<Span>,
    /// If someone has asked for them.
    pub observations: Option<Observations>,
    pub journal: Option<Notes>,
}

impl Effects {
    pub fn has_checks(&self) -> bool {
        !self.checks.is_empty() || !self.assertions.is_empty()
    }
}

/// One execution of a check.
pub struct Reached {
    pub check: Rc<Check>,
    pub when: Lit,
    pub holds: Lit,
    pub reads: Vec<Addresses>,
}

/// One execution of a concurrent assertion.
pub struct Attempted {
    pub assertion: Rc<Assertion>,
    pub when: Lit,
    /// Or why it cannot be modelled.
    pub evaluated: Fallible<Evaluated>,
}

#[derive(Default)]
pub struct Evaluated {
    /// With none it has that of its process.
    pub clock: Option<ClockingId>,
    pub inner_clocks: Vec<(ClockingId, Span)>,
    pub booleans: Booleans,
    pub reads: Vec<Addresses>,
    pub asks_for_unknowns: bool,
}

/// One edge of one signal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Clock {
    /// The edge is a rise of this.
    pub level: Lit,
    /// After `iff`.
    pub condition: Lit,
}

/// A position in [`Shared::clockings`].
#[derive(Clone, Copy)]
pub struct ClockingId(pub usize);

/// A flip-flop that `$past` or `.triggered` needs.
pub struct Sample {
    pub output: Lit,
    pub input: Lit,
    pub enable: Lit,
    pub initial: Lit,
    /// With none it has that of its process.
    pub clock: Option<ClockingId>,
}

pub struct EarlyRead {
    pub placeholder: Lit,
    pub when: Lit,
    pub span: Span,
    /// Whether the bit is assigned later on that path.
    pub is_stale: bool,
}

#[derive(Default)]
pub struct Observations {
    /// What it has read, and may not have assigned before.
    pub reads: Vec<Addresses>,
    pub conditions: Vec<Lit>,
}

/// For the debugger.
#[derive(Default)]
pub struct Notes {
    pub statements: Vec<(Span, Lit)>,
    pub writes: Vec<NotedWrite>,
    /// Those of the assignment under way.
    pub(super) readings: Vec<(Expr, Bits)>,
}

pub struct NotedWrite {
    pub addresses: Addresses,
    pub span: Span,
    pub happens: Lit,
    pub readings: Rc<[(Expr, Bits)]>,
}

/// What all processes of a design have in common.
#[derive(Default)]
pub struct Shared {
    pub runtime_checks: bool,
    /// The initial values that declarations give, by address.
    pub declared: FxHashMap<usize, Lit>,
    /// For the other bits, the one value that they had before cycle 0.
    pub prehistory: FxHashMap<usize, Lit>,
    /// The addresses whose value no assignment decides, not even for the process that makes it.
    pub forced: FxHashSet<usize>,
    /// Where the design asks whether a signal is `x` or `z`.
    pub asks_for_unknowns: Vec<Span>,
    /// For a recording, `$isunknown` gets these in place of that: inputs that tell it of a bit each.
    pub probes: Option<Vec<(Lit, Lit)>>,
    /// The variables whose value some process reads from outside itself.
    pub read: FxHashSet<VariableId>,
    /// The clocks that assertions name, each with the first text in which it leads one. The others
    /// are none of the design's, since an assertion that needs them is unsupported.
    pub clockings: IndexMap<Vec<Clock>, Option<Span>, FxBuildHasher>,
    /// `$initstate`. It is a latch of its own, so that the checks which read it can be told.
    pub initial_state: Option<Lit>,
}
