//! Checkers that are instantiated in a process (clause 17.3).
//!
//! The assertions that stand directly in such a checker become statements of the process, under
//! its conditions. All else in it runs as in any instance.

use std::rc::Rc;

use super::elaborator::{Elaborator, Job};
use super::fault::{Bound, Fault};
use super::routine::RoutineKind;
use super::scopes::{DefaultClock, Role, ScopeId, Symbol};
use crate::source::{Diagnostic, Span};
use crate::verilog::design::{ExprKind, Statement, StatementKind};
use crate::verilog::syntax::ast::{self, Item, UnitKind};

impl<'a> Elaborator<'a> {
    pub(super) fn procedural_checkers(
        &mut self,
        scope: ScopeId,
        all: &'a ast::Instances,
        span: Span,
    ) -> Bound<Statement> {
        let unit = self.instantiated_unit(scope, all)?;
        if unit.is_some_and(|(unit, _)| unit.kind != UnitKind::Checker) {
            let message = "only a checker can be instantiated in a process";
            return Err(Fault::at(all.unit.span, message));
        }
        if self.routine.kind == RoutineKind::Subroutine {
            let message = "a checker cannot stand in a function or a task";
            return Err(Fault::at(span, message));
        }
        let connections = all.instances.iter().flat_map(|each| &each.connections);
        for actual in connections.flat_map(|connection| &connection.value) {
            self.ensure_no_automatic(scope, actual)?;
        }

        let outer = self.scopes.add_inner(scope, Role::Block, span)?;
        if self.routine.kind == RoutineKind::Clocked {
            self.scopes[outer].default_clock = Some(DefaultClock::Inferred(self.opening_clock));
        }
        let waiting = self.layout.jobs.len();
        self.declare_instances(outer, all, outer);
        for instance in &all.instances {
            self.resolve(outer, &instance.name.text)?;
        }
        self.expand_instances();
        let mut statements = vec![];
        for (inner, job) in self.layout.jobs.split_off(waiting) {
            match job {
                Job::Item(Item::Assertion(assertion)) => {
                    statements.push(self.adopted(scope, inner, assertion)?);
                }
                job => self.layout.jobs.push_back((inner, job)),
            }
        }
        Ok(Statement::block(statements, span))
    }

    /// Its ports are connected outside the process, where no such variable lives.
    fn ensure_no_automatic(&mut self, scope: ScopeId, actual: &'a ast::Expr) -> Bound<()> {
        for name in actual.names() {
            if let Ok(Symbol::Value(value)) = self.lookup(scope, name)
                && matches!(value.kind, ExprKind::Local(_))
            {
                let message = "an automatic variable in a checker's connection is not supported";
                let error = Diagnostic::at(name.span, message);
                return Err(error.help("use a generate loop").into());
            }
        }
        Ok(())
    }

    /// An assertion that stands in `inner`, as a statement of the process in `scope`.
    fn adopted(
        &mut self,
        scope: ScopeId,
        inner: ScopeId,
        assertion: &'a ast::Assertion,
    ) -> Bound<Statement> {
        self.routine.is_in_checker = true;
        let statement = self.assertion(inner, assertion);
        self.routine.is_in_checker = false;
        let mut statement = statement?;
        let label = match &mut statement.kind {
            StatementKind::Check(check) => Rc::get_mut(check).map(|own| &mut own.label),
            StatementKind::Assertion(made) => Rc::get_mut(made).map(|own| &mut own.label),
            _ => None,
        };
        if let Some(Some(label)) = label {
            let [outside, inside] = [scope, inner].map(|each| &self.scopes[each].location);
            let path = inside.label_path.strip_prefix(&*outside.label_path);
            *label = format!("{}{label}", path.unwrap_or_default()).into();
        }
        Ok(statement)
    }
}
