//! Reads a recording's declarations, and connects its variables to the model.

use std::io::Read;

use rustc_hash::FxHashSet;

use super::binding::Binding;
use super::header::{Header, normalised};
use super::order::{Wiring, recorded_bits};
use super::pace::Pace;
use super::sampler::Sampler;
use super::scope::{Scopes, listed};
use super::time::Timescale;
use super::words::Words;
use crate::aig::Var;
use crate::circuit::{Freedom, Role, Signal};
use crate::model::{Model, PropertyId};
use crate::source::{Diagnostic, Fallible};

/// What the user says of a recording.
pub struct Choices<'a> {
    /// For messages.
    pub file: String,
    pub scope: Option<&'a str>,
    /// The signal to take for the clock.
    pub edge: Option<&'a str>,
    /// How many to read, if not all.
    pub cycles: Option<usize>,
}

pub struct Setup {
    pub scope: String,
    pub pace: Pace,
    pub timescale: Timescale,
    pub binding: Binding,
    pub wiring: Wiring,
    pub sampler: Sampler,
    /// About what is not recorded.
    pub remarks: Vec<Diagnostic>,
}

impl Setup {
    pub fn new(
        model: &Model,
        ids: &[PropertyId],
        stream: Box<dyn Read>,
        choices: &Choices,
    ) -> Fallible<Setup> {
        let mut words = Words::new(choices.file.clone(), stream);
        let header = Header::read(&mut words)?;
        // The variables of a property file were in no simulation, whatever their names are.
        let signals = match model.verilog_signals {
            0 => &model.signals[..],
            count => &model.signals[..count],
        };
        let clocks = model.timing.clock_names().iter().map(|name| &**name);
        let names = signals.iter().map(|signal| &*signal.name).chain(clocks);
        let scopes = Scopes::rank(&header, words.file_name(), &names.map(normalised).collect());
        let own_scope = header.is_our_own.then_some("serecheck.design");
        let scope = scopes.choose(choices.scope.or(own_scope))?;
        let advised = |error| scopes.with_advice(error, scope);

        let pace = Pace::choose(model, &header, scope, choices.edge).map_err(advised)?;
        let binding = Binding::new(&header, scope, signals);
        let wiring = Wiring::new(model, &binding);
        let gaps = Gaps {
            model,
            binding: &binding,
            wiring: &wiring,
            scope: scope.trim_end_matches('.'),
        };
        gaps.refuse_those_read_by(ids).map_err(advised)?;
        Ok(Setup {
            scope: gaps.scope.to_owned(),
            remarks: gaps.remarks().into_iter().map(advised).collect(),
            timescale: header.timescale,
            sampler: Sampler::new(words, header.codes, &binding.slots, &pace),
            pace,
            binding,
            wiring,
        })
    }
}

/// What the recording lacks, and the model cannot compute.
struct Gaps<'a> {
    model: &'a Model,
    binding: &'a Binding,
    wiring: &'a Wiring,
    scope: &'a str,
}

impl Gaps<'_> {
    fn unrecorded(&self, signal: &Signal) -> impl Iterator<Item = Var> {
        let bits = recorded_bits(signal).into_iter().map(|bit| bit.var());
        bits.filter(|&bit| self.wiring.feeds[bit].is_none())
    }

    fn inputs(&self) -> impl Iterator<Item = &Signal> {
        let signals = self.model.signals.iter();
        signals.filter(|signal| signal.role == Role::Input)
    }

    fn refuse_those_read_by(&self, ids: &[PropertyId]) -> Fallible<()> {
        let model = self.model;
        let outputs = ids.iter().map(|&id| model.check_of(id).bad);
        let roots = outputs.chain(model.miter.constraints.iter().copied());
        let cone = self.wiring.cone(roots.map(|root| root.var()));
        let cone: FxHashSet<Var> = cone.into_iter().collect();
        for freed in &model.freed {
            let is_open = |input: &Var| cone.contains(input) && self.wiring.feeds[*input].is_none();
            if let Freedom::Unmodelled(error) = &freed.cause
                && freed.inputs.iter().any(is_open)
            {
                let mut error = error.clone();
                error.message += ", and a property depends on it where it is not recorded";
                return Err(error);
            }
        }
        let is_needed = |input: &&Signal| self.unrecorded(input).any(|bit| cone.contains(&bit));
        let missing: Vec<&str> = (self.inputs().filter(is_needed))
            .map(|input| &*input.name)
            .collect();
        if missing.is_empty() {
            return Ok(());
        }
        let misfit = self.misfits().find(|(name, _)| missing.contains(name));
        Err(misfit.map_or_else(|| self.lack_of(&missing), |(_, error)| error))
    }

    fn lack_of(&self, inputs: &[&str]) -> Diagnostic {
        let noun = if inputs.len() == 1 { "input" } else { "inputs" };
        let names = listed(inputs.iter().copied());
        Diagnostic::new(format!(
            "the scope `{}` lacks the {noun} {names}",
            self.scope
        ))
    }

    fn misfits(&self) -> impl Iterator<Item = (&str, Diagnostic)> {
        self.binding.misfits.iter().map(|&(id, width)| {
            let Signal { name, ty, .. } = &self.model.signals[id.0];
            let message = format!(
                "`{name}` has the width {width} in the recording, and {} in the design",
                ty.width
            );
            let help = "give the parameters of the simulation with `-D`";
            (&**name, Diagnostic::new(message).help(help))
        })
    }

    fn remarks(&self) -> Vec<Diagnostic> {
        let mut remarks = vec![];
        let is_missing = |input: &&Signal| self.unrecorded(input).next().is_some();
        let missing: Vec<&str> = (self.inputs().filter(is_missing))
            .map(|input| &*input.name)
            .collect();
        if !missing.is_empty() {
            let help = "what depends on that is not compared with the design";
            remarks.push(self.lack_of(&missing).help(help));
        }
        if let Some((_, mut first)) = self.misfits().next() {
            first.message += match self.binding.misfits.len() {
                1 => ", so it is computed",
                _ => ", so it is computed, as are the others that differ",
            };
            remarks.push(first);
        }
        remarks
    }
}
