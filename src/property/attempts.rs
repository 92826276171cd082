//! Follows a property's attempts on one known run, remembering how each got where it is.
//!
//! Attempts with the same future are one, and the oldest speaks for them.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::{Automaton, Label, Property, StateId, Term};
use crate::aig::Lit;
use crate::property::Strength;

/// One cycle of an attempt, and the terms that held in it.
pub struct Step {
    pub cycle: usize,
    pub terms: std::sync::Arc<[Term]>,
    earlier: Option<Rc<Step>>,
}

#[derive(Clone)]
pub struct Attempt {
    pub started: usize,
    last: Option<Rc<Step>>,
}

impl Attempt {
    fn new(started: usize) -> Attempt {
        Attempt {
            started,
            last: None,
        }
    }

    fn extended(&self, cycle: usize, label: &Label) -> Attempt {
        if label.terms.is_empty() {
            return self.clone();
        }
        Attempt {
            started: self.started,
            last: Some(Rc::new(Step {
                cycle,
                terms: label.terms.clone(),
                earlier: self.last.clone(),
            })),
        }
    }

    /// What has matched so far, oldest first.
    pub fn steps(&self) -> Vec<&Step> {
        let mut steps: Vec<&Step> =
            std::iter::successors(self.last.as_deref(), |step| step.earlier.as_deref()).collect();
        steps.reverse();
        steps
    }
}

/// An attempt, with the labels of which one must hold for it to go on.
pub struct Standing<'a> {
    pub attempt: Attempt,
    pub expects: Vec<&'a Label>,
    /// What it owes: nothing while it is in the left side of an implication.
    pub owes: Option<Strength>,
}

/// Mirrors a [`Property`].
pub struct Follower<'a> {
    property: &'a Property,
    /// The attempts under way, by the states that they may enter next.
    open: BTreeMap<Vec<StateId>, Attempt>,
    parts: Vec<Follower<'a>>,
}

/// One cycle of the run.
struct Now<'v> {
    cycle: usize,
    holds: &'v dyn Fn(Lit) -> bool,
}

impl<'a> Follower<'a> {
    pub fn new(property: &'a Property) -> Follower<'a> {
        let parts = match property {
            Property::Matches(..) => vec![],
            Property::Implies { then: inner, .. }
            | Property::Always(inner)
            | Property::Abort(inner, _) => {
                vec![Follower::new(inner)]
            }
            Property::All(parts) => parts.iter().map(Follower::new).collect(),
        };
        Follower {
            property,
            open: BTreeMap::new(),
            parts,
        }
    }

    /// Goes through `cycle`, in which an attempt `begins` or not. Gives the attempts that fail in it.
    pub fn advance(
        &mut self,
        cycle: usize,
        begins: bool,
        holds: &dyn Fn(Lit) -> bool,
    ) -> Vec<Standing<'a>> {
        let mut failures = vec![];
        self.step(
            &Now { cycle, holds },
            begins.then(|| Attempt::new(cycle)),
            &mut failures,
        );
        failures
    }

    fn keep(&mut self, states: Vec<StateId>, attempt: Attempt) {
        let known = self.open.entry(states).or_insert_with(|| attempt.clone());
        if attempt.started < known.started {
            *known = attempt;
        }
    }

    fn take_open(
        &mut self,
        automaton: &Automaton,
        new: Option<Attempt>,
    ) -> Vec<(Vec<StateId>, Attempt)> {
        std::mem::take(&mut self.open)
            .into_iter()
            .chain(new.map(|new| (automaton.initial.clone(), new)))
            .collect()
    }

    fn step(&mut self, now: &Now, new: Option<Attempt>, failures: &mut Vec<Standing<'a>>) {
        match self.property {
            Property::Matches(automaton, strength) => {
                for (states, attempt) in self.take_open(automaton, new) {
                    let candidates = states.iter().map(|&id| automaton.state(id));
                    let entered: Vec<_> = candidates
                        .clone()
                        .filter(|state| (now.holds)(state.label.holds))
                        .collect();
                    let Some(furthest) = entered.last() else {
                        let expects = candidates.map(|state| &state.label).collect();
                        failures.push(Standing {
                            attempt,
                            expects,
                            owes: Some(*strength),
                        });
                        continue;
                    };
                    if !entered.iter().any(|state| state.accepting) {
                        let mut next: Vec<StateId> = entered
                            .iter()
                            .flat_map(|state| state.successors.iter().copied())
                            .collect();
                        next.sort_unstable();
                        next.dedup();
                        self.keep(next, attempt.extended(now.cycle, &furthest.label));
                    }
                }
            }
            Property::Implies { left, .. } => {
                let mut matched: Option<Attempt> = None;
                for (states, attempt) in self.take_open(left, new) {
                    for state in states
                        .iter()
                        .map(|&id| left.state(id))
                        .filter(|state| (now.holds)(state.label.holds))
                    {
                        let attempt = attempt.extended(now.cycle, &state.label);
                        if state.accepting
                            && matched
                                .as_ref()
                                .is_none_or(|known| known.started < attempt.started)
                        {
                            matched = Some(attempt.clone());
                        }
                        if !state.successors.is_empty() {
                            self.keep(state.successors.clone(), attempt);
                        }
                    }
                }
                self.parts[0].step(now, matched, failures);
            }
            Property::Always(_) => {
                new.into_iter().for_each(|new| self.keep(vec![], new));
                // With nothing before it, each cycle is an attempt of its own.
                let each = self.open.values().next().map(|attempt| match attempt.last {
                    Some(_) => attempt.clone(),
                    None => Attempt::new(now.cycle),
                });
                self.parts[0].step(now, each, failures);
            }
            Property::Abort(_, condition) if (now.holds)(condition.holds) => {
                *self = Follower::new(self.property)
            }
            Property::All(_) | Property::Abort(..) => self
                .parts
                .iter_mut()
                .for_each(|part| part.step(now, new.clone(), failures)),
        }
    }

    /// The attempts that go on into the next cycle.
    pub fn standings(&self) -> Vec<Standing<'a>> {
        let (automaton, owes) = match self.property {
            Property::Matches(automaton, strength) => (Some(automaton), Some(*strength)),
            Property::Implies { left, .. } => (Some(left), None),
            _ => (None, None),
        };
        let own = self.open.iter().filter_map(|(states, attempt)| {
            let automaton = automaton?;
            Some(Standing {
                attempt: attempt.clone(),
                expects: states
                    .iter()
                    .map(|&id| &automaton.state(id).label)
                    .collect(),
                owes,
            })
        });
        own.chain(self.parts.iter().flat_map(Follower::standings))
            .collect()
    }
}
