//! `serecheck debug`: finds the run, and feeds the debugger its commands.

use std::io::IsTerminal;
use std::time::Instant;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;

use super::Exit;
use super::args::DebugArgs;
use super::console::Console;
use super::simulate::{restore, select};
use crate::aig::Trace;
use crate::check::{self, CheckOptions, Observer, Outcome};
use crate::debug::{COMMANDS, Debugger, Reply};
use crate::lang::elaborate::Purpose;
use crate::model::{Model, PropertyId};
use crate::property::Kind;
use crate::source::Error;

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

/// A run, with the property that it refutes and the start of its loop.
type Subject = (Trace, Option<(PropertyId, Option<usize>)>);

/// The first counterexample, else a cover's match, else a run with all inputs 0.
fn find_run(
    model: &Model,
    selected: &[PropertyId],
    console: &mut Console,
) -> Result<Subject, Error> {
    let (started, options) = (
        Instant::now(),
        CheckOptions {
            jobs: 1,
            ..CheckOptions::default()
        },
    );
    let report = check::run(
        model,
        selected,
        &options,
        started,
        &mut FirstFailure {
            console,
            started,
            found: false,
        },
    )?;
    let runs = report
        .outcomes
        .iter()
        .filter_map(|outcome| Some((outcome, outcome.counterexample()?)));
    Ok(
        match runs.min_by_key(|(outcome, _)| (outcome.kind == Kind::Cover, outcome.elapsed)) {
            Some((outcome, found)) => (found.trace.clone(), Some((outcome.id, found.loop_start))),
            None => (Trace::zeros(&model.miter.aig, 1), None),
        },
    )
}

pub fn run(args: &DebugArgs, console: &mut Console) -> Result<Exit, Error> {
    if args
        .input
        .files
        .iter()
        .chain(&args.replay)
        .any(|path| path.as_os_str() == "-")
    {
        return Err(Error::new(
            "`debug` takes its commands from standard input, so it cannot read a file there",
        ));
    }
    let inputs = args.input.read()?;
    let model = Model::build(inputs.clone(), Purpose::Debug)?;
    console.warn(&model.warnings);
    let selected = select(&model, &args.input.properties)?;
    let (trace, subject) = match &args.replay {
        Some(path) => match restore(&model, &args.input.properties, path)? {
            crate::export::witness::Replayed {
                id,
                counterexample: Some(found),
                ..
            } => (found.trace, Some((id, found.loop_start))),
            replayed => (replayed.trace, None),
        },
        None => find_run(&model, &selected, console)?,
    };
    let mut debugger = Debugger::new(
        inputs,
        model,
        trace,
        subject,
        selected,
        console.page(args.input.detail()),
    );
    console.print(&debugger.greeting());

    let failed = |error: ReadlineError| Error::new(format!("cannot read a command: {error}"));
    let mut editor = std::io::stdin()
        .is_terminal()
        .then(|| editor(&debugger))
        .transpose()
        .map_err(failed)?;
    let mut exit = Exit::Passed;
    while !console.is_closed() {
        let prompt = format!("({}) ", debugger.cycle());
        let line = match &mut editor {
            Some(editor) => editor.readline(&prompt),
            None => scripted_line().inspect(|line| {
                console.print(&format!("{prompt}{}\n", crate::report::printable(line)))
            }),
        };
        match line.map(|line| debugger.execute(&line)) {
            Ok(Ok(Reply::Text(text))) => console.print(&text),
            Ok(Ok(Reply::Quit)) | Err(ReadlineError::Eof) => break,
            Ok(Err(error)) => {
                console.error(&error);
                exit = if editor.is_some() {
                    exit
                } else {
                    Exit::BadInput
                };
            }
            Err(ReadlineError::Interrupted) => {}
            Err(error) => return Err(failed(error)),
        }
    }
    Ok(exit)
}

fn scripted_line() -> Result<String, ReadlineError> {
    let line = std::io::stdin()
        .lines()
        .next()
        .ok_or(ReadlineError::Eof)??;
    Ok(line.trim_start_matches('\u{feff}').trim().to_owned())
}

fn editor(debugger: &Debugger) -> rustyline::Result<rustyline::Editor<Completion, MemHistory>> {
    let config = rustyline::Config::builder()
        .auto_add_history(true)
        .completion_type(rustyline::CompletionType::List)
        .build();
    let mut editor = rustyline::Editor::with_history(config, MemHistory::new())?;
    editor.set_helper(Some(Completion {
        signals: debugger.signal_names(),
    }));
    Ok(editor)
}

/// Completes a command at the start of the line, and signals after it.
struct Completion {
    signals: Vec<String>,
}

impl Completer for Completion {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let before = line[..cursor].trim_end_matches(|character: char| {
            character.is_ascii_alphanumeric() || "_.$[]".contains(character)
        });
        let commands = COMMANDS.iter().map(|command| command.spellings[0]);
        let words: Vec<&str> = if before.trim().is_empty() {
            commands.collect()
        } else {
            self.signals.iter().map(String::as_str).collect()
        };
        Ok((
            before.len(),
            words
                .into_iter()
                .filter(|word| word.starts_with(&line[before.len()..cursor]))
                .map(str::to_owned)
                .collect(),
        ))
    }
}

impl rustyline::hint::Hinter for Completion {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Completion {}
impl rustyline::validate::Validator for Completion {}
impl rustyline::Helper for Completion {}
