//! A finite run, given by all that is free in it.

use super::graph::{Aig, Latch, Reset};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    /// Each latch's value in cycle 0.
    pub initial: Vec<bool>,
    /// For each cycle, each input's value.
    pub inputs: Vec<Vec<bool>>,
}

impl Trace {
    /// The run from reset in which everything free is 0.
    pub fn zeros(aig: &Aig, cycles: usize) -> Trace {
        Trace {
            initial: aig.latches().iter().map(starts_high).collect(),
            inputs: vec![vec![false; aig.inputs().len()]; cycles],
        }
    }

    pub fn random(aig: &Aig, cycles: usize, random: &mut fastrand::Rng) -> Trace {
        let mut trace = Trace::zeros(aig, cycles);
        for (latch, value) in aig.latches().iter().zip(&mut trace.initial) {
            if latch.reset == Reset::Free {
                *value = random.bool();
            }
        }
        for row in &mut trace.inputs {
            row.fill_with(|| random.bool());
        }
        trace
    }

    pub fn cycles(&self) -> usize {
        self.inputs.len()
    }

    /// Whether this is a run of `aig` from reset.
    pub fn fits(&self, aig: &Aig) -> bool {
        let is_complete = |row: &Vec<bool>| row.len() == aig.inputs().len();
        let is_reset = |(latch, &value): (&Latch, &bool)| latch.reset.value() != Some(!value);
        self.initial.len() == aig.latches().len()
            && self.inputs.iter().all(is_complete)
            && aig.latches().iter().zip(&self.initial).all(is_reset)
    }

    /// The same run on another model of the design. The two have the design's inputs first, and its
    /// unset latches first among those that start at any value.
    pub fn carried(mut self, from: &Aig, to: &Aig) -> Trace {
        let latches = from.latches().iter().zip(std::mem::take(&mut self.initial));
        let mut chosen = latches
            .filter(|(latch, _)| latch.reset == Reset::Free)
            .map(|(_, value)| value);
        let start = |latch: &Latch| {
            latch
                .reset
                .value()
                .or_else(|| chosen.next())
                .unwrap_or(false)
        };
        self.initial = to.latches().iter().map(start).collect();
        self.resized(to)
    }

    /// The same run on a circuit that has gained or lost inputs and latches at the end.
    pub fn resized(mut self, aig: &Aig) -> Trace {
        self.initial.truncate(aig.latches().len());
        let gained = &aig.latches()[self.initial.len()..];
        self.initial.extend(gained.iter().map(starts_high));
        for row in &mut self.inputs {
            row.resize(aig.inputs().len(), false);
        }
        self
    }
}

fn starts_high(latch: &Latch) -> bool {
    latch.reset == Reset::One
}
