//! Runs a whole program, and judges its directives.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::history::Stimulus;
use super::settle::Runner;
use super::temporal::View;
use super::thread::{Attempt, Mishap};
use crate::oracles::programs::tree::{Claim, Class, Expr, Item, Program, Variable};
use crate::oracles::programs::value::Value;

pub struct Run {
    /// How many cycles keep the assumptions.
    pub cycles: usize,
    /// Within those, the first cycle in which each assertion fails and each cover is matched.
    pub firings: BTreeMap<String, usize>,
    /// What goes wrong outside directives, whatever the assumptions.
    pub mishaps: Vec<Mishap>,
    registers_and_wires: Vec<(Rc<Variable>, Vec<Value>)>,
}

impl Run {
    /// The value of each signal in each cycle. A local is named without its place.
    pub fn signals(&self) -> BTreeMap<String, Vec<BigInt>> {
        let mut signals: BTreeMap<String, Vec<BigInt>> = BTreeMap::new();
        for (variable, values) in &self.registers_and_wires {
            for value in &values[..self.cycles] {
                for (name, number) in value.signals(variable.signal_name(), &variable.ty) {
                    signals.entry(name).or_default().push(number);
                }
            }
        }
        signals
    }
}

impl<'a> Runner<'a> {
    /// Those at the top level start in cycle 0, but a cover in every cycle.
    fn top_level_attempts(&mut self) -> Vec<Attempt<'a>> {
        let program = self.program;
        let mut thread = self.thread();
        for item in &program.items {
            if let Item::Directives(statement) = item {
                assert!(thread.execute(statement).is_ok());
            }
        }
        let mut attempts = vec![];
        for Attempt {
            directive, locals, ..
        } in thread.attempts
        {
            let is_cover = matches!(directive.claim, Claim::Cover(_));
            let starts = if is_cover { self.history.len() } else { 1 };
            for cycle in 0..starts {
                attempts.push(Attempt {
                    directive,
                    cycle,
                    locals: locals.clone(),
                    boolean: None,
                });
            }
        }
        attempts
    }

    /// The first cycle in which the attempt fails, or that of a cover matches.
    fn firing(&mut self, attempt: &Attempt<'a>) -> Option<usize> {
        let claim = &attempt.directive.claim;
        if let Some(holds) = attempt.boolean {
            return (holds == matches!(claim, Claim::Cover(_))).then_some(attempt.cycle);
        }
        let cycles = self.history.len();
        let mut thread = self.thread();
        *thread.frame() = attempt.locals.clone();
        let holds = &mut |test: &Expr, cycle| {
            thread.cycle = cycle;
            thread.holds(test)
        };
        let mut view = View { cycles, holds };
        match claim {
            Claim::Assert(property) | Claim::Assume(property) => {
                view.failure(property, attempt.cycle)
            }
            Claim::Cover(sequence) => view.matches(sequence, attempt.cycle).ends.first().copied(),
        }
    }

    fn first_false(
        &mut self,
        test: &Expr,
        cycles: impl IntoIterator<Item = usize>,
    ) -> Option<usize> {
        let mut thread = self.thread();
        cycles.into_iter().find(|&cycle| {
            thread.cycle = cycle;
            !thread.holds(test)
        })
    }
}

pub fn run(program: &Program, stimulus: &Stimulus) -> Run {
    let mut functions = FxHashMap::default();
    for item in &program.items {
        if let Item::Function(function) = item {
            functions.insert(function.name.as_str(), &**function);
        }
    }
    let mut runner = Runner::new(program, stimulus, &functions);
    let mut pass = runner.settle();

    let mut cycles = stimulus.wires.len();
    let mut firings = vec![];
    pass.attempts.extend(runner.top_level_attempts());
    for attempt in &pass.attempts {
        match (runner.firing(attempt), &attempt.directive.claim) {
            (None, _) => {}
            (Some(cycle), Claim::Assume(_)) => cycles = cycles.min(cycle),
            (Some(cycle), _) => firings.push((cycle, &attempt.directive.name)),
        }
    }
    for item in &program.items {
        match item {
            Item::Pre(_, test) if runner.first_false(test, [0]).is_some() => cycles = 0,
            Item::Post(name, test) => {
                let failure = if pass.is_endless {
                    runner.first_false(test, 0..cycles)
                } else {
                    runner.first_false(test, pass.end)
                };
                firings.extend(failure.map(|cycle| (cycle, name)));
            }
            _ => {}
        }
    }
    // A map keeps the last entry for each name, which must be the earliest.
    firings.retain(|(cycle, _)| *cycle < cycles);
    firings.sort();
    let firings = firings
        .iter()
        .rev()
        .map(|(cycle, name)| (name.to_string(), *cycle))
        .collect();

    let mut registers_and_wires = pass.local_registers;
    let variables = program.globals().map(|global| &global.variable);
    for variable in variables.filter(|variable| variable.class != Class::Constant) {
        let values = runner
            .history
            .iter()
            .map(|values| values[&variable.id].clone());
        registers_and_wires.push((variable.clone(), values.collect()));
    }
    Run {
        cycles,
        firings,
        mishaps: pass.mishaps,
        registers_and_wires,
    }
}
