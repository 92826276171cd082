//! How far an attempt has come on a known run, and what it has matched on its way.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use super::automaton::{Automaton, StateId};
use super::form::Strength;
use super::term::{Label, Term};

/// One cycle of an attempt, and the terms that held in it.
pub struct Step {
    pub cycle: usize,
    pub terms: Arc<[Term]>,
    earlier: Option<Rc<Step>>,
}

#[derive(Clone)]
pub struct Attempt {
    pub started: usize,
    last: Option<Rc<Step>>,
}

impl Attempt {
    pub(super) fn new(started: usize) -> Attempt {
        Attempt {
            started,
            last: None,
        }
    }

    pub(super) fn is_blank(&self) -> bool {
        self.last.is_none()
    }

    pub(super) fn extended(&self, cycle: usize, terms: Arc<[Term]>) -> Attempt {
        if terms.is_empty() {
            return self.clone();
        }
        let step = Step {
            cycle,
            terms,
            earlier: self.last.clone(),
        };
        Attempt {
            started: self.started,
            last: Some(Rc::new(step)),
        }
    }

    /// What has matched so far, oldest first.
    pub fn steps(&self) -> Vec<&Step> {
        let mut steps = vec![];
        let mut next = &self.last;
        while let Some(step) = next {
            steps.push(&**step);
            next = &step.earlier;
        }
        steps.reverse();
        steps
    }
}

/// An attempt, with the labels of which one must hold for it to go on.
pub struct Standing<'a> {
    pub attempt: Attempt,
    pub expects: Vec<Cow<'a, Label>>,
    /// What it owes: nothing while it is in the left side of an implication.
    pub owes: Option<Strength>,
}

impl<'a> Standing<'a> {
    pub(super) fn new(
        attempt: Attempt,
        automaton: &'a Automaton,
        states: &[StateId],
        owes: Option<Strength>,
    ) -> Standing<'a> {
        let labels = states.iter().map(|&id| &automaton.state(id).label);
        Standing {
            attempt,
            expects: labels.map(Cow::Borrowed).collect(),
            owes,
        }
    }
}

/// Keeps following attempts from taking time that is quadratic in a long delay.
#[derive(Default)]
pub(super) struct Thinning {
    followed: usize,
}

impl Thinning {
    /// Attempts times cycles: a few tenths of a second.
    const PATIENCE: usize = 1_000_000;
    const KEPT_AT_EACH_END: usize = 32;

    /// Once patience has run out, keeps only the oldest and the newest of those that are `open`.
    /// In a shortest counterexample, the one that fails is among them.
    pub fn apply<K: Ord, T>(&mut self, open: &mut BTreeMap<K, T>, started: impl Fn(&T) -> usize) {
        self.followed += open.len();
        let kept = Thinning::KEPT_AT_EACH_END;
        if self.followed > Thinning::PATIENCE && open.len() > 4 * kept {
            let mut starts: Vec<usize> = open.values().map(&started).collect();
            starts.sort_unstable();
            let middle = starts[kept] + 1..starts[starts.len() - kept];
            open.retain(|_, each| !middle.contains(&started(each)));
        }
    }
}
