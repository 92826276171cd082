//! A miter with all that explains it.

use std::sync::Arc;

use super::stories::{Assumption, Monitored};
use crate::circuit::{Freed, Freedom, Journal, NamedLeaves, Signal, Slope, Tap, Timing};
use crate::miter::{Check, Miter};
use crate::property::Stopwatch;
use crate::reader::{Frontend, WitnessLayout};
use crate::source::{Sources, Warning};

/// A position among a model's properties, and among its miter's checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PropertyId(pub usize);

/// A design with its properties, ready to be checked.
pub struct Model {
    pub(crate) sources: Sources,
    pub(crate) miter: Arc<Miter>,
    pub(crate) properties: Vec<Monitored>,
    pub(crate) assumptions: Vec<Assumption>,
    pub(crate) stopwatches: Vec<Stopwatch>,
    pub(crate) signals: Vec<Signal>,
    /// How many of those, from the first, belong to a Verilog design.
    pub(crate) verilog_signals: usize,
    pub(crate) journal: Journal,
    pub(crate) timing: Timing,
    pub(crate) slope: Slope,
    /// See [`Imported`](crate::circuit::Imported) for these four.
    pub(crate) taps: Vec<Tap>,
    pub(crate) probes: Vec<Tap>,
    pub(crate) is_left_out: bool,
    pub(crate) ticks: Vec<Tap>,
    /// Those of a foreign design, as nodes of the miter. What property files and monitors add has
    /// no such name.
    pub(crate) leaves: Vec<NamedLeaves>,
    /// As nodes of the miter.
    pub(crate) freed: Vec<Freed>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) witness_layout: WitnessLayout,
    /// The reader whose names `leaves` has.
    pub(crate) frontend: Frontend,
}

impl Model {
    /// The properties' names, in the order of the source.
    pub fn property_names(&self) -> impl Iterator<Item = &str> {
        self.properties
            .iter()
            .map(|property| property.name.as_str())
    }

    /// A recording tells what the cuts and the black boxes did, so no run rests on their freedom.
    pub(crate) fn forget_asked_freedom(&mut self) {
        let is_unmodelled = |freed: &Freed| matches!(freed.cause, Freedom::Unmodelled(_));
        self.freed.retain(is_unmodelled);
    }

    pub(crate) fn property(&self, id: PropertyId) -> &Monitored {
        &self.properties[id.0]
    }

    pub(crate) fn check_of(&self, id: PropertyId) -> &Check {
        &self.miter.checks[id.0]
    }

    pub(crate) fn checks_of(&self, ids: &[PropertyId]) -> Vec<Check> {
        ids.iter().map(|&id| self.check_of(id).clone()).collect()
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = PropertyId> + use<> {
        (0..self.properties.len()).map(PropertyId)
    }
}
