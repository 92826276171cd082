//! What stands in for text that is not modelled.
//!
//! All that such text may assign gets any value, from inputs that carry the reason. A property that
//! reads one of them is refused, and the others cannot tell. Since the text could not be typed, its
//! reach is judged from its tree, and where there is doubt it is taken to be larger.

use rustc_hash::FxHashSet;

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::routine::RoutineKind;
use super::scopes::{Role, ScopeId, Site, Symbol};
use super::tasks::is_silent;
use crate::circuit::Freedom;
use crate::source::{Diagnostic, Span};
use crate::stack::with_room;
use crate::verilog::design::{Expr, ExprKind, ProcessKind, Statement, StatementKind};
use crate::verilog::syntax::ast::{self, Argument, Direction, ExprKind as Written, Skipped};

/// The system functions and methods that assign no argument, beside those that print.
const ONLY_READ: &[&str] = &[
    "$signed",
    "$unsigned",
    "$clog2",
    "$bits",
    "$size",
    "$left",
    "$right",
    "$low",
    "$high",
    "$past",
    "$sampled",
    "$rose",
    "$fell",
    "$stable",
    "$changed",
    "$countones",
    "$countbits",
    "$onehot",
    "$onehot0",
    "$isunknown",
    "$itor",
    "$rtoi",
    "$sformatf",
    "$fopen",
    "$feof",
    "$urandom_range",
    "$test$plusargs",
    "$error",
    "$fatal",
    "push_back",
    "push_front",
    "insert",
    "delete",
    "exists",
    "sample",
];

/// What some text may do.
#[derive(Default)]
pub struct Reach {
    /// Whole variables and locals.
    pub targets: Vec<Expr>,
    pub check: Option<Span>,
    /// One that is more than `$error` or `$fatal`.
    assertion: Option<Span>,
    pub waits: bool,
    jumps: bool,
    subroutines: FxHashSet<Site>,
}

impl<'a> Elaborator<'a> {
    /// It fails if the text may wait or jump, since the text around it then depends on it too.
    pub(super) fn stand_in(
        &mut self,
        scope: ScopeId,
        reach: Reach,
        reason: Diagnostic,
        span: Span,
    ) -> Bound<Statement> {
        if reach.waits || reach.jumps {
            return Err(Fault::Unmodelled(Box::new(reason)));
        }
        self.refuse_check(scope, &reach, &reason);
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
        self.refuse_check(scope, &reach, &reason);
        reach
            .targets
            .retain(|target| matches!(target.kind, ExprKind::Variable(_)));
        let cause = Freedom::Unmodelled(self.scopes[scope].location.explain(reason));
        self.add_process(scope, ProcessKind::Free(reach.targets, cause), span);
    }

    fn refuse_check(&mut self, scope: ScopeId, reach: &Reach, reason: &Diagnostic) {
        if let Some(check) = reach.check {
            let mut error = reason.clone();
            error.message += &format!(
                ", and the check at {} depends on it",
                self.sources.location(check)
            );
            self.attempt::<()>(scope, Err(error.into()));
        }
    }

