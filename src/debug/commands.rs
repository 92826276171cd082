//! The debugger's commands.

use std::collections::BTreeSet;

use super::{Debugger, LONGEST_EXTENSION, show};
use crate::aig::{Lit, Node, Reset, Word};
use crate::check::Verdict;
use crate::circuit::{Role, Signal};
use crate::property::Kind;
use crate::report::waveform::Waveform;
use crate::report::{Run, explain, printable, terminal};
use crate::simulate::table;
use crate::source::{Diagnostic, Error};

pub enum Reply {
    Text(String),
    Quit,
}

pub struct Command {
    /// The first is its name.
    pub spellings: &'static [&'static str],
    argument: &'static str,
    help: &'static str,
    run: fn(&mut Debugger, &str) -> Result<String, Error>,
}

const fn command(
    spellings: &'static [&'static str],
    argument: &'static str,
    help: &'static str,
    run: fn(&mut Debugger, &str) -> Result<String, Error>,
) -> Command {
    Command {
        spellings,
        argument,
        help,
        run,
    }
}

pub const COMMANDS: &[Command] = &[
    command(
        &["step", "s", "next", "n"],
        "[N]",
        "go forward one cycle, or N",
        |this, count| this.go_to(this.cycle.saturating_add(number(count, Some(1))?)),
    ),
    command(
        &["back", "b"],
        "[N]",
        "go back one cycle, or N",
        |this, count| this.go_to(this.cycle.saturating_sub(number(count, Some(1))?)),
    ),
    command(&["goto", "g"], "CYCLE", "go to a cycle", |this, cycle| {
        if cycle == "failure" {
            this.failure()
        } else {
            this.go_to(number(cycle, None)?)
        }
    }),
    command(
        &["failure", "f", "fail"],
        "",
        "go to the failure, and explain it",
        |this, _| this.failure(),
    ),
    command(
        &["until", "u"],
        "EXPR",
        "go forward until EXPR holds",
        Debugger::until,
    ),
    command(
        &["print", "p"],
        "[EXPR]",
        "show the value of EXPR, or of every signal",
        Debugger::print,
    ),
    command(
        &["watch"],
        "EXPR",
        "show EXPR after each move, and in the waveform",
        Debugger::watch,
    ),
    command(
        &["unwatch"],
        "[EXPR]",
        "stop watching EXPR, or everything",
        Debugger::unwatch,
    ),
    command(
        &["wave", "w", "waveform"],
        "",
        "show the waveform",
        |this, _| Ok(this.wave()),
    ),
    command(
        &["monitors", "m"],
        "",
        "show where each property stands in its formula",
        |this, _| Ok(this.monitors()),
    ),
    command(
        &["lines", "l", "list"],
        "",
        "list the source lines that ran in this cycle",
        |this, _| Ok(this.lines()),
    ),
    command(
        &["why"],
        "SIGNAL",
        "name the assignment behind a value, and what it read",
        Debugger::why,
    ),
    command(
        &["set"],
        "INPUT = VALUE",
        "change an input in this cycle, and simulate on",
        Debugger::set,
    ),
    command(&["help", "h", "?"], "", "show this list", |_, _| Ok(help())),
    command(
        &["quit", "q", "exit"],
        "",
        "leave",
        |_, _| Ok(String::new()),
    ),
];

fn help() -> String {
    let usage = |command: &Command| format!("{} {}", command.spellings[0], command.argument);
    let short = |command: &Command| command.spellings.get(1).copied().unwrap_or_default();
    COMMANDS
        .iter()
        .map(|command| {
            format!(
                "  {:<2} {:<18} {}\n",
                short(command),
                usage(command),
                command.help
            )
        })
        .collect()
}

fn number(text: &str, default: Option<usize>) -> Result<usize, Error> {
    default
        .filter(|_| text.is_empty())
        .or(text.parse().ok())
        .ok_or_else(|| Error::new(format!("expected a number of cycles, found `{text}`")))
}

impl Debugger {
    pub fn execute(&mut self, line: &str) -> Result<Reply, Error> {
        let (word, argument) = line
            .trim()
            .split_once(char::is_whitespace)
            .unwrap_or((line.trim(), ""));
        if word.is_empty() || word.starts_with('#') {
            return Ok(Reply::Text(String::new()));
        }
        let Some(command) = COMMANDS
            .iter()
            .find(|command| command.spellings.contains(&word))
        else {
            let error = Diagnostic::new(format!("there is no command `{word}`"))
                .help("`help` lists the commands");
            return Err(Error::unlocated(error.suggest(
                word,
                COMMANDS.iter().map(|command| command.spellings[0]),
            )));
        };
        match (command.spellings[0], command.argument, argument.trim()) {
            ("quit", ..) => Ok(Reply::Quit),
            (name, "", extra) if !extra.is_empty() && name != "help" => {
                Err(Error::new(format!("`{name}` takes no argument")))
            }
            (name, needed, "") if !needed.is_empty() && !needed.starts_with('[') => {
                Err(Error::new(format!("`{name}` needs {needed}")))
            }
            (.., argument) => (command.run)(self, argument).map(Reply::Text),
        }
    }

