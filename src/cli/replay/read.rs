//! Reads a witness with its design, and settles which reader's circuit it describes.
//!
//! A witness of a Verilog design that names no signals is either another checker's, for our export,
//! or one from before they had names. Only the circuit that Yosys made then gives the second kind
//! its meaning. Sizes do not tell the two apart, so both circuits are tried.

use std::path::{Path, PathBuf};

use super::attempt::{Fit, Outcome, Replay, WitnessFile};
use crate::aiger;
use crate::cli::files::read_text;
use crate::model::{Inputs, LoadOptions};
use crate::reader::{Frontend, InputFile, Reader};
use crate::source::{Diagnostic, Error, ErrorKind, read_bytes};
use crate::verilog::VerilogReader;

/// The best run in the witness at `path`, for one of the properties that match `patterns`.
pub fn read(
    paths: &[PathBuf],
    options: &LoadOptions,
    patterns: &[String],
    path: &Path,
) -> Result<Replay, Error> {
    let mut files = vec![];
    for path in paths.iter().chain(&options.verilog.library_files) {
        files.push((path.clone(), read_bytes(path).map_err(Error::unlocated)?));
    }
    let name = path.display().to_string();
    let witnesses = aiger::witness::read(&name, &read_text(path)?).map_err(Error::unlocated)?;
    let witness = WitnessFile { path, witnesses };
    let load = |options: &LoadOptions| Inputs::parse(files.clone(), options);

    let present = load(options).and_then(|inputs| witness.replay(inputs, patterns));
    let is_verilog = |path: &PathBuf| VerilogReader.claims(&InputFile::new(path.clone(), vec![]));
    if witness.has_names() || !paths.iter().any(is_verilog) {
        return present?.fitting();
    }
    let mut options = options.clone();
    options.verilog.frontend = Frontend::FirstEdition;
    let first = load(&options).and_then(|inputs| witness.replay(inputs, patterns));
    choose(&name, present, first)
}

type Tried = Result<Outcome, Error>;

/// Between the circuit of the reader in use, and that of the first edition.
fn choose(name: &str, present: Tried, first: Tried) -> Result<Replay, Error> {
    let present_fit = present.as_ref().map_or(Fit::Misfit, Outcome::fit);
    match first {
        Ok(first) if first.fit() != Fit::Misfit && first.fit() <= present_fit => {
            let mut first = first.fitting()?;
            if let Some(carried) = present.ok().and_then(|present| present.following(&first)) {
                return Ok(carried);
            }
            let message = format!(
                "{name} names no signals, so it is replayed on the circuit that Yosys made for \
                 such witnesses, which may misread the design"
            );
            let help = "use the version of Yosys that it was written with, or write a new witness \
                        with `check --witness`";
            first.warn("unnamed-witness", Diagnostic::new(message).help(help));
            Ok(first)
        }
        Err(error) if error.kind() == ErrorKind::Environment => {
            let present = present?;
            let cause = error.message();
            let help = "install Yosys (Debian: `apt install yosys`), or write a new witness with \
                        `check --witness`";
            if present_fit != Fit::Refutes {
                let message = format!(
                    "{name} names no signals and refutes nothing in the order of `export`, so it \
                     needs Yosys, but {cause}"
                );
                let error = Diagnostic::new(message).of_kind(ErrorKind::Environment);
                return Err(Error::unlocated(error.help(help)));
            }
            let mut replay = present.fitting()?;
            let message = format!(
                "{name} names no signals, and is read in the order of `export`. If serecheck wrote \
                 it, then it needs Yosys to show the same run, but {cause}"
            );
            replay.warn("unnamed-witness", Diagnostic::new(message));
            Ok(replay)
        }
        _ => present?.fitting(),
    }
}
