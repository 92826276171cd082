//! `--replay`: picks the run in a witness file that `simulate` or `debug` follows.

use std::path::Path;

use super::files::read_text;
use crate::aiger::{self, witness::Witness};
use crate::export::witness::{Replayed, restore};
use crate::model::{Inputs, Model, PropertyId};
use crate::reader::WitnessLayout;
use crate::source::{Diagnostic, Error, Fallible, Warning};

/// How well a witness suits a model. Less is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Refutes,
    Runs,
    Misfit,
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
        let fit = match &replayed {
            Ok(replayed) if replayed.counterexample.is_some() => Fit::Refutes,
            Ok(_) => Fit::Runs,
            Err(_) => Fit::Misfit,
        };
        Attempt {
            fit,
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
    inputs: &Inputs,
    model: &Model,
    patterns: &[String],
    witnesses: &'w [Witness],
    file_name: &str,
) -> Option<Attempt<'w>> {
    // The user's own circuit has no monitors of ours.
    if model.witness_layout == WitnessLayout::WholeCircuit {
        return None;
    }
    let first_edition = Model::first_edition(inputs.clone()).ok()?;
    let attempt = best(
        &first_edition,
        &first_edition.select(patterns).ok()?,
        witnesses,
        file_name,
    );
    let replayed = attempt.replayed.ok()?.migrated(&first_edition, model)?;
    Some(Attempt {
        replayed: Ok(replayed),
        ..attempt
    })
}

/// The best run in the file. The warning tells of the others. `model` is that of `inputs`.
pub fn read(
    inputs: &Inputs,
    model: &Model,
    patterns: &[String],
    path: &Path,
) -> Result<(Replayed, Option<Warning>), Error> {
    let candidates = model.select(patterns)?;
    let name = path.display().to_string();
    let witnesses = aiger::witness::read(&name, &read_text(path)?).map_err(Error::unlocated)?;
    let file_name = path.file_name().unwrap_or_default().to_string_lossy();

    let mut attempt = best(model, &candidates, &witnesses, &file_name);
    if attempt.fit != Fit::Refutes
        && let Some(migrated) = best_migrated(inputs, model, patterns, &witnesses, &file_name)
        && migrated.fit < attempt.fit
    {
        attempt = migrated;
    }
    let (witness, replayed) = (attempt.witness, attempt.replayed.map_err(Error::unlocated)?);

    let has_doubt = witnesses.len() > 1 && candidates.len() > 1;
    let warning = has_doubt.then(|| {
        let message = format!(
            "{name} holds {} counterexamples, and this is the one that starts in line {}",
            witnesses.len(),
            witness.line
        );
        let warning = Diagnostic::new(message).help("pick another with `--property`");
        warning.into_warning("several-witnesses", &model.sources)
    });
    Ok((replayed, warning))
}
