//! The state of one flow of control: its cycle, its locals, and what it has written.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::history::{History, Values};
use super::operators::{Step, store};
use crate::oracles::programs::tree::{Class, Directive, Function, Variable};
use crate::oracles::programs::value::Value;

/// Why a statement did not simply end.
pub enum Leave {
    Break,
    Continue,
    Return(Option<Value>),
    OutOfCycles,
}

pub type Flow<T = ()> = Result<T, Leave>;

/// The locals of one call, or of the code outside functions.
#[derive(Clone, Default)]
pub struct Frame<'a> {
    pub function: Option<&'a Function>,
    pub values: Values,
    pub registers: FxHashMap<u32, Rc<Variable>>,
    /// Those of unrolled loops that constants decide.
    pub fixed_counters: FxHashSet<u32>,
}

/// Control has reached a directive.
pub struct Attempt<'a> {
    pub directive: &'a Directive,
    pub cycle: usize,
    /// The values that the locals had, which the attempt keeps.
    pub locals: Frame<'a>,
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
    pub int_width: usize,
    pub history: &'h mut History,
    /// The registers that this thread, and no other, takes from one cycle to the next.
    pub own_registers: Vec<u32>,
    pub cycle: usize,
    /// Whether an assignment to a register takes a cycle here.
    pub is_timed: bool,
    pub frames: Vec<Frame<'a>>,
    /// Inside `@do_together`: the writes that land at its end, each with its frame's depth.
    pub pending: Option<Vec<(usize, Write)>>,
    /// The assignments to wires, in order, each with its cycle.
    pub drives: Vec<(usize, Write)>,
    pub attempts: Vec<Attempt<'a>>,
    pub mishaps: Vec<Mishap>,
    /// In each cycle that has ended, the locals outside functions.
    pub past_locals: Vec<Values>,
}

impl<'a, 'h> Thread<'a, 'h> {
    pub fn new(
        functions: &'a FxHashMap<&'a str, &'a Function>,
        int_width: usize,
        history: &'h mut History,
    ) -> Self {
        Thread {
            functions,
            int_width,
            history,
            own_registers: vec![],
            cycle: 0,
            is_timed: false,
            frames: vec![Frame::default()],
            pending: None,
            drives: vec![],
            attempts: vec![],
            mishaps: vec![],
            past_locals: vec![],
        }
    }

    pub fn frame(&mut self) -> &mut Frame<'a> {
        self.frames.last_mut().unwrap()
    }

    pub fn check(&mut self, kind: &'static str, holds: bool) {
        if !holds {
            self.mishaps.push((kind, self.cycle));
        }
    }

    pub fn read(&self, variable: &Variable) -> Value {
        let locals = &self.frames.last().unwrap().values;
        let global = || &self.history[self.cycle][&variable.id];
        locals.get(&variable.id).unwrap_or_else(global).clone()
    }

    pub fn write(&mut self, write: Write) -> Flow {
        let depth = self.frames.len() - 1;
        let variable = &write.variable;
        let is_register =
            variable.class == Class::Register || self.frame().registers.contains_key(&variable.id);
        if variable.class == Class::Wire {
            self.drives.push((self.cycle, write));
        } else if !is_register {
            self.land(depth, write);
        } else if let Some(pending) = &mut self.pending {
            pending.push((depth, write));
        } else {
            self.commit(vec![(depth, write)])?;
        }
        Ok(())
    }

    /// Writes to registers. In timed code that ends the cycle.
    pub fn commit(&mut self, writes: Vec<(usize, Write)>) -> Flow {
        if self.is_timed {
            self.end_cycle()?;
        }
        for (depth, write) in writes {
            self.land(depth, write);
        }
        Ok(())
    }

    pub fn end_cycle(&mut self) -> Flow {
        self.past_locals.push(self.frames[0].values.clone());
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

    fn land(&mut self, depth: usize, write: Write) {
        let Write {
            variable,
            path,
            value,
        } = write;
        let values = match variable.class {
            Class::Register => &mut self.history[self.cycle],
            _ => &mut self.frames[depth].values,
        };
        let whole = values
            .entry(variable.id)
            .or_insert_with(|| Value::zero(&variable.ty));
        store(whole, &variable.ty, &path, value);
    }
}
