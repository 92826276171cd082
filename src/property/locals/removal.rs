//! Walks a property with the values that reach each part, and picks how each sequence keeps them.

use super::Coverage;
use super::carry::{Carry, Delays, Guesses, agree, by_value};
use super::lanes::Lane;
use super::needs::{Flow, assigned, needed, restricted};
use super::place::{Freedom, Place};
use super::split;
use super::unfold::{Plain, unfold};
use crate::aig::{Aig, Lit, Reset};
use crate::limits;
use crate::property::automaton::Automaton;
use crate::property::bits::{Bits, Valuation};
use crate::property::build::Builder;
use crate::property::copies::duration;
use crate::property::determinise::Ends;
use crate::property::form::{Connective, Polarity, Property};
use crate::property::live::Live;
use crate::property::matcher::{Start, every_match};
use crate::property::sere::{Sere, Times};
use crate::source::{Diagnostic, Fallible, Span};
use crate::stack::with_room;

/// A solver is given a delay line for a fixed latency of up to so many cycles. It often mirrors a
/// pipeline of the design, and the reductions then merge the two.
const LONGEST_PIPELINE: usize = 64;
/// For a window, one guessed word is better than a delay line that is longer than this.
const LONGEST_WINDOW: usize = 2;
/// Where there are lanes, they are smaller than constants that take more states than this.
const MOST_CONSTANT_STATES: usize = 2048;

