//! The state of the symbolic execution.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Settings;
use super::store::{Path, Slot, Store};
use super::types::Type;
use crate::aig::{Aig, Lit, Var, Word};
use crate::circuit::{Journal, Reading, ScalarType, Signal, SignalId};
use crate::lang::syntax::ast::{DirectiveKind, Function, Scope, Text};
use crate::limits;
use crate::property::{Directive, Hazard};
use crate::source::{Diagnostic, Fallible, Sources, Span};

pub struct Variable {
    pub name: Text,
    pub ty: Type,
    pub storage: Storage,
    /// The first index of each dimension, if it is imported.
    pub first_indices: Vec<usize>,
    /// If it cannot be assigned, the reason.
    pub read_only: Option<&'static str>,
}

pub enum Storage {
    Constant(Vec<Word>),
    Register(Slot),
    Wire(Slot),
    Local(Slot),
    /// In a function that takes cycles. Unless it is constant, it is good only in this epoch.
    Passing(Vec<Word>, Option<usize>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    StartUp,
    Cycle,
    /// Top-level directives, with the loops around them.
    Directives,
}

/// Which value of a register a read sees.
#[derive(Clone)]
pub enum Sight {
    /// The one last written, as in C.
    Latest,
    CycleStart,
    /// The one at the start of a `@do_together` block that takes no time.
    Frozen(Store),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Jump {
    Break,
    Continue,
    Return,
}

/// The function that is running.
#[derive(Clone, Copy)]
pub struct Activation<'a> {
    pub function: &'a Function,
    /// Where its result is kept.
    pub result: Slot,
    /// Where its locals start in [`Elaborator::locals`].
    pub locals: usize,
    /// The calls on the stack, up to this one, that data decides.
    pub undecided_calls: usize,
    /// The calls of this function on the stack, and those of them that data decides.
    pub nested: usize,
    pub unwound: usize,
    /// A hash of its constant arguments.
    pub constants: u64,
    /// [`Elaborator::known_tests`] when it was called.
    pub known_tests: usize,
    /// A function with a result is running, so that no register or wire may be assigned.
    pub is_pure: bool,
}

/// A register's bits in the draft.
pub struct Register {
    pub slot: Slot,
    pub latches: Vec<Lit>,
    /// Placeholders for what the cycles read.
    pub visible: Vec<Lit>,
    /// Inputs for its value before start-up.
    pub unset: Vec<Lit>,
}

/// One turn of an unrolled loop.
#[derive(Clone, Copy)]
pub struct Turn {
    pub number: usize,
    pub counter: Option<Slot>,
}

pub struct Elaborator<'a> {
    pub settings: Settings,
    pub sources: &'a Sources,
    pub aig: Aig,
    /// What each placeholder stands for.
    pub definitions: FxHashMap<Var, Lit>,
    /// Holds in cycle 0 only.
    pub first: Lit,
    /// The cycle in which the properties start, and that cycle or any later one.
    pub outset: Lit,
    pub running: Lit,

    pub globals: FxHashMap<Text, Rc<Variable>>,
    pub locals: Vec<Rc<Variable>>,
    pub enums: FxHashMap<Text, ScalarType>,
    pub functions: FxHashMap<Text, &'a Function>,
    pub called: FxHashSet<Span>,
    pub signals: Vec<Signal>,
    /// Where each signal is declared, unless it is imported.
    pub signal_spans: Vec<Option<Span>>,
    /// Each signal's value before anything assigns it.
    pub unassigned: Vec<Word>,
    pub registers: Vec<Register>,
    /// How many of them have their reset values.
    pub finished_registers: usize,
    pub state_bits: usize,
    /// The registers and wires as a cycle reads them.
    pub cycle_start: Store,
    pub delayed: FxHashMap<Lit, Lit>,

    pub phase: Phase,
    pub sight: Sight,
    pub path: Path,
    /// When the current function, or else the current step, runs.
    pub context: Lit,
    /// The paths that are on their way out of a loop, a switch or a function.
    pub jumps: Vec<(Jump, Path)>,
    pub activation: Option<Activation<'a>>,
    pub latest_activations: FxHashMap<Text, Activation<'a>>,
    pub turns: Vec<Turn>,
    /// The loops and recursions around this point that data decides.
    pub undecided: usize,
    /// The tests so far that came out constant though they read a variable.
    pub known_tests: usize,
    /// The assignments to registers and the `@do_together` blocks so far.
    pub timed_statements: usize,
    /// Outside `@do_together`: it changes whenever a cycle may have passed.
    pub epoch: usize,
    /// When an unrolling that comes before this point, and may have led to it, is cut off.
    pub cut: Lit,
    /// For the placeholders of registers and wires: when a cut may have made their value wrong.
    pub spoilt: FxHashMap<Var, Lit>,
    /// Directives in code that turned out never to run.
    pub passed_over: IndexMap<Span, (String, DirectiveKind)>,
    /// Values of start-up, each held for all cycles.
    pub held: FxHashMap<Lit, Lit>,

