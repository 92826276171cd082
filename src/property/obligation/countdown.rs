//! One counter for all the attempts in a long row of subsets.
//!
//! In such a row the attempts all die, end or go on together, and differ only in when they leave
//! it. In `##[1:n] b`, leaving is fatal, so the oldest attempt fails first. In `b[*n]`, leaving is
//! harmless, so the newest asks for the most. Either way that one is enough, up to the first failure.

use super::outputs::Subset;
use crate::aig::{Aig, Lit, Reset};
use crate::property::chains::{Counter, Counters, SHORTEST_COUNTED, Speaker};

pub struct Countdown {
    /// Positions of subsets.
    row: Vec<usize>,
    speaker: Speaker,
    is_occupied: Lit,
    counter: Counter,
}

impl Countdown {
    /// Adds the latches of each that `subsets` have.
    pub fn all(aig: &mut Aig, subsets: &[Subset], counters: &mut Counters) -> Vec<Countdown> {
        let mut ways_in = vec![0; subsets.len()];
        ways_in[0] = 1;
        for step in subsets.iter().flat_map(|subset| &subset.moves) {
            ways_in[step.target] += 1;
        }
        let next_alike = |&position: &usize| {
            let [step] = &subsets[position].moves[..] else {
                return None;
            };
            let next = &subsets[step.target];
            let is_alike = matches!(&next.moves[..], [own] if own.condition == step.condition)
                && next.dies == subsets[position].dies;
            (is_alike && ways_in[step.target] == 1).then_some(step.target)
        };
        let mut is_entry = vec![true; subsets.len()];
        // A new attempt is in the first subset with no latch between.
        is_entry[0] = false;
        for next in (1..subsets.len()).filter_map(|position| next_alike(&position)) {
            is_entry[next] = false;
        }

        let mut countdowns = vec![];
        for entry in (0..subsets.len()).filter(|&position| is_entry[position]) {
            let row: Vec<usize> = std::iter::successors(Some(entry), next_alike).collect();
            if row.len() >= SHORTEST_COUNTED
                && let Some(speaker) = speaker(aig, subsets, &subsets[row[row.len() - 1]])
            {
                countdowns.push(Countdown {
                    speaker,
                    is_occupied: aig.latch(Reset::Zero),
                    counter: counters.add(aig, row.len()),
                    row,
                });
            }
        }
        countdowns
    }

    pub fn subsets(&self) -> &[usize] {
        &self.row
    }

    /// The row's first subset stands for all but its last.
    pub fn occupy(&self, aig: &mut Aig, occupied: &mut [Lit]) {
        let last = self.row[self.row.len() - 1];
        occupied[self.row[0]] = aig.and(self.is_occupied, !self.counter.is_full);
        occupied[last] = aig.and(self.is_occupied, self.counter.is_full);
    }

    pub fn store(&self, aig: &mut Aig, next: &[Lit]) {
        let (enters, goes_on) = (next[self.row[0]], next[self.row[1]]);
        let stays = aig.or(enters, goes_on);
        aig.set_next(self.is_occupied, stays);
        self.counter.store(aig, self.speaker, enters, goes_on);
    }
}

/// Of a row that ends in `last`.
fn speaker(aig: &mut Aig, subsets: &[Subset], last: &Subset) -> Option<Speaker> {
    let step = &last.moves[0];
    let after = &subsets[step.target];
    if !after.moves.is_empty() {
        None
    } else if after.dies == last.dies {
        Some(Speaker::Newest)
    } else {
        let is_unmatched = aig.or(last.dies, step.condition);
        (after.dies == is_unmatched).then_some(Speaker::Oldest)
    }
}
