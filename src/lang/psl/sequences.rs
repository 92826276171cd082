//! The operators of sequences.

use super::context::{Context, Look, Moment};
use super::shape::end_of;
use crate::lang::syntax::ast::{Expr, ExprKind, RepeatKind, Repetition, SereOp};
use crate::property::{Automaton, Sere, Times};
use crate::source::{Diagnostic, Fallible, Span};

pub fn lower_sequence(expr: &Expr, context: &mut dyn Context) -> Fallible<Automaton> {
    let sere = sere(expr, Moment::FirstCycle, context)?;
    context.at(expr.span).automaton(&sere)
}

pub fn sere(expr: &Expr, start: Moment, context: &mut dyn Context) -> Fallible<Sere> {
    match &expr.kind {
        _ if !expr.is_temporal() => Ok(Sere::cycle(context.checked_term(expr, Look::at(start))?)),
        ExprKind::Sequence(inner) => sere(inner, start, context),
        ExprKind::Join(op, _) => join(*op, expr.children(), start, context),
        ExprKind::Binary(_, rest) if let Some(op) = rest[0].0.between_sequences() => {
            join(op, expr.children(), start, context)
        }
        ExprKind::Repeat(body, repetition) => {
            repeat(body.as_deref(), repetition, expr.span, context)
        }
        ExprKind::Somewhere(_) => Err(somewhere_is_no_sequence(expr.span)),
        _ => Err(Diagnostic::at(
            expr.span,
            "a sequence or a Boolean is needed here, and this is a property",
        )),
    }
}

fn join(
    op: SereOp,
    operands: Vec<&Expr>,
    mut start: Moment,
    context: &mut dyn Context,
) -> Fallible<Sere> {
    if op == SereOp::Within {
        start = Moment::AnyCycle;
    }
    let mut parts = vec![];
    for operand in operands {
        parts.push(sere(operand, start, context)?);
        match op {
            SereOp::Concat => start = Moment::AnyCycle,
            SereOp::Fuse => start = end_of(operand, start),
            SereOp::Either | SereOp::Intersect | SereOp::Both | SereOp::Within => {}
        }
    }
    Ok(match op {
        SereOp::Concat => Sere::Concat(parts),
        SereOp::Fuse => Sere::Fuse(parts),
        SereOp::Either => Sere::Either(parts),
        SereOp::Intersect => Sere::Intersect(parts),
        SereOp::Both => Sere::Both(parts),
        SereOp::Within => parts
            .into_iter()
            .reduce(Sere::within)
            .expect("an operator has operands"),
    })
}

fn repeat(
    body: Option<&Expr>,
    repetition: &Repetition,
    span: Span,
    context: &mut dyn Context,
) -> Fallible<Sere> {
    let times = match (&repetition.count, repetition.kind) {
        (Some(count), _) => context.times(count)?,
        (None, RepeatKind::Plus) => Times::at_least(1),
        (None, RepeatKind::Goto) => Times::exactly(1),
        (None, _) => Times::at_least(0),
    };
    match (repetition.kind, body) {
        (RepeatKind::Consecutive | RepeatKind::Plus, None) => Ok(Sere::any_cycle().repeated(times)),
        (RepeatKind::Consecutive | RepeatKind::Plus, Some(body)) => {
            Ok(sere(body, Moment::AnyCycle, context)?.repeated(times))
        }
        (RepeatKind::Goto, Some(event)) if !event.is_temporal() => {
            Ok(Sere::goto(context.checked_term(event, Look::LATER)?, times))
        }
        (RepeatKind::Scattered, Some(event)) if !event.is_temporal() => Ok(Sere::scattered(
            context.checked_term(event, Look::LATER)?,
            times,
        )),
        _ => Err(Diagnostic::at(
            span,
            "`[=…]` and `[->…]` count the cycles in which a Boolean holds, so they need one",
        )),
    }
}

pub fn somewhere_is_no_sequence(span: Span) -> Diagnostic {
    Diagnostic::at(
        span,
        "a block with `&&` at its top asks for several matches, so it is no sequence",
    )
    .help("use it with `@guarantee_sere_invariant`, or give each side a block of its own")
}