    pub directives: Vec<Directive>,
    /// By name: the place, and when it goes wrong.
    pub hazards: IndexMap<String, (Hazard, Span, Lit)>,
    /// While a directive is lowered: the signals that it reads.
    pub signals_read: Option<Vec<SignalId>>,
    /// While an assignment goes into the journal: the values that it reads.
    pub readings: Option<Vec<Reading>>,
    pub journal: Journal,
    pub warnings: IndexMap<(&'static str, Span), Diagnostic>,
    steps: usize,
    depth: usize,
}

impl<'a> Elaborator<'a> {
    pub fn new(mut aig: Aig, settings: Settings, sources: &'a Sources) -> Self {
        let first = !aig.delay(Lit::TRUE);
        Elaborator {
            settings,
            sources,
            aig,
            definitions: FxHashMap::default(),
            first,
            outset: first,
            running: Lit::TRUE,
            globals: FxHashMap::default(),
            locals: vec![],
            enums: FxHashMap::default(),
            functions: FxHashMap::default(),
            called: FxHashSet::default(),
            signals: vec![],
            signal_spans: vec![],
            unassigned: vec![],
            registers: vec![],
            finished_registers: 0,
            state_bits: 0,
            cycle_start: Store::default(),
            delayed: FxHashMap::default(),
            phase: Phase::StartUp,
            sight: Sight::Latest,
            path: Path {
                guard: Lit::TRUE,
                store: Store::default(),
            },
            context: first,
            jumps: vec![],
            activation: None,
            latest_activations: FxHashMap::default(),
            turns: vec![],
            undecided: 0,
            known_tests: 0,
            timed_statements: 0,
            epoch: 0,
            cut: Lit::FALSE,
            spoilt: FxHashMap::default(),
            passed_over: IndexMap::new(),
            held: FxHashMap::default(),
            directives: vec![],
            hazards: IndexMap::new(),
            signals_read: None,
            readings: None,
            journal: Journal::default(),
            warnings: IndexMap::new(),
            steps: 0,
            depth: 0,
        }
    }

    pub fn lookup(&self, name: &str, scope: Scope, span: Span) -> Fallible<Rc<Variable>> {
        let visible = match scope {
            Scope::Innermost => {
                &self.locals[self.activation.map_or(0, |activation| activation.locals)..]
            }
            Scope::Global => &[],
        };
        let found = visible
            .iter()
            .rev()
            .find(|local| *local.name == *name)
            .or_else(|| self.globals.get(name));
        if found.is_some_and(|found| matches!(found.storage, Storage::Passing(_, Some(epoch)) if epoch != self.epoch)) {
            let error = Diagnostic::at(
                span,
                format!("a cycle may have passed since `{name}` got its value, and it is no register"),
            );
            return Err(error.help("call its function inside `@do_together`, or keep the value in a register"));
        }
        found.cloned().ok_or_else(|| {
            Diagnostic::at(span, format!("`{name}` is used before its declaration"))
                .help("declare it further up")
        })
    }

    pub fn inputs(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.aig.input()).collect()
    }

    pub fn define(&mut self, placeholder: Lit, value: Lit) {
        self.definitions.insert(placeholder.var(), value);
    }

    /// When execution is here.
    pub fn reached(&mut self) -> Lit {
        self.aig.and(self.context, self.path.guard)
    }

    pub fn warn(&mut self, code: &'static str, span: Span, message: String, help: &str) {
        self.warnings
            .entry((code, span))
            .or_insert_with(|| Diagnostic::at(span, message).help(help));
    }

    /// Counts `steps` of work that are about to add `gates`, against the limits.
    pub fn charge(&mut self, steps: usize, gates: usize, span: Span) -> Fallible<()> {
        self.steps += steps;
        if self.steps > limits::UNROLL_STEPS {
            let error = Diagnostic::at(
                span,
                format!(
                    "unrolling the program is past the limit of {} steps",
                    limits::UNROLL_STEPS
                ),
            );
            return Err(error.help("check that each loop and recursion ends, or lower `--unwind`"));
        }
        if self.aig.node_count() + gates > limits::GATES {
            let error = Diagnostic::at(
                span,
                format!("the circuit is past the limit of {} gates", limits::GATES),
            );
            return Err(error.help("use narrower types, or lower `--unwind`"));
        }
        Ok(())
    }

    pub fn is_exhausted(&mut self) -> bool {
        self.charge(0, 0, Span::default()).is_err()
    }

    /// Runs one level deeper in the tree.
    pub fn nested<T>(
        &mut self,
        span: Span,
        inside: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        self.charge(1, 0, span)?;
        if self.depth >= limits::RECURSION {
            let error = Diagnostic::at(
                span,
                format!(
                    "calls and expressions nest deeper than the limit of {}",
                    limits::RECURSION
                ),
            );
            return Err(error.help("check that the recursion ends"));
        }
        self.depth += 1;
        let result = crate::stack::with_room(|| inside(self));
        self.depth -= 1;
        result
    }

    /// Runs in a scope of its own.
    pub fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> Fallible<T>) -> Fallible<T> {
        let (locals, slots) = (self.locals.len(), self.path.store.end());
        let result = inside(self);
        self.locals.truncate(locals);
        self.path.store.truncate(slots);
        result
    }

    /// Evaluates something that matters only while `condition` holds.
    pub fn given<T>(
        &mut self,
        condition: Lit,
        inside: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        let outer = self.path.guard;
        self.path.guard = self.aig.and(outer, condition);
        let result = inside(self);
        self.path.guard = outer;
        result
    }

    /// Runs something in the cycles in which `context` holds, wherever execution is.
    pub fn whenever<T>(
        &mut self,
        context: Lit,
        inside: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        let outer = (
            std::mem::replace(&mut self.context, context),
            std::mem::replace(&mut self.path.guard, Lit::TRUE),
        );
        let result = inside(self);
        (self.context, self.path.guard) = outer;
        result
    }

    pub fn seeing<T>(
        &mut self,
        sight: Sight,
        inside: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        let outer = std::mem::replace(&mut self.sight, sight);
        let result = inside(self);
        self.sight = outer;
        result
    }
}
