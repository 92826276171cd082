//! The error that the library hands out.

use codespan_reporting::diagnostic::Severity;

use super::diagnostic::{Diagnostic, ErrorKind};
use super::files::{Location, Sources};

/// More than this many are counted, and not shown.
const MOST_ERRORS: usize = 20;

/// Bad input, or a file or tool that cannot be used. It displays as the command line shows it.
///
/// It may tell of several mistakes. Its kind, its place and its message are those of the first.
///
/// ```
/// use serecheck::{ErrorKind, LoadOptions, Model};
///
/// let error = Model::load(&["missing.sere"], &LoadOptions::default()).err().unwrap();
/// assert_eq!(error.kind(), ErrorKind::File);
/// assert!(error.location().is_none());
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error("{rendered}")]
pub struct Error {
    kind: ErrorKind,
    location: Option<Location>,
    message: String,
    rendered: String,
}

impl Error {
    /// What sort of thing is wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Where it is wrong, if that is a place in a file.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }

    /// What is wrong, without the source text and the help. The wording may change.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// There must be at least one of `diagnostics`.
    pub(crate) fn located(diagnostics: &[Diagnostic], sources: &Sources) -> Error {
        let shown = diagnostics.iter().take(MOST_ERRORS);
        let mut parts: Vec<String> = shown
            .map(|error| error.render(Severity::Error, None, sources))
            .collect();
        if diagnostics.len() > MOST_ERRORS {
            parts.push(format!("and {} more", diagnostics.len() - MOST_ERRORS));
        }
        let first = &diagnostics[0];
        Error {
            kind: first.kind(),
            location: first.location(sources),
            message: first.message.clone(),
            rendered: parts.join("\n\n"),
        }
    }

    pub(crate) fn new(message: impl Into<String>) -> Error {
        Error::unlocated(Diagnostic::new(message))
    }

    pub(crate) fn of_kind(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error::unlocated(Diagnostic::new(message).of_kind(kind))
    }

    /// For a diagnostic that has no span.
    pub(crate) fn unlocated(mut diagnostic: Diagnostic) -> Error {
        diagnostic.span = None;
        Error::located(&[diagnostic], &Sources::default())
    }
}
