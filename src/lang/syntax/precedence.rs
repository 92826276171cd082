//! Groups a flat chain of operands and operators into a tree, without recursion.
//!
//! A prefix operator takes all that follows it up to a looser operator. That is why `b || next p`
//! needs no parentheses, which a grammar with one rule for each level cannot express.

use super::ast::{Expr, ExprKind, Infix, Piece, Precedence, Prefix, SereOp, Temporal, TemporalOp};
use crate::source::{Diagnostic, Fallible, Span};

impl Infix {
    fn precedence(&self) -> Precedence {
        match self {
            Infix::Binary(op) => op.precedence(),
            Infix::Conditional(_) => Precedence::Conditional,
            Infix::Temporal(TemporalOp::Abort) => Precedence::Abort,
            Infix::Temporal(TemporalOp::Until(..) | TemporalOp::Before(..)) => Precedence::Bounding,
            Infix::Temporal(TemporalOp::Implication(_)) => Precedence::SuffixImplication,
            Infix::Sere(SereOp::Concat) => Precedence::Concat,
            Infix::Sere(SereOp::Fuse) => Precedence::Fuse,
            Infix::Sere(SereOp::Either) => Precedence::Either,
            Infix::Sere(SereOp::Intersect | SereOp::Both) => Precedence::Intersect,
            Infix::Sere(SereOp::Within) => Precedence::Within,
        }
    }
}

/// An operator that still lacks its right operand.
enum Waiting {
    Prefix(Prefix, Span),
    Infix(Expr, Infix),
}

impl Waiting {
    fn precedence(&self) -> Precedence {
        match self {
            Waiting::Infix(_, op) => op.precedence(),
            Waiting::Prefix(Prefix::Unary(_) | Prefix::Cast(_), _) => Precedence::Unary,
            Waiting::Prefix(Prefix::Temporal(op), _) => match **op {
                Temporal::Always | Temporal::Never => Precedence::Invariance,
                Temporal::Eventually | Temporal::Next { .. } => Precedence::Occurrence,
            },
        }
    }

    fn apply(self, right: Expr) -> Fallible<Expr> {
        let (end, right) = (right.span, Box::new(right));
        let (start, kind) = match self {
            Waiting::Prefix(Prefix::Unary(op), span) => (span, ExprKind::Unary(op, right)),
            Waiting::Prefix(Prefix::Cast(ty), span) => (span, ExprKind::Cast(ty, right)),
            Waiting::Prefix(Prefix::Temporal(op), span) => (span, ExprKind::Prefixed(op, right)),
            Waiting::Infix(left, Infix::Binary(op)) => return Expr::binary(op, left, *right),
            Waiting::Infix(left, Infix::Sere(op)) => return Expr::join(op, left, *right),
            Waiting::Infix(left, Infix::Temporal(op)) => {
                (left.span, ExprKind::Temporal(op, Box::new([left, *right])))
            }
            Waiting::Infix(left, Infix::Conditional(value)) => (
                left.span,
                ExprKind::Conditional(Box::new([left, *value, *right])),
            ),
        };
        Expr::new(kind, start.to(end))
    }
}

pub fn group(pieces: Vec<Piece>) -> Fallible<Expr> {
    group_with(pieces, Precedence::Repetition)
}

/// Groups what stood in braces: first whole Booleans, then repetition, then the sequence operators.
pub fn group_sequence(mut pieces: Vec<Piece>) -> Fallible<Expr> {
    let is_sequence = |piece: &Piece| match piece {
        Piece::Operand(operand) => operand.is_temporal(),
        piece => matches!(piece, Piece::Repeat(..)),
    };
    for position in 0..pieces.len() {
        let Piece::Infix(Infix::Binary(op), span) = pieces[position] else {
            continue;
        };
        if is_sequence(&pieces[position - 1]) || is_sequence(&pieces[position + 1]) {
            let help = "sequences are joined by `;`, `:`, `|`, `&`, `&&` and `within`";
            let op = op
                .between_sequences()
                .ok_or_else(|| Diagnostic::at(span, "this operator takes Booleans").help(help))?;
            pieces[position] = Piece::Infix(Infix::Sere(op), span);
        }
    }
    group_with(pieces, Precedence::Invariance)
}

/// A repetition applies to all that binds tighter than `repetition`.
fn group_with(pieces: Vec<Piece>, repetition: Precedence) -> Fallible<Expr> {
    let mut waiting: Vec<Waiting> = vec![];
    let mut operand: Option<Expr> = None;
    let close = |waiting: &mut Vec<Waiting>, operand: Option<Expr>, level: Precedence| {
        let mut operand = operand.expect("the grammar puts an operand here");
        let binds = |op: &mut Waiting| {
            op.precedence() > level || op.precedence() == level && !level.groups_right()
        };
        while let Some(op) = waiting.pop_if(binds) {
            operand = op.apply(operand)?;
        }
        Ok::<Expr, Diagnostic>(operand)
    };
    for piece in pieces {
        match piece {
            Piece::Operand(expr) => operand = Some(expr),
            Piece::Prefix(op, span) => waiting.push(Waiting::Prefix(op, span)),
            Piece::Infix(op, _) => {
                let left = close(&mut waiting, operand.take(), op.precedence())?;
                waiting.push(Waiting::Infix(left, op));
            }
            Piece::Repeat(count, span) => {
                let repeated = close(&mut waiting, operand.take(), repetition)?;
                let span = repeated.span.to(span);
                operand = Some(Expr::new(
                    ExprKind::Repeat(Some(Box::new(repeated)), count),
                    span,
                )?);
            }
        }
    }
    close(&mut waiting, operand, Precedence::Concat)
}
