//! Follows a property's attempts on one known run, remembering how each got where it is.
//!
//! Attempts with the same future are one, and the oldest speaks for them.

use std::collections::BTreeMap;

use super::automaton::{Automaton, State, StateId};
use super::form::Property;
use super::general::Story;
use super::standing::{Attempt, Standing, Thinning};
use crate::aig::Lit;

/// Mirrors a [`Property`].
pub struct Follower<'a> {
    property: &'a Property,
    /// The attempts under way, by the states that they may enter next.
    open: BTreeMap<Vec<StateId>, Attempt>,
    thinning: Thinning,
    parts: Vec<Follower<'a>>,
    /// For a general form, in place of those.
    story: Option<Story>,
}

/// One cycle of the run.
struct Now<'v> {
    cycle: usize,
    holds: &'v dyn Fn(Lit) -> bool,
}

impl Now<'_> {
    /// Those of `states` whose labels hold.
    fn entered<'a>(&self, automaton: &'a Automaton, states: &[StateId]) -> Vec<&'a State> {
        let states = states.iter().map(|&id| automaton.state(id));
        states
            .filter(|state| (self.holds)(state.label.holds))
            .collect()
    }
}

impl<'a> Follower<'a> {
    pub fn new(property: &'a Property) -> Follower<'a> {
        let (parts, story) = match property {
            Property::Not(_) | Property::Joined(..) => (&[][..], Story::new(property)),
            _ => (property.parts(), None),
        };
        Follower {
            property,
            open: BTreeMap::new(),
            thinning: Thinning::default(),
            parts: parts.iter().map(Follower::new).collect(),
            story,
        }
    }

    /// For a run that is joined in `cycle`: an `always` at the top has begun before.
    pub fn resume(&mut self, cycle: usize) {
        match self.property {
            Property::Always(_) => self.keep(vec![], Attempt::new(cycle)),
            Property::All(_) | Property::Abort(..) => {
                self.parts.iter_mut().for_each(|part| part.resume(cycle));
            }
            _ => {}
        }
    }

    fn forget(&mut self) {
        self.open.clear();
        self.parts.iter_mut().for_each(Follower::forget);
        self.story.iter_mut().for_each(Story::forget);
    }

    /// Goes through `cycle`, in which an attempt `begins` or not. Gives the attempts that fail in
    /// it.
    pub fn advance(
        &mut self,
        cycle: usize,
        begins: bool,
        holds: &dyn Fn(Lit) -> bool,
    ) -> Vec<Standing<'a>> {
        let mut failures = vec![];
        let new = begins.then(|| Attempt::new(cycle));
        self.step(&Now { cycle, holds }, new, &mut failures);
        failures
    }

    fn keep(&mut self, states: Vec<StateId>, attempt: Attempt) {
        let known = self.open.entry(states).or_insert_with(|| attempt.clone());
        if attempt.started < known.started {
            *known = attempt;
        }
    }

    /// The attempts that go through this cycle, each with the states that it may enter.
    fn take_open(
        &mut self,
        automaton: &Automaton,
        new: Option<Attempt>,
    ) -> Vec<(Vec<StateId>, Attempt)> {
        self.thinning
            .apply(&mut self.open, |attempt| attempt.started);
        let mut open = Vec::from_iter(std::mem::take(&mut self.open));
        if let Some(new) = new {
            open.push((automaton.initial.clone(), new));
        }
        open
    }

    fn step(&mut self, now: &Now, new: Option<Attempt>, failures: &mut Vec<Standing<'a>>) {
        // The attempt that begins in this cycle in each of the parts.
        let handed_on = match self.property {
            Property::Matches(automaton, strength) => {
                for (states, attempt) in self.step_obligation(automaton, now, new) {
                    failures.push(Standing::new(attempt, automaton, &states, Some(*strength)));
                }
                None
            }
            Property::Implies { left, .. } => self.step_premise(left, now, new),
            Property::Always(_) => self.step_always(now, new),
            Property::Abort(_, condition) if (now.holds)(condition.holds) => {
                self.forget();
                return;
            }
            Property::All(_) | Property::Abort(..) => new,
            Property::Not(_) | Property::Joined(..) => {
                if let Some(story) = &mut self.story {
                    failures.extend(story.advance(now.cycle, new, now.holds));
                }
                None
            }
        };
        for part in &mut self.parts {
            part.step(now, handed_on.clone(), failures);
        }
    }

    /// Follows each attempt in all its states at once, until it matches. Gives those that die, with
    /// the states that they could not enter.
    fn step_obligation(
        &mut self,
        automaton: &Automaton,
        now: &Now,
        new: Option<Attempt>,
    ) -> Vec<(Vec<StateId>, Attempt)> {
        let mut dead = vec![];
        for (states, attempt) in self.take_open(automaton, new) {
            let entered = now.entered(automaton, &states);
            let Some(furthest) = entered.last() else {
                dead.push((states, attempt));
                continue;
            };
            if entered.iter().any(|state| state.accepting) {
                continue;
            }
            let mut next = vec![];
            for state in &entered {
                next.extend(&state.successors);
            }
            next.sort_unstable();
            next.dedup();
            self.keep(
                next,
                attempt.extended(now.cycle, furthest.label.terms.clone()),
            );
        }
        dead
    }

    /// Follows each path through the left side of an implication by itself. Of the matches that end
    /// in this cycle it gives the shortest, which is the easiest to read.
    fn step_premise(
        &mut self,
        left: &Automaton,
        now: &Now,
        new: Option<Attempt>,
    ) -> Option<Attempt> {
        let mut matched: Option<Attempt> = None;
        for (states, attempt) in self.take_open(left, new) {
            for state in now.entered(left, &states) {
                let attempt = attempt.extended(now.cycle, state.label.terms.clone());
                let is_shorter = |known: &Attempt| known.started < attempt.started;
                if state.accepting && matched.as_ref().is_none_or(is_shorter) {
                    matched = Some(attempt.clone());
                }
                if !state.successors.is_empty() {
                    self.keep(state.successors.clone(), attempt);
                }
            }
        }
        matched
    }

    /// Once it has begun, `always` hands on an attempt in every cycle.
    fn step_always(&mut self, now: &Now, new: Option<Attempt>) -> Option<Attempt> {
        if let Some(new) = new {
            self.keep(vec![], new);
        }
        let first = self.open.values().next()?;
        if first.is_blank() {
            // With nothing before it, each cycle is an attempt of its own.
            return Some(Attempt::new(now.cycle));
        }
        Some(first.clone())
    }

    /// The attempts that go on into the next cycle.
    pub fn standings(&self) -> Vec<Standing<'a>> {
        let followed = match self.property {
            Property::Matches(automaton, strength) => Some((automaton, Some(*strength))),
            Property::Implies { left, .. } => Some((left, None)),
            _ => None,
        };
        let mut standings = self.story.as_ref().map_or(vec![], Story::standings);
        if let Some((automaton, owes)) = followed {
            for (states, attempt) in &self.open {
                standings.push(Standing::new(attempt.clone(), automaton, states, owes));
            }
        }
        for part in &self.parts {
            standings.extend(part.standings());
        }
        standings
    }
}
