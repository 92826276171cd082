//! The temporal operators in terms of the core form. A reader lowers its syntax to these.

use super::automaton::Automaton;
use super::form::{Overlap, Property, Strength};
use super::sere::{Sere, Times};
use super::term::{Label, Term};
use crate::aig::Aig;
use crate::source::{Fallible, Span};

/// The cycles of which a `next` operator speaks.
#[derive(Clone, Copy)]
pub struct Ahead {
    /// If there is one, only the cycles in which it holds are counted, from 1. Otherwise now is 0.
    pub event: Option<Term>,
    pub first: usize,
    pub last: usize,
}

impl Ahead {
    /// Has a match that ends in each of the cycles.
    fn sequence(self) -> Sere {
        match self.event {
            Some(event) => Sere::goto(event, Times::between(self.first, self.last)),
            None => Sere::any_cycle().repeated(Times::between(self.first + 1, self.last + 1)),
        }
    }
}

/// Builds one operator, to whose text at `span` errors and warnings point.
pub struct Builder<'a> {
    pub aig: &'a mut Aig,
    pub span: Span,
}

impl Builder<'_> {
    pub fn automaton(&mut self, sere: &Sere) -> Fallible<Automaton> {
        Automaton::new(sere, self.span, self.aig)
    }

    pub fn matches(&mut self, sere: &Sere, strength: Strength) -> Fallible<Property> {
        Ok(Property::Matches(self.automaton(sere)?, strength))
    }

    /// The left side of an implication, whose matches end where the right side starts.
    pub fn antecedent(&mut self, left: Sere, overlap: Overlap) -> Fallible<Automaton> {
        match overlap {
            Overlap::Inclusive => self.automaton(&left),
            Overlap::Exclusive => self.automaton(&Sere::Concat(vec![left, Sere::any_cycle()])),
        }
    }

    /// An implication that the user wrote, with its left side at `span`.
    pub fn implies(&mut self, left: Automaton, then: Property) -> Property {
        Property::Implies {
            left,
            then: Box::new(then),
            written: Some(self.span),
        }
    }

    /// An implication of our own. No warning speaks of its left side.
    pub fn after(&mut self, left: &Sere, then: Property) -> Fallible<Property> {
        let mut left = self.automaton(left)?;
        left.span = None;
        Ok(Property::Implies {
            left,
            then: Box::new(then),
            written: None,
        })
    }

    /// Some match of `left` starts now, and `then` holds in its last cycle.
    pub fn followed_by(&mut self, left: &Sere, then: Property) -> Fallible<Property> {
        Ok(self.after(left, then.negated())?.negated())
    }

    pub fn never(&mut self, sere: &Sere) -> Fallible<Property> {
        let forbidden = Property::forbids(self.automaton(sere)?);
        Ok(Property::Always(Box::new(forbidden)))
    }

    pub fn eventually(&mut self, sere: Sere) -> Fallible<Property> {
        let waiting = Sere::any_cycle().repeated(Times::at_least(1));
        self.matches(&Sere::Fuse(vec![waiting, sere]), Strength::Strong)
    }

    /// `then` holds in each of the cycles.
    pub fn next_all(
        &mut self,
        ahead: Ahead,
        then: Property,
        strength: Strength,
    ) -> Fallible<Property> {
        let in_each = self.after(&ahead.sequence(), then)?;
        match ahead.event {
            Some(event) => self.awaiting(in_each, event, ahead.last, strength),
            // Runs are endless, so a later cycle always comes.
            None => Ok(in_each),
        }
    }

    /// `then` holds from one of the cycles.
    pub fn next_some(
        &mut self,
        ahead: Ahead,
        then: Property,
        strength: Strength,
    ) -> Fallible<Property> {
        // If it is weak, it also holds when the last event never comes.
        let dual = match strength {
            Strength::Weak => Strength::Strong,
            Strength::Strong => Strength::Weak,
        };
        Ok(self.next_all(ahead, then.negated(), dual)?.negated())
    }

    /// `term` holds in one of the cycles.
    pub fn next_any(&mut self, ahead: Ahead, term: Term, strength: Strength) -> Fallible<Property> {
        self.matches(
            &Sere::Fuse(vec![ahead.sequence(), Sere::cycle(term)]),
            strength,
        )
    }

    pub fn until(
        &mut self,
        meanwhile: Property,
        end: Term,
        strength: Strength,
        overlap: Overlap,
    ) -> Fallible<Property> {
        let waiting = match overlap {
            Overlap::Exclusive => Sere::cycle(!end).repeated(Times::at_least(1)),
            Overlap::Inclusive => Sere::Concat(vec![Sere::meanwhile(!end), Sere::any_cycle()]),
        };
        let while_waiting = self.after(&waiting, meanwhile)?;
        self.awaiting(while_waiting, end, 1, strength)
    }

    pub fn before(
        &mut self,
        early: Term,
        late: Term,
        strength: Strength,
        overlap: Overlap,
    ) -> Fallible<Property> {
        let not_late = Label::from(!late);
        let neither = Label::from(!early).and(&not_late, self.aig);
        let in_time = match overlap {
            Overlap::Inclusive => Label::from(early),
            Overlap::Exclusive => Label::from(early).and(&not_late, self.aig),
        };
        self.matches(
            &Sere::Concat(vec![Sere::meanwhile(neither), Sere::cycle(in_time)]),
            strength,
        )
    }

    /// `property`, and if it is strong, that `event` comes `count` times.
    fn awaiting(
        &mut self,
        property: Property,
        event: Term,
        count: usize,
        strength: Strength,
    ) -> Fallible<Property> {
        if strength == Strength::Weak {
            return Ok(property);
        }
        let comes = self.matches(&Sere::goto(event, Times::exactly(count)), strength)?;
        Ok(Property::All(vec![property, comes]))
    }
}
