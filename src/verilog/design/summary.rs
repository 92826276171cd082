//! What a process or a function may do, with all that it calls.

use std::rc::Rc;

use super::expr::{Expr, ExprKind, FunctionId, Purity, VariableId};
use super::statement::{Assertion, Check, Statement, StatementKind};

#[derive(Debug, Default)]
pub struct Summary {
    /// Its own locals do not count.
    pub purity: Purity,
    /// Sorted.
    pub assigned: Vec<VariableId>,
    /// Those that it assigns or reads, sorted.
    pub touched: Vec<VariableId>,
    pub checks: Vec<Rc<Check>>,
    pub assertions: Vec<Rc<Assertion>>,
}

impl Summary {
    /// `callee` has no summary of a function that recursion is still elaborating.
    pub fn of<'a>(body: &Statement, callee: impl Fn(FunctionId) -> Option<&'a Summary>) -> Summary {
        let mut summary = Summary::default();
        body.walk(&mut |statement| {
            match &statement.kind {
                StatementKind::NonBlocking(assignment) => summary.assign(&assignment.target),
                StatementKind::Spoil(targets, _) => {
                    targets.iter().for_each(|target| summary.assign(target));
                }
                StatementKind::Check(check) => {
                    summary.purity = Purity::Acts;
                    summary.checks.push(check.clone());
                }
                StatementKind::Assertion(assertion) => {
                    summary.purity = Purity::Acts;
                    summary.assertions.push(assertion.clone());
                }
                _ => {}
            }
            statement.for_each_expr(|expr| expr.walk(&mut |expr| summary.add(expr, &callee)));
        });
        for variables in [&mut summary.assigned, &mut summary.touched] {
            variables.sort_unstable();
            variables.dedup();
        }
        // Each call has brought the callee's.
        let mut seen = rustc_hash::FxHashSet::default();
        summary
            .checks
            .retain(|check| seen.insert(Rc::as_ptr(check)));
        summary
    }

    fn add<'a>(&mut self, expr: &Expr, callee: &impl Fn(FunctionId) -> Option<&'a Summary>) {
        match &expr.kind {
            ExprKind::Assignment(assignment, _) => self.assign(&assignment.target),
            ExprKind::Variable(id) => {
                self.purity = self.purity.max(Purity::Reads);
                self.touched.push(*id);
            }
            ExprKind::Past(_) | ExprKind::Triggered(_) => {
                self.purity = self.purity.max(Purity::Reads);
            }
            ExprKind::Builtin(_, operands) if operands.is_empty() => {
                self.purity = self.purity.max(Purity::Reads);
            }
            ExprKind::Call(call) => {
                for (target, _) in &call.outputs {
                    self.assign(target);
                }
                let Some(callee) = callee(call.function) else {
                    self.purity = Purity::Acts;
                    return;
                };
                self.purity = self.purity.max(callee.purity);
                self.assigned.extend(&callee.assigned);
                self.touched.extend(&callee.touched);
                self.checks.extend_from_slice(&callee.checks);
            }
            _ => {}
        }
    }

    fn assign(&mut self, target: &Expr) {
        target.for_each_root(&mut |root| {
            if let ExprKind::Variable(id) = root.kind {
                self.purity = Purity::Acts;
                self.assigned.push(id);
            }
        });
    }
}
