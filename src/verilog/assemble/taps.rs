//! Parts the variables from what drives them, so that their values can come from outside.
//!
//! It is done last, so the design has the clocks and the errors that it always has.

use super::clocks::Schedule;
use super::netlist::Netlist;
use crate::aig::Lit;
use crate::circuit::Tap;
use crate::reader::View;
use crate::verilog::draft::{Draft, Linked};

/// Bits that have become inputs of the draft, each with its former meaning.
pub struct Parted(Vec<(Lit, Lit)>);

impl Netlist<'_> {
    /// Holds in the cycles in which `--reset` lets the checks start.
    pub(super) fn after_reset(&mut self) -> Lit {
        match self.request.view {
            View::Recorded => *self.running.get_or_insert_with(|| self.draft.anything()),
            View::Whole => !self.draft.first_cycle(),
        }
    }

    /// `whole` is the design as it is linked so far.
    pub(super) fn part_variables(&mut self, whole: &Linked, schedule: &Schedule) -> Parted {
        let hidden = schedule.hidden.iter();
        let clocks: Vec<Lit> = hidden.filter_map(|&clock| whole.find(clock)).collect();
        let mut parted = vec![];
        for variable in &self.design.variables {
            let is_kept = match self.request.view {
                View::Whole => true,
                View::Recorded => false,
            };
            for bit in variable.addresses().map(Draft::variable_bit) {
                if !is_kept
                    && !clocks.contains(&whole.image(bit))
                    && let Some(meaning) = self.draft.undefine(bit)
                {
                    parted.push((bit, meaning));
                }
            }
        }
        Parted(parted)
    }
}

impl Parted {
    pub fn roots(&self) -> impl Iterator<Item = Lit> {
        self.0.iter().map(|&(_, meaning)| meaning)
    }

    pub fn taps(&self, linked: &Linked) -> Vec<Tap> {
        let tap = |&(bit, meaning): &(Lit, Lit)| Tap {
            input: linked.image(bit).var(),
            computed: linked.image(meaning),
        };
        self.0.iter().map(tap).collect()
    }
}
