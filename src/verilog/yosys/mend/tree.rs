//! The parts of expressions, statements and generate constructs.

use crate::verilog::syntax::ast::{
    Assertion, Claim, Digit, Expr, ExprKind, Statement, StatementKind,
};

/// Those whose values it reads.
pub fn operands(expr: &Expr) -> Vec<&Expr> {
    match &expr.kind {
        ExprKind::System(name, _) if asks_for_a_type(&name.text) => vec![],
        _ => expr.operands(),
    }
}

pub fn asks_for_a_type(function: &str) -> bool {
    let queries = [
        "$bits",
        "$size",
        "$left",
        "$right",
        "$low",
        "$high",
        "$increment",
        "$dimensions",
        "$unpacked_dimensions",
    ];
    queries.contains(&function)
}

/// `expr`, its operands, theirs, and so on.
pub fn parts(expr: &Expr) -> impl Iterator<Item = &Expr> {
    let mut unseen = vec![expr];
    std::iter::from_fn(move || {
        let next = unseen.pop()?;
        unseen.extend(operands(next));
        Some(next)
    })
}

pub fn plain_name(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Name(name) => Some(&name.text),
        _ => None,
    }
}

pub fn is_zero(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Number(number) if !number.digits.contains(&Digit::One))
}

/// All the plain names whose values it reads.
pub fn names(expr: &Expr) -> impl Iterator<Item = &str> {
    parts(expr).filter_map(plain_name)
}

/// What an index, a slice or a member is taken from.
pub fn base(expr: &Expr) -> Option<&Expr> {
    match &expr.kind {
        ExprKind::Member(base, _) => Some(base),
        ExprKind::Index(parts) => Some(&parts[0]),
        ExprKind::Slice(_, parts) => Some(&parts[0]),
        _ => None,
    }
}

/// `a`, `a[i]` and `a[i].b`, for the last of these.
pub fn chain(expr: &Expr) -> Vec<&Expr> {
    let mut links: Vec<&Expr> = std::iter::successors(Some(expr), |link| base(link)).collect();
    links.reverse();
    links
}

/// The variables that an assignment to `target` writes to.
pub fn assigned_names(target: &Expr) -> Vec<&str> {
    match &target.kind {
        ExprKind::Concatenation(parts) => parts.iter().flat_map(assigned_names).collect(),
        _ => Vec::from_iter(plain_name(chain(target)[0])),
    }
}

/// The condition of a check, unless that is concurrent.
pub fn claimed(assertion: &Assertion) -> Option<&Expr> {
    match &assertion.claim {
        Claim::Property(formula) if matches!(formula.kind, ExprKind::Temporal(_)) => None,
        Claim::Immediate(condition) | Claim::Property(condition) => Some(condition),
        Claim::Sequence(_) | Claim::Expect => None,
    }
}

/// `statement`, those inside it, and so on.
pub fn statements(statement: &Statement) -> impl Iterator<Item = &Statement> {
    let mut unseen = vec![statement];
    std::iter::from_fn(move || {
        let next = unseen.pop()?;
        unseen.extend(inside(next).1);
        Some(next)
    })
}

/// The statements directly inside `statement`, with the conditions that choose among them.
pub fn inside(statement: &Statement) -> (Vec<&Expr>, Vec<&Statement>) {
    use StatementKind::*;
    let conditions = match &statement.kind {
        If(_) | Case(_) | While(..) | DoWhile(..) | Repeat(..) => statement.exprs(),
        For(repeated) => repeated.starts.iter().collect(),
        _ => vec![],
    };
    (conditions, statement.inner())
}
