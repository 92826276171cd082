//! Standard output and standard error, with colour only where it is wanted.

use std::io::{ErrorKind, IsTerminal, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::Exit;
use crate::report::terminal::highlighted;
use crate::report::waveform::{Detail, Page};
use crate::source::{Error, Warning};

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
        let measured = terminal_size::terminal_size_of(std::io::stdout())
            .map(|(width, _)| usize::from(width.0));
        let width = measured
            .or_else(|| std::env::var("COLUMNS").ok()?.parse().ok())
            .unwrap_or(80);
        Page { width, detail }
    }

    pub fn is_closed(&self) -> bool {
        self.failure.is_some()
    }

    pub fn print(&mut self, text: &str) {
        self.clear_progress();
        if !self.is_closed() {
            // Stripping colour as it is written would take a system call for each piece.
            let is_plain = anstream::AutoStream::choice(&std::io::stdout())
                == anstream::ColorChoice::Never
                && text.contains('\x1b');
            let text = if is_plain {
                &anstream::adapter::strip_str(text).to_string()
            } else {
                text
            };
            let mut stdout = anstream::AutoStream::always(std::io::stdout().lock());
            self.failure = stdout
                .write_all(text.as_bytes())
                .and_then(|()| stdout.flush())
                .err();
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
        warnings
            .iter()
            .for_each(|warning| self.note(&(highlighted(&warning.rendered) + "\n")));
    }

    /// Shows `message` on a line of its own that the next output replaces, if that is on a terminal.
    pub fn progress(&mut self, elapsed: Duration, message: impl FnOnce() -> String) {
        if elapsed > Duration::from_millis(200) && std::io::stderr().is_terminal() {
            let style = || {
                ProgressStyle::with_template("{spinner} {wide_msg}")
                    .unwrap_or_else(|_| ProgressStyle::default_spinner())
            };
            let bar = self
                .progress
                .get_or_insert_with(|| ProgressBar::new_spinner().with_style(style()));
            bar.set_message(format!("{:.1} s: {}", elapsed.as_secs_f64(), message()));
            bar.tick();
        }
    }

    fn clear_progress(&mut self) {
        self.progress.take().inspect(ProgressBar::finish_and_clear);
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
