//! `serecheck debug`: finds the run, and feeds the debugger its commands.

use std::time::Instant;

use super::args::DebugArgs;
use super::console::Console;
use super::exit::Exit;
use super::prompt::Prompt;
use super::replay;
use crate::aig::Trace;
use crate::check::{self, CheckOptions, Observer, Outcome};
use crate::debug::Target;
use crate::debug::{Debugger, Reply};
use crate::model::{Inputs, LoadOptions, Model, PropertyId};
use crate::property::Kind;
use crate::source::Error;

/// A run, with the property that it refutes and the start of its loop.
type Subject = (Trace, Option<(PropertyId, Option<usize>)>);

pub fn run(args: &DebugArgs, console: &mut Console) -> Result<Exit, Error> {
    let listing = args.input.listing()?;
    let mut files = listing.paths().chain(&args.replay);
    if files.any(|path| path.as_os_str() == "-") {
        return Err(Error::new(
            "`debug` takes its commands from standard input, so it cannot read a file there",
        ));
    }
    let options = LoadOptions {
        wants_journal: true,
        ..args.input.usual_options(&listing)?
    };
    let (inputs, replayed) = match &args.replay {
        Some(path) => {
            let replay = replay::read(&listing.files, &options, &args.input.properties, path)?;
            (replay.inputs, Some((replay.run, replay.warnings)))
        }
        None => (Inputs::read(&listing.files, &options)?, None),
    };
    let (model, evaluator) = Model::for_debugging(inputs.clone())?;
    console.warn(&model.warnings);
    let selected = args.input.select_for_a_run(&model)?;
    let (trace, subject) = match replayed {
        // The debugger's model has the same circuit as that of `check`.
        Some((replayed, warnings)) => {
            console.warn(&warnings);
            match replayed.counterexample {
                Some(found) => (found.trace, Some((replayed.id, found.loop_start))),
                None => (replayed.trace, None),
            }
        }
        None => find_run(&model, &selected, console)?,
    };
    let page = console.page(args.input.detail());
    converse(
        Debugger::new(
            Target::new(inputs, model, evaluator),
            trace,
            subject,
            selected,
            page,
        ),
        console,
    )
}

fn converse(mut debugger: Debugger, console: &mut Console) -> Result<Exit, Error> {
    console.print(&debugger.greeting());
    let mut prompt = Prompt::new(&debugger)?;
    let mut exit = Exit::Passed;
    while !console.is_closed() {
        let Some(command) = prompt.next_command(&format!("({}) ", debugger.cycle()), console)?
        else {
            break;
        };
        match debugger.execute(&command) {
            Ok(Reply::Text(text)) => console.print(&text),
            Ok(Reply::Quit) => break,
            Err(error) => {
                console.error(&error);
                // At a terminal, a slip is seen and put right.
                if prompt.is_script() {
                    exit = Exit::BadInput;
                }
            }
        }
    }
    Ok(exit)
}

/// The first counterexample, else a cover's match, else a run with all inputs 0.
fn find_run(
    model: &Model,
    selected: &[PropertyId],
    console: &mut Console,
) -> Result<Subject, Error> {
    let started = Instant::now();
    // With one job, it is the same run each time.
    let options = CheckOptions {
        jobs: 1,
        ..CheckOptions::default()
    };
    let mut observer = FirstFailure {
        console,
        started,
        found: false,
    };
    let report = check::run(model, selected, &options, started, &mut observer)?;
    let runs = report
        .outcomes
        .iter()
        .filter_map(|outcome| Some((outcome, outcome.counterexample()?)));
    let first = runs.min_by_key(|(outcome, _)| (outcome.kind == Kind::Cover, outcome.elapsed));
    Ok(match first {
        Some((outcome, found)) => (found.trace.clone(), Some((outcome.id, found.loop_start))),
        None => (Trace::zeros(&model.miter.aig, 1), None),
    })
}

/// Ends the search at the first failure.
struct FirstFailure<'a> {
    console: &'a mut Console,
    started: Instant,
    found: bool,
}

impl Observer for FirstFailure<'_> {
    fn decided(&mut self, outcome: &Outcome) {
        self.found |= outcome.kind != Kind::Cover && outcome.counterexample().is_some();
    }

    fn progress(&mut self, _open: usize, depth: usize) {
        self.console.progress(self.started.elapsed(), || {
            format!("looking for a counterexample past cycle {depth}")
        });
    }

    fn has_heard_enough(&self) -> bool {
        self.found
    }
}
