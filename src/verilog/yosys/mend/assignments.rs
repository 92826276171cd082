//! Mends assignments to parts of variables.

use super::mending::Mending;
use super::{selects, tree};
use crate::source::Span;
use crate::verilog::syntax::ast::{Assign, Expr, ExprKind, SliceKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Blocking,
    NonBlocking,
}

pub fn continuous(mending: &mut Mending, assign: &Assign) {
    let target = &assign.target;
    if assign.has_strength {
        mending.refuse(assign.span, "a strength");
    }
    for name in tree::assigned_names(target) {
        let declared = mending.scopes.find(name);
        if declared.is_some_and(|declared| declared.is_initialised) {
            let what = format!("`{name}`, which has both a value and a continuous assignment");
            mending.refuse(target.span, &what);
        }
    }
    if selects::has_varying_index(mending, target) {
        mending.refuse(
            target.span,
            "a continuous assignment at an index that varies",
        );
    }
    selects::read(mending, &assign.value);
}

pub fn procedural(mending: &mut Mending, statement: Span, operator: Operator, sides: &[Expr; 2]) {
    let [target, value] = sides;
    selects::read(mending, value);
    if is_scattered(mending, target) {
        return split(mending, statement, operator, sides);
    }
    if let Some(width) = slice_width(mending, target)
        && !matches!(value.kind, ExprKind::Pattern(..) | ExprKind::Real(_))
    {
        let widened = widened(&mending.draft.text(value.span), &width);
        mending.draft.replace(value.span, &widened);
    }
    update(mending, statement, target);
}

/// For the slices to which Yosys does not widen a value with its sign: one at an index, and one of
/// a memory's word.
fn slice_width(mending: &Mending, target: &Expr) -> Option<String> {
    let ExprKind::Slice(kind, parts) = &target.kind else {
        return None;
    };
    let [left, right] = [1, 2].map(|side| mending.draft.text(parts[side].span));
    match kind {
        SliceKind::Up | SliceKind::Down => Some(right),
        SliceKind::Range => tree::base(&parts[0]).map(|_| {
            format!("1 + (({left}) > ({right}) ? ({left}) - ({right}) : ({right}) - ({left}))")
        }),
    }
}

/// For any `statement` that writes to `target`, such as `a[i] += 2`.
pub fn update(mending: &mut Mending, statement: Span, target: &Expr) {
    let is_counter = |name: &&str| mending.scopes.counters.contains(name);
    if tree::assigned_names(target).iter().any(is_counter) {
        mending.refuse(target.span, "a loop whose body changes its counter");
    }
    if is_scattered(mending, target) {
        refuse_scattered(mending, target);
    } else if let Some(is_in_range) = selects::write(mending, target) {
        let draft = &mut mending.draft;
        draft.prepend(statement, &format!("begin if ({is_in_range})"));
        draft.append(statement, "end");
    }
}

/// As an assignment to `width` bits takes it.
fn widened(value: &str, width: &str) -> String {
    format!("{{({value}) | $signed({{({width}){{1'b0}}}})}}")
}

/// Of such a concatenation, Yosys may drop a part without a word.
fn is_scattered(mending: &Mending, target: &Expr) -> bool {
    matches!(target.kind, ExprKind::Concatenation(_)) && selects::has_varying_index(mending, target)
}

fn refuse_scattered(mending: &mut Mending, target: &Expr) {
    mending.refuse(
        target.span,
        "an index that varies in an assigned concatenation",
    );
}

/// Gives each part of a concatenation a statement of its own.
fn split(mending: &mut Mending, statement: Span, operator: Operator, [target, value]: &[Expr; 2]) {
    let parts = tree::operands(target);
    let assigned = tree::assigned_names(target);
    let mentions = tree::names(target).chain(tree::names(value));
    let reads_itself = mentions.filter(|name| assigned.contains(name)).count() > assigned.len();
    let is_nested = parts
        .iter()
        .any(|part| matches!(part.kind, ExprKind::Concatenation(_)));
    if is_nested || reads_itself && operator == Operator::Blocking {
        return refuse_scattered(mending, target);
    }

    let width_of = |part: &&Expr| format!("$bits({{{}}})", mending.draft.text(part.span));
    let widths: Vec<String> = parts.iter().map(width_of).collect();
    let value = widened(&mending.draft.text(value.span), &widths.join(" + "));
    let operator = match operator {
        Operator::Blocking => "=",
        Operator::NonBlocking => "<=",
    };
    let mut text = String::new();
    for (position, part) in parts.iter().enumerate() {
        if let Some(is_in_range) = selects::write(mending, part) {
            text += &format!("if ({is_in_range}) ");
        }
        let lower = widths[position + 1..].iter();
        let shifts: String = lower.map(|width| format!(" >> {width}")).collect();
        text += &format!(
            "{} {operator} {value}{shifts}; ",
            mending.draft.text(part.span)
        );
    }
    mending
        .draft
        .replace(statement, &format!("begin {text}end"));
}
