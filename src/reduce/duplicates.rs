//! Latches with the same reset value and next-state function, or the opposite of both.

use rustc_hash::FxHashMap;

use crate::aig::{Aig, Lit, Merge};

pub fn duplicate_latches(aig: &Aig) -> Vec<Merge> {
    let mut first_with_next: FxHashMap<Lit, Lit> = FxHashMap::default();
    let merges = aig.latches().iter().filter_map(|latch| {
        let starts_high = latch.reset.value()?;
        let first = *first_with_next
            .entry(latch.next.negate_if(starts_high))
            .or_insert(latch.var.lit().negate_if(starts_high));
        (first.var() != latch.var).then(|| Merge {
            node: latch.var,
            into: first.negate_if(starts_high),
        })
    });
    merges.collect()
}
