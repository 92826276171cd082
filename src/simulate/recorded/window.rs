//! The last cycles of a run, which are all that is kept of it.

use std::collections::VecDeque;
use std::ops::Range;

use super::evaluator::planes;
use super::planes::{BLOCK, Planes};
use super::sampler::Block;
use super::time::Timescale;
use crate::aig::sim::{Lanes, Recording};
use crate::aig::{Lit, VarMap};

/// So at least 1,024 cycles are there to explain a failure.
const MOST_BLOCKS: usize = 17;
/// A large circuit gets fewer, but at least 64 cycles.
const USUAL_BYTES: usize = 16 << 20;

struct Kept {
    values: VarMap<Planes>,
    times: [u64; BLOCK],
    restarted: Lanes,
}

pub struct Window {
    blocks: VecDeque<Kept>,
    room: usize,
    /// The first cycle that is kept.
    start: usize,
    pub timescale: Timescale,
}

/// Some cycles of a run, for those who show them.
pub struct Excerpt {
    pub values: Recording,
    /// Where a node may depend on an `x`, or on something that is not recorded.
    pub doubts: Recording,
    /// Of each cycle, from the first of `values`.
    pub times: Vec<u64>,
    pub timescale: Timescale,
    /// The last cycle in which the properties started, if it is among these.
    pub restart: Option<usize>,
}

impl Window {
    pub fn new(nodes: usize, timescale: Timescale) -> Window {
        Window {
            blocks: VecDeque::new(),
            room: (USUAL_BYTES / (nodes * size_of::<Planes>())).clamp(2, MOST_BLOCKS),
            start: 0,
            timescale,
        }
    }

    pub fn push(&mut self, values: &VarMap<Planes>, block: &Block, restarted: Lanes) {
        if self.blocks.len() == self.room {
            self.blocks.pop_front();
            self.start += BLOCK;
        }
        self.blocks.push_back(Kept {
            values: values.clone(),
            times: block.times,
            restarted,
        });
    }

    pub fn latest(&self) -> Option<&VarMap<Planes>> {
        Some(&self.blocks.back()?.values)
    }

    pub fn start(&self) -> usize {
        self.start
    }

    fn block_of(&self, cycle: usize) -> &Kept {
        &self.blocks[(cycle - self.start) / BLOCK]
    }

    pub fn is_doubtful(&self, cycle: usize, lit: Lit) -> bool {
        planes(&self.block_of(cycle).values, lit).doubt >> (cycle % BLOCK) & 1 == 1
    }

    pub fn time(&self, cycle: usize) -> u64 {
        self.block_of(cycle).times[cycle % BLOCK]
    }

    /// `cycle 12 (125 ns)`.
    pub fn moment(&self, cycle: usize) -> String {
        format!("cycle {cycle} ({})", self.timescale.show(self.time(cycle)))
    }

    /// All that is kept of the first `cycles`.
    pub fn excerpt(&self, cycles: usize) -> Excerpt {
        let kept: Range<usize> = self.start..cycles;
        let recording = |plane: fn(&Planes) -> Lanes| {
            let blocks = self.blocks.iter();
            let blocks = blocks.map(|block| block.values.iter().map(plane).collect());
            Recording::of_blocks(blocks.collect(), kept.clone())
        };
        let is_restart =
            |&cycle: &usize| self.block_of(cycle).restarted >> (cycle % BLOCK) & 1 == 1;
        Excerpt {
            values: recording(|planes| planes.value),
            doubts: recording(|planes| planes.doubt),
            times: kept.clone().map(|cycle| self.time(cycle)).collect(),
            timescale: self.timescale,
            restart: kept.clone().rfind(is_restart),
        }
    }
}
