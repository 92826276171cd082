//! Shows that each merged node equals its replacement in every cycle of every run.
//!
//! That is an induction over cycles: the merges hold at reset, and if they and the constraints hold
//! in one cycle, the merges hold in the next. Within a cycle it is an induction over nodes. A node
//! reads only earlier nodes, and is merged into an earlier one. So the first merge that is wrong is
//! checked with only true merges in place, and is caught.

use super::cycles::{Beginning, Cycles, Replacements};
use super::rejection::{Rejection, ensure};
use crate::aig::{Merge, Node, System};
use crate::work::Meter;

pub fn check_merges(
    system: &System,
    merges: &[Merge],
    meter: &Meter,
) -> Result<Replacements, Rejection> {
    let points_back = |merge: &Merge| merge.into.var() < merge.node;
    ensure(merges.iter().all(points_back), "a merge points forward")?;
    let pairs = merges.iter().map(|merge| (merge.node, merge.into));
    let replacements: Replacements = pairs.collect();

    // What is proved of earlier nodes helps the solver with later ones.
    let mut ordered = vec![];
    for (&node, &into) in &replacements {
        ordered.push(Merge { node, into });
    }
    ordered.sort_by_key(|merge| merge.node);

    let mut base = Cycles::new(&system.aig, &replacements, Beginning::Reset, meter);
    prove_all(&mut base, 0, &ordered, "a merge is false at reset")?;
    drop(base);

    let mut step = Cycles::new(&system.aig, &replacements, Beginning::Anywhere, meter);
    step.assume_at(0, &system.constraints);
    for merge in &ordered {
        // A merged latch is assumed by being replaced. A merged gate says more: that its own logic
        // gives the same.
        if matches!(system.aig.node(merge.node), Node::And(..)) {
            let own = step.own(0, merge.node);
            let replacement = step.at(0, merge.into);
            step.assume_equal(own, replacement);
        }
    }
    prove_all(&mut step, 1, &ordered, "the merges are not inductive")?;
    Ok(replacements)
}

fn prove_all(
    cycles: &mut Cycles,
    cycle: usize,
    merges: &[Merge],
    otherwise: &'static str,
) -> Result<(), Rejection> {
    for merge in merges {
        let own = cycles.own(cycle, merge.node);
        let replacement = cycles.at(cycle, merge.into);
        cycles.prove_equal(own, replacement, otherwise)?;
    }
    Ok(())
}
