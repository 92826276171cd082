//! What the user wrote, for each check and constraint of a miter.

use crate::circuit::SignalId;
use crate::property::{Body, Directive, Edge, Kind, Trigger};
use crate::reader::OwnStatement;
use crate::source::Span;

/// The story behind one of the miter's checks.
#[derive(Clone, Debug)]
pub struct Monitored {
    pub name: String,
    pub kind: Kind,
    /// A foreign design's own property has none.
    pub directive: Option<Directive>,
    /// That has this in its place, if its reader knows the text. Its `reached` is not the
    /// miter's, but has become one of the triggers.
    pub statement: Option<OwnStatement>,
    /// See [`Monitor::triggers`](crate::property::Monitor::triggers).
    pub triggers: Vec<Trigger>,
}

impl Monitored {
    /// The text that it comes from.
    pub fn span(&self) -> Option<Span> {
        let own = self.statement.as_ref().map(|statement| statement.span);
        own.or(self.directive.as_ref().map(|directive| directive.span))
    }

    /// The signals that it names.
    pub fn reads(&self) -> &[SignalId] {
        match (&self.directive, &self.statement) {
            (Some(directive), _) => &directive.reads,
            (None, Some(statement)) => &statement.reads,
            (None, None) => &[],
        }
    }

    pub fn clock(&self) -> Option<Edge> {
        self.directive.as_ref()?.clock
    }

    pub fn is_unwinding(&self) -> bool {
        let body = self.directive.as_ref().map(|directive| &directive.body);
        matches!(body, Some(Body::Hazard(hazard, _)) if hazard.is_cut())
    }
}

/// The story behind one of the miter's constraints.
#[derive(Clone, Debug)]
pub struct Assumption {
    pub name: String,
    pub span: Option<Span>,
    pub is_strong: bool,
}
