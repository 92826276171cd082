//! Errors for what this route cannot read rightly.

use crate::source::{Diagnostic, ErrorKind, Span};

pub const TRY_NATIVE: &str =
    "try serecheck's own reader: leave out `--frontend yosys` and `--yosys`";

/// `what` is a noun phrase.
pub fn misread(span: Span, what: &str) -> Diagnostic {
    Diagnostic::at(span, format!("Yosys would misread {what}")).help(TRY_NATIVE)
}

pub fn refusal(message: impl Into<String>) -> Diagnostic {
    let error = Diagnostic::new(message).of_kind(ErrorKind::Meaning);
    error.help(TRY_NATIVE)
}
