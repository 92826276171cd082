//! Brings every loop to one form: a turn that is run until something leaves it.

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::routine::Jump;
use super::scopes::{Role, ScopeId, Symbol};
use super::sizing::{binary, converted, sealed};
use super::system::dimensions;
use super::targets::compound;
use crate::source::Span;
use crate::verilog::design::{
    Bounds, Expr, ExprKind, If, Loop, Statement, StatementKind, Type, VariableId,
};
use crate::verilog::syntax::ast::{self, BinaryOp, Claims, Fixity, Lifetime, Name};

impl<'a> Elaborator<'a> {
    /// `turn` gives the statements of one turn.
    fn repeated(
        &mut self,
        counters: Vec<VariableId>,
        span: Span,
        turn: impl FnOnce(&mut Self) -> Bound<Vec<Statement>>,
    ) -> Bound<Statement> {
        self.routine.open_exit(Jump::Break);
        let whole = turn(self).map(|turn| endless(turn, counters, span));
        self.routine.close_exit(whole)
    }

    fn loop_body(&mut self, scope: ScopeId, body: &'a ast::Statement) -> Bound<Statement> {
        self.routine.open_exit(Jump::Continue);
        let body = self.statement(scope, body);
        self.routine.close_exit(body)
    }

    /// Takes `jump` unless `test` holds.
    fn go_on_if(&mut self, test: Expr, jump: Jump) -> Bound<Statement> {
        let span = test.span;
        let kind = StatementKind::If(Box::new(If {
            claims: Claims::default(),
            arms: vec![(test, Statement::block(vec![], span))],
            otherwise: Some(self.jump(jump, span)?),
        }));
        Ok(Statement { kind, span })
    }

    fn loop_test(&mut self, scope: ScopeId, test: Option<&'a ast::Expr>) -> Bound<Vec<Statement>> {
        let Some(test) = test else {
            return Ok(vec![]);
        };
        let test = self.condition(scope, test)?;
        Ok(vec![self.go_on_if(test, Jump::Break)?])
    }

    pub(super) fn while_loop(
        &mut self,
        scope: ScopeId,
        test: Option<&'a ast::Expr>,
        body: &'a ast::Statement,
        span: Span,
    ) -> Bound<Statement> {
        self.repeated(vec![], span, |this| {
            let mut turn = this.loop_test(scope, test)?;
            turn.push(this.loop_body(scope, body)?);
            Ok(turn)
        })
    }

    pub(super) fn do_while(
        &mut self,
        scope: ScopeId,
        body: &'a ast::Statement,
        test: &'a ast::Expr,
        span: Span,
    ) -> Bound<Statement> {
        self.repeated(vec![], span, |this| {
            let mut turn = vec![this.loop_body(scope, body)?];
            turn.extend(this.loop_test(scope, Some(test))?);
            Ok(turn)
        })
    }

    pub(super) fn for_loop(
        &mut self,
        mut scope: ScopeId,
        header: &'a ast::For,
        span: Span,
    ) -> Bound<Statement> {
        let mut statements = vec![];
        if !header.counters.is_empty() {
            scope = self.scopes.add_inner(scope, Role::Loop, span)?;
        }
        for variables in &header.counters {
            for declarator in &variables.declarators {
                statements.extend(self.local(
                    scope,
                    (variables, declarator),
                    Lifetime::Automatic,
                    &[],
                )?);
            }
        }
        let mut counters = vec![];
        for start in &header.starts {
            let start = self.action(scope, start)?;
            if let ExprKind::Assignment(assignment, _) = &start.kind
                && let ExprKind::Variable(id) = assignment.target.kind
            {
                counters.push(id);
            }
            statements.push(Statement::evaluate(start));
        }
        statements.push(self.repeated(counters, span, |this| {
            let mut turn = this.loop_test(scope, header.condition.as_ref())?;
            turn.push(this.loop_body(scope, &header.body)?);
            for step in &header.steps {
                turn.push(Statement::evaluate(this.action(scope, step)?));
            }
            Ok(turn)
        })?);
        Ok(Statement::block(statements, span))
    }

