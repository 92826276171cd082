//! Parts the variables from what drives them, so that their values can come from outside.
//!
//! It is done last, so the design has the clocks and the errors that it always has.

use super::clocks::Schedule;
use super::netlist::{Netlist, Standing};
use crate::aig::Lit;
use crate::circuit::Tap;
use crate::reader::View;
use crate::verilog::draft::{Draft, Linked};

impl Netlist<'_> {
    /// The monitors of a property file have always been written without the design's immediate
    /// checks. That stays so, unless it has concurrent ones.
    pub(super) fn settle_view(&mut self) {
        let has_concurrent = self.observed.iter().any(|each| !each.assertions.is_empty());
        if self.view == View::Monitors && self.request.has_property_files && !has_concurrent {
            self.view = View::Whole;
        }
    }

    /// Holds in the cycles in which `--reset` lets the checks start.
    pub(super) fn after_reset(&mut self) -> Lit {
        match self.view {
            View::Recorded => *self.running.get_or_insert_with(|| self.draft.anything()),
            View::Whole | View::Monitors => !self.draft.first_cycle(),
        }
    }

    /// `whole` is the design as it is linked so far. Gives the bits that have become inputs, each with
    /// its former meaning.
    pub(super) fn part_variables(
        &mut self,
        whole: &Linked,
        schedule: &Schedule,
    ) -> Vec<(Lit, Lit)> {
        let hidden = schedule.hidden.iter();
        let clocks: Vec<Lit> = hidden.filter_map(|&clock| whole.find(clock)).collect();
        let mut parted = vec![];
        for variable in &self.design.variables {
            if self.view == View::Monitors {
                if variable.location.only_checks {
                    continue;
                }
                let standings = self.standings[variable.addresses()].iter_mut();
                for standing in standings.filter(|standing| **standing != Standing::Scratch) {
                    *standing = Standing::Freed;
                }
            }
            for bit in variable.addresses().map(Draft::variable_bit) {
                if !clocks.contains(&whole.image(bit))
                    && let Some(meaning) = self.draft.undefine(bit)
                {
                    parted.push((bit, meaning));
                }
            }
        }
        // Without the design, nothing needs those meanings.
        if self.view == View::Monitors {
            parted.clear();
        }
        parted
    }
}

/// Each pair is an input of the draft, and the literal that goes with it.
pub fn taps(pairs: &[(Lit, Lit)], linked: &Linked) -> Vec<Tap> {
    let tap = |&(input, computed): &(Lit, Lit)| Tap {
        input: linked.image(input).var(),
        computed: linked.image(computed),
    };
    pairs.iter().map(tap).collect()
}
