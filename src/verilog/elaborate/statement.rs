//! Types a statement.

use std::rc::Rc;

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::routine::{Jump, RoutineKind};
use super::scopes::ScopeId;
use crate::aig::Lit;
use crate::source::{Diagnostic, Span};
use crate::stack::with_room;
use crate::verilog::design::{
    Body, Case, Check, CheckKind, Expr, ExprKind, If, Label, Purity, Statement, StatementKind,
    Summary,
};
use crate::verilog::syntax::ast::{self, Choice, StatementKind as Written, Wait};

impl<'a> Elaborator<'a> {
    /// An error is noted, and the next statement is looked at too. So it fails only for text that
    /// is not modelled, and that takes the statements around it along.
    pub(super) fn statement(
        &mut self,
        scope: ScopeId,
        statement: &'a ast::Statement,
    ) -> Bound<Statement> {
        let span = statement.span;
        let nothing = Statement::block(vec![], span);
        if self.findings.must_stop() {
            return Ok(nothing);
        }
        match with_room(|| self.bare_statement(scope, statement)) {
            Err(Fault::Unmodelled(reason)) => {
                let reach = self.reach_of_statements(scope, std::slice::from_ref(statement));
                self.stand_in(scope, reach, *reason, span)
            }
            result => Ok(self.attempt(scope, result).unwrap_or(nothing)),
        }
    }

    /// Closes the routine under way.
    pub(super) fn body(&mut self, statement: Statement) -> Body {
        let callee = |id| {
            self.design
                .function(id)
                .map(|function| &function.body.summary)
        };
        Body {
            summary: Summary::of(&statement, callee),
            frame_bits: self.routine.frame_bits,
            statement,
        }
    }

    fn bare_statement(
        &mut self,
        scope: ScopeId,
        statement: &'a ast::Statement,
    ) -> Bound<Statement> {
        let span = statement.span;
        let kind = match &statement.kind {
            Written::Empty => StatementKind::Block(vec![]),
            Written::Block(block) => return self.block(scope, block, span),
            Written::Expression(ast::Expr {
                kind: ast::ExprKind::System(name, arguments),
                ..
            }) => {
                return self.system_task(scope, name, arguments, span);
            }
            Written::Expression(expr) => StatementKind::Evaluate(self.action(scope, expr)?),
            Written::NonBlocking(operands) => self.non_blocking(scope, operands)?,
            // An initial value is the one at time 0.
            Written::Delayed(_) if self.routine.kind == RoutineKind::Initial => {
                return Err(Fault::unmodelled(span, "a delay in an `initial` block"));
            }
            Written::Delayed(inner) => return self.bare_statement(scope, inner),
            Written::If(choice) => self.choice(scope, choice)?,
            Written::Case(case) => self.case(scope, case)?,
            Written::For(repeated) => return self.for_loop(scope, repeated, span),
            Written::Foreach(repeated) => return self.foreach(scope, repeated, span),
            Written::While(test, body) => return self.while_loop(scope, Some(test), body, span),
            Written::Forever(body) => return self.while_loop(scope, None, body, span),
            Written::DoWhile(body, test) => return self.do_while(scope, body, test, span),
            Written::Repeat(count, body) => return self.repeat(scope, count, body, span),
            Written::Break => return self.jump(Jump::Break, span),
            Written::Continue => return self.jump(Jump::Continue, span),
            Written::Return(value) => return self.return_statement(scope, value.as_ref(), span),
            Written::Disable(ast::Expr {
                kind: ast::ExprKind::Name(name),
                ..
            }) => {
                return self.jump(Jump::Disable(name.text.clone()), span);
            }
            Written::Disable(_) => {
                return Err(Fault::unmodelled(span, "disabling another process"));
            }
            Written::Assertion(assertion) => return self.assertion(scope, assertion),
            Written::Checkers(all) => return self.procedural_checkers(scope, all, span),
            Written::OnEvent(_, inner) | Written::After(_, inner)
                if self.routine.opening_event == Some(span) =>
            {
                return self.statement(scope, inner);
            }
            Written::After(Wait::Delay(_), inner) if self.may_ignore_delay_before(inner) => {
                let message =
                    "this delay is ignored, though a simulator reads newer values after it";
                self.findings.warn(
                    "ignored-delay",
                    Diagnostic::at(span, message).help("move it behind the `=` or `<=`"),
                );
                return self.statement(scope, inner);
            }
            Written::After(Wait::Delay(_), _) => return Err(Fault::unmodelled(span, "a delay")),
            Written::OnEvent(..) | Written::After(..) => {
                return Err(Fault::unmodelled(span, "a wait"));
            }
            Written::Force(target) => return self.force(scope, target, span),
            Written::Skipped(skipped) => return Err(Fault::unmodelled(skipped.span, skipped.what)),
        };
        Ok(Statement { kind, span })
    }

    /// Logic settles within the cycle, however long that takes. And a delay on an assignment has no
    /// effect, wherever it is written.
    fn may_ignore_delay_before(&self, statement: &ast::Statement) -> bool {
        match self.routine.kind {
            RoutineKind::Combinational => true,
            RoutineKind::Clocked => statement.is_assignment(),
            RoutineKind::Initial | RoutineKind::Subroutine => false,
        }
    }

