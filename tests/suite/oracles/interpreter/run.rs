//! Runs a whole program.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::history::Stimulus;
use super::judge::{Verdicts, judge};
use super::settle::Runner;
use crate::oracles::programs::tree::{Class, Item, Program, Variable};
use crate::oracles::programs::value::Value;

pub struct Run {
    pub verdicts: Verdicts,
    registers_and_wires: Vec<(Rc<Variable>, Vec<Value>)>,
}

pub struct Waveform {
    /// That of a local lacks the place.
    pub name: String,
    pub is_local: bool,
    /// In each cycle, in decimal.
    pub values: Vec<String>,
}

impl Run {
    pub fn waveforms(&self) -> Vec<Waveform> {
        let mut waveforms = vec![];
        for (variable, values) in &self.registers_and_wires {
            let mut signals: BTreeMap<String, Vec<String>> = BTreeMap::new();
            for value in values {
                for (name, number) in value.signals(variable.signal_name(), &variable.ty) {
                    signals.entry(name).or_default().push(number.to_string());
                }
            }
            let is_local = variable.class == Class::Local;
            waveforms.extend(signals.into_iter().map(|(name, values)| Waveform {
                name,
                is_local,
                values,
            }));
        }
        waveforms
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
    let pass = runner.settle();
    let verdicts = judge(&mut runner, pass);

    let mut registers_and_wires = vec![];
    let variables = program.globals().map(|global| &global.variable);
    for variable in variables.filter(|variable| variable.class != Class::Constant) {
        let values = runner
            .history
            .iter()
            .map(|values| values[&variable.id].clone());
        registers_and_wires.push((variable.clone(), values.collect()));
    }
    let locals = runner.local_registers.into_iter();
    registers_and_wires.extend(locals.map(|local| (local.variable, local.values)));
    Run {
        verdicts,
        registers_and_wires,
    }
}
