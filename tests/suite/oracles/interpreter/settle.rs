//! Finds the values of all signals in all cycles.
//!
//! A wire has one value for the whole cycle, even for statements that stand before its assignment.
//! So the program runs against a guess of all values in all cycles, which it corrects, until a
//! pass changes nothing. No wire depends on itself, so just one history reproduces itself.

use rustc_hash::FxHashMap;

use super::history::{History, LocalRegister, Stimulus};
use super::operators::store;
use super::thread::{Attempt, Mishap, Phase, Thread, Write};
use crate::oracles::programs::tree::{
    Class, Declaration, Expr, Function, Item, LoopForm, Program, Statement,
};
use crate::oracles::programs::value::Value;

/// The files up to and including the next one with an endless loop.
#[derive(Default)]
struct Process<'a> {
    start_up: Vec<&'a Item>,
    timed: Vec<&'a Statement>,
    is_endless: bool,
}

fn processes(program: &Program) -> Vec<Process<'_>> {
    let mut processes = vec![Process::default()];
    for item in &program.items {
        let process = processes.last_mut().unwrap();
        match item {
            Item::NextFile if process.is_endless => processes.push(Process::default()),
            Item::Statement(statement @ Statement::Loop(it))
                if it.form != LoopForm::For || it.test.is_none() =>
            {
                process.is_endless |= matches!(it.test, None | Some(Expr::Literal(1, _)));
                process.timed.push(statement);
            }
            Item::Statement(statement) if !process.timed.is_empty() => {
                process.timed.push(statement)
            }
            _ => process.start_up.push(item),
        }
    }
    processes
}

/// What one pass over the program finds, besides the history.
#[derive(Default)]
pub struct Pass<'a> {
    pub attempts: Vec<Attempt<'a>>,
    drives: Vec<(usize, Write)>,
    pub mishaps: Vec<Mishap>,

    /// The cycle in which the program ends.
    pub end: Option<usize>,
    /// Whether it has a top-level `while (true)`.
    pub is_endless: bool,
}

pub struct Runner<'a> {
    pub program: &'a Program,
    stimulus: &'a Stimulus,
    functions: &'a FxHashMap<&'a str, &'a Function>,
    pub history: History,
    pub local_registers: Vec<LocalRegister>,
}

impl<'a> Runner<'a> {
    pub fn new(
        program: &'a Program,
        stimulus: &'a Stimulus,
        functions: &'a FxHashMap<&'a str, &'a Function>,
    ) -> Self {
        let variables = program.globals().map(|global| &global.variable);
        let zeros = variables.map(|variable| (variable.id, Value::zero(&variable.ty)));
        let history = vec![zeros.collect(); stimulus.wires.len()];
        Runner {
            program,
            stimulus,
            functions,
            history,
            local_registers: vec![],
        }
    }

    pub fn thread(&mut self) -> Thread<'a, '_> {
        Thread::new(
            self.functions,
            self.program,
            &mut self.history,
            &mut self.local_registers,
        )
    }

    fn run_process(&mut self, process: &Process<'a>, pass: &mut Pass<'a>) {
        let (stimulus, defines) = (self.stimulus, &self.program.defines);
        let mut thread = self.thread();
        thread.phase = Phase::StartUp;
        for item in &process.start_up {
            match item {
                Item::Global(global) if global.variable.class != Class::Wire => {
                    let Declaration {
                        variable, value, ..
                    } = global;
                    let define = defines.iter().find(|(name, _)| *name == variable.name);
                    let defined = define.map(|(_, number)| Expr::number(*number));
                    let value = match defined.as_ref().or(value.as_ref()) {
                        Some(value) => Some(thread.stored(value, &variable.ty)),
                        None => stimulus.registers.get(&variable.id).cloned(),
                    };
                    let value = value.unwrap_or_else(|| Value::zero(&variable.ty));
                    thread.history[0].insert(variable.id, value);
                    thread.own_registers.push(variable.id);
                }
                Item::Statement(statement) => assert!(thread.execute(statement).is_ok()),
                _ => {}
            }
        }
        thread.phase = Phase::Cycles;
        thread.is_timed = true;
        let ended = process
            .timed
            .iter()
            .try_for_each(|statement| thread.execute(statement));
        pass.is_endless |= process.is_endless;
        pass.end = ended.is_ok().then_some(thread.cycle);
        if ended.is_ok() {
            while thread.end_cycle().is_ok() {}
        }
        pass.attempts.extend(thread.attempts);
        pass.drives.extend(thread.drives);
        pass.mishaps.extend(thread.mishaps);
    }

    fn settle_wires(&mut self, pass: &mut Pass<'a>) {
        for (values, free) in self.history.iter_mut().zip(&self.stimulus.wires) {
            values.extend(free.clone());
        }
        for (cycle, write) in pass.drives.drain(..) {
            let wire = self.history[cycle].get_mut(&write.variable.id).unwrap();
            store(wire, &write.variable.ty, &write.path, write.value);
        }
        let program = self.program;
        let mut thread = self.thread();
        for Declaration {
            variable, value, ..
        } in program.globals()
        {
            let (Class::Wire, Some(definition)) = (variable.class, value) else {
                continue;
            };
            for cycle in 0..thread.history.len() {
                thread.cycle = cycle;
                let value = thread.stored(definition, &variable.ty);
                thread.history[cycle].insert(variable.id, value);
            }
        }
        pass.attempts.extend(thread.attempts);
        pass.mishaps.extend(thread.mishaps);
    }

    pub fn settle(&mut self) -> Pass<'a> {
        let processes = processes(self.program);
        self.settle_wires(&mut Pass::default());
        let most_passes = self.history.len() * (self.program.globals().count() + 4);
        for _ in 0..most_passes {
            let guess = self.history.clone();
            let mut pass = Pass::default();
            self.local_registers.clear();
            for process in &processes {
                self.run_process(process, &mut pass);
            }
            self.settle_wires(&mut pass);
            if self.history == guess {
                return pass;
            }
        }
        panic!("a wire depends on itself");
    }
}