    /// An expression that stands for its effect.
    pub(super) fn action(&mut self, scope: ScopeId, expr: &'a ast::Expr) -> Bound<Expr> {
        let action = self.self_determined(scope, expr)?;
        if matches!(action.kind, ExprKind::Assignment(..) | ExprKind::Call(_))
            || matches!(expr.kind, ast::ExprKind::Call(..))
        {
            return Ok(action);
        }
        Err(Fault::at(
            expr.span,
            "this is no assignment and no call, so it does nothing",
        ))
    }

    fn non_blocking(
        &mut self,
        scope: ScopeId,
        [target, value]: &'a [ast::Expr; 2],
    ) -> Bound<StatementKind> {
        let assignment = self.plain_assignment(scope, target, value)?;
        let mut has_local = false;
        assignment
            .target
            .for_each_root(&mut |root| has_local |= matches!(root.kind, ExprKind::Local(_)));
        if has_local {
            let error = Diagnostic::at(
                target.span,
                "`<=` cannot assign an argument or an automatic variable",
            );
            return Err(error.help("write `=`").into());
        }
        Ok(StatementKind::NonBlocking(Box::new(assignment)))
    }

    /// `taken` says whether parameters alone decide for or against it.
    fn arm(
        &mut self,
        scope: ScopeId,
        statement: &'a ast::Statement,
        taken: Option<bool>,
    ) -> Bound<Statement> {
        let outer = self.routine.is_switched_off;
        self.routine.is_switched_off |= taken == Some(false);
        let arm = self.statement(scope, statement);
        self.routine.is_switched_off = outer;
        arm
    }

    fn choice(&mut self, scope: ScopeId, choice: &'a ast::If) -> Bound<StatementKind> {
        let mut arms = vec![];
        let mut rest = None;
        for (test, statement) in &choice.arms {
            let test = self.condition(scope, test)?;
            let known = (test.purity == Purity::Constant).then(|| self.evaluate(&test).ok());
            let known = known.flatten().map(|bits| bits.contains(&Lit::TRUE));
            arms.push((test, self.arm(scope, statement, rest.or(known))?));
            if known == Some(true) {
                rest = Some(false);
            }
        }
        let otherwise = choice
            .otherwise
            .as_ref()
            .map(|arm| self.arm(scope, arm, rest));
        Ok(StatementKind::If(Box::new(If {
            claims: choice.claims,
            arms,
            otherwise: otherwise.transpose()?,
        })))
    }

    fn case(&mut self, scope: ScopeId, case: &'a ast::Case) -> Bound<StatementKind> {
        let choices: Vec<&[Choice]> = case.arms.iter().map(|(choices, _)| &choices[..]).collect();
        let (subject, labels) = self.comparands(scope, &case.subject, &choices)?;
        let exprs = labels.iter().flatten().flat_map(Label::exprs);
        let purity = exprs.fold(subject.purity, |purity, label| purity.max(label.purity));
        // Then an arm that is never run is one that parameters rule out.
        let taken = (purity == Purity::Constant).then_some(false);
        let mut arms = vec![];
        for (labels, (_, statement)) in labels.into_iter().zip(&case.arms) {
            arms.push((labels, self.arm(scope, statement, taken)?));
        }
        let default = case.default.as_ref().map(|arm| self.arm(scope, arm, taken));
        Ok(StatementKind::Case(Box::new(Case {
            claims: case.claims,
            matching: case.matching,
            subject,
            arms,
            default: default.transpose()?,
        })))
    }

    pub(super) fn jump(&mut self, jump: Jump, span: Span) -> Bound<Statement> {
        self.routine.leave(&jump, span).ok_or_else(|| match jump {
            Jump::Break | Jump::Continue | Jump::EndOfDimension => {
                Fault::at(span, "this stands in no loop")
            }
            Jump::Return => Fault::at(span, "this stands in no function or task"),
            // It would change what that process does, so no stand-in for this one would be right.
            Jump::Disable(name) => Fault::at(
                span,
                format!("`{name}` is not around this statement, and so cannot be disabled"),
            ),
        })
    }

    fn return_statement(
        &mut self,
        scope: ScopeId,
        value: Option<&'a ast::Expr>,
        span: Span,
    ) -> Bound<Statement> {
        let mut statements = vec![];
        if let (Some(value), Some(result)) = (value, self.routine.result.clone()) {
            let value = self.assigned(scope, value, &result.ty)?;
            statements.push(Statement::evaluate(result.assigned(value, span)));
        }
        statements.push(self.jump(Jump::Return, span)?);
        Ok(Statement::block(statements, span))
    }

    pub(super) fn check(
        &self,
        kind: CheckKind,
        label: Option<&ast::Name>,
        condition: Expr,
        span: Span,
    ) -> Statement {
        let check = Check {
            kind,
            label: label.map(|label| label.text.clone()),
            condition,
            is_switched_off: self.routine.is_switched_off,
            span,
        };
        let kind = StatementKind::Check(Rc::new(check));
        Statement { kind, span }
    }
}
