//! The cycles in which some attempt looks at each Boolean of a property.
//!
//! An index that is out of range, or an unrolling that is cut off, matters only then.
//!
//! Invariant: in a cycle in which a term is not due, no monitor's verdict depends on its value. All
//! attempts share one set of states here. So when one has matched, its alternatives that parted
//! from the match in an earlier cycle stay due. That errs on the side of checking.

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, StateId};
use super::directive::Body;
use super::form::{Connective, Property};
use super::matcher::Start;
use super::term::Term;
use crate::aig::{Aig, Lit, Reset};

#[derive(Default)]
pub struct Attention {
    due: FxHashMap<Term, Lit>,
}

/// What the attempts at one sequence do in a cycle.
struct Activity {
    looks: Lit,
    matches: Lit,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sought {
    FirstMatch,
    EveryMatch,
}

impl Attention {
    pub fn new(aig: &mut Aig, body: &Body, start: Start) -> Attention {
        let mut attention = Attention::default();
        match body {
            Body::Property(property) => _ = attention.property(aig, property, start),
            Body::Guarantee { parts, .. } => {
                for part in parts {
                    attention.sequence(aig, part, start, Sought::FirstMatch);
                }
            }
            Body::Hazard(..) => {}
        }
        attention
    }

    /// `None` if the body does not hold the term.
    pub fn due(&self, term: Term) -> Option<Lit> {
        self.due.get(&term).copied()
    }

    fn note(&mut self, aig: &mut Aig, term: Term, when: Lit) {
        let due = self.due.entry(term.as_written()).or_insert(Lit::FALSE);
        *due = aig.or(*due, when);
    }

    /// Gives the cycles in which an attempt is under way, aborted or not.
    fn property(&mut self, aig: &mut Aig, property: &Property, start: Start) -> Lit {
        match property {
            Property::Matches(automaton, _) => {
                self.sequence(aig, automaton, start, Sought::FirstMatch)
                    .looks
            }
            Property::Implies { left, then, .. } => {
                let Activity { looks, matches } =
                    self.sequence(aig, left, start, Sought::EveryMatch);
                let goes_on = self.property(
                    aig,
                    then,
                    Start {
                        begins: matches,
                        ..start
                    },
                );
                aig.or(looks, goes_on)
            }
            Property::Always(inner) => {
                let begins = start.ever_since(aig);
                self.property(aig, inner, Start { begins, ..start })
            }
            Property::Joined(Connective::Until(..), sides) => {
                let begins = start.ever_since(aig);
                self.all(aig, &sides[..], Start { begins, ..start })
            }
            Property::All(_) | Property::Not(_) | Property::Joined(..) => {
                self.all(aig, property.parts(), start)
            }
            Property::Abort(inner, condition) => {
                let aborted = aig.or(start.aborted, condition.holds);
                let is_under_way = self.property(aig, inner, Start { aborted, ..start });
                let is_asked = aig.and(is_under_way, !start.aborted);
                self.note(aig, *condition, is_asked);
                is_under_way
            }
        }
    }

    fn all(&mut self, aig: &mut Aig, parts: &[Property], start: Start) -> Lit {
        let each = parts.iter().map(|part| self.property(aig, part, start));
        let each: Vec<Lit> = each.collect();
        aig.any(each)
    }

    fn sequence(
        &mut self,
        aig: &mut Aig,
        automaton: &Automaton,
        start: Start,
        sought: Sought,
    ) -> Activity {
        // For each state, whether an attempt is about to try it, and whether one that does goes on.
        let mut tried = vec![Lit::FALSE; automaton.states.len()];
        let mut needed = tried.clone();
        let mut offer = |aig: &mut Aig, targets: &[StateId], when: Lit| {
            let mut goes_on = when;
            for state in targets.iter().map(|&target| automaton.state(target)) {
                if state.accepting && sought == Sought::FirstMatch {
                    goes_on = aig.and(goes_on, !state.label.holds);
                }
            }
            for target in targets.iter().map(|target| target.index()) {
                tried[target] = aig.or(tried[target], when);
                needed[target] = aig.or(needed[target], goes_on);
            }
        };
        offer(aig, &automaton.initial, start.begins);
        let mut latches = vec![];
        for state in &automaton.states {
            let was_in = (!state.successors.is_empty()).then(|| aig.latch(Reset::Zero));
            if let Some(was_in) = was_in {
                offer(aig, &state.successors, was_in);
            }
            latches.push(was_in);
        }

        let mut matches = Lit::FALSE;
        for (index, (state, was_in)) in automaton.states.iter().zip(latches).enumerate() {
            let mut is_in = aig.and(tried[index], !start.aborted);
            for &term in state.label.terms.iter() {
                self.note(aig, term, is_in);
                is_in = aig.and(is_in, term.holds);
            }
            is_in = aig.and(is_in, state.label.holds);
            if let Some(was_in) = was_in {
                let stays = aig.and(is_in, needed[index]);
                aig.set_next(was_in, stays);
            }
            if state.accepting {
                matches = aig.or(matches, is_in);
            }
        }
        tried.push(start.begins);
        Activity {
            looks: aig.any(tried),
            matches,
        }
    }
}
