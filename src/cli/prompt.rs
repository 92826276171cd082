//! Where the debugger's commands come from: a terminal with history and completion, or a script.

use std::io::IsTerminal;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{CompletionType, Config, Editor};

use super::console::Console;
use crate::debug::{COMMANDS, Debugger};
use crate::report::printable;
use crate::source::Error;

pub struct Prompt {
    /// There is none if standard input is no terminal.
    editor: Option<Editor<Completion, MemHistory>>,
}

impl Prompt {
    pub fn new(debugger: &Debugger) -> Result<Prompt, Error> {
        if !std::io::stdin().is_terminal() {
            return Ok(Prompt { editor: None });
        }
        let config = Config::builder()
            .auto_add_history(true)
            .completion_type(CompletionType::List)
            .build();
        let mut editor = Editor::with_history(config, MemHistory::new()).map_err(cannot_read)?;
        editor.set_helper(Some(Completion {
            signals: debugger.signal_names(),
        }));
        Ok(Prompt {
            editor: Some(editor),
        })
    }

    pub fn is_script(&self) -> bool {
        self.editor.is_none()
    }

    /// `None` at the end of the input.
    pub fn next_command(
        &mut self,
        prompt: &str,
        console: &mut Console,
    ) -> Result<Option<String>, Error> {
        let Some(editor) = &mut self.editor else {
            return next_in_script(prompt, console);
        };
        loop {
            match editor.readline(prompt) {
                Ok(line) => return Ok(Some(line)),
                Err(ReadlineError::Eof) => return Ok(None),
                // As in a shell, Ctrl-C drops the line.
                Err(ReadlineError::Interrupted) => {}
                Err(error) => return Err(cannot_read(error)),
            }
        }
    }
}

/// Echoes the command, so that the output reads like a session at the terminal.
fn next_in_script(prompt: &str, console: &mut Console) -> Result<Option<String>, Error> {
    let Some(line) = std::io::stdin().lines().next() else {
        return Ok(None);
    };
    let line = line.map_err(cannot_read)?;
    let command = line.trim_start_matches('\u{feff}').trim();
    console.print(&format!("{prompt}{}\n", printable(command)));
    Ok(Some(command.to_owned()))
}

fn cannot_read(error: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot read a command: {error}"))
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
        let is_in_name =
            |character: char| character.is_ascii_alphanumeric() || "_.$[]".contains(character);
        let before = line[..cursor].trim_end_matches(is_in_name);
        let typed = &line[before.len()..cursor];
        let words: Vec<&str> = if before.trim().is_empty() {
            COMMANDS
                .iter()
                .map(|command| command.spellings[0])
                .collect()
        } else {
            self.signals.iter().map(String::as_str).collect()
        };
        let matching = words.into_iter().filter(|word| word.starts_with(typed));
        Ok((before.len(), matching.map(str::to_owned).collect()))
    }
}

impl rustyline::hint::Hinter for Completion {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Completion {}
impl rustyline::validate::Validator for Completion {}
impl rustyline::Helper for Completion {}
