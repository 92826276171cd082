//! From a property to its duties: one for each state of its sequences, and one for each `always`
//! and `until`. A negation swaps "and" with "or", and what may last with what must end.

use rustc_hash::FxHashMap;

use super::duties::{Duties, Duty, DutyId, Formula, FormulaId, Patience};
use crate::limits;
use crate::property::automaton::{Automaton, StateId};
use crate::property::form::{Connective, Overlap, Polarity, Property, Strength};
use crate::property::term::Label;
use crate::source::Fallible;

impl Duties {
    pub fn of(property: &Property, polarity: Polarity) -> Fallible<Duties> {
        let mut translator = Translator {
            formulas: vec![Formula::True, Formula::False],
            duties: vec![],
            known: FxHashMap::default(),
        };
        let first = translator.now(property, polarity, Escapes::NONE)?;
        Ok(Duties {
            formulas: translator.formulas,
            duties: translator.duties,
            first,
        })
    }
}

/// What the aborts around a part make of each of its duties: `granted || allowed && duty`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Escapes {
    granted: FormulaId,
    allowed: FormulaId,
}

impl Escapes {
    const NONE: Escapes = Escapes {
        granted: FormulaId::FALSE,
        allowed: FormulaId::TRUE,
    };
}

struct Translator {
    formulas: Vec<Formula>,
    duties: Vec<Duty>,
    /// `iff` asks for both polarities of each side, so nested ones would double without this.
    known: FxHashMap<(*const Property, Polarity, Escapes), FormulaId>,
}

impl Translator {
    /// What `property` takes of the cycle in which it starts.
    fn now(
        &mut self,
        property: &Property,
        polarity: Polarity,
        escapes: Escapes,
    ) -> Fallible<FormulaId> {
        let key = (std::ptr::from_ref(property), polarity, escapes);
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let formula = self.translate(property, polarity, escapes)?;
        let limit = limits::DUTY_OPERATORS;
        if self.formulas.len() > limit {
            let message = format!("the monitor of this is past the limit of {limit} operators");
            return Err(property.past_limit(message));
        }
        self.known.insert(key, formula);
        Ok(formula)
    }

    fn translate(
        &mut self,
        property: &Property,
        polarity: Polarity,
        escapes: Escapes,
    ) -> Fallible<FormulaId> {
        Ok(match property {
            Property::Not(inner) => self.now(inner, !polarity, escapes)?,
            Property::Matches(automaton, strength) => {
                let automaton = automaton.until_first_match();
                self.some_match(&automaton, *strength, truth(polarity), polarity, escapes)
            }
            // No match is followed by a failure.
            Property::Implies { left, then, .. } => {
                let then = self.now(then, polarity, escapes)?;
                self.some_match(left, Strength::Strong, then, !polarity, escapes)
            }
            Property::Always(inner) => {
                let inner = self.now(inner, polarity, escapes)?;
                let (duty, again) = self.duty(patience(Strength::Weak, polarity));
                let formula = self.and(polarity, inner, again);
                self.define(duty, formula, escapes);
                formula
            }
            Property::All(parts) => {
                let parts = parts.iter().map(|part| self.now(part, polarity, escapes));
                let parts: Vec<FormulaId> = parts.collect::<Fallible<_>>()?;
                self.all(polarity, &parts)
            }
            Property::Abort(inner, condition) => {
                let aborts = self.boolean(&Label::from(*condition), polarity);
                let mut within = escapes;
                // An outer abort comes first.
                match polarity {
                    Polarity::Holds => within.granted = self.escaped(aborts, escapes),
                    Polarity::Fails => {
                        within.allowed = self.and(Polarity::Holds, escapes.allowed, aborts);
                    }
                }
                let inner = self.now(inner, polarity, within)?;
                self.or(polarity, aborts, inner)
            }
            Property::Joined(connective, sides) => {
                self.joined(*connective, sides, polarity, escapes)?
            }
        })
    }

    fn joined(
        &mut self,
        connective: Connective,
        [left, right]: &[Property; 2],
        polarity: Polarity,
        escapes: Escapes,
    ) -> Fallible<FormulaId> {
        let mut implies = |premise, conclusion| -> Fallible<FormulaId> {
            let not_premise = self.now(premise, !polarity, escapes)?;
            let conclusion = self.now(conclusion, polarity, escapes)?;
            Ok(self.or(polarity, not_premise, conclusion))
        };
        match connective {
            Connective::Implies => return implies(left, right),
            Connective::Iff => {
                let (forth, back) = (implies(left, right)?, implies(right, left)?);
                return Ok(self.and(polarity, forth, back));
            }
            Connective::Or | Connective::Until(..) => {}
        }
        let left = self.now(left, polarity, escapes)?;
        let right = self.now(right, polarity, escapes)?;
        let Connective::Until(strength, overlap) = connective else {
            return Ok(self.or(polarity, left, right));
        };
        let (duty, again) = self.duty(patience(strength, polarity));
        let formula = match overlap {
            Overlap::Exclusive => {
                let goes_on = self.and(polarity, left, again);
                self.or(polarity, right, goes_on)
            }
            Overlap::Inclusive => {
                let rest = self.or(polarity, right, again);
                self.and(polarity, left, rest)
            }
        };
        self.define(duty, formula, escapes);
        Ok(formula)
    }

