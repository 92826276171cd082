//! `begin … end`, and the variables that it declares.
//!
//! A static variable of a process is one of the design's. All those of a function live in its
//! frame, so a static one starts each call at any value, which covers the one that it would keep.

use std::rc::Rc;

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::routine::Jump;
use super::scopes::{Role, ScopeId, Site, State, Symbol};
use crate::source::Span;
use crate::verilog::design::{Expr, Purity, Statement, StatementKind};
use crate::verilog::syntax::ast::{self, Declaration, Lifetime};

impl<'a> Elaborator<'a> {
    pub(super) fn block(
        &mut self,
        scope: ScopeId,
        block: &'a ast::Block,
        span: Span,
    ) -> Bound<Statement> {
        let inner = self.block_scope(scope, block, span)?;
        let Some(name) = &block.name else {
            return self.block_contents(inner, block, span);
        };
        self.routine.open_exit(Jump::Disable(name.text.clone()));
        let body = self.block_contents(inner, block, span);
        self.routine.close_exit(body)
    }

    pub(super) fn block_scope(
        &mut self,
        outer: ScopeId,
        block: &'a ast::Block,
        span: Span,
    ) -> Bound<ScopeId> {
        if block.name.is_none() && block.declarations.is_empty() {
            return Ok(outer);
        }
        let site = Site::new(outer, block);
        if let Some(&known) = self.made.blocks.get(&site) {
            return Ok(known);
        }
        let name = match &block.name {
            Some(name) => name.text.to_string(),
            None => {
                self.scopes[outer].unnamed_blocks += 1;
                format!("unnamedblk{}", self.scopes[outer].unnamed_blocks)
            }
        };
        let location = self.scopes[outer].location.block(&name, &name);
        let scope = self
            .scopes
            .add(outer, Role::Block, Rc::new(location), span)?;
        self.made.blocks.insert(site, scope);
        self.declare_in_block(scope, block);
        for statement in &block.statements {
            self.declare_blocks(scope, statement);
        }
        Ok(scope)
    }

    /// Locals are entered later, where their declarations are run.
    pub(super) fn declare_in_block(&mut self, scope: ScopeId, block: &'a ast::Block) {
        for declaration in &block.declarations {
            match declaration {
                Declaration::Variables(variables) if self.are_locals(scope, variables) => {
                    self.declare_members(scope, &variables.ty);
                }
                _ => self.declare(scope, declaration),
            }
        }
    }

    /// One that starts at the value of a loop's counter can only be meant to be automatic.
    fn lifetime(&self, scope: ScopeId, variables: &ast::Variables) -> Lifetime {
        let mut rest: Vec<&ast::Expr> = variables
            .declarators
            .iter()
            .flat_map(|declarator| &declarator.value)
            .collect();
        while let Some(expr) = rest.pop().filter(|_| variables.lifetime.is_none()) {
            if matches!(&expr.kind, ast::ExprKind::Name(name) if self.is_counter(scope, name)) {
                return Lifetime::Automatic;
            }
            rest.extend(expr.operands());
        }
        variables.lifetime.unwrap_or(self.scopes[scope].lifetime)
    }

    fn is_counter(&self, scope: ScopeId, name: &ast::Name) -> bool {
        let mut loops = self
            .scopes
            .chain(scope)
            .filter(|&outer| matches!(self.scopes[outer].role, Role::Loop));
        loops.any(|outer| self.scopes[outer].entries.contains_key(&name.text))
    }

    fn are_locals(&self, scope: ScopeId, variables: &ast::Variables) -> bool {
        let is_subroutine = |scope| matches!(self.scopes[scope].role, Role::Subroutine);
        self.lifetime(scope, variables) == Lifetime::Automatic
            || self.scopes.chain(scope).any(is_subroutine)
    }

