//! A debugger that steps through one run, forward and back. It turns commands into text.
//!
//! An expression is evaluated by building the model again with that expression as a probe, so it
//! means just what it would mean in the source.

mod commands;
mod why;

use std::ops::Range;

pub use self::commands::{COMMANDS, Reply};
use crate::aig::Trace;
use crate::aig::sim::Recording;
use crate::circuit::Reading;
use crate::lang::elaborate::Purpose;
use crate::model::{Inputs, Model, PropertyId};
use crate::report::Run;
use crate::report::waveform::Page;
use crate::source::Error;

/// How far past its end a run can be extended in one go.
const LONGEST_EXTENSION: usize = 10_000;

pub struct Debugger {
    inputs: Inputs,
    /// Built for [`Purpose::Debug`], with a probe for each watch.
    model: Model,
    watches: Vec<String>,
    trace: Trace,
    /// The cycles that an endless run repeats.
    repeated: Option<Range<usize>>,
    /// The property that the run refuted when it was loaded, and in which cycle.
    subject: Option<(PropertyId, usize)>,
    selected: Vec<PropertyId>,
    cycle: usize,
    page: Page,
}

impl Debugger {
    /// `subject` is the property that `trace` refutes, with the start of its loop.
    pub fn new(
        inputs: Inputs,
        model: Model,
        trace: Trace,
        subject: Option<(PropertyId, Option<usize>)>,
        selected: Vec<PropertyId>,
        page: Page,
    ) -> Debugger {
        let repeated = subject.and_then(|(_, start)| Some(start?..trace.cycles()));
        let subject = subject.map(|(id, _)| (id, trace.cycles() - 1));
        Debugger {
            inputs,
            model,
            watches: vec![],
            trace,
            repeated,
            subject,
            selected,
            cycle: 0,
            page,
        }
    }

    pub fn cycle(&self) -> usize {
        self.cycle
    }

    pub fn signal_names(&self) -> Vec<String> {
        self.model
            .signals
            .iter()
            .map(|signal| signal.name.clone())
            .collect()
    }

    fn run_of<'a>(&self, model: &'a Model) -> Run<'a> {
        let loop_start = self
            .repeated
            .as_ref()
            .filter(|repeated| repeated.end == self.trace.cycles())
            .map(|repeated| repeated.start);
        Run {
            model,
            recording: Recording::of(
                &model.miter.aig,
                &self.trace.clone().resized(&model.miter.aig),
            ),
            loop_start,
        }
    }

    /// The model with a probe for each of `expressions`.
    fn probed(&self, expressions: &[impl AsRef<str>]) -> Result<Model, Error> {
        let mut inputs = self.inputs.clone();
        expressions
            .iter()
            .try_for_each(|expression| inputs.add_probe(expression.as_ref()))?;
        Model::build(inputs, Purpose::Debug)
    }

    /// Makes the run `cycles` long: round its loop, or else with its last inputs held.
    fn extend(&mut self, cycles: usize) {
        while self.trace.cycles() < cycles {
            let period = self.repeated.as_ref().map_or(1, Range::len);
            self.trace
                .inputs
                .push(self.trace.inputs[self.trace.cycles() - period].clone());
        }
    }
}

fn show(run: &Run, cycle: usize, readings: &[Reading]) -> String {
    let shown = readings.iter().map(|reading| {
        let value = run.value(cycle, &reading.word);
        reading
            .ty
            .as_ref()
            .map_or_else(|| value.to_string(), |ty| ty.show(&value))
    });
    let shown: Vec<String> = shown.collect();
    if let [only] = &shown[..] {
        only.clone()
    } else {
        format!("{{{}}}", shown.join(", "))
    }
}
