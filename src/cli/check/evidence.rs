//! The files of `--vcd`, `--witness` and `--certificate`.

use std::path::PathBuf;
use std::time::Instant;

use crate::check::{CheckOptions, Outcome, Report, Verdict, certify};
use crate::cli::args::CheckArgs;
use crate::cli::files::{Destination, Outputs};
use crate::export::{Exported, aiger, witness};
use crate::model::{Model, PropertyId};
use crate::report::{Run, vcd};
use crate::source::{Diagnostic, Error, Warning};

/// One hard property uses up all the time, so certificates may take this part of it again.
const OVERTIME_DIVISOR: u32 = 10;

pub struct EvidenceFiles {
    outputs: Outputs,
    vcd: Option<Destination>,
    witness: Option<Destination>,
    certificate: Option<Destination>,
    /// If one property was asked for. An unwinding assertion beside it must not take its file.
    only: Option<PropertyId>,
}

impl EvidenceFiles {
    pub fn claim(
        args: &CheckArgs,
        mut outputs: Outputs,
        chosen: &[PropertyId],
    ) -> Result<EvidenceFiles, Error> {
        let mut destination = |path: &Option<PathBuf>| match path {
            Some(path) => outputs.destination(path, chosen.len()).map(Some),
            None => Ok(None),
        };
        Ok(EvidenceFiles {
            vcd: destination(&args.vcd)?,
            witness: destination(&args.witness)?,
            certificate: destination(&args.certificate)?,
            only: (chosen.len() == 1).then(|| chosen[0]),
            outputs,
        })
    }

    /// Writes all that can be written. A missing certificate is a warning in the report.
    pub fn write(
        &self,
        model: &Model,
        report: &mut Report,
        options: &CheckOptions,
        started: Instant,
    ) -> Vec<Error> {
        let options = with_overtime(options, started);
        let mut errors = vec![];
        for outcome in &report.outcomes {
            if self.only.is_some_and(|only| only != outcome.id) {
                continue;
            }
            if let Err(error) = self.write_run(model, outcome) {
                errors.push(error);
            }
            match self.write_certificate(model, outcome, &options, started) {
                Ok(missing) => report.warnings.extend(missing),
                Err(error) => errors.push(error),
            }
        }
        errors
    }

    fn write_run(&self, model: &Model, outcome: &Outcome) -> Result<(), Error> {
        let Some(found) = outcome.counterexample() else {
            return Ok(());
        };
        if let Some(destination) = &self.vcd {
            let run = Run::new(model, &found.trace, found.loop_start);
            let dump =
                vcd::write(&run, &[outcome.id]).map_err(|error| Error::new(error.to_string()))?;
            self.outputs
                .write(&destination.path(&outcome.name, "vcd"), &dump)?;
        }
        if let Some(destination) = &self.witness {
            let witness = witness::write(model, outcome.id, found);
            self.outputs
                .write(&destination.path(&outcome.name, "aiw"), &witness)?;
        }
        Ok(())
    }

    fn write_certificate(
        &self,
        model: &Model,
        outcome: &Outcome,
        options: &CheckOptions,
        started: Instant,
    ) -> Result<Option<Warning>, Error> {
        let (Some(destination), Verdict::Proved | Verdict::Unreachable) =
            (&self.certificate, outcome.verdict)
        else {
            return Ok(None);
        };
        let name = &outcome.name;
        let Some(circuit) = certify(model, outcome, options, started)? else {
            let message = format!(
                "the proof of `{name}` was re-checked, but no certificate was found \
                 within the limits"
            );
            let warning = Diagnostic::new(message)
                .help("it needs an inductive invariant of the export; raise `--timeout`");
            return Ok(Some(warning.into_warning("no-certificate", &model.sources)));
        };
        let path = destination.path(name, "aig");
        let format = match path.extension() {
            Some(extension) if extension.eq_ignore_ascii_case("aag") => aiger::Format::Ascii,
            _ => aiger::Format::Binary,
        };
        let bytes = aiger::write(&Exported::certificate(circuit, name), format);
        self.outputs.write(&path, &bytes)?;
        Ok(None)
    }
}

fn with_overtime(options: &CheckOptions, started: Instant) -> CheckOptions {
    let extended = |timeout| (started.elapsed() + timeout / OVERTIME_DIVISOR).max(timeout);
    CheckOptions {
        timeout: options.timeout.map(extended),
        ..options.clone()
    }
}
