//! Which variable each name in a statement means, as one name may stand for several.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expr::{Expr, ExprKind, Scope};
use super::name::Name;
use super::statement::{Declaration, Statement, StatementKind};
use crate::source::{Span, Text};

/// A variable, as seen from a statement.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Binding<'s> {
    /// It is declared outside the statement.
    Outer(&'s str),
    /// The statement declares it, with its name at this place.
    Inner(Span),
}

impl Declaration {
    pub fn binding(&self) -> Binding<'static> {
        Binding::Inner(self.name.span)
    }
}

#[derive(Default)]
pub struct Bindings<'s> {
    /// For each use of an inner variable, by its address in the tree, the place of the declaration.
    inner_uses: FxHashMap<*const Text, Span>,
    /// Innermost last.
    in_scope: Vec<&'s Name>,
    /// The variables that are assigned anywhere in the statement.
    pub assigned: FxHashSet<Binding<'s>>,
}

impl<'s> Bindings<'s> {
    pub fn within(statement: &'s Statement) -> Bindings<'s> {
        let mut bindings = Bindings::default();
        bindings.statement(statement);
        bindings
    }

    /// `name` is borrowed from an expression in the statement.
    pub fn of(&self, name: &'s Text) -> Binding<'s> {
        match self.inner_uses.get(&std::ptr::from_ref(name)) {
            Some(&declared) => Binding::Inner(declared),
            None => Binding::Outer(name),
        }
    }

    /// Whether `expr`, which is in the statement, reads one of `variables`.
    pub fn reads_any(&self, expr: &'s Expr, variables: &FxHashSet<Binding<'s>>) -> bool {
        if let ExprKind::Name(name, _) = &expr.kind {
            return variables.contains(&self.of(name));
        }
        let mut parts = expr.children().into_iter();
        parts.any(|part| self.reads_any(part, variables))
    }

    fn expression(&mut self, expr: &Expr) {
        if let ExprKind::Name(name, Scope::Innermost) = &expr.kind
            && let Some(declared) = self.in_scope.iter().rfind(|it| it.text == *name)
        {
            self.inner_uses.insert(name, declared.span);
        }
        for part in expr.children() {
            self.expression(part);
        }
    }

    fn block(&mut self, statements: impl IntoIterator<Item = &'s Statement>) {
        let outer = self.in_scope.len();
        for statement in statements {
            self.statement(statement);
        }
        self.in_scope.truncate(outer);
    }

    fn statement(&mut self, statement: &'s Statement) {
        if let StatementKind::Declare(declarations) = &statement.kind {
            for declaration in declarations {
                if let Some(value) = &declaration.value {
                    self.expression(value);
                }
                self.in_scope.push(&declaration.name);
            }
            return;
        }
        let outer = self.in_scope.len();
        if let StatementKind::Loop(repeated) = &statement.kind {
            for part in repeated.start.iter().chain(&repeated.step) {
                self.statement(part);
            }
        }
        for expr in statement.expressions() {
            self.expression(expr);
        }
        match &statement.kind {
            StatementKind::Assign(assignment) => {
                for (name, _) in assignment.target.roots() {
                    self.assigned.insert(self.of(name));
                }
            }
            StatementKind::Block(statements) => self.block(statements),
            StatementKind::Switch(_, cases) => cases.iter().for_each(|case| self.block(&case.body)),
            _ => statement.children().for_each(|child| self.block([child])),
        }
        self.in_scope.truncate(outer);
    }
}

impl Statement {
    /// The variables from outside that it assigns.
    pub fn assigned_names(&self) -> FxHashSet<&str> {
        let assigned = Bindings::within(self).assigned.into_iter();
        let outer_names = assigned.filter_map(|variable| match variable {
            Binding::Outer(name) => Some(name),
            Binding::Inner(_) => None,
        });
        outer_names.collect()
    }
}
