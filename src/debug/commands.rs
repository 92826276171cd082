//! The debugger's commands.

use super::debugger::Debugger;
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
}
