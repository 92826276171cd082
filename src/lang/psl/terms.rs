//! How a Boolean reads in an explanation.

use crate::aig::Lit;
use crate::lang::syntax::ast::{Expr, ExprKind, UnaryOp};
use crate::property::{Phrase, Term};
use crate::source::Sources;

/// `expr`, whose value is `holds`.
pub fn term_of(expr: &Expr, holds: Lit, sources: &Sources) -> Term {
    let phrase = match &expr.kind {
        ExprKind::Unary(UnaryOp::Not, operand) => {
            Phrase::Negation(sources.without_parentheses(operand.span))
        }
        ExprKind::Binary(..)
        | ExprKind::Conditional(_)
        | ExprKind::Unary(..)
        | ExprKind::Cast(..) => Phrase::Compound,
        _ => Phrase::Simple,
    };
    Term::new(holds, sources.without_parentheses(expr.span), phrase)
}
