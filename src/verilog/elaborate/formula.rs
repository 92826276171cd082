//! The concurrent assertion that is being typed: what flows into its parts, and what they add.

use rustc_hash::FxHashMap;

use super::fault::{Bound, Fault};
use super::scopes::{Clock, ScopeId};
use crate::source::{Span, Text};
use crate::verilog::design::temporal::{LocalVariable, Property, PropertyKind, Sequence};
use crate::verilog::design::{CheckKind, Expr, ExprKind};
use crate::verilog::syntax::ast::{self, AssertionKeyword};

/// What an assertion is called, and what it does.
pub struct Heading {
    pub kind: CheckKind,
    pub label: Option<Text>,
    pub span: Span,
}
impl Heading {
    pub fn of(assertion: &ast::Assertion) -> Heading {
        Heading {
            kind: match assertion.keyword {
                AssertionKeyword::Assert => CheckKind::Assert,
                AssertionKeyword::Assume | AssertionKeyword::Restrict => CheckKind::Assume,
                AssertionKeyword::Cover => CheckKind::Cover,
            },
            label: assertion.label.as_ref().map(|label| label.text.clone()),
            span: assertion.span,
        }
    }
}

pub struct OpenFormula<'a> {
    /// In which the assertion stands.
    pub scope: ScopeId,
    /// The one that flows into the part under way.
    pub clock: Option<Clock<'a>>,
    /// Those on which some part ticks, from the left.
    pub clocks: Vec<Clock<'a>>,
    pub disable: Option<Expr>,
    pub locals: Vec<LocalVariable>,
    /// For each formal argument of each use, the text of the actual one and the scope of that.
    pub actuals: FxHashMap<(ScopeId, Text), (&'a ast::Expr, ScopeId)>,
    pub depth: usize,
}

/// Whether a part is all of its assertion, apart from clocks and names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Position {
    Top,
    Operand,
}

/// A part is a sequence as long as it can be. A Boolean is one too.
pub enum Typed {
    Sequence(Sequence),
    Property(Property),
}

impl<'a> OpenFormula<'a> {
    pub fn new(scope: ScopeId, clock: Option<Clock<'a>>) -> OpenFormula<'a> {
        OpenFormula {
            scope,
            clock,
            clocks: vec![],
            disable: None,
            locals: vec![],
            actuals: FxHashMap::default(),
            depth: 0,
        }
    }

    /// Notes that the part under way reads a value or counts a cycle.
    pub fn tick(&mut self) {
        if let Some(clock) = self.clock {
            self.tick_on(clock);
        }
    }

    pub fn tick_on(&mut self, clock: Clock<'a>) {
        let ends = [self.clocks.first(), self.clocks.last()];
        if !ends.into_iter().flatten().any(|known| known.is(clock)) {
            self.clocks.push(clock);
        }
    }

    pub fn is_local(&self, expr: &Expr) -> bool {
        matches!(expr.kind, ExprKind::Local(_))
            && self.locals.iter().any(|local| local.slot.may_overlap(expr))
    }

    /// The first place at which `expr` reads a local variable.
    pub fn local_in(&self, expr: &Expr) -> Option<Span> {
        let mut found = None;
        expr.walk(&mut |part| {
            if found.is_none() && self.is_local(part) {
                found = Some(part.span);
            }
        });
        found
    }
}

impl Typed {
    pub fn into_property(self) -> Property {
        match self {
            Typed::Property(property) => property,
            Typed::Sequence(sequence) => Property {
                span: sequence.span,
                kind: PropertyKind::Sequence(sequence, None),
            },
        }
    }

    /// `span` is that of its text.
    pub fn into_sequence(self, span: Span) -> Bound<Sequence> {
        match self {
            Typed::Sequence(sequence) => Ok(sequence),
            Typed::Property(_) => Err(Fault::at(
                span,
                "a sequence is needed here, and this is a property",
            )),
        }
    }
}
