//! Names, and text that is passed over.

use crate::source::{Span, Text};

#[derive(Clone, Debug)]
pub struct Name {
    /// An escaped name has lost its backslash and its closing space.
    pub text: Text,
    pub span: Span,
    pub order: Order,
}

/// A token's position in the preprocessed text of all files. Unlike a span, it tells which of two
/// tokens comes first when macros or includes wrote them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Order(pub u32);

/// A construct that is not modelled, such as a class. Its text was skipped.
#[derive(Clone, Debug)]
pub struct Skipped {
    /// For messages: "a class", "`fork`".
    pub what: &'static str,
    /// Of its first token.
    pub span: Span,
    /// What it adds to the scope around it, such as the name of a class or of a DPI function.
    pub declares: Vec<Name>,
    /// The names in it that could be assigned, each with the `.member`s that follow it. A
    /// covergroup, which only reads, has none.
    pub mentions: Vec<Vec<Name>>,
    /// The first `assert`, `assume`, `restrict`, `cover`, `expect`, `$error` or `$fatal` in it.
    pub check: Option<Span>,
}
