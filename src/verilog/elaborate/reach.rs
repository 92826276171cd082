//! What text may assign and check, judged from its tree alone. This is for text that cannot be
//! typed, so where there is doubt the reach is taken to be larger.

use rustc_hash::FxHashSet;

use super::elaborator::Elaborator;
use super::formula::Heading;
use super::routine::RoutineKind;
use super::scopes::{Role, ScopeId, Site, Symbol};
use super::tasks::is_silent;
use crate::source::Span;
use crate::stack::with_room;
use crate::verilog::design::{CheckKind, Expr, ExprKind};
use crate::verilog::syntax::ast::{
    self, Argument, Direction, ExprKind as Written, Skipped, UnitKind,
};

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
    /// Those of a `force`.
    pub forced: Vec<Expr>,
    /// Its assertions, and its calls of `$error` and `$fatal`.
    pub checks: Vec<Heading>,
    /// A check of which only the place is known, such as one in a class.
    pub unread_check: Option<Span>,
    pub checker: Option<Span>,
    /// A call of `$assertoff` or its kin.
    pub switch: Option<Span>,
    pub waits: bool,
    pub jumps: bool,
    subroutines: FxHashSet<Site>,
}

impl Reach {
    pub fn has_check(&self) -> bool {
        !self.checks.is_empty() || self.unread_check.is_some()
    }

    fn add(&mut self, root: &Expr) {
        if matches!(root.kind, ExprKind::Variable(_) | ExprKind::Local(_)) {
            self.targets.push(root.clone());
        }
    }
}

impl<'a> Elaborator<'a> {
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
                reach
                    .forced
                    .append(&mut self.reach_of_target(scope, target).targets);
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
                reach.checks.push(Heading::of(assertion));
                reach.waits |= matches!(assertion.claim, ast::Claim::Expect);
            }
            Checkers(_) => {
                reach.unread_check.get_or_insert(statement.span);
                reach.checker.get_or_insert(statement.span);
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
                reach.checks.push(Heading {
                    kind: CheckKind::Error,
                    label: None,
                    span: expr.span,
                });
            }
            Written::System(name, _) if name.text.starts_with("$assert") => {
                if matches!(&*name.text, "$assertoff" | "$assertkill" | "$assertcontrol") {
                    reach.switch.get_or_insert(expr.span);
                }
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
        let assigned = match callee {
            _ if is_silent(callee) || ONLY_READ.contains(&callee) => 0,
            _ if callee == "$sformat" || callee.starts_with("$swrite") => 1,
            _ => arguments.len(),
        };
        for value in arguments
            .iter()
            .take(assigned)
            .flat_map(|argument| &argument.value)
        {
            let mut targets = self.reach_of_target(scope, value).targets;
            // No call can assign a net.
            targets.retain(|target| !matches!(target.kind, ExprKind::Variable(id) if self.design.variable(id).net.is_some()));
            reach.targets.append(&mut targets);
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
                    (Err(_), Some(base)) => {
                        self.add_through_handle(target, reach);
                        with_room(|| self.add_target(scope, base, reach));
                    }
                    _ => {}
                }
            }
            _ => {}
        }
    }

    pub(super) fn add_skipped(&mut self, scope: ScopeId, skipped: &'a Skipped, reach: &mut Reach) {
        reach.unread_check = reach.unread_check.or(skipped.check);
        for path in &skipped.mentions {
            let symbol = self
                .lookup(scope, &path[0])
                .or_else(|_| self.package(&path[0]).map(Symbol::Scope));
            if let Ok(symbol) = symbol {
                self.add_mention(symbol, &path[1..], reach);
            }
        }
    }

    /// `rest` has lost its indices, so it goes on in each element of an array.
    fn add_mention(&mut self, symbol: Symbol<'a>, rest: &[ast::Name], reach: &mut Reach) {
        match (symbol, rest) {
            (Symbol::Value(value), _) => reach.add(value.root()),
            (Symbol::Alias(actual, home) | Symbol::Argument(actual, home), _) => {
                self.add_target(home, actual, reach)
            }
            (Symbol::Subroutine(subroutine, home), _) => {
                self.add_subroutine(home, subroutine, reach)
            }
            (Symbol::Scope(inner), [name, rest @ ..]) => {
                if let Ok(symbol) = self.member(inner, name) {
                    with_room(|| self.add_mention(symbol, rest, reach));
                }
            }
            (Symbol::Scopes(elements), _) => {
                for element in elements.values() {
                    self.add_mention(element.clone(), rest, reach);
                }
            }
            _ => {}
        }
    }

    /// `handle.name` may be `name` in any interface, since the handle may be a virtual one.
    fn add_through_handle(&mut self, target: &ast::Expr, reach: &mut Reach) {
        let Written::Member(_, name) = &target.kind else {
            return;
        };
        for scope in self.layout.instances.clone() {
            if self
                .scopes
                .as_instance(scope)
                .is_some_and(|instance| instance.unit.kind == UnitKind::Interface)
                && let Ok(Symbol::Value(value)) = self.member(scope, name)
            {
                reach.add(&value);
                // It is no variable of this process, so only giving up all of that covers it.
                reach.waits = true;
            }
        }
    }
}
