//! `serecheck check`.

use std::time::Instant;

use super::Exit;
use super::args::CheckArgs;
use super::console::Console;
use super::files::{Destination, Outputs};
use crate::check::{
    self, CheckOptions, Observer, Outcome, Report, Standing, Verdict, certify, cross_check,
};
use crate::export::{Exported, aiger, witness};
use crate::lang::elaborate::Purpose;
use crate::model::{Model, PropertyId};
use crate::portfolio::Engine;
use crate::property::Kind;
use crate::report::waveform::{Detail, Page};
use crate::report::{Run, counted, json, junit, printable, terminal, vcd};
use crate::source::{Diagnostic, Error};
use crate::tool::Tool;

/// Later failures get a line, but no waveform.
const USUAL_WAVEFORMS: usize = 3;

/// Prints each verdict as it arrives.
struct Printer<'a> {
    console: &'a mut Console,
    model: &'a Model,
    started: Instant,
    /// There is none under `--json`.
    page: Option<Page>,
    properties: usize,
    waveforms: usize,
}

impl Observer for Printer<'_> {
    fn decided(&mut self, outcome: &Outcome) {
        let Some(page) = self.page else { return };
        let mut text = terminal::outcome_line(outcome);
        let is_wanted = if outcome.kind == Kind::Cover {
            self.properties == 1
        } else {
            self.waveforms < USUAL_WAVEFORMS
        };
        if let Some(counterexample) = outcome
            .counterexample()
            .filter(|_| is_wanted || page.detail == Detail::Everything)
        {
            self.waveforms += 1;
            text += &terminal::counterexample(self.model, outcome.id, counterexample, page);
        }
        self.console.print(&text);
    }

    fn progress(&mut self, open: usize, depth: usize) {
        let message = || {
            format!(
                "{} open, clear for {}",
                counted(open, "property", "properties"),
                counted(depth, "cycle", "cycles")
            )
        };
        self.console.progress(self.started.elapsed(), message);
    }

    fn has_heard_enough(&self) -> bool {
        self.console.is_closed()
    }
}

fn options(args: &CheckArgs) -> CheckOptions {
    let (defaults, bound) = (CheckOptions::default(), args.bound.map(usize::from));
    CheckOptions {
        engine: args.engine.unwrap_or(if bound.is_some() {
            Engine::Bmc
        } else {
            Engine::Auto
        }),
        bound,
        timeout: args
            .timeout
            .or(defaults.timeout.filter(|_| bound.is_none()))
            .filter(|timeout| !timeout.is_zero()),
        jobs: args.jobs.map_or(defaults.jobs, usize::from),
        reduce: !args.no_reduce,
        backend: args.solver,
        max_memory: args.max_memory,
        ..defaults
    }
}

/// A run with all that it needs to write its files.
struct Session<'a> {
    model: &'a Model,
    options: CheckOptions,
    started: Instant,
    outputs: Outputs,
    vcd: Option<Destination>,
    witness: Option<Destination>,
    certificate: Option<Destination>,
}

pub fn run(args: &CheckArgs, console: &mut Console, started: Instant) -> Result<Exit, Error> {
    let options = options(args);
    let deadline = options
        .timeout
        .and_then(|timeout| started.checked_add(timeout));
    let abc = args
        .cross_check
        .then(|| cross_check::find_abc(args.abc.as_deref()))
        .transpose()
        .map_err(Error::unlocated)?;
    let model = &Model::build(args.input.read_by(deadline)?, Purpose::Check)?;
    console.warn(&model.warnings);
    let chosen = model.select(&args.input.properties)?;
    let (skipped, stride) = args
        .shard
        .map_or((0, 1), |shard| (shard.number - 1, shard.count));
    let selected: Vec<PropertyId> = chosen
        .iter()
        .copied()
        .skip(skipped)
        .step_by(stride)
        .collect();
    if args.list {
        let listed = selected
            .iter()
            .map(|&id| (&*model.property(id).name, model.property(id).kind));
        console.print(&if args.json {
            json::list(listed)
        } else {
            listed.map(|(name, _)| printable(name) + "\n").collect()
        });
        return Ok(Exit::Passed);
    }

    let mut outputs = Outputs::new(&args.input.files);
    args.junit.iter().try_for_each(|path| outputs.claim(path))?;
    let mut destination = |path: &Option<_>| {
        path.as_deref()
            .map(|path| outputs.destination(path, chosen.len()))
            .transpose()
    };
    let (vcd, witness, certificate) = (
        destination(&args.vcd)?,
        destination(&args.witness)?,
        destination(&args.certificate)?,
    );
    let session = Session {
        model,
        options,
        started,
        outputs,
        vcd,
        witness,
        certificate,
    };

    let page = (!args.json).then(|| console.page(args.input.detail()));
    let mut printer = Printer {
        console,
        model,
        started,
        page,
        properties: selected.len(),
        waveforms: 0,
    };
    let mut report = check::run(model, &selected, &session.options, started, &mut printer)?;
    let mut errors = vec![];
    // An unwinding assertion that was not asked for must not take the file of the property that was.
    for position in (0..report.outcomes.len())
        .filter(|&position| chosen.len() > 1 || report.outcomes[position].id == chosen[0])
        .collect::<Vec<_>>()
    {
        errors.extend(session.write_evidence(&mut report, position).err());
    }
    let answers = abc
        .map_or(Ok(vec![]), |abc| {
            session.cross_check(&abc, &mut report, deadline)
        })
        .unwrap_or_else(|error| {
            errors.push(error);
            vec![]
        });
    if let Some(path) = &args.junit {
        let document = junit::write(
            model,
            &report,
            &args.input.files[0].display().to_string(),
            session.options.bound,
        );
        errors.extend(
            document
                .map_err(|error| Error::new(error.to_string()))
                .and_then(|xml| session.outputs.write(path, &xml))
                .err(),
        );
    }

    console.warn(&report.warnings[model.warnings.len()..]);
    if args.json {
        console.print(&json::check(model, &report, &answers));
    } else {
        let compared = report
            .outcomes
            .iter()
            .zip(&answers)
            .map(|(outcome, answer)| {
                format!(
                    "{}: serecheck says {}; ABC says {answer}\n",
                    printable(&outcome.name),
                    outcome.verdict.word()
                )
            });
        console.print(&(compared.collect::<String>() + &terminal::summary(&report)));
    }
    errors.iter().for_each(|error| console.error(error));
    report.faults.iter().for_each(|fault| {
        console.error(&Error::new(format!("a fault of serecheck's own: {fault}")))
    });
    Ok(
        match report
            .outcomes
            .iter()
            .map(|outcome| outcome.standing(session.options.bound))
            .max()
        {
            _ if !report.faults.is_empty() => Exit::Fault,
            _ if !errors.is_empty() => Exit::BadInput,
            _ if args.strict && !report.warnings.is_empty() => Exit::Failed,
            Some(Standing::Failed) => Exit::Failed,
            Some(Standing::Undecided) => Exit::Undecided,
            Some(Standing::Passed) | None => Exit::Passed,
        },
    )
}

