//! The words in which an explanation quotes a Boolean of a named sequence or property: those of its
//! text, with the actual arguments in place of the formal ones.

use super::elaborator::Elaborator;
use super::scopes::ScopeId;
use crate::source::{Span, is_primary};
use crate::verilog::syntax::ast::{Expr, ExprKind};

/// The nodes that are looked at for one Boolean. Past that it would be too long to read.
const MOST_NODES: usize = 200;

impl<'a> Elaborator<'a> {
    /// A span that reads so, and is located at `text`.
    pub(super) fn spelled_out(&mut self, scope: ScopeId, text: &'a Expr) -> Span {
        let mut nodes_left = MOST_NODES;
        match self.spelling(scope, text, &mut nodes_left) {
            Some(words) if words != self.sources.text(text.span) => {
                self.sources.add_paraphrase(words, text.span)
            }
            _ => text.span,
        }
    }

    fn spelling(&self, scope: ScopeId, text: &'a Expr, nodes_left: &mut usize) -> Option<String> {
        let actuals = &self.formula.as_ref()?.actuals;
        if actuals.is_empty() {
            return None;
        }
        let mut uses = vec![];
        let mut rest = vec![text];
        while let Some(part) = rest.pop() {
            *nodes_left = nodes_left.checked_sub(1)?;
            rest.extend(part.operands());
            if let ExprKind::Name(name) = &part.kind
                && let Some(&actual) = actuals.get(&(scope, name.text.clone()))
                && text.span.contains(name.span)
            {
                uses.push((name.span, actual));
            }
        }
        uses.sort_unstable_by_key(|&(span, _)| span);

        let mut words = String::new();
        let mut copied = text.span.start();
        for (span, (actual, home)) in uses {
            words += self.sources.text(Span::new(copied, span.start()));
            let actual = self.spelling(home, actual, nodes_left)?;
            words += &match is_primary(&actual) {
                true => actual,
                false => format!("({actual})"),
            };
            copied = span.end();
        }
        Some(words + self.sources.text(Span::new(copied, text.span.end())))
    }
}
