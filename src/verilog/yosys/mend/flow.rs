//! The order in which statements read and write variables.

use super::tree;
use crate::source::Span;
use crate::verilog::syntax::ast::{Expr, ExprKind, Statement, StatementKind};

pub enum Step<'a> {
    Read(&'a str, Span),
    /// A blocking assignment, to all of the variable.
    Set(&'a str, Span),
    SetPart(&'a str, Span),
    /// A non-blocking assignment.
    Schedule(&'a str),
    /// Of a task, with its arguments.
    Call(&'a str, Vec<&'a Expr>),
    /// One of these runs.
    Choice(Vec<Vec<Step<'a>>>),
    /// These run any number of times.
    Loop(Vec<Step<'a>>),
}

pub fn steps<'a>(statements: impl IntoIterator<Item = &'a Statement>) -> Vec<Step<'a>> {
    let mut steps = vec![];
    for each in statements {
        statement(each, &mut steps);
    }
    steps
}

/// With those inside choices and loops.
pub fn all<'s, 'a>(steps: &'s [Step<'a>]) -> impl Iterator<Item = &'s Step<'a>> {
    let mut unseen = Vec::from_iter(steps);
    std::iter::from_fn(move || {
        let next = unseen.pop()?;
        match next {
            Step::Choice(arms) => unseen.extend(arms.iter().flatten()),
            Step::Loop(body) => unseen.extend(body),
            _ => {}
        }
        Some(next)
    })
}

fn statement<'a>(whole: &'a Statement, into: &mut Vec<Step<'a>>) {
    use StatementKind::*;
    let (conditions, inner) = tree::inside(whole);
    for condition in conditions {
        expression(condition, into);
    }
    match &whole.kind {
        Expression(expr) => action(expr, into),
        Return(Some(value)) => expression(value, into),
        NonBlocking(sides) => {
            expression(&sides[1], into);
            indices(&sides[0], into);
            let targets = tree::assigned_names(&sides[0]);
            into.extend(targets.into_iter().map(Step::Schedule));
        }
        Assertion(assertion) => {
            if let Some(condition) = tree::claimed(assertion) {
                expression(condition, into);
            }
        }
        If(choice) => into.push(choice_among(inner, choice.otherwise.as_deref())),
        Case(case) => into.push(choice_among(inner, case.default.as_ref())),
        For(repeated) => {
            // They hide any variables of their names.
            let own = repeated.counters.iter().flat_map(|own| &own.declarators);
            into.extend(own.map(|own| Step::SetPart(&own.name.text, own.name.span)));
            let mut body = vec![];
            if let Some(condition) = &repeated.condition {
                expression(condition, &mut body);
            }
            statement(&repeated.body, &mut body);
            for step in repeated
                .steps
                .iter()
                .filter(|_| repeated.counters.is_empty())
            {
                expression(step, &mut body);
            }
            into.push(Step::Loop(body));
        }
        Foreach(_) | While(..) | DoWhile(..) | Repeat(..) | Forever(_) => {
            into.push(Step::Loop(steps(inner)));
        }
        _ => into.extend(steps(inner)),
    }
}

fn choice_among<'a>(arms: Vec<&'a Statement>, default: Option<&Statement>) -> Step<'a> {
    let mut arms: Vec<_> = arms.into_iter().map(|arm| steps([arm])).collect();
    if default.is_none() {
        arms.push(vec![]);
    }
    Step::Choice(arms)
}

/// An expression that stands as a statement.
fn action<'a>(expr: &'a Expr, into: &mut Vec<Step<'a>>) {
    let callee = match &expr.kind {
        ExprKind::System(..) => return,
        ExprKind::Call(callee, _) => callee,
        _ => expr,
    };
    expression(expr, into);
    if let Some(task) = tree::plain_name(callee) {
        into.push(Step::Call(task, tree::operands(expr)));
    }
}

fn expression<'a>(expr: &'a Expr, into: &mut Vec<Step<'a>>) {
    let reads = |expr| tree::names(expr).map(|name| Step::Read(name, expr.span));
    match &expr.kind {
        ExprKind::Assignment(None, sides) => {
            into.extend(reads(&sides[1]));
            indices(&sides[0], into);
            write(&sides[0], into);
        }
        ExprKind::Assignment(..) | ExprKind::Step(..) => {
            into.extend(reads(expr));
            write(tree::operands(expr)[0], into);
        }
        _ => into.extend(reads(expr)),
    }
}

fn indices<'a>(target: &'a Expr, into: &mut Vec<Step<'a>>) {
    if let ExprKind::Concatenation(parts) = &target.kind {
        return parts.iter().for_each(|part| indices(part, into));
    }
    for link in tree::chain(target) {
        for index in tree::operands(link).into_iter().skip(1) {
            expression(index, into);
        }
    }
}

pub fn write<'a>(target: &'a Expr, into: &mut Vec<Step<'a>>) {
    match &target.kind {
        ExprKind::Name(name) => into.push(Step::Set(&name.text, target.span)),
        ExprKind::Concatenation(parts) => parts.iter().for_each(|part| write(part, into)),
        _ => {
            let names = tree::assigned_names(target).into_iter();
            into.extend(names.map(|name| Step::SetPart(name, target.span)));
        }
    }
}
