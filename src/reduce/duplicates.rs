//! Latches with the same reset value and next-state function, or the opposite of both.

use rustc_hash::FxHashMap;

use crate::aig::{Aig, Lit, Merge};

pub fn duplicate_latches(aig: &Aig) -> Vec<Merge> {
    // Each latch is taken in the polarity in which it starts low, so that opposites meet too.
    let mut first_with_next: FxHashMap<Lit, Lit> = FxHashMap::default();
    let mut merges = vec![];
    for latch in aig.latches() {
        let Some(starts_high) = latch.reset.value() else {
            continue;
        };
        let own = latch.var.lit().negate_if(starts_high);
        let next = latch.next.negate_if(starts_high);
        let first = *first_with_next.entry(next).or_insert(own);
        if first != own {
            merges.push(Merge {
                node: latch.var,
                into: first.negate_if(starts_high),
            });
        }
    }
    merges
}