    /// It counts up, because a count that data decides is then still known to be passed.
    pub(super) fn repeat(
        &mut self,
        scope: ScopeId,
        count: &'a ast::Expr,
        body: &'a ast::Statement,
        span: Span,
    ) -> Bound<Statement> {
        let count = self.integral(scope, count)?;
        let limit = self.routine.local(count.ty.clone(), span)?;
        let wide = Type::vector(count.ty.width.max(32) + 1, count.ty.signedness);
        let counter = self.routine.local(wide, span)?;
        let zero = converted(Expr::integer(0, span), &counter.ty)?;
        let starts = [
            limit.clone().assigned(count, span),
            counter.clone().assigned(zero, span),
        ];
        let mut statements = Vec::from(starts.map(Statement::evaluate));
        statements.push(self.repeated(vec![], span, |this| {
            let test = binary(BinaryOp::Less, counter.clone(), limit, span)?;
            let turn = vec![
                this.go_on_if(test, Jump::Break)?,
                this.loop_body(scope, body)?,
                stepped(counter, 1)?,
            ];
            Ok(turn)
        })?);
        Ok(Statement::block(statements, span))
    }

    pub(super) fn foreach(
        &mut self,
        scope: ScopeId,
        header: &'a ast::Foreach,
        span: Span,
    ) -> Bound<Statement> {
        let dimensions = dimensions(&self.type_of(scope, &header.array)?);
        if header.counters.len() > dimensions.len() {
            return Err(Fault::at(
                header.array.span,
                format!("this has only {} dimensions", dimensions.len()),
            ));
        }
        let counters = header.counters.iter().zip(dimensions);
        let counters: Vec<_> = counters
            .filter_map(|(name, bounds)| Some((name.as_ref()?, bounds)))
            .collect();
        let inner = self.scopes.add_inner(scope, Role::Loop, span)?;
        // A `break` leaves all dimensions.
        self.routine.open_exit(Jump::Break);
        let whole = self.over_dimensions(inner, &counters, &header.body);
        self.routine.close_exit(whole)
    }

    fn over_dimensions(
        &mut self,
        scope: ScopeId,
        counters: &[(&Name, Bounds)],
        body: &'a ast::Statement,
    ) -> Bound<Statement> {
        let Some((&(name, bounds), inner)) = counters.split_first() else {
            return self.loop_body(scope, body);
        };
        let span = name.span;
        let counter = self.routine.local(Type::integer(), span)?;
        self.enter_symbol(scope, name, Symbol::Value(counter.clone()));
        let start = counter
            .clone()
            .assigned(Expr::integer(bounds.left, span), span);
        let mut turn = vec![self.over_dimensions(scope, inner, body)?];

        self.routine.open_exit(Jump::EndOfDimension);
        let test = binary(
            BinaryOp::Unequal,
            counter.clone(),
            Expr::integer(bounds.right, span),
            span,
        );
        let whole = test.and_then(|test| {
            turn.push(self.go_on_if(sealed(test), Jump::EndOfDimension)?);
            turn.push(stepped(counter, if bounds.ascends() { 1 } else { -1 })?);
            Ok(endless(turn, vec![], span))
        });
        let whole = self.routine.close_exit(whole)?;
        Ok(Statement::block(
            vec![Statement::evaluate(start), whole],
            span,
        ))
    }
}

fn endless(turn: Vec<Statement>, counters: Vec<VariableId>, span: Span) -> Statement {
    let is_test = |statement: &Statement| match &statement.kind {
        StatementKind::If(choice) => matches!(
            choice.otherwise,
            Some(Statement {
                kind: StatementKind::Leave(_),
                ..
            })
        ),
        _ => false,
    };
    let test = turn.iter().position(is_test);
    let kind = StatementKind::Loop(Box::new(Loop {
        turn,
        test,
        counters,
    }));
    Statement { kind, span }
}

fn stepped(counter: Expr, step: i64) -> Bound<Statement> {
    let span = counter.span;
    compound(
        counter,
        BinaryOp::Add,
        Expr::integer(step, span),
        Fixity::Prefix,
        span,
    )
    .map(Statement::evaluate)
}
