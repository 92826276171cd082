//! Makes a read out of range undefined, and a write out of range do nothing.
//!
//! Yosys does so for plain vectors. But it cuts an array's index to the bits of an address, takes a
//! negative one for positive, and lets an inner index reach the next row or field. So each such
//! select gets a test of its bounds.

use super::mending::Mending;
use super::shapes::{Overrun, Select, selects};
use super::{constants, tree, unknowns};
use crate::source::Span;
use crate::verilog::syntax::ast::{BinaryOp, Dimension, Expr, ExprKind};

/// An index is written out several times, so the text of nested ones grows fast.
const LONGEST_INDEX: usize = 1 << 16;

/// An index that needs a test.
struct Guard {
    span: Span,
    test: String,
    /// An index that is in range.
    lowest: String,
}

pub fn read(mending: &mut Mending, expr: &Expr) {
    if tree::base(expr).is_none() {
        note_hazards(mending, expr);
        constants::call(mending, expr);
        for operand in tree::operands(expr) {
            read(mending, operand);
        }
        return unknowns::comparison(mending, expr);
    }
    let chain = tree::chain(expr);
    let mut inner = selects(&mending.scopes, &chain).into_iter().skip(1);
    if let Some(odd) = inner.find(|inner| inner.is_oddly_numbered) {
        let what = "a part of an element whose range does not end at 0";
        mending.refuse(odd.select.span, what);
    }
    let guards = guards(mending, expr);
    let draft = &mut mending.draft;
    if let ExprKind::Slice(_, parts) = &expr.kind
        && matches!(parts[0].kind, ExprKind::Member(..))
    {
        // Yosys would give it the sign of the field.
        draft.prepend(expr.span, "{");
        draft.append(expr.span, "}");
    }
    if guards.is_empty() {
        return;
    }
    let value = draft.text(expr.span);
    for guard in &guards {
        draft.replace(guard.span, &guard.lowest);
    }
    // It has the width of an element, and leaves the sign to the other arm.
    let undefined = format!("$signed({} ^ 'x)", draft.text(expr.span));
    let test = all(&guards);
    draft.replace(expr.span, &format!("({test} ? {value} : {undefined})"));
}

/// For what may be read or driven. An expression that is driven has only constant indices.
pub fn connection(mending: &mut Mending, expr: &Expr) {
    if let ExprKind::Concatenation(parts) = &expr.kind {
        for part in parts {
            connection(mending, part);
        }
    } else if tree::base(expr).is_none() || has_varying_index(mending, expr) {
        read(mending, expr);
    }
}

/// The condition under which `target` is in range, if Yosys needs one.
pub fn write(mending: &mut Mending, target: &Expr) -> Option<String> {
    let guards = guards(mending, target);
    (!guards.is_empty()).then(|| all(&guards))
}

fn all(guards: &[Guard]) -> String {
    let tests: Vec<&str> = guards.iter().map(|guard| &*guard.test).collect();
    tests.join(" && ")
}

pub fn has_varying_index(mending: &Mending, expr: &Expr) -> bool {
    if let ExprKind::Concatenation(parts) = &expr.kind {
        return parts.iter().any(|part| has_varying_index(mending, part));
    }
    let mut indices = tree::chain(expr).into_iter().filter_map(start);
    indices.any(|index| mending.scopes.varies(index))
}

/// The index, or where the slice starts.
fn start(select: &Expr) -> Option<&Expr> {
    match &select.kind {
        ExprKind::Index(parts) => Some(&parts[1]),
        ExprKind::Slice(_, parts) => Some(&parts[1]),
        _ => None,
    }
}

fn note_hazards(mending: &mut Mending, expr: &Expr) {
    if let ExprKind::Binary(BinaryOp::Divide | BinaryOp::Remainder, operands) = &expr.kind
        && mending.scopes.varies(&operands[1])
    {
        mending.notes.first_hazard.get_or_insert(expr.span);
        mending.notes.undefined_at_zero += 1;
    }
    if let ExprKind::System(name, _) = &expr.kind
        && matches!(&*name.text, "$time" | "$stime" | "$realtime")
    {
        mending.refuse(expr.span, &format!("`{}`", name.text));
    }
}

/// Also mends what the indices read.
fn guards(mending: &mut Mending, expr: &Expr) -> Vec<Guard> {
    let chain = tree::chain(expr);
    read(mending, chain[0]);
    let mut guards = vec![];
    for Select {
        select,
        overrun,
        is_oddly_numbered,
    } in selects(&mending.scopes, &chain)
    {
        if is_oddly_numbered {
            mending.notes.fragile_constructs += 1;
            if chain
                .iter()
                .any(|link| matches!(link.kind, ExprKind::Member(..)))
            {
                mending.refuse(
                    select.span,
                    "a select in a field whose range does not end at 0",
                );
            }
        }
        let Some(index) = start(select) else {
            continue;
        };
        let undefined_before = mending.notes.undefined_at_zero;
        read(mending, index);
        if matches!(select.kind, ExprKind::Slice(..))
            && mending.notes.undefined_at_zero > undefined_before
        {
            mending.refuse(select.span, "a slice whose start may be undefined");
        }
        let varies = mending.scopes.varies(index);
        if varies {
            mending.notes.first_hazard.get_or_insert(select.span);
            let may_miss = is_oddly_numbered || tree::plain_name(tree::chain(index)[0]).is_none();
            if may_miss && !mending.scopes.varies(chain[0]) {
                mending.notes.undefined_at_zero += 1;
            }
        }
        match (overrun, &select.kind) {
            (Overrun::Spills(Some(bounds)), ExprKind::Index(_)) => {
                let is_safe = !varies || is_in_range_at_zero(index, bounds);
                mending.notes.undefined_at_zero += usize::from(!is_safe);
                guards.extend(guard(mending, index, bounds));
            }
            (Overrun::Spills(_), _) if varies => {
                mending.refuse(select.span, "this select when it is out of range");
            }
            _ => {}
        }
    }
    guards
}

fn is_in_range_at_zero(index: &Expr, bounds: &Dimension) -> bool {
    let has_zero = match bounds {
        Dimension::Range(left, right) => tree::is_zero(left) || tree::is_zero(right),
        Dimension::Size(_) | Dimension::Dynamic(_) => true,
    };
    has_zero && tree::plain_name(tree::chain(index)[0]).is_some()
}

fn guard(mending: &mut Mending, index: &Expr, bounds: &Dimension) -> Option<Guard> {
    let integer = |bound: &Expr| format!("$signed(({}) + 0)", mending.draft.text(bound.span));
    let (lowest, highest) = match bounds {
        Dimension::Range(left, right) => {
            let (left, right) = (integer(left), integer(right));
            let pick = |first, second| format!("({left} < {right} ? {first} : {second})");
            (pick(&left, &right), pick(&right, &left))
        }
        Dimension::Size(size) => ("0".to_owned(), format!("({} - 1)", integer(size))),
        Dimension::Dynamic(_) => return None,
    };
    let text = mending.draft.text(index.span);
    if text.len() > LONGEST_INDEX || text.contains("$any") {
        mending.refuse(index.span, "this index when it is out of range");
        return None;
    }
    // The index at its own width, as a signed number.
    let value = format!("$signed({{({text}) < 1'sb0, {text}}})");
    if !matches!(index.kind, ExprKind::Name(_) | ExprKind::Number(_)) {
        // With several dimensions, Yosys would work it out at the width of an address.
        mending.draft.replace(index.span, &value);
    }
    Some(Guard {
        span: index.span,
        test: format!("{value} >= {lowest} && {value} <= {highest}"),
        lowest,
    })
}
