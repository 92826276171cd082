//! One run of a design, and a place in it.

use std::ops::Range;

use super::target::Target;
use crate::aig::Trace;
use crate::circuit::{Reading, Signal, SignalId};
use crate::model::{Model, PropertyId};
use crate::report::Run;
use crate::report::waveform::Page;
use crate::source::{Diagnostic, Error};

pub(super) struct Watch {
    pub text: String,
    pub readings: Vec<Reading>,
}

pub struct Debugger {
    pub(super) target: Target,
    pub(super) watches: Vec<Watch>,
    pub(super) trace: Trace,
    /// The cycles that an endless run repeats.
    pub(super) repeated: Option<Range<usize>>,
    /// The property that the run refutes, and in which cycle.
    pub(super) subject: Option<(PropertyId, usize)>,
    pub(super) selected: Vec<PropertyId>,
    pub(super) cycle: usize,
    pub(super) page: Page,
}

impl Debugger {
    /// `subject` is the property that `trace` refutes, with the start of its loop.
    pub fn new(
        target: Target,
        trace: Trace,
        subject: Option<(PropertyId, Option<usize>)>,
        selected: Vec<PropertyId>,
        page: Page,
    ) -> Debugger {
        let repeated = subject.and_then(|(_, start)| Some(start?..trace.cycles()));
        let subject = subject.map(|(id, _)| (id, trace.cycles() - 1));
        Debugger {
            target,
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
        self.model()
            .signals
            .iter()
            .map(|signal| signal.name.clone())
            .collect()
    }

    pub(super) fn model(&self) -> &Model {
        &self.target.model
    }

    /// A signal or a packed part of one, with the whole signal's position.
    pub(super) fn signal(&self, name: &str) -> Result<(SignalId, Signal), Error> {
        let signals = &self.model().signals;
        let name = name.trim().trim_matches('`');
        let plain = name.replace([' ', '`'], "");
        let is_named = |signal: &Signal| signal.name == name || signal.name == plain;
        if let Some(position) = signals.iter().position(is_named) {
            return Ok((SignalId(position), signals[position].clone()));
        }
        for (position, signal) in signals.iter().enumerate() {
            if let Some(part) = signal.find(&plain) {
                return Ok((SignalId(position), part));
            }
        }
        if self.model().timing.is_the_clock(name) {
            let message = format!("`{name}` is the clock: each cycle is one of its edges");
            return Err(Error::new(message));
        }
        let error = Diagnostic::new(format!(
            "`{name}` is no register or wire, nor an element of one"
        ));
        let names = signals.iter().map(|signal| &*signal.name);
        Err(Error::unlocated(error.suggest(name, names)))
    }

    /// The trace, with the inputs and latches that expressions have added to the model.
    pub(super) fn full_trace(&self) -> Trace {
        self.trace.clone().resized(&self.model().miter.aig)
    }

    pub(super) fn loop_start(&self) -> Option<usize> {
        self.repeated.as_ref().map(|repeated| repeated.start)
    }

    pub(super) fn run(&self) -> Run<'_> {
        // A run that was extended no longer ends where its loop does.
        let is_closed = self
            .repeated
            .as_ref()
            .is_some_and(|repeated| repeated.end == self.trace.cycles());
        Run::new(
            self.model(),
            &self.full_trace(),
            self.loop_start().filter(|_| is_closed),
        )
    }
}

/// A value in one cycle, with braces round it if it has several words.
pub(super) fn show(run: &Run, cycle: usize, readings: &[Reading]) -> String {
    let word = |reading: &Reading| {
        let value = run.value(cycle, &reading.word);
        match &reading.ty {
            Some(ty) => ty.show_in_full(&value),
            None => value.to_string(),
        }
    };
    match readings {
        [only] => word(only),
        _ => format!(
            "{{{}}}",
            readings.iter().map(word).collect::<Vec<_>>().join(", ")
        ),
    }
}
