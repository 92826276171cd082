//! A finite run, given by all that is free in it.

use super::{Aig, Reset};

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
            initial: aig
                .latches()
                .iter()
                .map(|latch| latch.reset == Reset::One)
                .collect(),
            inputs: vec![vec![false; aig.inputs().len()]; cycles],
        }
    }

    pub fn random(aig: &Aig, cycles: usize, random: &mut fastrand::Rng) -> Trace {
        Trace {
            initial: aig
                .latches()
                .iter()
                .map(|latch| latch.reset.value().unwrap_or_else(|| random.bool()))
                .collect(),
            inputs: (0..cycles)
                .map(|_| aig.inputs().iter().map(|_| random.bool()).collect())
                .collect(),
        }
    }

    pub fn cycles(&self) -> usize {
        self.inputs.len()
    }

    /// Whether this is a run of `aig` from reset.
    pub fn fits(&self, aig: &Aig) -> bool {
        self.initial.len() == aig.latches().len()
            && self
                .inputs
                .iter()
                .all(|row| row.len() == aig.inputs().len())
            && aig
                .latches()
                .iter()
                .zip(&self.initial)
                .all(|(latch, &value)| latch.reset.value() != Some(!value))
    }

    /// The same run on a circuit that has gained or lost inputs and latches at the end.
    pub fn resized(mut self, aig: &Aig) -> Trace {
        let resets = aig
            .latches()
            .iter()
            .skip(self.initial.len())
            .map(|latch| latch.reset == Reset::One);
        self.initial.extend(resets);
        self.initial.truncate(aig.latches().len());
        self.inputs
            .iter_mut()
            .for_each(|row| row.resize(aig.inputs().len(), false));
        self
    }
}
