//! The operators of clause 11.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Plus,
    Minus,
    /// `~`
    Complement,
    /// `!`
    Not,
    And,
    Nand,
    Or,
    Nor,
    Xor,
    Xnor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    And,
    Or,
    Xor,
    Xnor,
    /// `<<` and `<<<`
    ShiftLeft,
    /// `>>`
    ShiftRight,
    /// `>>>`
    ShiftRightArithmetic,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    Unequal,
    /// `===`
    Identical,
    /// `!==`
    NotIdentical,
    /// `==?`
    Matches,
    /// `!=?`
    NotMatches,
    LogicalAnd,
    LogicalOr,
    /// `->`
    Implies,
    /// `<->`
    Equivalent,
}

/// Whether `++` or `--` stands before its operand, and so gives the new value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    Prefix,
    Postfix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SliceKind {
    /// `[left:right]`
    Range,
    /// `[start +: width]`
    Up,
    /// `[start -: width]`
    Down,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StreamOrder {
    /// `{>>{…}}`
    Forward,
    /// `{<<{…}}`
    Reversed,
}
