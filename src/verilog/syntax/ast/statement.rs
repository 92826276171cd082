//! Procedural statements, and the declarations that may stand among them.

use super::expr::{Choice, DataType, Declarator, Event, Expr};
use super::instance::Instances;
use super::name::{Name, Skipped};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

/// A label before anything but an assertion makes a named block around it, or names its block.
#[derive(Clone, Debug)]
pub enum StatementKind {
    Empty,
    Block(Block),
    /// A blocking assignment, a step, or a call with or without parentheses. `void'(f())` is `f()`.
    Expression(Expr),
    /// The target and the value.
    NonBlocking(Box<[Expr; 2]>),
    /// One of the two above, with a delay after its operator: `q <= #1 d;`.
    Delayed(Box<Statement>),
    If(If),
    Case(Box<Case>),
    For(Box<For>),
    Foreach(Box<Foreach>),
    While(Expr, Box<Statement>),
    DoWhile(Box<Statement>, Expr),
    Repeat(Expr, Box<Statement>),
    Forever(Box<Statement>),
    Break,
    Continue,
    Return(Option<Expr>),
    Disable(Expr),
    Assertion(Box<Assertion>),
    Checkers(Box<Instances>),
    /// `@(…) statement`
    OnEvent(Trigger, Box<Statement>),
    /// `#1 statement`, `##1 statement` or `wait (…) statement`. An assignment with an event after
    /// its operator is `Wait::Other` around the plain assignment.
    After(Wait, Box<Statement>),
    /// `force`, `release`, or the procedural `assign` or `deassign`, with its target.
    Force(Expr),
    /// Such as `fork`, `->` or `randcase`.
    Skipped(Box<Skipped>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    /// `#…`
    Delay(Length),
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    /// `#0`, `#1`, `#1step`, `#1ps` or `#1fs`, with which a process lets the nets settle.
    Least,
    Other,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub name: Option<Name>,
    pub declarations: Vec<Declaration>,
    pub statements: Vec<Statement>,
}

/// What `unique`, `unique0`, `priority`, `parallel_case` and `full_case` say of the arms, as
/// keywords, attributes or comments.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Claims {
    pub at_most_one: bool,
    pub at_least_one: bool,
}

/// With all its `else if`s.
#[derive(Clone, Debug)]
pub struct If {
    pub claims: Claims,
    pub arms: Vec<(Expr, Statement)>,
    pub otherwise: Option<Box<Statement>>,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub claims: Claims,
    pub matching: Matching,
    pub subject: Expr,
    pub arms: Vec<(Vec<Choice>, Statement)>,
    pub default: Option<Statement>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Matching {
    Exact,
    Casez,
    Casex,
    Inside,
}

#[derive(Clone, Debug)]
pub struct For {
    /// Each has its initial value.
    pub counters: Vec<Variables>,
    pub starts: Vec<Expr>,
    pub condition: Option<Expr>,
    pub steps: Vec<Expr>,
    pub body: Statement,
}

#[derive(Clone, Debug)]
pub struct Foreach {
    pub array: Expr,
    /// One for each dimension from the outermost, unless that is skipped.
    pub counters: Vec<Option<Name>>,
    pub body: Statement,
}

#[derive(Clone, Debug)]
pub enum Trigger {
    /// `@*`
    Implicit,
    Events(Vec<Event>),
}

#[derive(Clone, Debug)]
pub struct Assertion {
    pub label: Option<Name>,
    pub keyword: AssertionKeyword,
    pub claim: Claim,
    /// The statements of its action block, whether they run on a pass or on a failure.
    pub actions: Vec<Statement>,
    /// From the label or the keyword to the closing parenthesis.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AssertionKeyword {
    Assert,
    Assume,
    Restrict,
    Cover,
}

#[derive(Clone, Debug)]
pub enum Claim {
    /// Or deferred, by `#0` or `final`.
    Immediate(Expr),
    Property(Expr),
    /// Of a `cover`.
    Sequence(Expr),
    /// The text of an `expect` is dropped.
    Expect,
}

#[derive(Clone, Debug)]
pub enum Declaration {
    Variables(Variables),
    Parameters(Parameters),
    /// `typedef`. A forward one is dropped.
    Type(DataType, Declarator),
    Import(Import),
    Let(Box<Let>),
}

/// Variables, nets, ports or the arguments of a function. Strengths and delays are dropped.
///
/// A port in a header has the direction, kind and type that it inherits from the one before it.
#[derive(Clone, Debug)]
pub struct Variables {
    pub attributes: Vec<Attribute>,
    /// The first port of a header has none if it names none, and nor have those that inherit that.
    /// An argument of a function, a task or a checker always has one.
    pub direction: Option<Direction>,
    pub storage: Storage,
    pub lifetime: Option<Lifetime>,
    pub is_const: bool,
    pub is_rand: bool,
    pub ty: DataType,
    pub declarators: Vec<Declarator>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
    Inout,
    Ref,
}

/// The keyword before the type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Unsaid,
    Var,
    Net(NetKind),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NetKind {
    /// Or `tri`, or `uwire`.
    Wire,
    /// Or `triand`.
    Wand,
    /// Or `trior`.
    Wor,
    Tri0,
    Tri1,
    Supply0,
    Supply1,
    Trireg,
}

impl NetKind {
    pub fn named(keyword: &str) -> Option<NetKind> {
        Some(match keyword {
            "wire" | "tri" | "uwire" => NetKind::Wire,
            "wand" | "triand" => NetKind::Wand,
            "wor" | "trior" => NetKind::Wor,
            "tri0" => NetKind::Tri0,
            "tri1" => NetKind::Tri1,
            "supply0" => NetKind::Supply0,
            "supply1" => NetKind::Supply1,
            "trireg" => NetKind::Trireg,
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lifetime {
    Static,
    Automatic,
}

/// `(* name = value *)`
#[derive(Clone, Debug)]
pub struct Attribute {
    pub name: Name,
    pub value: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Parameters {
    /// Whether it is a `parameter` in a unit's header or, even after a `#(…)`, in its body.
    /// A `localparam`, a `specparam` and all in blocks and packages cannot be overridden.
    pub is_overridable: bool,
    /// There is none for `parameter type`, whose values are types.
    pub ty: Option<DataType>,
    pub declarators: Vec<Declarator>,
}

/// `import package::name` or `import package::*`.
#[derive(Clone, Debug)]
pub struct Import {
    pub package: Name,
    pub name: Option<Name>,
}

#[derive(Clone, Debug)]
pub struct Let {
    pub name: Name,
    /// One that names no type is `Untyped`.
    pub arguments: Vec<Variables>,
    pub value: Expr,
}
