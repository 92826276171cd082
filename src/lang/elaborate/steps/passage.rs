//! Control at one place in one cycle, with the parameters that it has brought along.
//!
//! A parameter is bound at once, and its latches have the value only from the next cycle. Until
//! then it is *fresh*, and travels with control. One call may end and begin again in one cycle, so
//! the same text can then see the old value on one pass and the new one on the next.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::super::state::{Passed, PassedId, Storage, Variable};
use crate::aig::{Aig, Lit, Word};

/// The passed variables that are not read from their latches.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Fresh(BTreeMap<PassedId, Rc<Binding>>);

#[derive(PartialEq, Eq)]
struct Binding {
    now: Vec<Word>,
    latches: Vec<Word>,
}

fn id_of(variable: &Variable) -> Option<PassedId> {
    match variable.storage {
        Storage::Passed(Passed { id, .. }) => id,
        _ => None,
    }
}

impl Fresh {
    pub fn bind(&mut self, id: PassedId, now: Vec<Word>, latches: Vec<Word>) {
        self.0.insert(id, Rc::new(Binding { now, latches }));
    }

    /// The part that `locals` can see.
    pub fn among(&self, locals: &[Rc<Variable>]) -> Fresh {
        let ids = locals.iter().filter_map(|local| id_of(local));
        Fresh(
            ids.filter_map(|id| Some((id, self.0.get(&id)?.clone())))
                .collect(),
        )
    }

    /// `locals`, with the fresh values in place of the latches.
    pub fn apply(&self, locals: &[Rc<Variable>]) -> Vec<Rc<Variable>> {
        let refreshed = |local: &Rc<Variable>| {
            let id = id_of(local)?;
            let words = self.0.get(&id)?.now.clone();
            let storage = Storage::Passed(Passed {
                id: Some(id),
                words,
            });
            Some(Rc::new(Variable {
                storage,
                ..Variable::clone(local)
            }))
        };
        locals
            .iter()
            .map(|local| refreshed(local).unwrap_or_else(|| local.clone()))
            .collect()
    }

    /// Drops the variables that were declared from `first` on.
    pub fn forget_from(&mut self, first: PassedId) {
        self.0.split_off(&first);
    }

    /// These values when `condition` holds, and else `other`'s.
    fn select(&self, aig: &mut Aig, condition: Lit, other: &Fresh) -> Fresh {
        let mut selected = self.clone();
        for (&id, binding) in self.0.iter().chain(&other.0) {
            let (ours, theirs) = (self.0.get(&id), other.0.get(&id));
            if ours != theirs {
                let ours = ours.map_or(&binding.latches, |ours| &ours.now);
                let theirs = theirs.map_or(&binding.latches, |theirs| &theirs.now);
                let now = ours
                    .iter()
                    .zip(theirs)
                    .map(|(ours, theirs)| aig.select(condition, ours, theirs));
                selected.bind(id, now.collect(), binding.latches.clone());
            }
        }
        selected
    }
}

#[derive(Clone)]
pub struct Passage {
    pub when: Lit,
    pub fresh: Fresh,
}

impl Passage {
    pub fn never() -> Passage {
        Passage::resuming(Lit::FALSE)
    }

    /// Control that starts the cycle here, so that nothing is fresh.
    pub fn resuming(when: Lit) -> Passage {
        Passage {
            when,
            fresh: Fresh::default(),
        }
    }

    pub fn is_never(&self) -> bool {
        self.when == Lit::FALSE
    }

    pub fn only_if(&self, aig: &mut Aig, condition: Lit) -> Passage {
        Passage {
            when: aig.and(self.when, condition),
            fresh: self.fresh.clone(),
        }
    }

    /// The two must exclude each other.
    pub fn or(self, aig: &mut Aig, other: Passage) -> Passage {
        if self.is_never() {
            return other;
        }
        if other.is_never() {
            return self;
        }
        let fresh = self.fresh.select(aig, self.when, &other.fresh);
        Passage {
            when: aig.or(self.when, other.when),
            fresh,
        }
    }
}
