//! Runs a statement.

use std::rc::Rc;

use super::access::Landing;
use super::effects::Reached;
use super::executor::{Executor, View};
use crate::aig::Lit;
use crate::source::{Diagnostic, Fallible, Span};
use crate::stack::with_room;
use crate::verilog::design::{Check, CheckKind, Expr, ExprKind, Statement, StatementKind};
use crate::verilog::draft::Bits;

impl Executor<'_> {
    pub(super) fn execute(&mut self, statement: &Statement) -> Fallible<()> {
        if self.control.path == Lit::FALSE {
            return Ok(());
        }
        let span = statement.span;
        self.charge(0, span)?;
        self.note(statement);
        with_room(|| match &statement.kind {
            StatementKind::Block(statements) => {
                statements.iter().try_for_each(|inner| self.execute(inner))
            }
            StatementKind::Evaluate(expr) => match &expr.kind {
                ExprKind::Assignment(assignment, _) => {
                    self.perform(assignment, Landing::AtOnce, span)
                }
                _ => self.value(expr).map(drop),
            },
            StatementKind::NonBlocking(assignment) => {
                self.perform(assignment, Landing::Scheduled, span)
            }
            StatementKind::If(choice) => self.run_if(choice, span),
            StatementKind::Case(case) => self.run_case(case, span),
            StatementKind::Loop(repeated) => self.run_loop(repeated, span),
            StatementKind::Leavable(id, body) => {
                self.control.begin_leavable(*id, self.store);
                self.execute(body)?;
                self.control.end_leavable(self.store, self.draft);
                Ok(())
            }
            StatementKind::Leave(id) => {
                let copied = self.control.leave(*id, self.store);
                self.charge(copied, span)
            }
            StatementKind::WhenRunning(_) if self.is_constant() => Ok(()),
            StatementKind::WhenRunning(body) => self.execute(body),
            StatementKind::Check(check) => self.check(check),
            StatementKind::Assertion(assertion) => self.assertion(assertion),
            StatementKind::Spoil(targets, reason) => self.spoil(targets, reason, span),
        })
    }

    fn note(&mut self, statement: &Statement) {
        use StatementKind::{Assertion, Case, Check, Evaluate, If, NonBlocking};
        if let Some(notes) = &mut self.effects.journal
            && let Evaluate(_) | NonBlocking(_) | If(_) | Case(_) | Check(_) | Assertion(_) =
                statement.kind
            && self.control.call_depth == 1
        {
            let reached = self.draft.and(self.control.caller, self.control.path);
            notes.statements.push((statement.span, reached));
            notes.readings.clear();
        }
    }

    fn check(&mut self, check: &Rc<Check>) -> Fallible<()> {
        let outer_reads = self.check_reads.replace(vec![]);
        let holds = self.truth(&check.condition)?;
        let reads = std::mem::replace(&mut self.check_reads, outer_reads).unwrap_or_default();
        if self.is_constant() && holds != Lit::TRUE && check.kind != CheckKind::Cover {
            let message = "this check fails while the design is elaborated";
            return Err(Diagnostic::at(check.span, message));
        }
        if self.view != View::Prehistory {
            let when = self.reached();
            self.effects.checks.push(Reached {
                check: check.clone(),
                when,
                holds,
                reads,
            });
        }
        Ok(())
    }

    fn spoil(&mut self, targets: &[Expr], reason: &Diagnostic, span: Span) -> Fallible<()> {
        if self.is_constant() {
            return Err(reason.clone());
        }
        let mut inputs = vec![];
        for target in targets {
            self.charge(target.ty.width, span)?;
            let bits: Bits = (0..target.ty.width)
                .map(|_| self.draft.anything())
                .collect();
            let target = self.target(target)?;
            // It is not known which kind of assignment the text makes.
            self.write(&target, &bits, Landing::AtOnce, span);
            self.write(&target, &bits, Landing::Scheduled, span);
            inputs.extend(bits);
        }
        self.effects.spoilt.push((inputs, reason.clone()));
        Ok(())
    }
}
