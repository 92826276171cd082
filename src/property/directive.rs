//! A property with its name, its kind and the cycles in which it starts.

use super::{Automaton, Property, Start};
use crate::aig::Lit;
use crate::circuit::SignalId;
use crate::source::Span;

/// What a property asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// It holds on every run.
    Assert,
    /// Every run contains a match.
    Guarantee,
    /// Some run contains a match.
    Cover,
}

impl std::fmt::Display for Kind {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(match self {
            Kind::Assert => "assert",
            Kind::Guarantee => "guarantee",
            Kind::Cover => "cover",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DirectiveKind {
    Assert,
    Assume,
    Cover,
    Guarantee,
}

impl DirectiveKind {
    pub fn keyword(self) -> &'static str {
        match self {
            DirectiveKind::Assert => "assert",
            DirectiveKind::Assume => "assume",
            DirectiveKind::Cover => "cover",
            DirectiveKind::Guarantee => "guarantee",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Directive {
    pub name: String,
    pub kind: DirectiveKind,
    pub span: Span,
    pub start: Start,
    pub body: Body,
    pub reads: Vec<SignalId>,
    /// For an assumption: an unrolling that it may depend on is cut off in this cycle.
    pub spoilt: Lit,
}

#[derive(Clone, Debug)]
pub enum Body {
    /// A cover is the property that its sequence never matches.
    Property(Property),
    Guarantee {
        parts: Vec<Automaton>,
        within: Option<usize>,
    },
    /// A check that we added, which fails when this holds.
    Hazard(Hazard, Lit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hazard {
    Unwinding,
    Index,
    Division,
    Overflow,
}
