//! The digits `x` and `z` in what `case` and `===` compare. No signal is ever equal to one, but
//! Yosys takes it for a wildcard or for any value.

use super::mending::Mending;
use super::suspects::Suspects;
use crate::aig::Signedness;
use crate::verilog::syntax::ast::{BinaryOp, Case, Choice, Digit, Expr, ExprKind, Matching};

const BOTH: &[Digit] = &[Digit::X, Digit::Z];

/// Only once its subject and its labels have been mended.
pub fn case(mending: &mut Mending, case: &Case) {
    let subject = &case.subject;
    mending.notes.suspects.forbid(subject, BOTH);
    let unmatched = match case.matching {
        Matching::Exact => BOTH,
        Matching::Casez => &[Digit::X],
        Matching::Casex | Matching::Inside => return,
    };
    let labels = case.arms.iter().flat_map(|(labels, _)| labels);
    for label in labels.flat_map(Choice::exprs) {
        if !Suspects::is_literal_with(label, unmatched) || !mending.scopes.varies(subject) {
            mending.notes.suspects.forbid(label, unmatched);
            continue;
        }
        // It differs from the subject, and has the width and the sign of the label.
        let zero = match &label.kind {
            ExprKind::Number(number) if number.signedness == Signedness::Signed => {
                format!("{}'sb0", number.digits.len())
            }
            ExprKind::Number(number) => format!("{}'b0", number.digits.len()),
            _ => "1'b0".to_owned(),
        };
        let other = format!("~({}) ^ {zero}", mending.draft.text(subject.span));
        mending.draft.replace(label.span, &other);
    }
}

/// For any expression, once its operands have been mended.
pub fn comparison(mending: &mut Mending, whole: &Expr) {
    let ExprKind::Binary(operator, sides) = &whole.kind else {
        return;
    };
    let [left, right] = &**sides;
    let if_unequal = match operator {
        BinaryOp::Identical => "1'b0",
        BinaryOp::NotIdentical => "1'b1",
        BinaryOp::Matches | BinaryOp::NotMatches => {
            return mending.notes.suspects.forbid(left, BOTH);
        }
        _ => return,
    };
    if !mending.scopes.varies(whole) {
        return;
    }
    for side in [left, right] {
        if Suspects::is_literal_with(side, BOTH) {
            mending.draft.replace(whole.span, if_unequal);
        } else {
            mending.notes.suspects.forbid(side, BOTH);
        }
    }
}
