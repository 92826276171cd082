//! What stands in for text that is not modelled.
//!
//! All that such text may assign gets any value, from inputs that carry the reason. A property that
//! reads one of them is refused, and the others cannot tell.

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::reach::Reach;
use super::scopes::ScopeId;
use crate::circuit::Freedom;
use crate::source::{Diagnostic, Span};
use crate::verilog::design::{CheckKind, Expr, ExprKind, ProcessKind, Statement, StatementKind};
use crate::verilog::syntax::ast::{self, Skipped};

impl<'a> Elaborator<'a> {
    /// It fails if the text may wait or jump, since the text around it then depends on it too.
    pub(super) fn stand_in(
        &mut self,
        scope: ScopeId,
        mut reach: Reach,
        reason: Diagnostic,
        span: Span,
    ) -> Bound<Statement> {
        if reach.waits || reach.jumps {
            return Err(Fault::Unmodelled(Box::new(reason)));
        }
        self.warn_of_switch(&reach);
        self.refuse_checks(scope, &mut reach, &reason);
        let kind = StatementKind::Spoil(reach.targets, Box::new(reason));
        Ok(Statement { kind, span })
    }

    /// Stands in for a whole process or item.
    pub(super) fn give_up(
        &mut self,
        scope: ScopeId,
        mut reach: Reach,
        reason: Diagnostic,
        span: Span,
    ) {
        self.warn_of_switch(&reach);
        self.refuse_checks(scope, &mut reach, &reason);
        for targets in [&mut reach.targets, &mut reach.forced] {
            targets.retain(|target| matches!(target.kind, ExprKind::Variable(_)));
        }
        let cause = Freedom::Unmodelled(self.scopes[scope].location.explain(reason));
        self.add_process(scope, ProcessKind::Force(reach.forced, cause.clone()), span);
        self.add_process(scope, ProcessKind::Free(reach.targets, cause), span);
    }

    /// The assertion under way may be skipped, but what it assigns must not then seem to stand still.
    pub(super) fn refuse_side_effects(
        &mut self,
        targets: Vec<Expr>,
        what: &str,
        span: Span,
    ) -> Fault {
        let reason = Fault::unmodelled(span, what).into_diagnostic();
        if let Some(scope) = self.formula.as_ref().map(|open| open.scope)
            && !targets.is_empty()
        {
            let mut reach = Reach::default();
            reach.targets = targets;
            self.give_up(scope, reach, reason.clone(), span);
        }
        Fault::Unmodelled(Box::new(reason))
    }

    /// It overrides every other driver, so its target is given up altogether.
    pub(super) fn force(
        &mut self,
        scope: ScopeId,
        target: &'a ast::Expr,
        span: Span,
    ) -> Bound<Statement> {
        let fault = Fault::unmodelled(span, "a `force` or a procedural `assign`");
        let mut reach = self.reach_of_target(scope, target);
        if reach
            .targets
            .iter()
            .any(|target| matches!(target.kind, ExprKind::Local(_)))
        {
            return Err(fault);
        }
        reach.forced = std::mem::take(&mut reach.targets);
        self.give_up(scope, reach, fault.into_diagnostic(), span);
        Ok(Statement::block(vec![], span))
    }

    /// Unlike other text that is left out, it may change a verdict.
    fn warn_of_switch(&mut self, reach: &Reach) {
        if let Some(span) = reach.switch {
            let message = "this has no effect, so assertions, assumptions and covers stay on";
            let warning = Diagnostic::at(span, message).help("write `disable iff`");
            self.findings.warn("assertion-control", warning);
        }
    }

    /// Each becomes an unsupported assertion, in a process of its own.
    fn refuse_checks(&mut self, scope: ScopeId, reach: &mut Reach, reason: &Diagnostic) {
        if let Some(check) = reach.unread_check {
            let error = self.with_dependent(reason, check);
            self.attempt::<()>(scope, Err(error.into()));
        }
        for check in std::mem::take(&mut reach.checks) {
            let span = check.span;
            // The text around a statement may be given up after the statement has been.
            let place = (self.scopes[scope].location.label_path.clone(), span);
            if self.made.refused_checks.insert(place) {
                let statement = self.concurrent(check, Err(self.with_dependent(reason, span)));
                let kind = ProcessKind::Combinational(self.body(statement), None);
                self.add_process(scope, kind, span);
            }
        }
    }

    fn with_dependent(&self, reason: &Diagnostic, check: Span) -> Diagnostic {
        let mut error = reason.clone();
        if reason.span != Some(check) {
            let place = self.sources.location(check);
            error.message += &format!(", and the check at {place} depends on it");
        }
        error
    }

    pub(super) fn pass_over(&mut self, scope: ScopeId, skipped: &'a Skipped) {
        let mut reach = Reach::default();
        self.add_skipped(scope, skipped, &mut reach);
        let reason = Fault::unmodelled(skipped.span, skipped.what).into_diagnostic();
        self.give_up(scope, reach, reason, skipped.span);
    }

    /// An action block has no effect. Where it looks as if it had one, that is said.
    pub(super) fn pass_over_actions(
        &mut self,
        scope: ScopeId,
        assertion: &'a ast::Assertion,
    ) -> Bound<()> {
        let reach = self.reach_of_statements(scope, &assertion.actions);
        self.warn_of_switch(&reach);
        let assertions = reach
            .checks
            .iter()
            .filter(|check| check.kind != CheckKind::Error);
        let inner = assertions.map(|check| check.span).next();
        if let Some(inner) = inner.or(reach.checker) {
            return Err(Fault::at(
                inner,
                "a check in an action block is not supported",
            ));
        }
        if !reach.targets.is_empty() || reach.jumps {
            let message = "this action block has no effect on the circuit";
            self.findings.warn(
                "action-block",
                Diagnostic::at(assertion.actions[0].span, message),
            );
        }
        Ok(())
    }
}
