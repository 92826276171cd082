//! Code that does not run, though no constant rules it out. Its directives must not vanish.

use super::executor::Executor;
use crate::lang::syntax::ast::{Directive, Expr, ExprKind, Function, Statement, StatementKind};
use crate::source::Span;

impl Executor<'_> {
    /// Its name, without the turns of loops.
    pub fn directive_name(&self, directive: &Directive, span: Span) -> String {
        match &directive.name {
            Some(name) => name.text.to_string(),
            None => format!(
                "{}:{}",
                directive.kind.keyword(),
                self.sources.place(span).line
            ),
        }
    }

    pub fn pass_over(&mut self, statement: &Statement) {
        statement.walk(&mut |inner| {
            if let StatementKind::Directive(directive) = &inner.kind {
                let name = self.directive_name(directive, inner.span);
                self.directives.pass_over(name, directive.kind, inner.span);
            }
            for expr in inner.expressions() {
                self.pass_over_calls(expr);
            }
        });
    }

    /// The arms of an `if` after one that is always taken.
    pub fn pass_over_arms<'s>(
        &mut self,
        arms: impl Iterator<Item = &'s (Expr, Statement)>,
        otherwise: Option<&Statement>,
    ) {
        for (test, arm) in arms {
            self.pass_over_calls(test);
            self.pass_over(arm);
        }
        if let Some(otherwise) = otherwise {
            self.pass_over(otherwise);
        }
    }

    pub fn pass_over_calls(&mut self, expr: &Expr) {
        if let ExprKind::Call(name, _) = &expr.kind {
            self.directives.pass_over_call(&name.text);
        }
        for child in expr.children() {
            self.pass_over_calls(child);
        }
    }

    /// Accounts for the directives of those `functions` that have not run, once all else has.
    pub fn pass_over_uncalled<'f>(&mut self, functions: impl Iterator<Item = &'f Function>) {
        // The list grows as their own calls are met.
        let mut position = 0;
        while let Some(name) = self.directives.calls_passed_over().get_index(position) {
            if let Some(
                function @ Function {
                    body: Some(body), ..
                },
            ) = self.scopes.function(name)
                && !self.unrolling.was_called(function)
            {
                self.unrolling.note_call(function);
                self.pass_over(body);
            }
            position += 1;
        }
        for function in functions.filter(|function| !self.unrolling.was_called(function)) {
            let is_directive = |kind: &StatementKind| matches!(kind, StatementKind::Directive(_));
            if function
                .body
                .as_ref()
                .is_some_and(|body| body.contains(is_directive))
            {
                let message = format!(
                    "`{}` is never called, so its directives are not checked",
                    function.name.text
                );
                self.warnings.add(
                    "unused",
                    function.name.span,
                    message,
                    "call it, or remove it",
                );
            }
        }
    }
}