impl Session<'_> {
    fn write_evidence(&self, report: &mut Report, position: usize) -> Result<(), Error> {
        let (model, outcome) = (self.model, &report.outcomes[position]);
        if let Some((destination, found)) = self.vcd.as_ref().zip(outcome.counterexample()) {
            let dump = vcd::write(
                &Run::new(model, &found.trace, found.loop_start),
                &[outcome.id],
            );
            self.outputs.write(
                &destination.path(&outcome.name, "vcd"),
                &dump.map_err(|error| Error::new(error.to_string()))?,
            )?;
        }
        if let Some((destination, found)) = self.witness.as_ref().zip(outcome.counterexample()) {
            self.outputs.write(
                &destination.path(&outcome.name, "aiw"),
                &witness::write(model, outcome.id, found),
            )?;
        }
        if let Some(destination) = self
            .certificate
            .as_ref()
            .filter(|_| matches!(outcome.verdict, Verdict::Proved | Verdict::Unreachable))
        {
            let path = destination.path(&outcome.name, "aig");
            let is_ascii = path
                .extension()
                .is_some_and(|extension| extension.eq_ignore_ascii_case("aag"));
            let format = if is_ascii {
                aiger::Format::Ascii
            } else {
                aiger::Format::Binary
            };
            match certify(model, outcome, &self.options, self.started)? {
                Some(circuit) => self.outputs.write(
                    &path,
                    &aiger::write(&Exported::certificate(circuit, &outcome.name), format),
                )?,
                None => {
                    let message = format!(
                        "the proof of `{}` was re-checked, but no certificate was found in the time left",
                        outcome.name
                    );
                    let warning = Diagnostic::new(message)
                        .help("it needs an inductive invariant of the export; raise `--timeout`");
                    report
                        .warnings
                        .push(warning.into_warning("no-certificate", &model.sources));
                }
            }
        }
        Ok(())
    }

    /// ABC's answer for each outcome. Each but the last gets half of the time that is left.
    fn cross_check(
        &self,
        abc: &Tool,
        report: &mut Report,
        deadline: Option<Instant>,
    ) -> Result<Vec<String>, Error> {
        let mut answers = vec![];
        for (position, outcome) in report.outcomes.iter().enumerate() {
            let (now, waiting) = (Instant::now(), (report.outcomes.len() - position) as u32);
            let share = deadline
                .map(|deadline| now + deadline.saturating_duration_since(now) / waiting.min(2));
            let answer =
                cross_check::ask(abc, self.model, outcome, share).map_err(Error::unlocated)?;
            if answer.contradicts(outcome.verdict) {
                report.faults.push(format!(
                    "ABC disagrees on `{}`, which is {}: {answer}",
                    outcome.name,
                    outcome.verdict.word()
                ));
            } else if answer == cross_check::AbcAnswer::OutOfTime {
                let warning = Diagnostic::new(format!(
                    "ABC gave no answer for `{}` in time, and was stopped",
                    outcome.name
                ));
                report
                    .warnings
                    .push(warning.into_warning("abc-undecided", &self.model.sources));
            }
            answers.push(answer.to_string());
        }
        Ok(answers)
    }
}
