//! Typed statements. All loops have one form, and so have all jumps.

use std::rc::Rc;

use super::expr::{Assignment, Expr, ExprKind, Label, VariableId};
use super::temporal::Formula;
use super::types::States;
use crate::aig::Lit;
use crate::source::{Diagnostic, Span, Text};
use crate::verilog::draft::X;
use crate::verilog::syntax::ast::{Claims, Lifetime, Matching};

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

/// Names a statement that a jump may leave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExitId(pub usize);

#[derive(Debug)]
pub enum StatementKind {
    Block(Vec<Statement>),
    Evaluate(Expr),
    NonBlocking(Box<Assignment>),
    If(Box<If>),
    Case(Box<Case>),
    Loop(Box<Loop>),
    Leavable(ExitId, Box<Statement>),
    Leave(ExitId),
    Check(Rc<Check>),
    Assertion(Rc<Assertion>),
    /// It is skipped in a constant function.
    WhenRunning(Box<Statement>),
    /// Stands for text that is not modelled. It gives any value to all that the text may assign.
    Spoil(Vec<Expr>, Box<Diagnostic>),
}

#[derive(Debug)]
pub struct If {
    pub claims: Claims,
    pub arms: Vec<(Expr, Statement)>,
    pub otherwise: Option<Statement>,
}

/// The subject and the labels have one type.
#[derive(Debug)]
pub struct Case {
    pub claims: Claims,
    pub matching: Matching,
    pub subject: Expr,
    pub arms: Vec<(Vec<Label>, Statement)>,
    pub default: Option<Statement>,
}

/// It stands in a `Leavable`, and runs its turn until that is left.
#[derive(Debug)]
pub struct Loop {
    pub turn: Vec<Statement>,
    /// The position of the one among those that tests the loop's own condition.
    pub test: Option<usize>,
    /// The design's variables that its header assigns.
    pub counters: Vec<VariableId>,
}

#[derive(Debug)]
pub struct Check {
    pub kind: CheckKind,
    pub label: Option<Text>,
    pub condition: Expr,
    /// Whether it stands in an arm that parameters rule out.
    pub is_switched_off: bool,
    pub span: Span,
}

/// A concurrent assertion. It starts an attempt at each tick of its clock at which control reaches it.
///
/// One that stands in a module is the body of a combinational process. In an `initial` process it
/// is one attempt, at the first tick. In a loop, each turn makes an assertion of its own.
#[derive(Debug)]
pub struct Assertion {
    /// `Assert`, `Assume` or `Cover`.
    pub kind: CheckKind,
    pub label: Option<Text>,
    /// Or why it cannot be modelled. That is an error only without `--skip-unsupported`.
    pub formula: Result<Formula, Diagnostic>,
    /// Whether it stands in an arm that parameters rule out.
    pub is_switched_off: bool,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CheckKind {
    Assert,
    Assume,
    Cover,
    /// `$error` or `$fatal`.
    Error,
    /// These three are added by `--runtime-checks`.
    Index,
    Division,
    Claim,
}

impl Expr {
    /// Gives a local the value with which it starts. A static one would keep that of an earlier
    /// call, so it starts at any, but at 0 in a constant if it has two states.
    pub fn unset(self, lifetime: Lifetime) -> Statement {
        let (ty, span) = (self.ty.clone(), self.span);
        let value = if ty.is_real() || (ty.states, lifetime) == (States::Two, Lifetime::Automatic) {
            Expr::filled(Lit::FALSE, ty, span)
        } else {
            let unknown = Box::new(Expr::filled(X, ty.clone(), span));
            Expr::new(ExprKind::Conversion(unknown, ty.signedness), ty, span)
        };
        Statement::evaluate(self.assigned(value, span))
    }
}

impl Statement {
    pub fn block(statements: Vec<Statement>, span: Span) -> Statement {
        let kind = StatementKind::Block(statements);
        Statement { kind, span }
    }

    pub fn evaluate(expr: Expr) -> Statement {
        let span = expr.span;
        let kind = StatementKind::Evaluate(expr);
        Statement { kind, span }
    }

    /// Visits it, and then all statements in it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Statement)) {
        visit(self);
        let mut inner = |statement: &'a Statement| statement.walk(visit);
        match &self.kind {
            StatementKind::Block(statements) => statements.iter().for_each(inner),
            StatementKind::If(choice) => {
                let arms = choice.arms.iter().map(|(_, arm)| arm);
                arms.chain(&choice.otherwise).for_each(inner);
            }
            StatementKind::Case(case) => {
                let arms = case.arms.iter().map(|(_, arm)| arm);
                arms.chain(&case.default).for_each(inner);
            }
            StatementKind::Loop(repeated) => repeated.turn.iter().for_each(inner),
            StatementKind::Leavable(_, body) | StatementKind::WhenRunning(body) => inner(body),
            _ => {}
        }
    }

    /// Its own expressions, without those of the statements in it.
    pub fn for_each_expr<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        match &self.kind {
            StatementKind::Evaluate(expr) => visit(expr),
            StatementKind::NonBlocking(assignment) => {
                visit(&assignment.target);
                visit(&assignment.value);
            }
            StatementKind::If(choice) => choice.arms.iter().for_each(|(test, _)| visit(test)),
            StatementKind::Case(case) => {
                visit(&case.subject);
                let labels = case.arms.iter().flat_map(|(labels, _)| labels);
                labels.flat_map(Label::exprs).for_each(visit);
            }
            StatementKind::Check(check) => visit(&check.condition),
            StatementKind::Assertion(assertion) => {
                if let Ok(formula) = &assertion.formula {
                    formula.for_each_expr(&mut visit);
                }
            }
            StatementKind::Spoil(targets, _) => targets.iter().for_each(visit),
            _ => {}
        }
    }
}
