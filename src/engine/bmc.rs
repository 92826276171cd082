//! Bounded model checking: one solver for all depths and all targets.
//!
//! Invariant: no open target can rise before [`Bmc::cycle`], so every counterexample is a shortest.
//! While depths are easy, several are asked at once, because each query costs time in the size of
//! the whole formula. A hit in such a stride is only a hint, and its cycles are then asked singly.

use std::ops::Range;
use std::sync::Arc;

use super::{Depth, Netlist, Start, Unroller};
use crate::aig::{Lit, Trace};
use crate::sat::{Answer, SatLit, Solver};
use crate::work::{Meter, Stopped};

/// An output that is still open.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub lit: Lit,
    pub depth: &'a Depth,
}

pub struct Bmc<S> {
    unroller: Unroller<S>,
    meter: Meter,
    cycle: usize,
    stride: usize,
}

impl<S: Solver> Bmc<S> {
    pub fn new(netlist: &Arc<Netlist>, meter: &Meter) -> Self {
        Bmc { unroller: Unroller::new(netlist, Start::Reset, meter), meter: meter.clone(), cycle: 0, stride: 1 }
    }

    /// The first cycle that is not cleared yet.
    pub fn cycle(&self) -> usize {
        self.cycle
    }

    /// Clears some cycles below `bound`, or finds a run and the positions of the targets it raises.
    pub fn step(&mut self, targets: &[Target], bound: usize) -> Result<Option<(Trace, Vec<usize>)>, Stopped> {
        let cycles = self.cycle..bound.min(self.cycle + self.stride);
        self.unroller.constrain(self.cycle + 1);
        let hits = self.hits(targets, cycles.clone());
        let encoding = self.unroller.take_encoding_work();
        self.meter.spend(encoding + 100)?;

        let before = self.meter.spent();
        let answer = match hits[..] {
            [] => Answer::Unsat,
            [(_, only)] => self.unroller.solver.solve(&[only])?,
            _ => self.unroller.solver.solve_with(&[], &hits.iter().map(|&(_, hit)| hit).collect::<Vec<_>>())?,
        };
        match answer {
            Answer::Sat if cycles.len() > 1 => self.stride = 1,
            Answer::Sat => {
                let raised = hits.iter().filter(|&&(_, hit)| self.unroller.solver.value(hit) == Some(true));
                return Ok(Some((self.unroller.trace(cycles.end), raised.map(|&(position, _)| position).collect())));
            }
            Answer::Unsat => {
                hits.iter().for_each(|&(_, hit)| self.unroller.require(!hit));
                targets.iter().for_each(|target| target.depth.raise(cycles.end));
                self.cycle = cycles.end;
                let was_easy = self.meter.spent() - before <= super::netlist::tune("EASY", 20.0) as u64 * encoding;
                self.stride = if was_easy {
                    (2 * self.stride).min(1 + self.cycle / super::netlist::tune("DIV", 8.0) as usize)
                } else {
                    self.stride.div_ceil(2)
                };
            }
        }
        Ok(None)
    }

    /// For each target and cycle that is in doubt: it rises then, and the constraints hold until then.
    fn hits(&mut self, targets: &[Target], cycles: Range<usize>) -> Vec<(usize, SatLit)> {
        let mut hits = vec![];
        let mut alive = self.unroller.all([]);
        for cycle in cycles {
            if cycle > self.cycle {
                let constraints = self.unroller.constraints(cycle);
                alive = self.unroller.all(constraints.into_iter().chain([alive]));
            }
            for (position, target) in targets.iter().enumerate().filter(|(_, target)| target.depth.get() <= cycle) {
                let rises = self.unroller.lit(cycle, target.lit);
                let hit = self.unroller.all([alive, rises]);
                hits.extend((self.unroller.constant(hit) != Some(false)).then_some((position, hit)));
            }
        }
        hits
    }

    /// Looks for a run that raises `target` before `bound`.
    pub fn find(&mut self, target: Target, bound: usize) -> Result<Option<Trace>, Stopped> {
        while target.depth.get() < bound {
            if let Some((trace, _)) = self.step(&[target], bound)? {
                return Ok(Some(trace));
            }
        }
        Ok(None)
    }

    /// The cycles after which no run has `signal` true, if the last cleared cycle shows that.
    pub fn horizon(&mut self, signal: Lit) -> Result<Option<usize>, Stopped> {
        let Some(last) = self.cycle.checked_sub(1) else { return Ok(None) };
        self.unroller.constrain(self.cycle);
        let holds = self.unroller.lit(last, signal);
        Ok((self.unroller.solver.solve(&[holds])? == Answer::Unsat).then_some(self.cycle))
    }
}