pub struct Removal<'a> {
    aig: &'a mut Aig,
    span: Span,
    bits: Bits,
    delays: Delays,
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

    fn spend(&mut self, states: usize) -> Fallible<()> {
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
        Ok(match part {
            Property::Matches(automaton, _)
            | Property::Implies {
                left: automaton, ..
            } => self.sequence(part, automaton, values, place)?,
            Property::Always(inner) if values.is_empty() => {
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
            Property::Joined(Connective::Until(..), _) if !values.is_empty() => {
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
    fn held(
        &mut self,
        part: &Property,
        values: &Valuation,
        place: Place,
    ) -> Fallible<Option<Property>> {
        let own = assigned(part);
        let mut given = values.clone();
        given.retain(|bit, _| !own.contains(bit));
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

    /// `part` starts with `automaton`. The ways are tried from the cheapest.
    fn sequence(
        &mut self,
        part: &Property,
        automaton: &Automaton,
        values: &Valuation,
        place: Place,
    ) -> Fallible<Property> {
        let (outliving, ends) = match part {
            Property::Implies { then, .. } => (needed(self.aig, &mut self.bits, then), Ends::All),
            _ => (Live::default(), Ends::Earliest),
        };
        let flow = Flow::new(self.aig, &mut self.bits, automaton, &outliving);
        let lifetime = flow.lifetime(self.aig, &mut self.bits);
        let is_short = suits_delay_line(part, lifetime);
        let picks = matches!(place.freedom, Freedom::PickOne(_));
        let one_thread_fails = place.freedom
            == match ends {
                Ends::All => Freedom::PickOne(Polarity::Holds),
                Ends::Earliest => Freedom::PickOne(Polarity::Fails),
            };
        // What follows would guess the values anyway, and one guess can serve both.
        let last_long = |then| !outliving.is_empty() && !suits_delay_line(then, duration(then));
        if one_thread_fails && (!is_short || part.parts().iter().any(last_long)) {
            let carry = Carry::Guessed(Guesses::new(flow.changing(values)));
            let most = limits::KEPT_STATES;
            let plain = unfold(self.aig, &mut self.bits, &flow, values, carry, most);
            return self.finish(part, plain.ok_or_else(|| self.too_large())?, place);
        }
        if is_short || (lifetime.is_some() && !picks) {
            return self.delayed(part, &flow, values, place);
        }
        // Each copy would need all the lanes again.
        let would_multiply = place.has_lanes() && !assigned(part).is_empty();
        if !would_multiply && let Some(held) = self.held(part, values, place)? {
            return Ok(held);
        }
        if lifetime.is_some_and(|cycles| cycles <= LONGEST_PIPELINE) {
            return self.delayed(part, &flow, values, place);
        }
        if place.has_lanes() {
            // A monitor that follows every attempt cannot tell that such cases exclude each other.
            let most_signals = match ends {
                Ends::All => limits::KEPT_CONSTANT_BITS,
                Ends::Earliest => 0,
            };
            if let Some(plain) = self.constant(&flow, values, most_signals, MOST_CONSTANT_STATES) {
                return self.finish(part, plain, place);
            }
        }
        if let Some(in_lanes) = self.in_lanes(part, &flow, values, ends, place)? {
            return Ok(in_lanes);
        }
        if lifetime.is_some() {
            return self.delayed(part, &flow, values, place);
        }
        if let Property::Implies { then, written, .. } = part
            && place.has_lanes()
            && let Some(split) = split::at_assignments(automaton, then, *written)
        {
            self.copies = self.copies.max(split.parts().len());
            return self.part(&split, values, place);
        }
        let (most_signals, most) = (limits::KEPT_CONSTANT_BITS, limits::DETERMINISED_STATES);
        let plain = self.constant(&flow, values, most_signals, most);
        self.finish(part, plain.ok_or_else(|| self.not_told_apart())?, place)
    }

    fn delayed(
        &mut self,
        part: &Property,
        flow: &Flow,
        values: &Valuation,
        place: Place,
    ) -> Fallible<Property> {
        let (carry, most) = (Carry::Delayed(&mut self.delays), limits::AUTOMATON_STATES);
        let plain = unfold(self.aig, &mut self.bits, flow, values, carry, most);
        self.finish(part, plain.ok_or_else(|| self.too_large())?, place)
    }

    fn constant(
        &mut self,
        flow: &Flow,
        values: &Valuation,
        most_signals: usize,
        most_states: usize,
    ) -> Option<Plain> {
        let nodes = self.aig.node_count();
        let carry = Carry::Constant { most_signals };
        let plain = unfold(self.aig, &mut self.bits, flow, values, carry, most_states);
        if plain.is_none() {
            self.aig.drop_gates_from(nodes);
        }
        plain
    }

    /// `None` if `place` allows no lanes, or the threads of one attempt hold too many values.
    fn in_lanes(
        &mut self,
        part: &Property,
        flow: &Flow,
        values: &Valuation,
        ends: Ends,
        place: Place,
    ) -> Fallible<Option<Property>> {
        let (mut offered, count) = match place.freedom {
            Freedom::PickOne(_) => (self.aig.input(), 1),
            Freedom::Lanes(_, count) => (place.start.begins, count),
            Freedom::None => return Ok(None),
        };
        // Under a negation, a monitor may look on after the first match, when the lane is gone.
        let must_stop = ends == Ends::Earliest && place.polarity() == Some(Polarity::Fails);
        let automaton = if must_stop || !flow.automaton.assigned().is_empty() {
            flow.automaton.determinised(ends, flow.outliving, self.aig)
        } else {
            Some(flow.automaton.clone())
        };
        let Some(automaton) = automaton else {
            return Ok(None);
        };
        // It has placeholders of its own.
        let mut bits = Bits::new(self.bits.all() | &automaton.assigned());
        let flow = Flow::new(self.aig, &mut bits, &automaton, flow.outliving);
        let mut copies = vec![];
        for _ in 0..count {
            let offer = Start {
                begins: offered,
                ..place.start
            };
            let Lane { takes, plain } = Lane::new(self.aig, &mut bits, &flow, values, ends, offer);
            offered = self.aig.and(offered, !takes);
            let copy = self.finish(part, plain, place.in_lane().begun_by(takes))?;
            copies.push((takes, copy));
        }
        if place.has_lanes() {
            self.coverage = Coverage::Partial;
        }
        self.copies = self.copies.max(count);
        Ok(Some(place.select(copies)))
    }

    /// `part` with `plain` for its sequence, and a copy of what follows for each of its endings.
    fn finish(&mut self, part: &Property, plain: Plain, place: Place) -> Fallible<Property> {
        let copies = plain.endings.len().max(1);
        self.spend(copies * plain.automaton.states.len())?;
        let (left, then, written) = match part {
            Property::Implies {
                left,
                then,
                written,
            } => (left, then, *written),
            Property::Matches(_, strength) => {
                return Ok(Property::Matches(plain.automaton, *strength));
            }
            _ => unreachable!("only those two have a sequence"),
        };
        let implies = |left, then| Property::Implies {
            left,
            then: Box::new(then),
            written,
        };
        if plain.endings.is_empty() {
            return Ok(implies(plain.automaton, Property::impossible()));
        }
        let place = match left.is_one_path() {
            true => place,
            false => place.repeated(Polarity::Holds),
        };
        let may_need_lanes = place.has_lanes() && duration(then).is_none();
        let mut parts = vec![];
        for (left, values) in plain.by_ending() {
            let mut place = place;
            if may_need_lanes {
                place = place.begun_by(every_match(self.aig, &left, place.start));
            }
            parts.push(implies(left, self.part(then, values, place)?));
        }
        self.copies = self.copies.max(copies);
        Ok(match <[Property; 1]>::try_from(parts) {
            Ok([only]) => only,
            Err(parts) => Property::All(parts),
        })
    }

    fn too_large(&self) -> Diagnostic {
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

    fn not_told_apart(&self) -> Diagnostic {
        let message = "the attempts of this property cannot be told apart: any number of them may \
                       be under way, each with its own value of a local variable";
        let bits = limits::KEPT_CONSTANT_BITS;
        Diagnostic::past_limit(self.span, message).help(format!(
            "give the wait an upper bound, keep at most {bits} bits, or keep the value in a register"
        ))
    }
}

/// Whether a solver is best given a delay line for values that `part` keeps for so many `cycles`.
fn suits_delay_line(part: &Property, cycles: Option<usize>) -> bool {
    let longest = match part {
        Property::Matches(automaton, _)
        | Property::Implies {
            left: automaton, ..
        } if !automaton.is_one_path() => LONGEST_WINDOW,
        _ => LONGEST_PIPELINE,
    };
    cycles.is_some_and(|cycles| cycles <= longest)
}
