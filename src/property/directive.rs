//! A property with its name, its kind and the cycles in which it starts.

use super::automaton::Automaton;
use super::clock::Edge;
use super::form::Property;
use super::matcher::Start;
use super::monitor::Trigger;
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
    /// Only runs on which it holds count. It is listed only if it had to be left out.
    Assume,
}

impl std::fmt::Display for Kind {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(match self {
            Kind::Assert => "assert",
            Kind::Guarantee => "guarantee",
            Kind::Cover => "cover",
            Kind::Assume => "assume",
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
    /// When control gets to it, if there is a doubt that it ever does.
    pub reached: Option<Trigger>,
    /// How many [copies](Body::of_copies) of the user's formula the body holds.
    pub copies: usize,
    /// If it has one, it sees only the cycles that an edge samples, and fails when that arrives.
    pub clock: Option<Edge>,
}

impl Directive {
    pub fn new(
        name: String,
        kind: DirectiveKind,
        span: Span,
        start: Start,
        body: Body,
    ) -> Directive {
        Directive {
            name,
            kind,
            span,
            start,
            body,
            reads: vec![],
            spoilt: Lit::FALSE,
            reached: None,
            copies: 1,
            clock: None,
        }
    }

    pub fn visit_lits(&mut self, visit: &mut impl FnMut(&mut Lit)) {
        visit(&mut self.start.begins);
        visit(&mut self.spoilt);
        if let Some(reached) = &mut self.reached {
            visit(&mut reached.happens);
        }
        if let Some(edge) = &mut self.clock {
            edge.visit_lits(visit);
        }
        self.body.visit_lits(visit);
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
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

impl Body {
    pub fn visit_lits(&mut self, visit: &mut impl FnMut(&mut Lit)) {
        match self {
            Body::Property(property) => property.visit_lits(visit),
            Body::Guarantee { parts, .. } => {
                for part in parts {
                    part.visit_lits(visit);
                }
            }
            Body::Hazard(_, goes_wrong) => visit(goes_wrong),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hazard {
    Unwinding,
    /// The attempts of a formula keep more different values than it has lanes.
    Lanes,
    Index,
    Division,
    Overflow,
}

impl Hazard {
    /// Whether it says that `--unwind` is too small, so that the circuit is no longer the program.
    pub fn is_cut(self) -> bool {
        matches!(self, Hazard::Unwinding | Hazard::Lanes)
    }

    /// How the names of its checks start.
    pub fn keyword(self) -> &'static str {
        match self {
            Hazard::Unwinding | Hazard::Lanes => "unwind",
            Hazard::Index => "index",
            Hazard::Division => "division",
            Hazard::Overflow => "overflow",
        }
    }
}
