//! Why a piece of text has no meaning, and the list of those reasons.

use rustc_hash::FxHashSet;

use crate::source::{Diagnostic, ErrorKind, Span};

/// After this many, elaboration stops.
const MOST_ERRORS: usize = 50;

#[derive(Clone, Debug)]
pub enum Fault {
    Error(Box<Diagnostic>),
    /// The text may be right, but we have no model of it. That is an error only where it matters.
    Unmodelled(Box<Diagnostic>),
}

pub type Bound<T> = Result<T, Fault>;

impl From<Diagnostic> for Fault {
    fn from(error: Diagnostic) -> Fault {
        Fault::Error(Box::new(error))
    }
}

impl Fault {
    pub fn at(span: Span, message: impl Into<String>) -> Fault {
        Diagnostic::at(span, message).into()
    }

    pub fn unmodelled(span: Span, what: &str) -> Fault {
        let reason = Diagnostic::at(span, format!("{what} cannot be modelled"));
        Fault::Unmodelled(Box::new(reason))
    }

    pub fn into_diagnostic(self) -> Diagnostic {
        let (Fault::Error(diagnostic) | Fault::Unmodelled(diagnostic)) = self;
        *diagnostic
    }
}

/// A mistake in a module is told once, however many instances it has.
#[derive(Default)]
pub struct Findings {
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<(&'static str, Diagnostic)>,
    /// What is not modelled, and has no process to speak for it.
    pub passed_over: Vec<Diagnostic>,
    /// The latest error, and how many there were, with the repeated ones.
    pub latest: Option<Diagnostic>,
    pub count: usize,
    told: FxHashSet<(Option<Span>, String)>,
    is_past_limit: bool,
}

impl Findings {
    pub fn error(&mut self, error: Diagnostic) {
        self.count += 1;
        self.latest = Some(error.clone());
        if !self.must_stop() && self.is_new(&error) {
            self.is_past_limit = error.kind() == ErrorKind::Limit;
            self.errors.push(error);
        }
    }

    pub fn warn(&mut self, code: &'static str, warning: Diagnostic) {
        if self.is_new(&warning) {
            self.warnings.push((code, warning));
        }
    }

    fn is_new(&mut self, finding: &Diagnostic) -> bool {
        self.told.insert((finding.span, finding.message.clone()))
    }

    pub fn must_stop(&self) -> bool {
        self.is_past_limit || self.errors.len() >= MOST_ERRORS
    }
}
