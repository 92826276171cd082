//! Keeps every tree shallow enough to recurse on.

use crate::limits;
use crate::source::{Diagnostic, Fallible, Span};

/// The depth of a node whose deepest child has `depth`.
pub fn deeper(depth: usize, span: Span) -> Fallible<usize> {
    if depth >= limits::NESTING {
        let error = Diagnostic::past_limit(
            span,
            format!(
                "this nests deeper than the limit of {} levels",
                limits::NESTING
            ),
        );
        return Err(error.help("give some of its parts names of their own"));
    }
    Ok(depth + 1)
}
