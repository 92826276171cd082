//! `--reset` in a recording, where a reset may come late, last long, and come again.
//!
//! Each cycle in which it holds is taken as cycle 0 is elsewhere, and so is each before the first.

use super::evaluator::planes;
use super::planes::{Planes, first_lanes};
use crate::aig::sim::Lanes;
use crate::aig::{Lit, VarMap};
use crate::model::Model;
use crate::source::Diagnostic;

pub struct Resets {
    /// There is none without `--reset`.
    holds: Option<Lit>,
    has_come: bool,
    has_ended: bool,
    /// The cycles of the latest block that come before the first reset.
    pub awaiting: Lanes,
}

impl Resets {
    pub fn new(model: &Model) -> Resets {
        let position = model.assumptions.iter().position(|each| each.is_reset());
        Resets {
            holds: position.map(|position| !model.miter.constraints[position]),
            has_come: false,
            has_ended: false,
            awaiting: 0,
        }
    }

    /// Gives the cycles of the next block in which the properties must not have started.
    pub fn follow(&mut self, values: &VarMap<Planes>, lanes: Lanes) -> Lanes {
        let Some(holds) = self.holds else {
            return 0;
        };
        let holds = planes(values, holds);
        let certain = holds.surely_high() & lanes;
        self.awaiting = match self.has_come {
            true => 0,
            false => first_lanes(certain.trailing_zeros() as usize),
        };
        self.has_come |= certain != 0;
        let idle = self.awaiting | holds.value | holds.doubt;
        self.has_ended |= lanes & !idle != 0;
        idle
    }

    pub fn warning(&self) -> Option<Diagnostic> {
        let what = if self.has_come { "ends" } else { "holds" };
        let message = format!("in the recording `--reset` never {what}, so nothing is checked");
        (self.holds.is_some() && !self.has_ended).then(|| Diagnostic::new(message))
    }
}
