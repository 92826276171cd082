//! What the processes have said of each bit, while the circuit is put together.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::aig::{Lit, Reset, Var};
use crate::circuit::Freedom;
use crate::reader::{Request, View};
use crate::source::{Diagnostic, Fallible, Sources, Span};
use crate::verilog::design::{CheckKind, Design, Process, Variable};
use crate::verilog::draft::{Bits, Draft, Drive};
use crate::verilog::execute::{
    Attempted, Cell, Clock, Effects, Executor, Mode, Notes, Reached, Sample, Shared, Store,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProcessId(pub usize);

/// One process's say in one bit.
#[derive(Clone, Copy)]
pub struct Update {
    pub address: usize,
    pub process: ProcessId,
    pub cell: Cell,
    /// What an asynchronous set or reset makes of it, within the cycle.
    pub forced: Cell,
}

/// What a process checks and samples. Each happens at the edges of its clocks, if it has any.
pub struct Observed {
    pub process: ProcessId,
    pub checks: Vec<Reached>,
    pub assertions: Vec<Attempted>,
    pub hazards: Vec<(CheckKind, Span, Lit)>,
    pub samples: Vec<Sample>,
}

/// How a bit has got its meaning.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Open,
    /// It is an input, whatever drives it.
    Freed,
    Wire,
    /// A net that is still to get its value from all its drivers.
    Bus,
    Register,
    /// Several processes use it, each for itself, as they may a loop's counter.
    Scratch,
}

pub struct Netlist<'a> {
    pub design: &'a Design,
    pub request: &'a Request<'a>,
    pub sources: &'a Sources,
    pub draft: Draft,
    pub store: Store,
    pub shared: Shared,
    pub standings: Vec<Standing>,
    /// For a bit that is one net with a bit at a lower address, that address.
    pub joins: FxHashMap<usize, usize>,
    /// For each bit that has one, its value in cycle 0 and the first process that gives it one.
    pub initial: Vec<Option<(Lit, ProcessId)>>,
    pub updates: Vec<Update>,
    pub clocks: FxHashMap<ProcessId, Vec<Clock>>,
    /// For a process that has checks, when each of its asynchronous signals is active.
    pub resets: FxHashMap<ProcessId, Vec<Lit>>,
    /// The processes that tick at the edges of several signals, each with what it reads.
    pub with_several_clocks: Vec<(ProcessId, Bits)>,
    pub observed: Vec<Observed>,
    pub notes: Vec<(ProcessId, Notes)>,
    /// The latch that holds each bit that has one.
    pub latches: Vec<(usize, Var)>,
    /// The inputs through which the outside drives a bit, where that is not its placeholder.
    pub outside: FxHashMap<usize, Lit>,
    /// For the registers that may hold a `z`, placeholders for what they drive.
    pub floating: FxHashMap<usize, Drive>,
    pub freed: Vec<(Bits, Freedom)>,
    /// The one that was asked for, unless the reader gives the whole.
    pub view: View,
    /// The input of [`Netlist::after_reset`], if it has one.
    pub running: Option<Lit>,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<(&'static str, Diagnostic)>,
    told: FxHashSet<Option<Span>>,
}

