//! Walks a property with the values that reach each part.

use super::carry::{Delays, agree, by_value};
use super::needs::{assigned, needed, restricted};
use super::place::{Coverage, Freedom, Place};
use crate::aig::{Aig, Lit, Reset};
use crate::limits;
use crate::property::bits::{Bits, Valuation};
use crate::property::build::Builder;
use crate::property::form::{Connective, Polarity, Property};
use crate::property::sere::{Sere, Times};
use crate::source::{Diagnostic, Fallible, Span};
use crate::stack::with_room;

pub struct Removal<'a> {
    pub(super) aig: &'a mut Aig,
    span: Span,
    pub(super) bits: Bits,
    pub(super) delays: Delays,
    /// Those that have been handled so far.
    states: usize,
    /// The most copies that have been made of one part.
    pub copies: usize,
    pub coverage: Coverage,
}

impl<'a> Removal<'a> {
    pub fn new(aig: &'a mut Aig, property: &Property, span: Span) -> Removal<'a> {
        Removal {
            aig,
            span,
            bits: Bits::new(assigned(property)),
            delays: Delays::default(),
            states: 0,
            copies: 1,
            coverage: Coverage::Complete,
        }
    }

    /// `values` are those in the cycle in which it starts.
    pub fn part(
        &mut self,
        part: &Property,
        values: &Valuation,
        place: Place,
    ) -> Fallible<Property> {
        let values = restricted(values, &needed(self.aig, &mut self.bits, part));
        let own = assigned(part);
        let (fixed, values): (Valuation, Valuation) = values
            .into_iter()
            .partition(|(bit, value)| self.never_changes(*value) && !own.contains(bit));
        let part = self.with_values(part, &fixed)?;
        if values.is_empty() && own.is_empty() {
            return Ok(part);
        }
        with_room(|| self.operator(&part, &values, place))
    }

    fn never_changes(&self, value: Lit) -> bool {
        let latch = self.aig.as_latch(value.var());
        value.is_constant() || latch.is_some_and(|latch| latch.next == latch.var.lit())
    }

    fn with_values(&mut self, part: &Property, fixed: &Valuation) -> Fallible<Property> {
        let mut part = part.clone();
        let mut roots = vec![];
        part.visit_lits(&mut |lit| roots.push(*lit));
        self.spend(roots.len())?;
        let images = self.bits.substitute(self.aig, roots, fixed);
        part.visit_lits(&mut |lit| *lit = images.of(*lit));
        Ok(part)
    }

    pub(super) fn spend(&mut self, states: usize) -> Fallible<()> {
        self.states += states;
        if self.states > limits::KEPT_STATES || self.aig.node_count() > limits::VERILOG_GATES {
            return Err(self.too_large());
        }
        Ok(())
    }

    fn operator(
        &mut self,
        part: &Property,
        values: &Valuation,
        place: Place,
    ) -> Fallible<Property> {
        let are_steady = values.values().all(|&value| self.never_changes(value));
        Ok(match part {
            Property::Matches(automaton, _)
            | Property::Implies {
                left: automaton, ..
            } => self.sequence(part, automaton, values, place)?,
            Property::Always(inner) if are_steady => {
                let place = place.repeated(Polarity::Holds).ever_since(self.aig);
                Property::Always(Box::new(self.part(inner, values, place)?))
            }
            Property::Always(inner) => {
                let each_cycle = Sere::any_cycle().repeated(Times::at_least(1));
                let (aig, span) = (&mut *self.aig, self.span);
                let always = Builder { aig, span }.after(&each_cycle, (**inner).clone())?;
                self.operator(&always, values, place)?
            }
            Property::All(parts) => {
                let parts = parts.iter().map(|part| self.part(part, values, place));
                Property::All(parts.collect::<Fallible<_>>()?)
            }
            Property::Abort(inner, condition) => {
                let mut place = place;
                place.start.aborted = self.aig.or(place.start.aborted, condition.holds);
                Property::Abort(Box::new(self.part(inner, values, place)?), *condition)
            }
            Property::Not(inner) => self.part(inner, values, place.negated())?.negated(),
            Property::Joined(Connective::Until(..), _) if !are_steady => {
                if let Some(held) = self.held(part, values, place)? {
                    return Ok(held);
                }
                // If it ends on a Boolean, it is a sequence in disguise.
                let (aig, span) = (&mut *self.aig, self.span);
                match (Builder { aig, span }).cheapest(part.clone())? {
                    Property::Joined(..) => return Err(self.not_told_apart()),
                    simple => self.part(&simple, values, place)?,
                }
            }
            Property::Joined(connective, sides) => {
                let [left, right] = match connective {
                    Connective::Or => [place; 2],
                    Connective::Implies => [place.negated(), place],
                    Connective::Iff => [place.with(Freedom::None); 2],
                    Connective::Until(..) => {
                        let place = place.ever_since(self.aig);
                        [Polarity::Holds, Polarity::Fails].map(|one| place.repeated(one))
                    }
                };
                let left = self.part(&sides[0], values, left)?;
                Property::joined(*connective, left, self.part(&sides[1], values, right)?)
            }
        })
    }

    /// `part` over values that never change, in place of those that it is given: a guess, or else
    /// each constant. `None` if that is no step forward.
    pub(super) fn held(
        &mut self,
        part: &Property,
        values: &Valuation,
        place: Place,
    ) -> Fallible<Option<Property>> {
        let mut given = values.clone();
        given.retain(|_, value| !self.never_changes(*value));
        // A sequence must keep what it assigns in another way, whatever that starts as.
        if !matches!(part, Property::Joined(..)) {
            let own = assigned(part);
            given.retain(|bit, _| !own.contains(bit));
        }
        if given.is_empty() {
            return Ok(None);
        }
        let cases = if let Freedom::PickOne(_) = place.freedom {
            for guess in given.values_mut() {
                *guess = self.aig.latch(Reset::Free);
            }
            Some(vec![(agree(self.aig, &given, values), given)])
        } else {
            by_value(self.aig, &given, limits::KEPT_CONSTANT_BITS)
        };
        let Some(cases) = cases else {
            return Ok(None);
        };
        let mut copies = vec![];
        for (condition, held) in cases {
            let mut values = values.clone();
            values.extend(held);
            let place = place.only_if(condition, self.aig);
            copies.push((condition, self.part(part, &values, place)?));
        }
        self.copies = self.copies.max(copies.len());
        Ok(Some(place.select(copies)))
    }

    pub(super) fn too_large(&self) -> Diagnostic {
        let message = format!(
            "keeping the local variables of every attempt is past the limit of {} states in a \
             sequence, {} in all, or {} latches",
            limits::AUTOMATON_STATES,
            limits::KEPT_STATES,
            limits::KEPT_LATCHES,
        );
        Diagnostic::past_limit(self.span, message)
            .help("shorten the ranges that follow an assignment")
    }

    pub(super) fn not_told_apart(&self) -> Diagnostic {
        let message = "the attempts of this property cannot be told apart: any number of them may \
                       be under way, each with its own value of a local variable";
        let bits = limits::KEPT_CONSTANT_BITS;
        Diagnostic::past_limit(self.span, message).help(format!(
            "give the wait an upper bound, keep at most {bits} bits, or keep the value in a register"
        ))
    }
}
