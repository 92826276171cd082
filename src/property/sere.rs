//! The core form of a sequence, and the derived operators in terms of it.

use super::automaton::Automaton;
use super::term::{Label, Term};

/// The operators with lists group to the left.
#[derive(Clone, Debug)]
pub enum Sere {
    Cycle(Label),
    Concat(Vec<Sere>),
    Either(Vec<Sere>),
    /// From `fewest` to `most` matches in a row, or any number from `fewest`.
    Repeat {
        body: Box<Sere>,
        fewest: usize,
        most: Option<usize>,
    },
    /// Each starts in the last cycle of the one before.
    Fuse(Vec<Sere>),
    /// All match the same stretch.
    Intersect(Vec<Sere>),
    /// All start together, and the longest ends the match.
    Both(Vec<Sere>),
    /// Of the matches that start together, only those that end first.
    FirstMatch(Box<Sere>),
    /// The matches of an automaton, but for the empty one.
    Built(Automaton),
}

/// How often something happens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Times {
    pub fewest: usize,
    /// `None` is no limit.
    pub most: Option<usize>,
}

impl Times {
    pub fn exactly(count: usize) -> Times {
        Times::between(count, count)
    }

    pub fn between(fewest: usize, most: usize) -> Times {
        Times {
            fewest,
            most: Some(most),
        }
    }

    pub fn at_least(fewest: usize) -> Times {
        Times { fewest, most: None }
    }
}

impl Sere {
    pub fn cycle(label: impl Into<Label>) -> Sere {
        Sere::Cycle(label.into())
    }

    pub fn any_cycle() -> Sere {
        Sere::cycle(Label::anything())
    }

    pub fn repeated(self, Times { fewest, most }: Times) -> Sere {
        Sere::Repeat {
            body: Box::new(self),
            fewest,
            most,
        }
    }

    /// Any number of cycles, also none, in each of which `label` holds.
    pub fn meanwhile(label: impl Into<Label>) -> Sere {
        Sere::cycle(label).repeated(Times::at_least(0))
    }

    /// Ends in a cycle in which `event` holds, when it has held so many times.
    pub fn goto(event: Term, times: Times) -> Sere {
        Sere::Concat(vec![Sere::meanwhile(!event), Sere::cycle(event)]).repeated(times)
    }

    /// Any stretch in which `event` holds so many times.
    pub fn scattered(event: Term, times: Times) -> Sere {
        Sere::Concat(vec![Sere::goto(event, times), Sere::meanwhile(!event)])
    }

    /// A match of `outer` that contains one of `self`.
    pub fn within(self, outer: Sere) -> Sere {
        let padding = || Sere::meanwhile(Label::anything());
        Sere::Intersect(vec![Sere::Concat(vec![padding(), self, padding()]), outer])
    }
}
