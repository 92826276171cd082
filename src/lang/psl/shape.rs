//! What the shape of a formula tells, before any of its Booleans is evaluated.

use super::context::Moment;
use crate::lang::syntax::ast::{Expr, ExprKind, Overlap, SereOp, TemporalOp};

/// Whether it is a Boolean or a sequence, and no property.
pub fn is_sequence(expr: &Expr) -> bool {
    match &expr.kind {
        _ if !expr.is_temporal() => true,
        ExprKind::Sequence(_) | ExprKind::Join(..) | ExprKind::Repeat(..) => true,
        ExprKind::Binary(_, rest) => {
            rest[0].0.between_sequences().is_some() && expr.children().into_iter().all(is_sequence)
        }
        _ => false,
    }
}

/// Whether every attempt ends in the cycle in which it begins.
pub fn takes_no_time(expr: &Expr) -> bool {
    match &expr.kind {
        _ if !expr.is_temporal() => true,
        ExprKind::Join(SereOp::Concat, _) => false,
        ExprKind::Join(..)
        | ExprKind::Sequence(_)
        | ExprKind::Strong(_)
        | ExprKind::Unary(..)
        | ExprKind::Binary(..)
        | ExprKind::Temporal(TemporalOp::Abort | TemporalOp::Implication(Overlap::Inclusive), _) => {
            expr.children().into_iter().all(takes_no_time)
        }
        _ => false,
    }
}

/// When `expr`, which starts at `start`, is in its last cycle.
pub fn end_of(expr: &Expr, start: Moment) -> Moment {
    if start == Moment::FirstCycle && takes_no_time(expr) {
        Moment::FirstCycle
    } else {
        Moment::AnyCycle
    }
}
