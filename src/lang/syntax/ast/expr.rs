//! Expressions: values, sequences and properties alike.

use num_bigint::BigInt;

use super::{Name, ScalarSpec, Strength, Text, deeper};
use crate::source::{Fallible, Span};

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    depth: usize,
    is_temporal: bool,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Number(BigInt),
    Bool(bool),
    Name(Text, Scope),
    Unary(UnaryOp, Box<Expr>),
    Cast(ScalarSpec, Box<Expr>),
    /// Operators of one precedence, applied from the left.
    Binary(Box<Expr>, Vec<(BinaryOp, Expr)>),
    Conditional(Box<[Expr; 3]>),
    Index(Box<[Expr; 2]>),
    /// The value, its highest bit and its lowest.
    Slice(Box<[Expr; 3]>),
    Call(Name, Vec<Expr>),
    /// An array's `{…}` initialiser.
    List(Vec<Expr>),

    /// What stood in braces. How it groups depends on which names are sequences, so name
    /// resolution turns it into a [`ExprKind::Sequence`].
    Braces(Vec<Piece>),
    Sequence(Box<Expr>),
    Join(SereOp, Vec<Expr>),
    Repeat(Option<Box<Expr>>, Box<Repetition>),
    Strong(Box<Expr>),
    Prefixed(Box<Temporal>, Box<Expr>),
    Temporal(TemporalOp, Box<[Expr; 2]>),
    /// The top of a `@sere` block: each part matches somewhere.
    Somewhere(Vec<Expr>),
}

/// Where a name is looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Innermost,
    /// It was written in a top-level definition, so no local at the place of use hides it.
    Global,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Not,
    Complement,
    Negate,
    Plus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    BitAnd,
    BitXor,
    BitOr,
    And,
    Or,
    Implies,
    Iff,
}

/// The operators between sequences, from loosest to tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SereOp {
    Concat,
    Fuse,
    Either,
    /// `&&`: both match the same stretch.
    Intersect,
    /// `&`: both start together, and the longer one ends the match.
    Both,
    Within,
}

/// Whether an operator's left side must also hold in the cycle of its right side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overlap {
    Exclusive,
    Inclusive,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TemporalOp {
    Abort,
    Until(Strength, Overlap),
    Before(Strength, Overlap),
    /// `|->` is inclusive, `|=>` exclusive.
    Implication(Overlap),
}

