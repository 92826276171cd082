//! The latches that remember values of earlier cycles.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::draft::{Draft, Reach};
use crate::aig::{Aig, Lit, Reset, Var};
use crate::source::Span;

#[derive(Default)]
pub struct History {
    delayed: FxHashMap<Lit, Lit>,
    held: FxHashMap<(Lit, Lit), Lit>,
    /// Each call of `prev` or its kin so far, with the bits whose past it reads.
    looks_back: Vec<(Span, Vec<Lit>)>,
}

/// A moment of the execution, to ask what has looked back since.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct HistoryMark(usize);

impl History {
    pub fn delay(&mut self, aig: &mut Aig, bit: Lit) -> Lit {
        *self.delayed.entry(bit).or_insert_with(|| aig.delay(bit))
    }

    /// From the one cycle in which `moment` holds, the value that `bit` has there.
    pub fn hold(&mut self, aig: &mut Aig, bit: Lit, moment: Lit) -> Lit {
        if bit.is_constant() {
            return bit;
        }
        if let Some(&held) = self.held.get(&(bit, moment)) {
            return held;
        }
        let latch = aig.latch(Reset::Zero);
        let held = aig.mux(moment, bit, latch);
        aig.set_next(latch, held);
        self.held
            .extend([((bit, moment), held), ((held, moment), held)]);
        held
    }

    pub fn note_look_back(&mut self, span: Span, bits: Vec<Lit>) {
        self.looks_back.push((span, bits));
    }

    pub fn mark(&self) -> HistoryMark {
        HistoryMark(self.looks_back.len())
    }

    /// A call in `stretch` that reads the past of a node for which `is_meant` holds.
    pub fn reader_of(
        &self,
        draft: &Draft,
        stretch: Range<HistoryMark>,
        is_meant: impl Fn(Var) -> bool,
    ) -> Option<Span> {
        let reads = |bits: &[Lit]| {
            draft
                .cone(bits.iter().copied(), Reach::Gates)
                .into_iter()
                .any(&is_meant)
        };
        let found = self.looks_back[stretch.start.0..stretch.end.0]
            .iter()
            .find(|(_, bits)| reads(bits));
        found.map(|&(span, _)| span)
    }
}
