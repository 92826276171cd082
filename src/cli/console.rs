//! Standard output and standard error, with colour only where it is wanted.

use std::io::{ErrorKind, IsTerminal, Write};
use std::time::Duration;

use anstream::{AutoStream, ColorChoice};
use indicatif::{ProgressBar, ProgressStyle};

use super::exit::Exit;
use crate::report::terminal::highlighted;
use crate::report::waveform::{Detail, Page};
use crate::source::{Error, Warning};

const USUAL_WIDTH: usize = 80;
/// In a shorter run, a line of progress would only flicker.
const QUICK_RUN: Duration = Duration::from_millis(200);

pub struct Console {
    /// The first write to standard output that failed. Nothing is written after it.
    failure: Option<std::io::Error>,
    progress: Option<ProgressBar>,
}

impl Console {
    pub fn new() -> Console {
        Console {
            failure: None,
            progress: None,
        }
    }

    pub fn page(&self, detail: Detail) -> Page {
        let width = match terminal_size::terminal_size_of(std::io::stdout()) {
            Some((width, _)) => Some(width.0.into()),
            None => std::env::var("COLUMNS")
                .ok()
                .and_then(|columns| columns.parse().ok()),
        };
        Page {
            width: width.unwrap_or(USUAL_WIDTH),
            detail,
        }
    }

    pub fn is_closed(&self) -> bool {
        self.failure.is_some()
    }

    pub fn print(&mut self, text: &str) {
        self.clear_progress();
        if !self.is_closed() {
            self.failure = write_to_stdout(text).err();
        }
    }

    pub fn note(&mut self, text: &str) {
        self.clear_progress();
        _ = anstream::stderr().write_all(text.as_bytes());
    }

    pub fn error(&mut self, error: &Error) {
        self.note(&highlighted(&error.to_string()));
    }

    pub fn warn(&mut self, warnings: &[Warning]) {
        for warning in warnings {
            self.note(&(highlighted(&warning.rendered) + "\n"));
        }
    }

    /// On a terminal, shows `message` on a line of its own, which the next output replaces.
    pub fn progress(&mut self, elapsed: Duration, message: impl FnOnce() -> String) {
        if elapsed > QUICK_RUN && std::io::stderr().is_terminal() {
            let bar = self.progress.get_or_insert_with(spinner);
            bar.set_message(format!("{:.1} s: {}", elapsed.as_secs_f64(), message()));
            bar.tick();
        }
    }

    fn clear_progress(&mut self) {
        if let Some(bar) = self.progress.take() {
            bar.finish_and_clear();
        }
    }

    /// The exit code, if the output was not all written.
    pub fn close(mut self) -> Option<Exit> {
        self.clear_progress();
        let failure = self.failure.take()?;
        if failure.kind() == ErrorKind::BrokenPipe {
            return Some(Exit::ClosedPipe);
        }
        self.error(&Error::new(format!("cannot write the output: {failure}")));
        Some(Exit::BadInput)
    }
}

fn write_to_stdout(text: &str) -> std::io::Result<()> {
    let is_plain = AutoStream::choice(&std::io::stdout()) == ColorChoice::Never;
    let mut stdout = AutoStream::always(std::io::stdout().lock());
    if is_plain && text.contains('\x1b') {
        // Stripping colour as it is written would take a system call for each piece.
        let stripped = anstream::adapter::strip_str(text).to_string();
        stdout.write_all(stripped.as_bytes())?;
    } else {
        stdout.write_all(text.as_bytes())?;
    }
    stdout.flush()
}

fn spinner() -> ProgressBar {
    let style =
        ProgressStyle::with_template("{spinner} {wide_msg}").expect("the template is valid");
    ProgressBar::new_spinner().with_style(style)
}