#[derive(Clone, Debug)]
pub enum Temporal {
    Always,
    Never,
    Eventually,
    Next {
        form: NextForm,
        event: Option<Box<Expr>>,
        count: Option<Box<Count>>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NextForm {
    pub window: Window,
    pub strength: Strength,
}

/// The suffix of a `next` operator: none, `_a` or `_e`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Window {
    One,
    All,
    Any,
}

#[derive(Clone, Debug)]
pub struct Repetition {
    pub kind: RepeatKind,
    pub count: Option<Count>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RepeatKind {
    Consecutive,
    Plus,
    Scattered,
    Goto,
}

#[derive(Clone, Debug)]
pub struct Count {
    pub low: Expr,
    pub high: Upper,
}

#[derive(Clone, Debug)]
pub enum Upper {
    Same,
    At(Expr),
    Unbounded,
}

/// One element of an expression that is not grouped yet.
#[derive(Clone, Debug)]
pub enum Piece {
    Operand(Expr),
    Prefix(Prefix, Span),
    Infix(Infix, Span),
    Repeat(Box<Repetition>, Span),
}

#[derive(Clone, Debug)]
pub enum Prefix {
    Unary(UnaryOp),
    Cast(ScalarSpec),
    Temporal(Box<Temporal>),
}

#[derive(Clone, Debug)]
pub enum Infix {
    Binary(BinaryOp),
    /// `? value :`
    Conditional(Box<Expr>),
    Temporal(TemporalOp),
    Sere(SereOp),
}

impl Repetition {
    pub fn star() -> Repetition {
        Repetition {
            kind: RepeatKind::Consecutive,
            count: None,
        }
    }
}

impl Count {
    fn bounds(&mut self) -> impl Iterator<Item = &mut Expr> {
        let high = if let Upper::At(high) = &mut self.high {
            Some(high)
        } else {
            None
        };
        std::iter::once(&mut self.low).chain(high)
    }
}

impl Temporal {
    fn operands(&mut self) -> Vec<&mut Expr> {
        match self {
            Temporal::Next { event, count, .. } => event
                .as_deref_mut()
                .into_iter()
                .chain(count.iter_mut().flat_map(|count| count.bounds()))
                .collect(),
            _ => vec![],
        }
    }
}

impl ExprKind {
    pub fn children(&mut self) -> Vec<&mut Expr> {
        use ExprKind::*;
        match self {
            Number(_) | Bool(_) | Name(..) => vec![],
            Unary(_, inner) | Sequence(inner) | Strong(inner) => vec![inner],
            Cast(scalar, inner) => scalar.width().into_iter().chain([&mut **inner]).collect(),
            Binary(first, rest) => [&mut **first]
                .into_iter()
                .chain(rest.iter_mut().map(|(_, right)| right))
                .collect(),
            Conditional(parts) | Slice(parts) => parts.iter_mut().collect(),
            Index(parts) | Temporal(_, parts) => parts.iter_mut().collect(),
            Call(_, parts) | List(parts) | Join(_, parts) | Somewhere(parts) => {
                parts.iter_mut().collect()
            }
            Repeat(inner, repetition) => inner
                .as_deref_mut()
                .into_iter()
                .chain(repetition.count.iter_mut().flat_map(Count::bounds))
                .collect(),
            Prefixed(operator, inner) => operator
                .operands()
                .into_iter()
                .chain([&mut **inner])
                .collect(),
            Braces(pieces) => pieces.iter_mut().flat_map(Piece::children).collect(),
        }
    }
}

impl Piece {
    fn children(&mut self) -> Vec<&mut Expr> {
        match self {
            Piece::Operand(operand) => vec![operand],
            Piece::Prefix(Prefix::Cast(scalar), _) => scalar.width().into_iter().collect(),
            Piece::Prefix(Prefix::Temporal(operator), _) => operator.operands(),
            Piece::Infix(Infix::Conditional(value), _) => vec![value],
            Piece::Repeat(repetition, _) => repetition
                .count
                .iter_mut()
                .flat_map(Count::bounds)
                .collect(),
            Piece::Prefix(..) | Piece::Infix(..) => vec![],
        }
    }
}

impl Expr {
    pub fn new(mut kind: ExprKind, span: Span) -> Fallible<Expr> {
        use ExprKind::*;
        let fold = |(depth, any): (usize, bool), child: &mut Expr| {
            (depth.max(child.depth), any || child.is_temporal)
        };
        let (depth, has_temporal_child) = kind.children().into_iter().fold((0, false), fold);
        let is_temporal = match kind {
            Number(_) | Bool(_) | Name(..) | Call(..) => false,
            Unary(..) | Cast(..) | Binary(..) | Conditional(_) | Index(_) | Slice(_) | List(_) => {
                has_temporal_child
            }
            _ => true,
        };
        Ok(Expr {
            kind,
            span,
            depth: deeper(depth, span)?,
            is_temporal,
        })
    }

    pub fn one(span: Span) -> Expr {
        Expr {
            kind: ExprKind::Number(1.into()),
            span,
            depth: 1,
            is_temporal: false,
        }
    }

    pub fn name(name: &Name) -> Expr {
        Expr {
            kind: ExprKind::Name(name.text.clone(), Scope::Global),
            ..Expr::one(name.span)
        }
    }

    /// Whether it is a sequence or a property, and not a value. Final once names are resolved.
    pub fn is_temporal(&self) -> bool {
        self.is_temporal
    }

    pub fn spanning(self, span: Span) -> Expr {
        Expr { span, ..self }
    }

    /// Accounts for one more operand of a flat chain, without looking at the others again.
    fn admit(&mut self, operand: &Expr) -> Fallible<()> {
        self.span = self.span.to(operand.span);
        self.depth = self.depth.max(deeper(operand.depth, operand.span)?);
        self.is_temporal |= operand.is_temporal;
        Ok(())
    }

    pub fn binary(op: BinaryOp, mut left: Expr, right: Expr) -> Fallible<Expr> {
        let continues =
            |last: BinaryOp| last.precedence() == op.precedence() && !last.groups_right();
        if !matches!(&left.kind, ExprKind::Binary(_, rest) if rest.first().is_some_and(|&(last, _)| continues(last)))
        {
            let span = left.span;
            left = Expr::new(ExprKind::Binary(Box::new(left), vec![]), span)?;
        }
        left.admit(&right)?;
        if let ExprKind::Binary(_, rest) = &mut left.kind {
            rest.push((op, right));
        }
        Ok(left)
    }

    pub fn join(op: SereOp, mut left: Expr, right: Expr) -> Fallible<Expr> {
        if !matches!(left.kind, ExprKind::Join(same, _) if same == op) {
            let span = left.span;
            left = Expr::new(ExprKind::Join(op, vec![left]), span)?;
        }
        left.admit(&right)?;
        if let ExprKind::Join(_, parts) = &mut left.kind {
            parts.push(right);
        }
        Ok(left)
    }
}
