//! Code that does not run. Its directives must not vanish in silence, unless a named constant has
//! switched them off.

use rustc_hash::FxHashSet;

use super::executor::Executor;
use crate::lang::syntax::Program;
use crate::lang::syntax::ast::{
    Directive, Expr, ExprKind, Function, Item, Statement, StatementKind,
};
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

    /// Warns of the directives that literals alone rule out, as in `if (false)`, once all has run.
    pub fn warn_of_ruled_out(&mut self, program: &Program) {
        let met = self.directives.spans();
        for item in program.items() {
            let statement = match item {
                Item::Statement(statement) => Some(statement),
                Item::Function(function) if self.unrolling.was_called(function) => {
                    function.body.as_ref()
                }
                _ => None,
            };
            if let Some(statement) = statement {
                self.find_ruled_out(statement, &met, &mut vec![]);
            }
        }
    }

    /// `counters` are those of the loops around `statement`.
    fn find_ruled_out<'s>(
        &mut self,
        statement: &'s Statement,
        met: &FxHashSet<Span>,
        counters: &mut Vec<&'s str>,
    ) {
        let outer = counters.len();
        let mut tests = statement.expressions();
        match &statement.kind {
            StatementKind::Directive(_) if !met.contains(&statement.span) => {
                return self.warnings.add_unreachable_directive(statement.span);
            }
            StatementKind::Loop(repeated) => {
                for part in repeated.start.iter().chain(&repeated.step) {
                    counters.extend(part.declared_names());
                    tests.extend(part.expressions());
                }
            }
            StatementKind::Switch(_, cases) => {
                tests.extend(cases.iter().filter_map(|case| case.label.as_ref()));
            }
            _ => {}
        }
        if !tests.iter().any(|test| self.may_be_setting(test, counters)) {
            for child in statement.children() {
                self.find_ruled_out(child, met, counters);
            }
        }
        counters.truncate(outer);
    }

    /// Whether a named constant may decide `test`.
    fn may_be_setting(&self, test: &Expr, counters: &[&str]) -> bool {
        test.contains(&mut |part| match &part.kind {
            ExprKind::Name(name, _) => {
                let global = self.scopes.global(name);
                let is_signal = global.is_some_and(|global| global.storage.slot().is_some());
                !is_signal && !counters.contains(&&**name)
            }
            kind => matches!(kind, ExprKind::Call(..)),
        })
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