    /// Some match starts now, and has `then` in its last cycle. Under [`Polarity::Fails`], that is
    /// every match.
    fn some_match(
        &mut self,
        automaton: &Automaton,
        strength: Strength,
        then: FormulaId,
        polarity: Polarity,
        escapes: Escapes,
    ) -> FormulaId {
        let patience = match automaton.has_loop() {
            true => patience(strength, polarity),
            false => Patience::Brief,
        };
        let mut entries = vec![];
        let mut waiting = vec![];
        for state in &automaton.states {
            let mut rest = truth(!polarity);
            if !state.successors.is_empty() {
                let (duty, again) = self.duty(patience);
                waiting.push((duty, &state.successors));
                rest = again;
            }
            if state.accepting {
                rest = self.or(polarity, then, rest);
            }
            let label = self.boolean(&state.label, polarity);
            entries.push(self.and(polarity, label, rest));
        }
        let enters_one = |this: &mut Self, states: &[StateId]| {
            let options: Vec<FormulaId> = states.iter().map(|id| entries[id.index()]).collect();
            this.all(!polarity, &options)
        };
        for (duty, successors) in waiting {
            let formula = enters_one(self, successors);
            self.define(duty, formula, escapes);
        }
        enters_one(self, &automaton.initial)
    }

    /// A new one, and the formula that hands it to the next cycle.
    fn duty(&mut self, patience: Patience) -> (DutyId, FormulaId) {
        let id = DutyId(self.duties.len());
        self.duties.push(Duty {
            takes: FormulaId::FALSE,
            patience,
        });
        (id, self.add(Formula::Next(id)))
    }

    fn define(&mut self, duty: DutyId, formula: FormulaId, escapes: Escapes) {
        self.duties[duty.0].takes = self.escaped(formula, escapes);
    }

    fn escaped(&mut self, formula: FormulaId, escapes: Escapes) -> FormulaId {
        let allowed = self.and(Polarity::Holds, escapes.allowed, formula);
        self.or(Polarity::Holds, escapes.granted, allowed)
    }

    fn boolean(&mut self, label: &Label, polarity: Polarity) -> FormulaId {
        self.add(match polarity {
            Polarity::Holds => Formula::Holds(label.clone()),
            Polarity::Fails => Formula::Fails(label.clone()),
        })
    }

    /// The conjunction, as a balanced tree.
    fn all(&mut self, polarity: Polarity, parts: &[FormulaId]) -> FormulaId {
        match parts {
            [] => truth(polarity),
            [only] => *only,
            _ => {
                let (left, right) = parts.split_at(parts.len() / 2);
                let (left, right) = (self.all(polarity, left), self.all(polarity, right));
                self.and(polarity, left, right)
            }
        }
    }

    fn or(&mut self, polarity: Polarity, left: FormulaId, right: FormulaId) -> FormulaId {
        self.and(!polarity, left, right)
    }

    fn and(&mut self, polarity: Polarity, left: FormulaId, right: FormulaId) -> FormulaId {
        let (neutral, decisive) = (truth(polarity), truth(!polarity));
        if left == neutral || right == decisive {
            return right;
        }
        if right == neutral || left == decisive {
            return left;
        }
        self.add(match polarity {
            Polarity::Holds => Formula::And(left, right),
            Polarity::Fails => Formula::Or(left, right),
        })
    }

    fn add(&mut self, formula: Formula) -> FormulaId {
        self.formulas.push(formula);
        FormulaId(self.formulas.len() - 1)
    }
}

fn truth(polarity: Polarity) -> FormulaId {
    match polarity {
        Polarity::Holds => FormulaId::TRUE,
        Polarity::Fails => FormulaId::FALSE,
    }
}

fn patience(strength: Strength, polarity: Polarity) -> Patience {
    match (strength, polarity) {
        (Strength::Weak, Polarity::Holds) | (Strength::Strong, Polarity::Fails) => {
            Patience::MayLast
        }
        (Strength::Strong, Polarity::Holds) | (Strength::Weak, Polarity::Fails) => {
            Patience::MustEnd
        }
    }
}