    /// What the run is, and where we are in it.
    pub fn greeting(&self) -> String {
        let about = self
            .subject
            .map_or("no property fails on this run".into(), |(id, cycle)| {
                let property = self.model.property(id);
                let verdict = Verdict::of_run(
                    property.kind,
                    cycle,
                    self.repeated.as_ref().map(|repeated| repeated.start),
                );
                terminal::verdict_line(&property.name, property.kind, verdict)
            });
        format!("{about}\n{}", self.position(&self.run_of(&self.model)))
    }

    fn position(&self, run: &Run) -> String {
        let mut text = format!("cycle {} of 0 to {}\n", self.cycle, run.cycles() - 1);
        for (watch, readings) in self.watches.iter().zip(&self.model.probes) {
            text += &format!("  {watch} = {}\n", show(run, self.cycle, readings));
        }
        text
    }

    fn go_to(&mut self, cycle: usize) -> Result<String, Error> {
        let mut note = "";
        if cycle >= self.trace.cycles() + LONGEST_EXTENSION {
            return Err(Error::new(format!(
                "that is more than {LONGEST_EXTENSION} cycles past the run's end"
            )));
        } else if cycle >= self.trace.cycles() {
            note = if self.repeated.is_some() {
                "the run goes round its loop again\n"
            } else {
                "the run goes on, with its last inputs held\n"
            };
            self.extend(cycle + 1);
        }
        self.cycle = cycle;
        Ok(format!(
            "{note}{}",
            self.position(&self.run_of(&self.model))
        ))
    }

    fn failure(&mut self) -> Result<String, Error> {
        let (id, cycle) = self
            .subject
            .ok_or_else(|| Error::new("no property fails on this run"))?;
        let mut trace = self.trace.clone();
        trace.inputs.truncate(cycle + 1);
        let run = Run::new(
            &self.model,
            &trace.resized(&self.model.miter.aig),
            self.repeated.as_ref().map(|repeated| repeated.start),
        );
        let story = terminal::story(&run, id, self.page.width);
        Ok(self.go_to(cycle)? + &story)
    }

    fn until(&mut self, condition: &str) -> Result<String, Error> {
        let (model, length) = (self.probed(&[condition])?, self.trace.cycles());
        if self.repeated.is_some() {
            self.extend(length + self.repeated.as_ref().map_or(0, |repeated| repeated.len()));
        }
        let run = self.run_of(&model);
        let holds = |cycle: usize| {
            model.probes[0]
                .iter()
                .any(|reading| run.value(cycle, &reading.word) != 0.into())
        };
        let found = (self.cycle + 1..run.cycles()).find(|&cycle| holds(cycle));
        self.trace.inputs.truncate(length);
        found.map_or(
            Ok(format!(
                "`{condition}` holds in no later cycle of the run\n"
            )),
            |cycle| self.go_to(cycle),
        )
    }

    fn print(&mut self, expression: &str) -> Result<String, Error> {
        if expression.is_empty() {
            let run = self.run_of(&self.model);
            let line = |signal: &Signal| {
                format!(
                    "{} = {}\n",
                    printable(&signal.name),
                    signal.ty.show(&run.value(self.cycle, &signal.word))
                )
            };
            return Ok(self.model.signals.iter().map(line).collect());
        }
        let model = self.probed(&[expression])?;
        Ok(format!(
            "{expression} = {}\n",
            show(&self.run_of(&model), self.cycle, &model.probes[0])
        ))
    }

    fn watch_only(&mut self, watches: Vec<String>) -> Result<String, Error> {
        (self.model, self.watches) = (self.probed(&watches)?, watches);
        self.go_to(self.cycle)
    }

    fn watch(&mut self, expression: &str) -> Result<String, Error> {
        self.watch_only([&self.watches[..], &[expression.to_owned()]].concat())
    }

    fn unwatch(&mut self, expression: &str) -> Result<String, Error> {
        if !expression.is_empty() && !self.watches.iter().any(|watch| watch == expression) {
            return Err(Error::new(format!("`{expression}` is not watched")));
        }
        self.watch_only(
            self.watches
                .iter()
                .filter(|watch| !expression.is_empty() && *watch != expression)
                .cloned()
                .collect(),
        )
    }

    fn wave(&self) -> String {
        const AROUND: usize = 20;
        let run = self.run_of(&self.model);
        let mut waveform = Waveform::new(
            &run,
            self.cycle.saturating_sub(AROUND)..run.cycles().min(self.cycle + AROUND),
            Some((self.cycle, "here")),
        );
        for (watch, readings) in self.watches.iter().zip(&self.model.probes) {
            for (element, reading) in readings.iter().enumerate() {
                let name = if readings.len() == 1 {
                    watch.clone()
                } else {
                    format!("{watch}[{element}]")
                };
                waveform.add_row(&name, &reading.word, reading.ty.as_ref());
            }
        }
        waveform.add_signals(
            self.subject.map(|(id, _)| id).as_slice(),
            None,
            self.page.detail,
        );
        waveform.render(self.page)
    }

