//! Picks the run in a witness file that suits one model best.

use std::path::Path;

use indexmap::IndexSet;

use crate::aiger::{legend::Legend, witness::Witness};
use crate::export::named;
use crate::export::witness::{Replayed, restore};
use crate::model::{Edition, Inputs, Model, PropertyId, Purpose};
use crate::reader::WitnessLayout;
use crate::source::{Diagnostic, Error, Fallible, Warning};

/// A warning lists no more names than this.
const SHOWN_NAMES: usize = 5;

pub struct WitnessFile<'a> {
    pub path: &'a Path,
    pub witnesses: Vec<Witness>,
}

/// A design with a run of it.
pub struct Replay<Run = Replayed> {
    pub inputs: Inputs,
    /// The model that `check` has. A witness has values for its monitors.
    pub model: Model,
    pub run: Run,
    pub warnings: Vec<Warning>,
}

/// A design with a run of it, or with the reason why the witness has none.
pub type Outcome = Replay<Fallible<Replayed>>;

/// How well a witness suits a model. Less is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Refutes,
    Runs,
    Misfit,
}

impl Fit {
    fn of(replayed: &Fallible<Replayed>) -> Fit {
        match replayed {
            Ok(replayed) if replayed.counterexample.is_some() => Fit::Refutes,
            Ok(_) => Fit::Runs,
            Err(_) => Fit::Misfit,
        }
    }
}

struct Attempt<'w> {
    fit: Fit,
    witness: &'w Witness,
    replayed: Fallible<Replayed>,
}

/// The first of `witnesses` that refutes one of `candidates`, or else the first that fits one.
fn best<'w>(
    model: &Model,
    candidates: &[PropertyId],
    witnesses: &'w [Witness],
    file_name: &str,
) -> Attempt<'w> {
    let attempt = |witness| {
        let replayed = restore(model, candidates, witness, file_name);
        Attempt {
            fit: Fit::of(&replayed),
            witness,
            replayed,
        }
    };
    let best = witnesses
        .iter()
        .map(attempt)
        .min_by_key(|attempt| attempt.fit);
    best.expect("a file without a counterexample is an error")
}

/// The same for witnesses that were written when the monitors had other latches.
fn best_migrated<'w>(
    (inputs, edition): (&Inputs, Edition),
    model: &Model,
    patterns: &[String],
    witnesses: &'w [Witness],
    file_name: &str,
) -> Option<Attempt<'w>> {
    // The user's own circuit has no monitors of ours.
    if model.witness_layout == WitnessLayout::WholeCircuit {
        return None;
    }
    let former = Model::of_edition(inputs.clone(), edition).ok()?;
    let attempt = best(
        &former,
        &former.select(patterns).ok()?,
        witnesses,
        file_name,
    );
    let replayed = attempt.replayed.ok()?.migrated(&former, model)?;
    Some(Attempt {
        replayed: Ok(replayed),
        ..attempt
    })
}

impl WitnessFile<'_> {
    pub fn has_names(&self) -> bool {
        let mut witnesses = self.witnesses.iter();
        witnesses.all(|witness| witness.legend.is_some())
    }

    pub fn replay(&self, inputs: Inputs, patterns: &[String]) -> Result<Outcome, Error> {
        let model = Model::build(inputs.clone(), Purpose::Check)?;
        let candidates = model.select(patterns)?;
        let witnesses = &self.witnesses;
        let name = self.path.display().to_string();
        let file_name = self.path.file_name().unwrap_or_default().to_string_lossy();

        let mut attempt = best(&model, &candidates, witnesses, &file_name);
        let editions = [
            // Without a counter, it is the present one.
            (!model.stopwatches.is_empty()).then_some(Edition::Second),
            // Witnesses got names after it.
            (!self.has_names()).then_some(Edition::First),
        ];
        for edition in editions.into_iter().flatten() {
            let former = (&inputs, edition);
            if attempt.fit != Fit::Refutes
                && let Some(migrated) =
                    best_migrated(former, &model, patterns, witnesses, &file_name)
                && migrated.fit < attempt.fit
            {
                attempt = migrated;
            }
        }
        let mut outcome = Replay {
            inputs,
            model,
            run: attempt.replayed,
            warnings: vec![],
        };
        if witnesses.len() > 1 && candidates.len() > 1 {
            let message = format!(
                "{name} holds {} counterexamples, and this is the one that starts in line {}",
                witnesses.len(),
                attempt.witness.line
            );
            let warning = Diagnostic::new(message).help("pick another with `--property`");
            outcome.warn("several-witnesses", warning);
        }
        if let Some(legend) = &attempt.witness.legend
            && let Some(warning) = differences(&name, legend, &outcome.model, attempt.fit)
        {
            outcome.warn("changed-witness", warning);
        }
        Ok(outcome)
    }
}

/// Why the run may not be the one that was written, if there is a reason.
fn differences(name: &str, legend: &Legend, model: &Model, fit: Fit) -> Option<Diagnostic> {
    if model.leaves.is_empty() {
        return None;
    }
    let known: IndexSet<&str> = model.leaves.iter().map(|leaves| &*leaves.name).collect();
    let lost: IndexSet<&str> = legend
        .names()
        .filter(|name| !known.contains(name))
        .collect();
    let writer = &legend.frontend;
    let has_other_writer = *writer != named::frontend(model);
    let message = if !lost.is_empty() {
        let shown = lost.iter().take(SHOWN_NAMES);
        let shown: Vec<String> = shown.map(|name| format!("`{name}`")).collect();
        let more = if lost.len() > SHOWN_NAMES {
            ", …"
        } else {
            ""
        };
        let shown = shown.join(", ");
        format!("{name} has values for what the design lacks: {shown}{more}")
    } else if has_other_writer && fit != Fit::Refutes {
        format!("{name} comes from another reader, and refutes nothing with this one")
    } else {
        return None;
    };
    let warning = Diagnostic::new(message);
    if has_other_writer {
        return Some(warning.help(format!("it was written with `--frontend {writer}`")));
    }
    Some(warning)
}

impl<Run> Replay<Run> {
    pub fn warn(&mut self, code: &'static str, warning: Diagnostic) {
        let warning = warning.into_warning(code, &self.model.sources);
        self.warnings.push(warning);
    }
}

impl Outcome {
    pub fn fit(&self) -> Fit {
        Fit::of(&self.run)
    }

    pub fn fitting(self) -> Result<Replay, Error> {
        Ok(Replay {
            inputs: self.inputs,
            model: self.model,
            run: self.run.map_err(Error::unlocated)?,
            warnings: self.warnings,
        })
    }

    /// This design with the run of `other`, if that refutes the same property in the same way.
    pub fn following(self, other: &Replay) -> Option<Replay> {
        Some(Replay {
            run: other.run.carried_by_names(&other.model, &self.model)?,
            inputs: self.inputs,
            model: self.model,
            warnings: other.warnings.clone(),
        })
    }
}
