//! Notes where a recorded signal is not what the design makes of the other recorded signals.

use super::binding::{Binding, Slot};
use super::evaluator::{Evaluator, Given};
use super::order::recorded_bits;
use super::planes::Planes;
use super::scope::listed;
use super::window::Window;
use crate::aig::sim::Lanes;
use crate::aig::{Lit, Word};
use crate::circuit::Signal;
use crate::model::Model;
use crate::source::Diagnostic;

struct Watched<'a> {
    signal: &'a Signal,
    bits: Vec<(Lit, Option<Slot>)>,
}

/// The first cycle in which one signal departs.
struct Departure<'a> {
    cycle: usize,
    name: &'a str,
    recorded: String,
    computed: String,
}

pub struct Departures<'a> {
    /// The signals that have not departed yet.
    watched: Vec<Watched<'a>>,
    /// The earliest come first.
    found: Vec<Departure<'a>>,
    /// Of the earliest.
    moment: Option<String>,
}

impl<'a> Departures<'a> {
    pub fn new(model: &'a Model, binding: &Binding) -> Departures<'a> {
        let watched = binding.signals.iter().map(|(id, slots)| {
            let signal = &model.signals[id.0];
            let bits = recorded_bits(signal).into_iter().zip(slots.iter().copied());
            Watched {
                signal,
                bits: bits.collect(),
            }
        });
        Departures {
            watched: watched.collect(),
            found: vec![],
            moment: None,
        }
    }

    /// Looks at `lanes` of the block that starts with the cycle `start`.
    pub fn look(&mut self, evaluator: &Evaluator, given: &Given, start: usize, lanes: Lanes) {
        let compared = |&(bit, slot): &(Lit, Option<Slot>)| {
            let computed = match (evaluator.wiring.feeds[bit.var()], slot) {
                (Some(feed), Some(slot)) if feed.slot == slot => {
                    evaluator.computed(bit.var(), given)
                }
                _ => evaluator.values[bit.var()],
            };
            let computed = computed.negate_if(bit.is_negated());
            let recorded = slot.map_or(Planes::UNKNOWN, |slot| given.recorded[slot.0]);
            (recorded, computed)
        };
        let earlier = self.found.len();
        self.watched.retain(|Watched { signal, bits }| {
            let mut differing = 0;
            for (recorded, computed) in bits.iter().map(compared) {
                differing |= (recorded.value ^ computed.value) & !(recorded.doubt | computed.doubt);
            }
            if differing & lanes == 0 {
                return true;
            }
            let lane = (differing & lanes).trailing_zeros();
            // Where one side has no value, it takes the other's.
            let shown = |side: fn((Planes, Planes)) -> (Planes, Planes)| {
                let digits = bits.iter().map(compared).map(side).map(|(own, other)| {
                    Lit::from(own.overlaid(own.doubt, other).value >> lane & 1 == 1)
                });
                let word = Word::new(digits.collect(), signal.ty.signedness);
                signal.ty.show(&word.value(|digit| digit == Lit::TRUE))
            };
            self.found.push(Departure {
                cycle: start + lane as usize,
                name: &signal.name,
                recorded: shown(|sides| sides),
                computed: shown(|(recorded, computed)| (computed, recorded)),
            });
            false
        });
        self.found[earlier..].sort_by_key(|departure| departure.cycle);
    }

    /// Once the window has the block that was looked at.
    pub fn note_time(&mut self, window: &Window) {
        if let (None, Some(first)) = (&self.moment, self.found.first()) {
            self.moment = Some(window.moment(first.cycle));
        }
    }

    pub fn warning(&self) -> Option<Diagnostic> {
        let (first, others) = self.found.split_first()?;
        let mut message = format!(
            "the recording departs from the design in {}: `{}` is {}, where the design makes it {}",
            self.moment.as_ref()?,
            first.name,
            first.recorded,
            first.computed
        );
        if !others.is_empty() {
            let others = listed(others.iter().map(|other| other.name));
            message += &format!("; then or later it also departs in {others}");
        }
        Some(Diagnostic::new(message).help(
            "the verdicts speak of the recorded values; \
             look for other sources or `-D`s, a `force`, a delay, or a race with the clock",
        ))
    }
}
