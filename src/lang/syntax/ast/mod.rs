//! The syntax tree, faithful to the text and with its spans.
//!
//! Invariant: no tree is deeper than [`limits::NESTING`], so code may recurse on it.

mod expr;
mod statement;

pub use expr::*;
pub use statement::*;

use crate::limits;
use crate::source::{Diagnostic, Fallible, Span};

pub use crate::property::{DirectiveKind, Strength};
pub use crate::source::Text;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: Text,
    pub span: Span,
}

/// What stands at the top level of a file.
#[derive(Clone, Debug)]
pub enum Item {
    Statement(Statement),
    Function(Function),
    Enum(Enum),
    Sere(SereBlock),
    Macro(Macro),
    Contract(Contract),
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Name,
    pub result: Option<TypeSpec>,
    pub parameters: Vec<Declaration>,
    /// A prototype has none.
    pub body: Option<Statement>,
}

#[derive(Clone, Debug)]
pub struct Enum {
    pub name: Option<Name>,
    pub members: Vec<(Name, Option<Expr>)>,
}

#[derive(Clone, Debug)]
pub struct SereBlock {
    pub name: Name,
    pub lines: Vec<SereLine>,
}

#[derive(Clone, Debug)]
pub enum SereLine {
    Atoms(Vec<Name>),
    Formulas(Vec<Name>),
    Atom(Name, Expr),
    Formula(Name, Expr),
}

/// A named sequence or property.
#[derive(Clone, Debug)]
pub struct Macro {
    pub sort: MacroSort,
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MacroSort {
    Sequence,
    Property,
}

#[derive(Clone, Debug)]
pub struct Contract {
    pub kind: ContractKind,
    pub name: Name,
    pub conditions: Vec<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ContractKind {
    Pre,
    Post,
}

/// The depth of a node whose deepest child has `depth`.
fn deeper(depth: usize, span: Span) -> Fallible<usize> {
    if depth >= limits::NESTING {
        let error = Diagnostic::at(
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
