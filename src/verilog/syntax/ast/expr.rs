//! Expressions and types, which hold each other.

use super::name::Name;
use super::operator::{BinaryOp, Fixity, SliceKind, StreamOrder, UnaryOp};
use super::temporal::{Abort, Connective, Modality, Repetition};
use crate::aig::Signedness;
use crate::property::Strength;
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

/// Parentheses and attributes leave no trace, and of `min:typical:max` only the middle stays.
#[derive(Clone, Debug)]
pub enum ExprKind {
    Number(Number),
    /// `'0`, `'1`, `'x` or `'z`.
    Fill(Digit),
    Real(f64),
    /// With its escapes replaced.
    String(Vec<u8>),
    /// `$`, as an open end of a range.
    Dollar,
    /// `$root` is one too.
    Name(Name),
    /// `package::name`, where the package may be `$unit`.
    Scoped(Box<[Name; 2]>),
    Member(Box<Expr>, Name),
    /// The base and the index.
    Index(Box<[Expr; 2]>),
    /// The base, and what stands on each side of the colon.
    Slice(SliceKind, Box<[Expr; 3]>),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<[Expr; 2]>),
    Conditional(Box<[Expr; 3]>),
    Inside(Box<Expr>, Vec<Choice>),
    Concatenation(Vec<Expr>),
    /// The count and the parts.
    Replication(Box<Expr>, Vec<Expr>),
    /// The size of a slice is a number or a type.
    Stream(StreamOrder, Option<Box<Expr>>, Vec<Expr>),
    /// `'{…}`, with the type that stands before it.
    Pattern(Option<Box<Expr>>, Pattern),
    /// The target, which is a type or a width, and the operand.
    Cast(Box<[Expr; 2]>),
    /// `signed'(…)` or `unsigned'(…)`.
    SignCast(Signedness, Box<Expr>),
    /// `const'(…)`
    ConstCast(Box<Expr>),
    /// Of a function, a task, a `let` or a method. Without parentheses a call is a plain name.
    Call(Box<Expr>, Vec<Argument>),
    /// With or without parentheses. The name has its `$`.
    System(Name, Vec<Argument>),
    /// `target = value` or `target += value`, in parentheses or as a statement.
    Assignment(Option<BinaryOp>, Box<[Expr; 2]>),
    /// `++` with `Add`, or `--` with `Subtract`.
    Step(BinaryOp, Fixity, Box<Expr>),
    /// A type that starts with a keyword, where a value could stand too: `$bits(logic [3:0])`.
    Type(Box<DataType>),
    /// An operator of sequences or properties.
    Temporal(Box<Temporal>),
    /// `posedge clock` or `@(…)`, as an argument.
    Events(Vec<Event>),
    /// Such as `new`, `null` or `tagged`, in words for a message.
    Unmodelled(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Digit {
    Zero,
    One,
    X,
    /// `z` or `?`
    Z,
}

#[derive(Clone, Debug)]
pub struct Number {
    /// The least significant first, padded or cut to the number's width as clause 5.7.1 says.
    /// Without a size there are 32, or as many more as the value needs.
    pub digits: Vec<Digit>,
    pub signedness: Signedness,
    pub is_sized: bool,
}

/// A member of a set, or a label of a `case`.
#[derive(Clone, Debug)]
pub enum Choice {
    Value(Expr),
    /// `[low:high]`
    Range(Expr, Expr),
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Positional(Vec<Expr>),
    /// The count and the parts.
    Replicated(Box<Expr>, Vec<Expr>),
    /// A key is a field, an index or a type. `default` has none.
    Keyed(Vec<(Option<Expr>, Expr)>),
}

/// Of a call, or a parameter of an instance.
#[derive(Clone, Debug)]
pub struct Argument {
    pub name: Option<Name>,
    /// There is none in `f(, 1)` and `.name()`. But `f()` has no argument at all.
    pub value: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct DataType {
    pub base: BaseType,
    pub signing: Option<Signedness>,
    /// Outermost first.
    pub packed: Vec<Dimension>,
    /// For an implicit type with no text, that of a token beside it.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum BaseType {
    /// At most a sign and dimensions.
    Implicit,
    Keyword(TypeKeyword),
    /// A name, `package::name`, or a dotted name that leads into an interface. For a port it may
    /// also be an interface, or `interface_name.modport`.
    Named(Box<Expr>),
    Aggregate(Aggregate),
    Enum(Enum),
    /// `type(…)`
    TypeOf(Box<Expr>),
    /// The port `interface name` or `interface.modport name`.
    AnyInterface(Option<Name>),
    /// Such as `event`, `chandle` or a virtual interface, in words for a message.
    Unmodelled(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeKeyword {
    Bit,
    /// Or `reg`.
    Logic,
    Byte,
    Shortint,
    Int,
    Longint,
    Integer,
    Time,
    /// Or `realtime`. A `shortreal` is `Unmodelled`.
    Real,
    String,
    Void,
    /// Of an argument of a `let` or a checker. A `sequence` or a `property` is one too.
    Untyped,
}

/// A struct or a union. Its sign is the [`DataType`]'s. A tagged union is `Unmodelled`.
#[derive(Clone, Debug)]
pub struct Aggregate {
    pub is_union: bool,
    pub is_packed: bool,
    pub fields: Vec<(DataType, Vec<Declarator>)>,
}

#[derive(Clone, Debug)]
pub struct Enum {
    pub base: Option<Box<DataType>>,
    /// A member's dimension makes several: `S[3]` is `S0`, `S1` and `S2`.
    pub members: Vec<Declarator>,
}

#[derive(Clone, Debug)]
pub enum Dimension {
    /// `[left:right]`
    Range(Expr, Expr),
    /// `[size]`. It may turn out to name a type, which makes an associative array.
    Size(Expr),
    /// `[]`, `[$]`, `[$:n]` or `[*]`.
    Dynamic(Span),
}

/// `name [0:3] = value`
#[derive(Clone, Debug)]
pub struct Declarator {
    pub name: Name,
    /// Outermost first.
    pub unpacked: Vec<Dimension>,
    pub value: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Event {
    pub change: Change,
    pub signal: Expr,
    /// After `iff`.
    pub condition: Option<Expr>,
}

impl Event {
    pub fn any_change(signal: Expr) -> Event {
        Event {
            change: Change::Any,
            signal,
            condition: None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Any,
    Rise,
    Fall,
    /// `edge`
    RiseOrFall,
}

/// Only the meaning of a name tells a Boolean from a sequence, or a sequence from a property. So
/// any operator takes any of them, until the elaborator objects.
#[derive(Clone, Debug)]
pub enum Temporal {
    /// `left ##count right`. There may be nothing on the left.
    Delay(Option<Expr>, Count, Expr),
    Repeat(Expr, Repetition, Count),
    /// `(sequence, v = x, v++)`
    MatchItems(Expr, Vec<Expr>),
    FirstMatch(Expr),
    Infix(Connective, Expr, Expr),
    Not(Expr),
    /// `strong(…)` or `weak(…)`.
    WithStrength(Strength, Expr),
    /// The strong forms begin with `s_`.
    Prefix(Modality, Strength, Option<Count>, Expr),
    If(Expr, Expr, Option<Expr>),
    /// The subject, the arms and the default.
    Case(Expr, Vec<(Vec<Choice>, Expr)>, Option<Expr>),
    /// The condition and the operand.
    Abort(Abort, Expr, Expr),
    /// `@(…) operand`
    Clocked(Vec<Event>, Expr),
}

#[derive(Clone, Debug)]
pub enum Count {
    Exactly(Expr),
    /// The upper end may be, or may name, `$`.
    Range(Expr, Expr),
    /// `[*]`
    Any,
    /// `[+]`
    Some,
}
