//! `--replay`: picks the run in a witness file that `simulate` or `debug` follows.

use std::path::Path;

use super::files::read_text;
use crate::aiger;
use crate::export::witness::{Replayed, restore};
use crate::model::Model;
use crate::source::{Diagnostic, Error, Warning};

/// The first counterexample that refutes a chosen property, or else the first that fits one. The
/// warning tells of the others.
pub fn read(
    model: &Model,
    patterns: &[String],
    path: &Path,
) -> Result<(Replayed, Option<Warning>), Error> {
    let candidates = model.select(patterns)?;
    let name = path.display().to_string();
    let witnesses = aiger::witness::read(&name, &read_text(path)?).map_err(Error::unlocated)?;
    let file_name = path.file_name().unwrap_or_default().to_string_lossy();

    let attempts = witnesses
        .iter()
        .map(|witness| (witness, restore(model, &candidates, witness, &file_name)));
    let best = attempts.min_by_key(|(_, attempt)| match attempt {
        Ok(Replayed {
            counterexample: Some(_),
            ..
        }) => 0,
        Ok(_) => 1,
        Err(_) => 2,
    });
    let (witness, attempt) = best.expect("a file without a counterexample is an error");
    let replayed = attempt.map_err(Error::unlocated)?;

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
