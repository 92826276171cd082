//! Picks how the threads of one sequence keep their values.

use super::carry::{Carry, Guesses};
use super::lanes::Lane;
use super::needs::{Flow, assigned, needed};
use super::place::{Coverage, Freedom, Place};
use super::removal::Removal;
use super::split;
use super::unfold::{Plain, unfold};
use crate::limits;
use crate::property::automaton::Automaton;
use crate::property::bits::{Bits, Valuation};
use crate::property::copies::duration;
use crate::property::determinise::Ends;
use crate::property::form::{Polarity, Property};
use crate::property::live::Live;
use crate::property::matcher::{Start, every_match};
use crate::source::Fallible;

/// A solver is given a delay line for a fixed latency of up to so many cycles. It often mirrors a
/// pipeline of the design, and the reductions then merge the two.
const LONGEST_PIPELINE: usize = 64;
/// For a window, one guessed word is better than a delay line that is longer than this.
const LONGEST_WINDOW: usize = 2;
/// Where there are lanes, they are smaller than constants that take more states than this.
const MOST_CONSTANT_STATES: usize = 2048;

impl Removal<'_> {
    /// `part` starts with `automaton`. The ways are tried from the cheapest.
    pub(super) fn sequence(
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
