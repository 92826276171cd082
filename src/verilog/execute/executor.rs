//! The state of one run of a process, or of one constant expression.

use rustc_hash::FxHashMap;

use super::control::Control;
use super::effects::{Addresses, Effects, Evaluated, Shared};
use super::store::Store;
use crate::aig::{Lit, Var};
use crate::limits;
use crate::source::{Diagnostic, Fallible, Span};
use crate::verilog::design::{CheckKind, Design, VariableId};
use crate::verilog::draft::{Bits, Draft, X};

#[derive(Clone, Copy)]
pub enum Mode<'a> {
    /// It may read nothing of the design. A value that is no constant is an `x`.
    Constant,
    /// Before any process has run, so what is not initialised yet is unknown.
    Declaration,
    Continuous,
    /// These two have the variables that the process assigns, sorted.
    Initial(&'a [VariableId]),
    Combinational(&'a [VariableId]),
    Clocked,
}

/// The edges of the one signal that a process waits for, as [`Draft::source`] gives that.
#[derive(Clone, Copy)]
pub enum OwnEdge {
    RiseOf(Lit),
    Both(Var),
}

/// Which values the design's variables have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum View {
    /// With the blocking assignments so far.
    Current,
    /// As the cycle began. Locals from this slot on belong to calls in the sampled expression.
    Sampled(usize),
    /// As before cycle 0.
    Prehistory,
}

pub struct Executor<'a> {
    pub(super) design: &'a Design,
    pub(super) draft: &'a mut Draft,
    pub(super) store: &'a mut Store,
    pub(super) shared: &'a mut Shared,
    pub(super) mode: Mode<'a>,
    pub(super) view: View,
    pub(super) control: Control,
    pub effects: Effects,
    /// Literals that are taken to hold, each as [`Draft::source`] gives it.
    pub assumed: Vec<Lit>,
    pub own_edge: Option<OwnEdge>,
    /// For each `+=` under way, what its target holds.
    pub(super) targets: Vec<Bits>,
    /// What the condition of the check under way has read.
    pub(super) check_reads: Option<Vec<Addresses>>,
    /// What is known so far of the concurrent assertion under way.
    pub(super) evaluated: Option<Evaluated>,
    /// The slots of the local variables of the assertion under way, with their placeholders.
    pub(super) attempt_locals: FxHashMap<usize, Lit>,
    is_in_test: bool,
    steps: usize,
}

impl<'a> Executor<'a> {
    pub fn new(
        design: &'a Design,
        draft: &'a mut Draft,
        store: &'a mut Store,
        shared: &'a mut Shared,
        mode: Mode<'a>,
    ) -> Executor<'a> {
        Executor {
            design,
            draft,
            store,
            shared,
            mode,
            view: View::Current,
            control: Control::default(),
            effects: Effects::default(),
            assumed: vec![],
            own_edge: None,
            targets: vec![],
            check_reads: None,
            evaluated: None,
            attempt_locals: FxHashMap::default(),
            is_in_test: false,
            steps: 0,
        }
    }

    pub(super) fn is_constant(&self) -> bool {
        matches!(self.mode, Mode::Constant)
    }

    /// Counts one operation on `bits` bits against the limits.
    pub(super) fn charge(&mut self, bits: usize, span: Span) -> Fallible<()> {
        self.steps = self.steps.saturating_add(1 + bits / 32);
        if self.steps > limits::PROCESS_STEPS {
            let limit = limits::PROCESS_STEPS;
            let message = format!("unrolling this takes more than the limit of {limit} steps");
            let help = "look for a loop that never ends, or make the design smaller with `-D`";
            return Err(Diagnostic::past_limit(span, message).help(help));
        }
        if self.draft.node_count() > limits::VERILOG_GATES {
            let limit = limits::VERILOG_GATES;
            let message = format!("here the design grows past the limit of {limit} gates");
            return Err(Diagnostic::past_limit(span, message));
        }
        Ok(())
    }

    /// Counts an operation that may take this many gates, before it is built.
    pub(super) fn reserve(&mut self, gates: usize, span: Span) -> Fallible<()> {
        if gates > limits::VERILOG_GATES {
            let limit = limits::VERILOG_GATES;
            let message = format!("this needs more than the limit of {limit} gates");
            return Err(Diagnostic::past_limit(span, message));
        }
        self.charge(gates, span)
    }

    /// Holds when the statement under way runs.
    pub(super) fn reached(&mut self) -> Lit {
        self.draft.and(self.control.caller, self.control.path)
    }

    pub(super) fn hazard(&mut self, kind: CheckKind, span: Span, goes_wrong: Lit) {
        if self.shared.runtime_checks && goes_wrong != Lit::FALSE && self.view != View::Prehistory {
            let reached = self.reached();
            let fires = self.draft.and(reached, goes_wrong);
            self.effects.hazards.push((kind, span, fires));
        }
    }

    /// With any value for each `X`, which then is no wildcard and equals itself. In a constant it
    /// stays.
    pub(super) fn without_x(&mut self, mut bits: Bits) -> Bits {
        if !self.is_constant() {
            for bit in bits.iter_mut().filter(|bit| **bit == X) {
                *bit = self.draft.anything();
            }
        }
        bits
    }

    /// A process samples the step before its edge, but a simulator runs it after that. So in the
    /// test of an `if` or a `case`, which asks which edge it is, its clock has the new level.
    /// Elsewhere it may have either.
    pub(super) fn around_own_edge(&mut self, before: Lit, span: Span) -> Lit {
        let Some(own_edge) = self.own_edge.filter(|_| self.view == View::Current) else {
            return before;
        };
        let after = match (own_edge, self.draft.source(before)) {
            (OwnEdge::RiseOf(level), source) if source.var() == level.var() => {
                (source == level).into()
            }
            (OwnEdge::Both(clock), source) if source.var() == clock => !before,
            _ => return before,
        };
        if self.is_in_test {
            return after;
        }
        self.effects.reads_own_clock.get_or_insert(span);
        let is_after = self.draft.anything();
        self.draft.mux(is_after, after, before)
    }

    /// Evaluates the test of an `if` or a `case`.
    pub(super) fn as_test<T>(&mut self, task: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.is_in_test, true);
        let result = task(self);
        self.is_in_test = outer;
        result
    }

    /// `lit`, or the constant that it is assumed to be.
    pub(super) fn under_assumptions(&self, lit: Lit) -> Lit {
        if self.assumed.is_empty() {
            return lit;
        }
        let source = self.draft.source(lit);
        match self
            .assumed
            .iter()
            .find(|known| known.var() == source.var())
        {
            _ if source.is_constant() => source,
            Some(&known) => (known == source).into(),
            None => lit,
        }
    }
}
