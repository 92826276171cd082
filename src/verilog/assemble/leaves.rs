//! Names the inputs and latches, so that a witness need not rely on their order.

use indexmap::IndexMap;

use super::netlist::Netlist;
use crate::aig::{Lit, Var};
use crate::circuit::{Freed, NamedLeaves};
use crate::verilog::draft::{Draft, Linked};

impl Netlist<'_> {
    fn leaf_image(&self, var: Var, linked: &Linked) -> Option<Var> {
        let is_placeholder = self.draft.definition(var).is_some();
        linked
            .find(var.lit())
            .filter(|_| !is_placeholder)
            .map(Lit::var)
    }

    /// Those of a variable go by its name and their position. The others go by the line that made
    /// them, as in `u.$any:12`, and count up.
    pub(super) fn named_leaves(&self, linked: &Linked) -> Vec<NamedLeaves> {
        // Each with how many numbers it has given out.
        let mut groups: IndexMap<String, (usize, Vec<(usize, Var)>)> = IndexMap::new();
        let mut leaves: Vec<Var> = (0..self.standings.len())
            .map(|address| Draft::variable_bit(address).var())
            .collect();
        for &(address, latch) in &self.latches {
            leaves[address] = latch;
        }
        let mut add = |name: String, leaves: &[Var]| {
            let (count, bits) = groups.entry(name).or_default();
            let numbered = leaves.iter().zip(*count..);
            bits.extend(
                numbered
                    .filter_map(|(&leaf, number)| Some((number, self.leaf_image(leaf, linked)?))),
            );
            *count += leaves.len();
        };
        for variable in &self.design.variables {
            let leaves = &leaves[variable.addresses()];
            if leaves
                .iter()
                .any(|&leaf| self.leaf_image(leaf, linked).is_some())
            {
                add(variable.full_name(), leaves);
            }
        }
        for owner in self.draft.owners() {
            let line = owner.span.map_or(0, |span| self.sources.line(span).1);
            add(format!("{}$any:{line}", owner.scope), &owner.leaves);
        }
        let groups = groups.into_iter().filter(|(_, (_, bits))| !bits.is_empty());
        groups
            .map(|(name, (_, bits))| NamedLeaves { name, bits })
            .collect()
    }

    pub(super) fn freed_inputs(&self, linked: &Linked) -> Vec<Freed> {
        let freed = self.freed.iter().map(|(inputs, cause)| Freed {
            inputs: inputs
                .iter()
                .filter_map(|input| self.leaf_image(input.var(), linked))
                .collect(),
            cause: cause.clone(),
        });
        freed.filter(|freed| !freed.inputs.is_empty()).collect()
    }
}