    fn monitors(&self) -> String {
        let run = self.run_of(&self.model);
        let each = self.selected.iter().map(|&id| {
            let standings = explain::standings(&run, id, self.cycle);
            let lines: String = standings
                .iter()
                .map(|line| terminal::wrapped(line, self.page.width))
                .collect();
            format!(
                "{}:{}\n{lines}",
                printable(&self.model.property(id).name),
                if lines.is_empty() {
                    " no attempt is under way"
                } else {
                    ""
                }
            )
        });
        each.collect()
    }

    fn lines(&self) -> String {
        let (run, sources) = (self.run_of(&self.model), &self.model.sources);
        let executed = self
            .model
            .journal
            .statements
            .iter()
            .filter(|&&(_, runs)| run.recording.value(self.cycle, runs));
        let places = executed.map(|&(span, _)| sources.place(span));
        let lines: BTreeSet<_> = places
            .map(|place| {
                (
                    place.file.name.clone(),
                    place.line,
                    printable(place.line_text().trim()),
                )
            })
            .collect();
        let text: String = lines
            .into_iter()
            .map(|(file, line, text)| format!("{file}:{line}: {text}\n"))
            .collect();
        if text.is_empty() {
            "no line of the design language ran in this cycle\n".into()
        } else {
            text
        }
    }

    fn set(&mut self, assignment: &str) -> Result<String, Error> {
        let parts = assignment
            .split_once('=')
            .or_else(|| assignment.split_once(' '));
        let (name, value) = parts.ok_or_else(|| Error::new("`set` needs INPUT = VALUE"))?;
        let (signal, aig) = (
            &self.model.signals[self.signal(name)?.0],
            &self.model.miter.aig,
        );
        let value = table::parse_value(value.trim(), signal).map_err(Error::new)?;
        let bits = signal.word.low_bits(signal.ty.width);
        let is_unset = |bit: &Lit| {
            aig.as_latch(bit.var())
                .is_some_and(|latch| latch.reset == Reset::Free)
        };
        let mut trace = self.trace.clone().resized(aig);
        if signal.role == Role::Register && self.cycle == 0 && bits.iter().all(is_unset) {
            for (bit, wanted) in bits.iter().zip(Word::from(&value).low_bits(bits.len())) {
                if let Node::Latch(position) = aig.node(bit.var()) {
                    trace.initial[position as usize] = (wanted == Lit::TRUE) != bit.is_negated();
                }
            }
        }
        table::assign(aig, signal, &value, &mut trace.inputs[self.cycle]);
        if Run::new(&self.model, &trace, None).value(self.cycle, &signal.word)
            != Word::from(&value)
                .wrap(bits.len(), signal.ty.signedness)
                .value(|bit| bit == Lit::TRUE)
        {
            return Err(Error::new(format!(
                "`{}` is no input in this cycle: the design gives it its value",
                signal.name
            )));
        }
        (self.trace, self.repeated) = (trace, None);
        self.reassess()
    }

    /// Finds what the changed run does to the assumptions and properties.
    fn reassess(&mut self) -> Result<String, Error> {
        let exact = crate::model::Model::build(
            self.inputs.clone(),
            crate::lang::elaborate::Purpose::Simulate,
        )?;
        let stimulus =
            crate::simulate::Stimulus::Given(self.trace.clone().resized(&exact.miter.aig));
        let simulation = crate::simulate::simulate(&exact, &self.selected, &stimulus, 0);
        let was_subject = |id| self.subject.is_some_and(|(subject, _)| subject == id);
        let events = simulation
            .verdicts
            .iter()
            .filter_map(|&(id, verdict)| match verdict {
                Verdict::Failed { cycle, .. } | Verdict::Covered { cycle } => {
                    Some((id, cycle, verdict))
                }
                _ => None,
            });
        let mut events: Vec<_> = events
            .filter(|&(id, ..)| was_subject(id) || exact.property(id).kind != Kind::Cover)
            .collect();
        events.sort_by_key(|&(id, cycle, _)| (!was_subject(id), cycle));
        let broken = simulation
            .warnings
            .iter()
            .skip(exact.warnings.len())
            .map(|warning| format!("{}\n", warning.message));
        let verdicts = events.iter().map(|&(id, _, verdict)| {
            terminal::verdict_line(&exact.property(id).name, exact.property(id).kind, verdict)
                + "\n"
        });
        let text: String = broken
            .chain(verdicts)
            .chain(
                events
                    .is_empty()
                    .then(|| "now no property fails on this run\n".into()),
            )
            .collect();
        self.subject = events.first().map(|&(id, cycle, _)| (id, cycle));
        Ok(text + &self.go_to(self.cycle)?)
    }
}
