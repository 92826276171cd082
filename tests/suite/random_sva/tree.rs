//! Assertions as trees, with one node for each operator that a user can write.

/// The position of a local variable's declaration in its directive. Each has two bits.
pub type Local = usize;
pub const LOCALS: usize = 3;

/// The least count, and the greatest if there is one.
pub type Range = (usize, Option<usize>);

/// An expression of two bits.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Value {
    Constant(u8),
    /// Two signals, the high bit first.
    Pair(usize, usize),
    Local(Local),
    Sum(Local, Box<Value>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sampling {
    Rose,
    Fell,
    Stable,
    Changed,
    Sampled,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Boolean {
    Constant(bool),
    /// A bit of the letter.
    Signal(usize),
    Not(Box<Boolean>),
    And(Box<Boolean>, Box<Boolean>),
    Or(Box<Boolean>, Box<Boolean>),
    Equal(Value, Value),
    Less(Value, Value),
    /// With a count and a gate.
    Past(Box<Boolean>, usize, Option<Box<Boolean>>),
    Function(Sampling, Box<Boolean>),
    Triggered(Box<Sequence>),
    /// Written as an argument of the declaration around it.
    Argument(Box<Boolean>),
}

impl Boolean {
    pub const TRUE: Boolean = Boolean::Constant(true);

    pub fn negated(self) -> Boolean {
        Boolean::Not(self.into())
    }

    pub fn and(self, other: Boolean) -> Boolean {
        Boolean::And(self.into(), other.into())
    }

    pub fn or(self, other: Boolean) -> Boolean {
        Boolean::Or(self.into(), other.into())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Combination {
    Or,
    And,
    Intersect,
    Within,
}

/// How the arguments of a declaration are written.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Passing {
    #[default]
    Untyped,
    Typed,
    ByName,
    ByDefault,
}

/// Has a part of a formula written as a named sequence or property.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Declaration {
    pub passing: Passing,
    /// With their initial values, which only those of a property have.
    pub locals: Vec<(Local, Option<Value>)>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Sequence {
    Boolean(Boolean),
    /// `##`, which may have no left side.
    Delay(Option<Box<Sequence>>, Range, Box<Sequence>),
    Repeat(Box<Sequence>, Range),
    Goto(Boolean, Range),
    Scattered(Boolean, Range),
    Combined(Combination, Box<Sequence>, Box<Sequence>),
    Throughout(Boolean, Box<Sequence>),
    FirstMatch(Box<Sequence>),
    Assign(Box<Sequence>, Vec<(Local, Value)>),
    Named(Declaration, Box<Sequence>),
    Argument(Box<Sequence>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Strength {
    Weak,
    Strong,
}

/// Whether the two sides of an operator share a cycle.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Overlap {
    Without,
    With,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quantifier {
    Every,
    Any,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    Implies,
    Iff,
    Until(Strength, Overlap),
    /// Only in PSL.
    Before(Strength, Overlap),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Abort {
    Accept,
    Reject,
    SyncAccept,
    SyncReject,
}

#[derive(Clone)]
pub enum Property {
    /// Without a strength, it has that of its directive.
    Sequence(Option<Strength>, Sequence),
    Not(Box<Property>),
    Joined(Connective, Box<Property>, Box<Property>),
    /// `|->` and `|=>` speak of every match, `#-#` and `#=#` of any.
    Suffix(Sequence, Quantifier, Overlap, Box<Property>),
    If(Boolean, Box<Property>, Option<Box<Property>>),
    Case(Value, Vec<(Vec<u8>, Property)>, Option<Box<Property>>),
    Next(Strength, usize, Box<Property>),
    /// `always` speaks of every cycle in the range, and `eventually` of any.
    Window(Quantifier, Strength, Range, Box<Property>),
    Abort(Abort, Boolean, Box<Property>),
    /// Only in PSL.
    Never(Box<Property>),
    /// Only in PSL.
    NextEvent(Quantifier, Strength, Boolean, (usize, usize), Box<Property>),
    Named(Declaration, Box<Property>),
    Argument(Box<Property>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Assert,
    Assume,
    Cover,
    CoverSequence,
}

/// In which ticks an attempt starts.
#[derive(Clone)]
pub enum Start {
    Always,
    Initial,
    /// In an `always` block, under this condition.
    Procedural(Boolean),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    Rising,
    Falling,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Clock {
    /// Where each cycle is an edge of the only clock, this is `None`.
    pub edge: Option<(Edge, usize)>,
    pub gate: Option<Boolean>,
}

#[derive(Clone)]
pub struct Directive {
    pub name: String,
    pub kind: Kind,
    pub start: Start,
    pub clock: Clock,
    pub disable: Option<Boolean>,
    /// Whether the clock and `disable iff` stand in a declaration, and not in the statement.
    pub is_declared: bool,
    pub property: Property,
    /// Whether its locals are spread over ten bits, too many for a monitor to try each value.
    pub has_wide_locals: bool,
    /// Whether it has a count of over 60.
    pub is_long: bool,
}

impl Sequence {
    /// Under whatever names.
    fn is_boolean(&self) -> bool {
        match self {
            Sequence::Named(_, inner) | Sequence::Argument(inner) => inner.is_boolean(),
            _ => matches!(self, Sequence::Boolean(_)),
        }
    }
}

impl Property {
    fn is_boolean(&self) -> bool {
        match self {
            Property::Named(_, inner) | Property::Argument(inner) => inner.is_boolean(),
            Property::Sequence(None, sequence) => sequence.is_boolean(),
            _ => false,
        }
    }
}

impl Directive {
    /// Whether it says no more than an immediate assertion in its place would.
    pub fn is_immediate(&self) -> bool {
        self.property.is_boolean() && matches!(self.start, Start::Procedural(_))
    }

    pub fn is_cover(&self) -> bool {
        matches!(self.kind, Kind::Cover | Kind::CoverSequence)
    }
}