    pub(super) fn block_contents(
        &mut self,
        scope: ScopeId,
        block: &'a ast::Block,
        span: Span,
    ) -> Bound<Statement> {
        let mut statements = vec![];
        for declaration in &block.declarations {
            match declaration {
                Declaration::Variables(variables) if self.are_locals(scope, variables) => {
                    let lifetime = self.lifetime(scope, variables);
                    for declarator in &variables.declarators {
                        let start =
                            self.local(scope, (variables, declarator), lifetime, &block.statements);
                        statements.extend(self.attempt(scope, start).into_iter().flatten());
                    }
                }
                _ => self.resolve_all(scope, declaration),
            }
        }
        for (position, statement) in block.statements.iter().enumerate() {
            match self.statement(scope, statement) {
                // What an `initial` block does before it first waits is known.
                Err(Fault::Unmodelled(reason)) if self.routine.initial_block == Some(span) => {
                    let reach = self.reach_of_statements(scope, &block.statements[position..]);
                    self.give_up(scope, reach, *reason, span);
                    break;
                }
                typed => statements.push(typed?),
            }
        }
        Ok(Statement::block(statements, span))
    }

    /// Declares it, and gives the statements that start it. `later` are those that can see it.
    pub(super) fn local(
        &mut self,
        scope: ScopeId,
        (variables, declarator): (&'a ast::Variables, &'a ast::Declarator),
        lifetime: Lifetime,
        later: &'a [ast::Statement],
    ) -> Bound<Vec<Statement>> {
        let name = &declarator.name;
        let local = self.declared_type(scope, &variables.ty, &declarator.unpacked);
        let local = local.and_then(|ty| self.routine.local(ty, name.span));
        // As in other tools, it hides an argument or an outer variable only after its initialiser.
        let mut names = declarator.value.iter().flat_map(ast::Expr::names);
        let names_itself =
            names.any(|read| read.text == name.text) && self.find(scope, name)?.is_none();
        let symbol = || State::Resolved(local.clone().map(Symbol::Value));
        if names_itself {
            self.enter(scope, name, symbol());
        }
        let value = local.as_ref().ok().zip(declarator.value.as_ref());
        let value = value.map(|(local, value)| self.assigned(scope, value, &local.ty));
        if !names_itself {
            self.enter(scope, name, symbol());
        }
        let value = match (&local, value) {
            (Ok(local), None) => return Ok(vec![local.clone().unset(lifetime)]),
            (Ok(_), Some(value)) => value,
            (Err(fault), _) => Err(fault.clone()),
        };
        match (local, value) {
            (Ok(local), Ok(value)) => {
                let is_fixed = lifetime == Lifetime::Automatic
                    || value.purity == Purity::Constant && !self.may_assign(scope, later, &local);
                let mut statements = vec![];
                statements.extend(names_itself.then(|| local.clone().unset(lifetime)));
                let start = local.clone().assigned(value, name.span);
                statements.push(Statement::evaluate(start));
                statements.extend((!is_fixed).then(|| kept_between_calls(local, name.span)));
                Ok(statements)
            }
            (local, Err(Fault::Unmodelled(reason))) => {
                let mut reach = self.reach_of_exprs(scope, declarator.value.iter());
                reach.targets.extend(local);
                Ok(vec![self.stand_in(scope, reach, *reason, name.span)?])
            }
            (Err(fault), _) | (_, Err(fault)) => Err(fault),
        }
    }

    fn may_assign(
        &mut self,
        scope: ScopeId,
        statements: &'a [ast::Statement],
        local: &Expr,
    ) -> bool {
        let is_it = |target: &Expr| target.may_overlap(local);
        self.reach_of_statements(scope, statements)
            .targets
            .iter()
            .any(is_it)
    }
}

/// A static variable is initialised once, and not at each call.
fn kept_between_calls(local: Expr, span: Span) -> Statement {
    let reason = Fault::unmodelled(span, "a static variable that keeps its value between calls");
    let reason = reason
        .into_diagnostic()
        .help("declare the function or the variable `automatic`");
    let kind = StatementKind::Spoil(vec![local], Box::new(reason));
    let kind = StatementKind::WhenRunning(Box::new(Statement { kind, span }));
    Statement { kind, span }
}
