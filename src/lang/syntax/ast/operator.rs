//! The operators, and how tightly they bind.

use crate::property::{Overlap, Strength};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Not,
    Complement,
    Negate,
    Plus,
    Parity,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TemporalOp {
    Abort,
    Until(Strength, Overlap),
    Before(Strength, Overlap),
    /// `|->` is inclusive, `|=>` exclusive.
    Implication(Overlap),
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RepeatKind {
    Consecutive,
    Plus,
    Scattered,
    Goto,
}

/// Which way a part-select goes from its place: `+:` or `-:`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
}

/// From loosest to tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Concat,
    Fuse,
    Either,
    Intersect,
    Within,
    Invariance,
    Implication,
    SuffixImplication,
    Bounding,
    Occurrence,
    Abort,
    Repetition,
    Conditional,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Comparison,
    Shift,
    Sum,
    Product,
    Unary,
}

impl BinaryOp {
    pub fn precedence(self) -> Precedence {
        use BinaryOp::*;
        match self {
            Multiply | Divide | Remainder => Precedence::Product,
            Add | Subtract => Precedence::Sum,
            ShiftLeft | ShiftRight => Precedence::Shift,
            Less | LessOrEqual | Greater | GreaterOrEqual => Precedence::Comparison,
            Equal | NotEqual => Precedence::Equality,
            BitAnd => Precedence::BitAnd,
            BitXor => Precedence::BitXor,
            BitOr => Precedence::BitOr,
            And => Precedence::And,
            Or => Precedence::Or,
            Implies | Iff => Precedence::Implication,
        }
    }

    pub fn groups_right(self) -> bool {
        self.precedence().groups_right()
    }

    /// What the operator means between sequences.
    pub fn between_sequences(self) -> Option<SereOp> {
        match self {
            BinaryOp::BitOr => Some(SereOp::Either),
            BinaryOp::And => Some(SereOp::Intersect),
            BinaryOp::BitAnd => Some(SereOp::Both),
            _ => None,
        }
    }
}

impl Precedence {
    pub fn groups_right(self) -> bool {
        use Precedence::*;
        matches!(
            self,
            Implication | SuffixImplication | Bounding | Conditional
        )
    }
}
