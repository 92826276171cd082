//! The state of one flow of control: its cycle, its locals, and what it has written.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::history::{History, LocalRegister, Values};
use super::operators::{Step, store};
use crate::oracles::programs::directives::Directive;
use crate::oracles::programs::tree::{Class, Function, Program, Statement, Variable};
use crate::oracles::programs::value::Value;

/// Why a statement did not simply end.
pub enum Leave {
    Break,
    Continue,
    Return(Option<Value>),
    OutOfCycles,
}

pub type Flow<T = ()> = Result<T, Leave>;

#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    StartUp,
    /// The directives at the top level are being listed.
    TopLevel,
    Cycles,
}

/// The locals of one call, or of the code outside functions.
#[derive(Clone, Default)]
pub struct Frame<'a> {
    pub function: Option<&'a Function>,
    /// Those that lead here, outermost first.
    pub calls: Vec<*const Statement>,
    /// Of the locals that are no registers.
    pub values: Values,
    /// For the others, their positions among the local registers.
    pub registers: FxHashMap<u32, usize>,
    /// The registers that a `for` declares.
    pub kept_counters: FxHashSet<u32>,
    /// Those of unrolled loops that constants decide.
    pub fixed_counters: FxHashSet<u32>,
}

/// Control has reached a directive.
#[derive(Clone)]
pub struct Attempt<'a> {
    pub directive: &'a Directive,
    pub cycle: usize,
    /// The attempt keeps their values, but reads the registers among them anew.
    pub locals: Frame<'a>,
    /// The globals whose values it keeps.
    pub globals: Values,
    /// The value of a lone Boolean, as it was at the directive's place.
    pub boolean: Option<bool>,
}

/// The kind of run-time check that fails, and the cycle.
pub type Mishap = (&'static str, usize);

pub struct Write {
    pub variable: Rc<Variable>,
    pub path: Vec<Step>,
    pub value: Value,
}

pub struct Thread<'a, 'h> {
    pub functions: &'a FxHashMap<&'a str, &'a Function>,
    pub program: &'a Program,
    pub history: &'h mut History,
    pub local_registers: &'h mut Vec<LocalRegister>,
    pub phase: Phase,
    /// A `@post` is checked whenever it is due, even during a reset.
    pub is_in_post: bool,
    /// The registers that this thread, and no other, takes from one cycle to the next.
    pub own_registers: Vec<u32>,
    pub cycle: usize,
    /// Whether an assignment to a register takes a cycle here.
    pub is_timed: bool,
    pub frames: Vec<Frame<'a>>,
    /// Inside `@do_together`: the writes that land at its end.
    pub pending: Option<Vec<Write>>,
    /// The assignments to wires, in order, each with its cycle.
    pub drives: Vec<(usize, Write)>,
    pub attempts: Vec<Attempt<'a>>,
    pub mishaps: Vec<Mishap>,
    /// In start-up, the globals that count the turns of the loops under way.
    pub stepped_globals: Vec<Rc<Variable>>,
    /// The globals that the attempt under way keeps.
    pub kept_globals: Values,
}

impl<'a, 'h> Thread<'a, 'h> {
    pub fn new(
        functions: &'a FxHashMap<&'a str, &'a Function>,
        program: &'a Program,
        history: &'h mut History,
        local_registers: &'h mut Vec<LocalRegister>,
    ) -> Self {
        Thread {
            functions,
            program,
            history,
            local_registers,
            phase: Phase::Cycles,
            is_in_post: false,
            own_registers: vec![],
            cycle: 0,
            is_timed: false,
            frames: vec![Frame::default()],
            pending: None,
            drives: vec![],
            attempts: vec![],
            mishaps: vec![],
            stepped_globals: vec![],
            kept_globals: Values::default(),
        }
    }

    pub fn frame(&mut self) -> &mut Frame<'a> {
        self.frames.last_mut().unwrap()
    }

    pub fn check(&mut self, kind: &'static str, holds: bool) {
        let counts =
            self.phase == Phase::StartUp || self.is_in_post || self.cycle >= self.program.outset();
        if counts && !holds {
            self.mishaps.push((kind, self.cycle));
        }
    }

    pub fn read(&self, variable: &Variable) -> Value {
        let frame = self.frames.last().unwrap();
        if let Some(&register) = frame.registers.get(&variable.id) {
            return self.local_registers[register].values[self.cycle].clone();
        }
        let scopes = [&frame.values, &self.kept_globals, &self.history[self.cycle]];
        let value = scopes.iter().find_map(|values| values.get(&variable.id));
        value.unwrap().clone()
    }

    /// Makes a register of a local. It is the same one whenever control comes by the same calls.
    pub fn add_register(&mut self, variable: &Rc<Variable>) {
        let calls = self.frame().calls.clone();
        let is_same = |it: &LocalRegister| it.variable.id == variable.id && it.calls == calls;
        let known = self.local_registers.iter().position(is_same);
        let position = known.unwrap_or(self.local_registers.len());
        if known.is_none() {
            self.local_registers.push(LocalRegister {
                calls,
                variable: variable.clone(),
                values: vec![Value::zero(&variable.ty); self.history.len()],
            });
        }
        self.frame().registers.insert(variable.id, position);
    }

    pub fn initialise(&mut self, variable: &Rc<Variable>, value: Value) -> Flow {
        self.write(vec![Write {
            variable: variable.clone(),
            path: vec![],
            value,
        }])
    }

    /// The writes of one assignment.
    pub fn write(&mut self, writes: Vec<Write>) -> Flow {
        let mut to_registers = vec![];
        for write in writes {
            let is_local_register = self.frame().registers.contains_key(&write.variable.id);
            match write.variable.class {
                Class::Wire => self.drives.push((self.cycle, write)),
                Class::Local | Class::Constant if !is_local_register => self.land(write),
                _ => to_registers.push(write),
            }
        }
        match &mut self.pending {
            Some(pending) => pending.extend(to_registers),
            None if to_registers.is_empty() => {}
            None => self.commit(to_registers)?,
        }
        Ok(())
    }

    /// Writes to registers. In timed code that ends the cycle.
    pub fn commit(&mut self, writes: Vec<Write>) -> Flow {
        if self.is_timed {
            self.end_cycle()?;
        }
        writes.into_iter().for_each(|write| self.land(write));
        Ok(())
    }

    pub fn end_cycle(&mut self) -> Flow {
        if self.cycle + 1 == self.history.len() {
            return Err(Leave::OutOfCycles);
        }
        for id in &self.own_registers {
            let held = self.history[self.cycle][id].clone();
            self.history[self.cycle + 1].insert(*id, held);
        }
        self.cycle += 1;
        Ok(())
    }

    fn land(&mut self, write: Write) {
        let Write {
            variable,
            path,
            value,
        } = write;
        if let Some(&register) = self.frame().registers.get(&variable.id) {
            // It holds the value until the next write.
            for whole in &mut self.local_registers[register].values[self.cycle..] {
                store(whole, &variable.ty, &path, value.clone());
            }
            return;
        }
        let values = match variable.class {
            Class::Register => &mut self.history[self.cycle],
            _ => &mut self.frame().values,
        };
        let whole = values
            .entry(variable.id)
            .or_insert_with(|| Value::zero(&variable.ty));
        store(whole, &variable.ty, &path, value);
    }
}
