//! A transition system, and copies of it that remember where they came from.
//!
//! Invariant: a copy lists its inputs, then its latches, then its gates, each in the order of the
//! original. Witness files rely on that order, and so does [`Merge`].

use super::graph::Aig;
use super::lit::{Lit, Var, VarMap};
use super::origin::Origin;

/// A circuit whose runs count for as long as every constraint has held.
#[derive(Clone, Debug, Default)]
pub struct System {
    pub aig: Aig,
    pub constraints: Vec<Lit>,
    /// The signals of interest. Copies keep their positions.
    pub outputs: Vec<Lit>,
}

/// The claim that `node` always equals the earlier literal `into`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Merge {
    pub node: Var,
    pub into: Lit,
}

impl System {
    /// The cone of influence of `outputs` and the constraints.
    pub fn cone(&self, outputs: &[Lit]) -> (System, Origin) {
        System::cone_of(&self.aig, &self.constraints, outputs)
    }

    pub fn cone_of(aig: &Aig, constraints: &[Lit], outputs: &[Lit]) -> (System, Origin) {
        let kept = aig.cone(outputs.iter().chain(constraints).copied());
        let (copy, images) = copy(aig, &kept, &aig.map(None));
        let origin = Origin::of_copy(aig, &copy, &kept, &images);
        let system = System {
            aig: copy,
            constraints: images.images(constraints),
            outputs: images.images(outputs),
        };
        (system, origin)
    }

    /// A copy in which each merged node is replaced. The third result is every merge that took
    /// place, also those that structural hashing drew from `merges`.
    pub fn merged(&self, merges: &[Merge]) -> (System, Origin, Vec<Merge>) {
        let mut replacements = self.aig.map(None);
        for merge in merges {
            replacements[merge.node] = Some(merge.into);
        }
        let everything = self.aig.map(true);
        let (aig, images) = copy(&self.aig, &everything, &replacements);
        let origin = Origin::of_copy(&self.aig, &aig, &everything, &images);
        let mut all_merges = vec![];
        for (node, _) in self.aig.nodes() {
            let into = origin.lit(images[node]);
            if into.var() != node {
                all_merges.push(Merge { node, into });
            }
        }

        // What only the merged nodes read is no longer needed.
        let mut constraints = images.images(&self.constraints);
        constraints.retain(|&constraint| constraint != Lit::TRUE);
        let outputs = images.images(&self.outputs);
        let (trimmed, trimmed_origin) = System::cone_of(&aig, &constraints, &outputs);
        (trimmed, trimmed_origin.then(&origin), all_merges)
    }

    /// The outputs, constraints and next-state functions: all that a cycle must compute.
    pub fn roots(&self) -> impl Iterator<Item = Lit> + '_ {
        let next_states = self.aig.latches().iter().map(|latch| latch.next);
        self.outputs
            .iter()
            .chain(&self.constraints)
            .copied()
            .chain(next_states)
    }

    /// How many gates and roots read each node.
    pub fn fanouts(&self) -> VarMap<u32> {
        let mut counts = self.aig.map(0);
        for (_, left, right) in self.aig.gates() {
            counts[left.var()] += 1;
            counts[right.var()] += 1;
        }
        for root in self.roots() {
            counts[root.var()] += 1;
        }
        counts
    }
}

/// The `kept` nodes, with some replaced by earlier ones, and the image of each.
fn copy(aig: &Aig, kept: &VarMap<bool>, replacements: &VarMap<Option<Lit>>) -> (Aig, VarMap<Lit>) {
    let mut copy = Aig::default();
    let mut images = aig.map(Lit::FALSE);
    for &input in aig.inputs().iter().filter(|&&input| kept[input]) {
        images[input] = copy.input();
    }
    for latch in aig.latches().iter().filter(|latch| kept[latch.var]) {
        images[latch.var] = match replacements[latch.var] {
            Some(into) => images.image(into),
            None => copy.latch(latch.reset),
        };
    }
    for (gate, left, right) in aig.gates().filter(|&(gate, ..)| kept[gate]) {
        images[gate] = match replacements[gate] {
            Some(into) => images.image(into),
            None => copy.and(images.image(left), images.image(right)),
        };
    }
    for latch in aig.latches() {
        if kept[latch.var] && replacements[latch.var].is_none() {
            copy.set_next(images[latch.var], images.image(latch.next));
        }
    }
    (copy, images)
}
