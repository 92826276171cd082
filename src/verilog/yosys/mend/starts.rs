//! Refuses initial values that are not constant. Yosys takes one for a continuous assignment, and
//! ignores the time that passes in an `initial` block.

use super::mending::Mending;
use super::tree;
use crate::verilog::syntax::ast::{Declaration, Expr, ExprKind, Statement, StatementKind};

/// For the body of an `initial` block.
pub fn ensure_constant_start(mending: &mut Mending, body: &Statement) {
    let mut assigned: Vec<&str> = vec![];
    // Those on which an assignment depends.
    let mut inputs: Vec<&Expr> = vec![];
    let mut unseen = vec![(body, vec![])];
    while let Some((statement, mut conditions)) = unseen.pop() {
        let (own_conditions, inner) = tree::inside(statement);
        for condition in &own_conditions {
            if let ExprKind::Assignment(_, start) = &condition.kind {
                assigned.extend(tree::assigned_names(&start[0]));
            }
        }
        conditions.extend(own_conditions);
        match &statement.kind {
            StatementKind::After(..) | StatementKind::Delayed(_) | StatementKind::OnEvent(..) => {
                mending.refuse(statement.span, "an `initial` block that takes time");
            }
            StatementKind::Block(_) | StatementKind::For(_) => {
                assigned.extend(declared_names(statement));
            }
            StatementKind::NonBlocking(sides)
            | StatementKind::Expression(Expr {
                kind: ExprKind::Assignment(_, sides),
                ..
            }) => {
                assigned.extend(tree::assigned_names(&sides[0]));
                inputs.extend(sides.iter().chain(conditions.iter().copied()));
            }
            _ => {}
        }
        unseen.extend(inner.into_iter().map(|inner| (inner, conditions.clone())));
    }
    let names = assigned.iter().map(|&name| name.into());
    mending.notes.started_late.extend(names);
    for input in inputs {
        ensure_constant(mending, input, &assigned);
    }
}

fn declared_names(statement: &Statement) -> Vec<&str> {
    let variables: Vec<_> = match &statement.kind {
        StatementKind::For(repeated) => repeated.counters.iter().collect(),
        StatementKind::Block(block) => {
            let declarations = block.declarations.iter();
            let variables = declarations.filter_map(|declaration| match declaration {
                Declaration::Variables(variables) => Some(variables),
                _ => None,
            });
            variables.collect()
        }
        _ => vec![],
    };
    let declarators = variables.into_iter().flat_map(|own| &own.declarators);
    declarators
        .map(|declarator| &*declarator.name.text)
        .collect()
}

/// `value` is part of an initial value, and may read the variables in `own`.
pub fn ensure_constant(mending: &mut Mending, value: &Expr, own: &[&str]) {
    let is_foreign = |name: &&str| mending.scopes.is_variable(name) && !own.contains(name);
    if let Some(name) = tree::names(value).find(is_foreign) {
        let what = format!("an initial value that depends on `{name}`");
        mending.refuse(value.span, &what);
    }
}
