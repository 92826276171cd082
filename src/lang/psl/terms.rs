//! How a Boolean reads in an explanation.

use crate::aig::Lit;
use crate::lang::syntax::ast::{Expr, ExprKind, UnaryOp};
use crate::property::{Phrase, Term};
use crate::source::{Sources, Span};

/// `expr`, whose value is `holds`.
pub fn term_of(expr: &Expr, holds: Lit, sources: &Sources) -> Term {
    let phrase = match &expr.kind {
        ExprKind::Unary(UnaryOp::Not, operand) => {
            Phrase::Negation(without_parentheses(operand.span, sources))
        }
        ExprKind::Binary(..)
        | ExprKind::Conditional(_)
        | ExprKind::Unary(..)
        | ExprKind::Cast(..) => Phrase::Compound,
        _ => Phrase::Simple,
    };
    Term::new(holds, without_parentheses(expr.span, sources), phrase)
}

/// `span` without a pair of parentheses around all of it.
fn without_parentheses(span: Span, sources: &Sources) -> Span {
    let text = sources.text(span);
    let Some(inner) = text
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
    else {
        return span;
    };
    let mut depth = 0;
    for byte in inner.bytes() {
        match byte {
            b'(' => depth += 1,
            // As in `(a) && (b)`.
            b')' if depth == 0 => return span,
            b')' => depth -= 1,
            _ => {}
        }
    }
    Span::new(span.start() + 1, span.end() - 1)
}
