//! Yosys's errors and warnings, moved from the mended text to the user's.

use indexmap::IndexSet;
use serde_json::Value;

use super::mend::Mended;
use super::netlist::json::entries;
use super::refusal::{TRY_NATIVE, misread};
use crate::source::{Diagnostic, ErrorKind, Fallible, Sources, Span};

/// What Yosys gets to read.
pub const FILE: &str = "serecheck.sv";

pub struct Remarks<'a> {
    pub mended: &'a Mended,
    pub sources: &'a Sources,
}

impl Remarks<'_> {
    /// `text` with the user's files and lines, and the first of those places.
    fn moved(&self, text: &str) -> (String, Option<Span>) {
        let separator = format!("{FILE}:");
        let mut pieces = text.split(&separator);
        let mut moved = pieces.next().unwrap_or_default().to_owned();
        let mut first = None;
        for piece in pieces {
            let rest = piece.trim_start_matches(|digit: char| digit.is_ascii_digit());
            let line = piece[..piece.len() - rest.len()].parse().ok();
            let span = line.and_then(|line| self.mended.span_of(line));
            first = first.or(span);
            moved += &span.map_or("the design".to_owned(), |span| self.sources.location(span));
            // The columns have changed.
            let columns = |part: char| part.is_ascii_digit() || ".-".contains(part);
            moved += rest.trim_start_matches(columns);
        }
        (moved, first)
    }

    pub fn error(&self, mut error: Diagnostic) -> Diagnostic {
        let from_yosys = error.message.starts_with("Yosys failed");
        let start = error
            .message
            .rfind('\n')
            .filter(|_| from_yosys)
            .unwrap_or(0);
        // Warnings come before the error.
        let (_, span) = self.moved(&error.message[start..]);
        error.message = self.moved(&error.message).0;
        error.span = error.span.or(span);
        if from_yosys {
            error = error.help(TRY_NATIVE);
        }
        error.of_kind(ErrorKind::Meaning)
    }

    /// It is an error if Yosys has made up a wire of `module` for a name that it could not find.
    pub fn warnings(&self, said: &str, module: &Value) -> Fallible<Vec<Diagnostic>> {
        let mut warnings = IndexSet::new();
        // Whether an array becomes a memory or registers makes no difference to a verdict.
        let matters =
            |line: &&str| line.contains("Warning: ") && !line.contains("Replacing memory");
        for line in said.lines().filter(matters) {
            let (text, span) = self.moved(line);
            if let Some(name) = undeclared_name(line)
                && !self.mended.may_be_undeclared(name)
                && has_wire(module, name)
            {
                return Err(undeclared(name, span.unwrap_or_default()));
            }
            warnings.insert(text.replace("Warning: ", "Yosys: "));
        }
        Ok(warnings.into_iter().map(Diagnostic::new).collect())
    }
}

fn undeclared_name(warning: &str) -> Option<&str> {
    let (_, rest) = warning.split_once("Identifier `\\")?;
    rest.strip_suffix("' is implicitly declared.")
}

/// In any of its instances.
fn has_wire(module: &Value, name: &str) -> bool {
    let mut scopes = entries(&module["netnames"]).filter_map(|(wire, _)| wire.strip_suffix(name));
    scopes.any(|scope| scope.is_empty() || scope.ends_with('.'))
}

fn undeclared(name: &str, span: Span) -> Diagnostic {
    if name.contains('.') {
        return misread(span, &format!("the dotted name `{name}`"));
    }
    Diagnostic::at(span, format!("Yosys finds no declaration of `{name}`")).help(TRY_NATIVE)
}