    /// It overrides every other driver, so its target is given up altogether.
    pub(super) fn force(
        &mut self,
        scope: ScopeId,
        target: &'a ast::Expr,
        span: Span,
    ) -> Bound<Statement> {
        let reason =
            Fault::unmodelled(span, "a `force` or a procedural `assign`").into_diagnostic();
        let reach = self.reach_of_target(scope, target);
        self.give_up(scope, reach, reason, span);
        Ok(Statement::block(vec![], span))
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
        if let Some(inner) = reach.assertion {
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

    pub(super) fn reach_of_statements(
        &mut self,
        scope: ScopeId,
        statements: &'a [ast::Statement],
    ) -> Reach {
        let mut reach = Reach::default();
        for statement in statements {
            self.add_statement(scope, statement, &mut reach);
        }
        reach
    }

    pub(super) fn reach_of_exprs(
        &mut self,
        scope: ScopeId,
        exprs: impl Iterator<Item = &'a ast::Expr>,
    ) -> Reach {
        let mut reach = Reach::default();
        for expr in exprs {
            self.add_expr(scope, expr, &mut reach);
        }
        reach
    }

    pub(super) fn reach_of_target(&mut self, scope: ScopeId, target: &'a ast::Expr) -> Reach {
        let mut reach = Reach::default();
        self.add_target(scope, target, &mut reach);
        reach
    }

    fn add_statement(&mut self, scope: ScopeId, statement: &'a ast::Statement, reach: &mut Reach) {
        use ast::StatementKind::*;
        match &statement.kind {
            NonBlocking(operands) => self.add_target(scope, &operands[0], reach),
            Force(target) => {
                reach.waits = true;
                self.add_target(scope, target, reach);
            }
            // A task is called without parentheses too.
            Expression(
                callee @ ast::Expr {
                    kind: Written::Name(_) | Written::Member(..) | Written::Scoped(_),
                    ..
                },
            ) => {
                self.add_call(scope, callee, &[], reach);
            }
            Break | Continue | Return(_) | Disable(_) => reach.jumps = true,
            OnEvent(..) | After(..) => reach.waits = true,
            Delayed(_) => reach.waits |= self.routine.kind == RoutineKind::Initial,
            Assertion(assertion) => {
                reach.check.get_or_insert(assertion.span);
                reach.assertion.get_or_insert(assertion.span);
            }
            Skipped(skipped) => {
                reach.waits = true;
                self.add_skipped(scope, skipped, reach);
            }
            _ => {}
        }
        for expr in statement.exprs() {
            self.add_expr(scope, expr, reach);
        }
        for inner in statement.inner() {
            with_room(|| self.add_statement(scope, inner, reach));
        }
    }

    fn add_expr(&mut self, scope: ScopeId, expr: &'a ast::Expr, reach: &mut Reach) {
        match &expr.kind {
            Written::Assignment(_, operands) => self.add_target(scope, &operands[0], reach),
            Written::Step(_, _, target) => self.add_target(scope, target, reach),
            Written::Call(callee, arguments) => self.add_call(scope, callee, arguments, reach),
            Written::System(name, _) if matches!(&*name.text, "$error" | "$fatal") => {
                reach.check.get_or_insert(expr.span);
            }
            Written::System(name, arguments) => {
                self.add_arguments(scope, &name.text, arguments, reach)
            }
            _ => {}
        }
        for operand in expr.operands() {
            with_room(|| self.add_expr(scope, operand, reach));
        }
    }

    /// Of something whose declaration is not known.
    fn add_arguments(
        &mut self,
        scope: ScopeId,
        callee: &str,
        arguments: &'a [Argument],
        reach: &mut Reach,
    ) {
        if !is_silent(callee) && !ONLY_READ.contains(&callee) {
            for value in arguments
                .iter()
                .filter_map(|argument| argument.value.as_ref())
            {
                self.add_target(scope, value, reach);
            }
        }
    }

    fn add_call(
        &mut self,
        scope: ScopeId,
        callee: &'a ast::Expr,
        arguments: &'a [Argument],
        reach: &mut Reach,
    ) {
        match (self.callee(scope, callee), &callee.kind) {
            (Ok(Symbol::Subroutine(subroutine, home)), _) => {
                let formals = subroutine.arguments.iter().flat_map(|variables| {
                    let is_input =
                        variables.direction == Some(Direction::Input) || variables.is_const;
                    variables
                        .declarators
                        .iter()
                        .map(move |formal| (&formal.name.text, is_input))
                });
                for (position, (name, _)) in
                    formals.enumerate().filter(|(_, (_, is_input))| !is_input)
                {
                    let named = arguments.iter().find(|argument| {
                        argument.name.as_ref().is_some_and(|own| own.text == *name)
                    });
                    if let Some(value) = named
                        .or(arguments.get(position))
                        .and_then(|argument| argument.value.as_ref())
                    {
                        self.add_target(scope, value, reach);
                    }
                }
                self.add_subroutine(home, subroutine, reach);
            }
            (Ok(_), _) => {}
            // A method, such as `sort`, may change its object too.
            (Err(_), Written::Member(object, method)) => {
                self.add_arguments(scope, &method.text, arguments, reach);
                if matches!(&*method.text, "sort" | "rsort" | "reverse" | "shuffle") {
                    self.add_target(scope, object, reach);
                }
            }
            (Err(_), _) => self.add_arguments(scope, "", arguments, reach),
        }
    }

    fn add_subroutine(
        &mut self,
        home: ScopeId,
        subroutine: &'a ast::Subroutine,
        reach: &mut Reach,
    ) {
        if !reach.subroutines.insert(Site::new(home, subroutine)) {
            return;
        }
        // Its own variables hide those of the module, and are nothing to its caller.
        let scope = self
            .scopes
            .add_inner(home, Role::Block, subroutine.name.span)
            .unwrap_or(home);
        let variables = subroutine
            .arguments
            .iter()
            .chain(subroutine.body.variables());
        for declarator in variables.flat_map(|variables| &variables.declarators) {
            if scope != home {
                self.scopes.set(scope, &declarator.name, Ok(Symbol::Genvar));
            }
            if let Some(value) = &declarator.value {
                self.add_expr(scope, value, reach);
            }
        }
        let jumps = reach.jumps;
        for statement in &subroutine.body.statements {
            with_room(|| self.add_statement(scope, statement, reach));
        }
        reach.jumps = jumps;
    }

    fn add_target(&mut self, scope: ScopeId, target: &'a ast::Expr, reach: &mut Reach) {
        match &target.kind {
            Written::Concatenation(_) | Written::Stream(..) | Written::Pattern(..) => {
                for part in target.operands() {
                    with_room(|| self.add_target(scope, part, reach));
                }
            }
            Written::Name(_)
            | Written::Scoped(_)
            | Written::Member(..)
            | Written::Index(_)
            | Written::Slice(..) => {
                match (self.meaning(scope, target), target.operands().first()) {
                    (Ok(Symbol::Value(value)), _) => reach.add(value.root()),
                    (Err(_), Some(base)) => with_room(|| self.add_target(scope, base, reach)),
                    _ => {}
                }
            }
            _ => {}
        }
    }

    fn add_skipped(&mut self, scope: ScopeId, skipped: &'a Skipped, reach: &mut Reach) {
        reach.check = reach.check.or(skipped.check);
        for path in &skipped.mentions {
            let mut symbol = self.lookup(scope, &path[0]);
            for name in &path[1..] {
                if let Ok(Symbol::Scope(inner)) = symbol {
                    symbol = self.member(inner, name);
                }
            }
            match symbol {
                Ok(Symbol::Value(value)) => reach.add(value.root()),
                Ok(Symbol::Alias(actual, home)) => self.add_target(home, actual, reach),
                Ok(Symbol::Subroutine(subroutine, home)) => {
                    self.add_subroutine(home, subroutine, reach)
                }
                _ => {}
            }
        }
    }
}

impl Reach {
    fn add(&mut self, root: &Expr) {
        if matches!(root.kind, ExprKind::Variable(_) | ExprKind::Local(_)) {
            self.targets.push(root.clone());
        }
    }
}