impl<'a> Netlist<'a> {
    pub fn new(design: &'a Design, request: &'a Request<'a>, sources: &'a Sources) -> Netlist<'a> {
        let bits = design.variable_bits();
        Netlist {
            design,
            request,
            sources,
            draft: Draft::new(bits),
            store: Store::new(bits),
            shared: Shared {
                runtime_checks: request.runtime_checks,
                probes: (request.view == View::Recorded).then(Vec::new),
                ..Shared::default()
            },
            standings: vec![Standing::Open; bits],
            joins: FxHashMap::default(),
            initial: vec![None; bits],
            updates: vec![],
            clocks: FxHashMap::default(),
            resets: FxHashMap::default(),
            with_several_clocks: vec![],
            observed: vec![],
            notes: vec![],
            latches: vec![],
            outside: FxHashMap::default(),
            floating: FxHashMap::default(),
            freed: vec![],
            view: request.view,
            running: None,
            errors: vec![],
            warnings: vec![],
            told: FxHashSet::default(),
        }
    }

    pub fn process(&self, id: ProcessId) -> &'a Process {
        &self.design.processes[id.0]
    }

    pub fn variable_at(&self, address: usize) -> &'a Variable {
        self.design.variable(self.design.variable_at(address))
    }

    /// Runs `task` on an executor for the process, and gives what that leaves behind.
    pub fn execute<T>(
        &mut self,
        id: ProcessId,
        mode: Mode,
        task: impl FnOnce(&mut Executor) -> Fallible<T>,
    ) -> Fallible<(T, Effects)> {
        let process = self.process(id);
        self.draft.work_for(&process.location.path, process.span);
        let mut executor = Executor::new(
            self.design,
            &mut self.draft,
            &mut self.store,
            &mut self.shared,
            mode,
        );
        executor.effects.journal = self.request.wants_journal.then(Notes::default);
        let result = task(&mut executor)?;
        let mut effects = executor.effects;
        for (inputs, reason) in effects.spoilt.drain(..) {
            self.freed.push((
                inputs,
                Freedom::Unmodelled(process.location.explain(reason)),
            ));
        }
        Ok((result, effects))
    }

    /// Keeps the checks, samples and notes of a run.
    pub fn keep(&mut self, process: ProcessId, effects: Effects) {
        let Effects {
            checks,
            assertions,
            hazards,
            samples,
            journal,
            ..
        } = effects;
        self.notes.extend(journal.map(|notes| (process, notes)));
        let has_checks = self.process(process).body().is_some_and(|body| {
            !body.summary.checks.is_empty() || !body.summary.assertions.is_empty()
        });
        if has_checks || !hazards.is_empty() || !samples.is_empty() {
            self.observed.push(Observed {
                process,
                checks,
                assertions,
                hazards,
                samples,
            });
        }
    }

    /// One place in the text gets one error, however many instances and bits it concerns.
    pub fn error(&mut self, error: Diagnostic) {
        if self.told.insert(error.span) {
            self.errors.push(error);
        }
    }

    pub fn warn(&mut self, code: &'static str, warning: Diagnostic) {
        if self.told.insert(warning.span) {
            self.warnings.push((code, warning));
        }
    }

    /// The address that speaks for all bits that are one net with this.
    pub fn net_of(&self, mut address: usize) -> usize {
        while let Some(&lower) = self.joins.get(&address) {
            address = lower;
        }
        address
    }

    pub fn define(&mut self, address: usize, value: Lit, standing: Standing) {
        self.draft.define(Draft::variable_bit(address), value);
        self.standings[address] = standing;
    }

    /// A latch for a bit, and its value with the bit's initial one in cycle 0.
    pub fn state_of(&mut self, address: usize) -> (Lit, Lit) {
        let initial = self.initial[address].map(|(value, _)| value);
        let reset = self.reset_for(initial);
        let latch = self.draft.latch(reset);
        self.latches.push((address, latch.var()));
        (
            latch,
            initial.map_or(latch, |initial| self.starting_at(initial, latch)),
        )
    }

    pub fn reset_for(&self, initial: Option<Lit>) -> Reset {
        match initial.map(|initial| self.draft.source(initial)) {
            None => Reset::Free,
            Some(Lit::TRUE) => Reset::One,
            Some(_) => Reset::Zero,
        }
    }

    /// A latch cannot start at a function of other bits, so cycle 0 bypasses it then.
    pub fn starting_at(&mut self, initial: Lit, latch: Lit) -> Lit {
        if self.draft.source(initial).is_constant() {
            return latch;
        }
        let first = self.draft.first_cycle();
        self.draft.choose(first, initial, latch)
    }
}
