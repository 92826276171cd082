//! The warnings so far. Code that is unrolled gets each only once.

use indexmap::IndexMap;

use crate::source::{Diagnostic, Span};

#[derive(Default)]
pub struct Warnings(IndexMap<(&'static str, Span), Diagnostic>);

impl Warnings {
    pub fn add(&mut self, code: &'static str, span: Span, message: impl Into<String>, help: &str) {
        self.0
            .entry((code, span))
            .or_insert_with(|| Diagnostic::at(span, message).help(help));
    }

    pub fn add_unreachable_directive(&mut self, span: Span) {
        let message = "control never reaches this directive";
        let help = "look at the conditions and calls around it";
        self.add("unreachable-code", span, message, help);
    }

    /// Each with its code.
    pub fn into_list(self) -> Vec<(&'static str, Diagnostic)> {
        self.0
            .into_iter()
            .map(|((code, _), warning)| (code, warning))
            .collect()
    }
}
