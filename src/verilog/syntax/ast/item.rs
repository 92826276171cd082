//! Design units, and the items in them.

use super::expr::{DataType, Declarator, Dimension, Event, Expr};
use super::instance::Instances;
use super::name::{Name, Skipped};
use super::statement::{
    Assertion, Attribute, Block, Declaration, Direction, Import, Lifetime, NetKind, Statement,
    Variables,
};
use crate::source::{Diagnostic, Span};

/// All the files together.
#[derive(Clone, Debug, Default)]
pub struct Compilation {
    pub units: Vec<Unit>,
    /// What stands outside all units: declarations, functions, `bind`s and skipped text.
    pub items: Vec<Item>,
}

#[derive(Clone, Debug)]
pub struct Unit {
    pub kind: UnitKind,
    pub name: Name,
    pub attributes: Vec<Attribute>,
    pub lifetime: Option<Lifetime>,
    /// In the order of the header.
    pub ports: Vec<Port>,
    /// The header's imports, parameters and port declarations come first, as items. `generate`
    /// regions leave no trace. `specify`, `timeunit` and a `final` with no check are dropped.
    pub items: Vec<Item>,
    /// What `` `default_nettype `` is where it starts. There is none for `none`.
    pub default_net: Option<NetKind>,
    /// The units that it instantiates or binds, whether or not a generate condition leaves them
    /// out. A unit with mistakes has those that its tokens suggest.
    pub instantiates: Vec<Name>,
    /// Its syntax errors, which matter only if it is used. If it has any, its items are incomplete.
    pub mistakes: Vec<Diagnostic>,
    /// Whether it was found through `-y`, and so cannot be the top unasked.
    pub is_from_library: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnitKind {
    Module,
    Interface,
    Checker,
    Package,
    /// A program or a primitive. Its text was skipped, and its one mistake says that it is refused.
    Other,
}

/// A port of a header or of a modport.
#[derive(Clone, Debug)]
pub struct Port {
    /// There is none for an empty port, nor for a bare `a[3:0]` or `{a, b}`.
    pub name: Option<Name>,
    /// What it is inside: mostly just its name.
    pub inner: Option<Expr>,
}

#[derive(Clone, Debug)]
pub enum Item {
    Declaration(Declaration),
    /// `export package::name` or `export package::*`. For `export *::*` there is no import.
    Export(Option<Import>),
    Genvars(Vec<Name>),
    Subroutine(Box<Subroutine>),
    /// Each `target = value` of an `assign` is an item.
    Assign(Box<Assign>),
    /// The nets that `alias` joins.
    Alias(Vec<Expr>),
    Process(Box<Process>),
    /// Outside a process.
    Assertion(Box<Assertion>),
    Instances(Box<Instances>),
    Gate(Box<Gate>),
    /// Each `path = value` of a `defparam` is an item.
    Defparam(Box<Assign>),
    Bind(Box<Bind>),
    Modport(Modport),
    Generate(Box<Generate>),
    /// `$error(…);` and its kin, as an `ExprKind::System`.
    Message(Expr),
    Named(Box<Named>),
    Clocking(Box<Clocking>),
    /// `default clocking name;`
    DefaultClocking(Name),
    /// `default disable iff condition;`
    DefaultDisable(Expr),
    /// A module, an interface or a checker inside another unit or a package.
    Unit(Box<Unit>),
    Skipped(Box<Skipped>),
}

/// A function or a task. A task's result is `void`.
#[derive(Clone, Debug)]
pub struct Subroutine {
    pub name: Name,
    pub lifetime: Option<Lifetime>,
    pub result: DataType,
    /// From the header or from the body. An `input x;` that a later `integer x;` completes has
    /// that type, and the second declaration is dropped.
    pub arguments: Vec<Variables>,
    pub body: Block,
    /// Whether it is imported through the DPI. Its body is then empty.
    pub is_foreign: bool,
    /// Its syntax errors, which matter only if it is called.
    pub mistakes: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub struct Assign {
    pub target: Expr,
    pub value: Expr,
    /// Whether it names a strength other than `strong`.
    pub has_strength: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Process {
    pub kind: ProcessKind,
    pub body: Statement,
    /// Of its keyword.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProcessKind {
    Initial,
    /// Or `always_ff`.
    Always,
    /// `always_comb` or `always_latch`.
    Combinational,
}

/// One instance of a primitive such as `nand`, `bufif1`, `pullup` or `tran`.
#[derive(Clone, Debug)]
pub struct Gate {
    pub keyword: Name,
    pub dimensions: Vec<Dimension>,
    pub terminals: Vec<Expr>,
    /// Whether it names a strength other than `strong`.
    pub has_strength: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Bind {
    /// The name of a unit, or the path of an instance.
    pub target: Expr,
    /// The paths after the colon.
    pub only: Vec<Expr>,
    pub instances: Instances,
}

/// Its imported and exported functions and its clocking blocks are dropped.
#[derive(Clone, Debug)]
pub struct Modport {
    pub name: Name,
    pub ports: Vec<Port>,
}

#[derive(Clone, Debug)]
pub enum Generate {
    Loop(Box<GenerateLoop>),
    /// With all its `else if`s.
    If(Vec<(Expr, GenerateBlock)>, Option<GenerateBlock>),
    /// The subject, the arms and the default.
    Case(Expr, Vec<(Vec<Expr>, GenerateBlock)>, Option<GenerateBlock>),
    /// A bare `begin … end`.
    Block(GenerateBlock),
}

#[derive(Clone, Debug)]
pub struct GenerateLoop {
    pub counter: Name,
    pub start: Expr,
    pub condition: Expr,
    /// An assignment or a step.
    pub step: Expr,
    pub body: GenerateBlock,
}

#[derive(Clone, Debug)]
pub struct GenerateBlock {
    pub name: Option<Name>,
    pub has_begin: bool,
    pub items: Vec<Item>,
    /// Of its first token.
    pub span: Span,
}

/// The declaration of a sequence or a property.
#[derive(Clone, Debug)]
pub struct Named {
    pub level: Level,
    pub name: Name,
    pub formals: Vec<Formal>,
    pub locals: Vec<Variables>,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Sequence,
    Property,
}

/// An argument of a sequence or a property, with what it inherits from the one before it.
#[derive(Clone, Debug)]
pub struct Formal {
    /// Its direction, if it is `local`.
    pub local: Option<Direction>,
    /// There is none if it is untyped, a `sequence`, a `property` or an `event`.
    pub ty: Option<DataType>,
    pub declarator: Declarator,
}

#[derive(Clone, Debug)]
pub struct Clocking {
    pub role: ClockingRole,
    pub name: Option<Name>,
    pub events: Vec<Event>,
    /// Each with the value that it samples, if it is an input with no skew but `#1step`.
    pub signals: Vec<(Name, Option<Expr>)>,
    /// Its sequences, properties and `let`s.
    pub items: Vec<Item>,
    /// Of its first token.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClockingRole {
    Plain,
    Default,
    Global,
}
