//! Bounded model checking: one solver for all depths and all targets.
//!
//! Invariant: no open target can rise before [`Bmc::cycle`]. While depths are easy, several are asked
//! at once, because each query costs time in the size of the whole formula. A hit in such a stride
//! is only a hint, and its cycles are then asked singly, so every counterexample is a shortest.
//!
//! [`Leaps`] gives that up. It always takes long strides, because it is often far easier to find a
//! deep failure than to rule out each cycle before it.

use std::ops::Range;
use std::sync::Arc;

use super::room::{Lease, OutOfRoom, Room};
use super::{Conclusion, Depth, FirstState, Netlist, Search, Unroller};
use crate::aig::{Lit, Trace};
use crate::sat::{Answer, ConeSolver, SatLit, Solver};
use crate::work::{Meter, Stopped, Work};

/// A query is easy if solving it takes at most this many times the work of encoding it.
const EASY: Work = 20;

/// An output that is still open.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub lit: Lit,
    pub depth: &'a Depth,
}

/// That a target rises in a cycle, and the constraints hold until then.
struct Hit {
    /// A position among the targets.
    target: usize,
    cycle: usize,
    lit: SatLit,
}

pub struct Bmc<S> {
    unroller: Unroller<S>,
    meter: Meter,
    lease: Lease,
    /// The bytes that the last cycle added.
    growth: usize,
    cycle: usize,
    stride: usize,
}

impl<S: Solver> Bmc<S> {
    pub fn new(netlist: &Arc<Netlist>, room: &Room, meter: &Meter) -> Self {
        let unroller = Unroller::new(netlist, FirstState::Reset, meter);
        Bmc {
            unroller,
            meter: meter.clone(),
            lease: room.lease(),
            growth: 0,
            cycle: 0,
            stride: 1,
        }
    }

    /// The first cycle that is not cleared yet.
    pub fn cycle(&self) -> usize {
        self.cycle
    }

    /// Makes room for one more cycle, or drops the unrolling. It is built again on demand.
    pub fn make_room(&mut self) -> Result<(), OutOfRoom> {
        self.lease
            .cover(self.unroller.bytes() + self.growth)
            .inspect_err(|OutOfRoom| self.shed())
    }

    /// Clears some cycles below `bound`, or finds a run and the positions of the targets it raises.
    pub fn step(
        &mut self,
        targets: &[Target],
        bound: usize,
    ) -> Result<Option<(Trace, Vec<usize>)>, Stopped> {
        let started = self.meter.spent();
        let (cycles, hits) = self.hits(targets, bound.min(self.cycle + self.stride))?;
        let encoded = self.meter.spent();
        let raised = self.ask(targets, hits, cycles.end)?;
        if raised.is_empty() {
            let was_easy = self.meter.spent() - encoded <= EASY * (encoded - started);
            self.stride = if was_easy {
                (2 * self.stride).min(1 + self.cycle / 8)
            } else {
                self.stride.div_ceil(2)
            };
        } else if cycles.len() > 1 {
            self.stride = 1;
        } else {
            return Ok(Some((
                self.unroller.trace(cycles.end),
                raised.iter().map(|hit| hit.target).collect(),
            )));
        }
        Ok(None)
    }

    /// The next cycles before `end` that fit into the room, at least one, and their hits that are in
    /// doubt, earliest first.
    fn hits(
        &mut self,
        targets: &[Target],
        end: usize,
    ) -> Result<(Range<usize>, Vec<Hit>), Stopped> {
        let mut before = self.unroller.bytes();
        self.unroller.constrain(self.cycle + 1);
        let mut hits = vec![];
        let mut alive = self.unroller.all([]);
        for cycle in self.cycle..end {
            if cycle > self.cycle {
                if self.lease.try_cover(before + self.growth).is_err() {
                    return Ok((self.cycle..cycle, hits));
                }
                let constraints = self.unroller.constraints(cycle);
                alive = self.unroller.all(constraints.into_iter().chain([alive]));
            }
            for (position, target) in targets
                .iter()
                .enumerate()
                .filter(|(_, target)| target.depth.get() <= cycle)
            {
                let rises = self.unroller.lit(cycle, target.lit);
                let lit = self.unroller.all([alive, rises]);
                hits.extend((self.unroller.constant(lit) != Some(false)).then_some(Hit {
                    target: position,
                    cycle,
                    lit,
                }));
            }
            let after = self.unroller.bytes();
            // Catching up on cycles that were skipped says nothing of the next.
            (self.growth, before) = (
                after.saturating_sub(before).min(2 * after / (cycle + 1)),
                after,
            );
            self.meter.spend(self.unroller.take_encoding_work() + 20)?;
        }
        Ok((self.cycle..end, hits))
    }

    /// The hits of one run. If there is none, the cycles before `end` are cleared.
    fn ask(
        &mut self,
        targets: &[Target],
        mut hits: Vec<Hit>,
        end: usize,
    ) -> Result<Vec<Hit>, Stopped> {
        let (solver, lits) = (
            &mut self.unroller.solver,
            hits.iter().map(|hit| hit.lit).collect::<Vec<_>>(),
        );
        let answer = match lits[..] {
            [] => Answer::Unsat,
            [_] => solver.solve(&lits)?,
            _ => solver.solve_with(&[], &lits)?,
        };
        if answer == Answer::Sat {
            hits.retain(|hit| solver.value(hit.lit) == Some(true));
            return Ok(hits);
        }
        lits.into_iter().for_each(|lit| self.unroller.require(!lit));
        targets.iter().for_each(|target| target.depth.raise(end));
        self.cycle = end;
        Ok(vec![])
    }

    pub fn bytes(&self) -> usize {
        self.unroller.bytes()
    }

    /// Drops the unrolling. It is built again on demand.
    pub fn shed(&mut self) {
        self.unroller.clear(&self.meter);
        self.growth = 0;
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
        let Some(last) = self.cycle.checked_sub(1) else {
            return Ok(None);
        };
        self.unroller.constrain(self.cycle);
        let holds = self.unroller.lit(last, signal);
        Ok((self.unroller.solver.solve(&[holds])? == Answer::Unsat).then_some(self.cycle))
    }
}

/// Asks for the next half as many cycles again in each query.
pub struct Leaps {
    bmc: Bmc<ConeSolver>,
    target: Lit,
    bound: usize,
}

impl Leaps {
    pub fn new(netlist: &Arc<Netlist>, bound: usize, room: &Room, meter: &Meter) -> Leaps {
        Leaps {
            bmc: Bmc::new(netlist, room, meter),
            target: netlist.system.outputs[0],
            bound,
        }
    }
}

impl Search for Leaps {
    fn resume(&mut self, depth: &Depth) -> Result<Conclusion, Stopped> {
        let targets = [Target {
            lit: self.target,
            depth,
        }];
        while self.bmc.cycle < self.bound {
            if self.bmc.make_room().is_err() {
                return Ok(Conclusion::OutOfRoom);
            }
            let cycle = self.bmc.cycle;
            let (cycles, hits) = self
                .bmc
                .hits(&targets, (cycle + 4 + cycle / 2).min(self.bound))?;
            if let Some(first) = self.bmc.ask(&targets, hits, cycles.end)?.first() {
                return Ok(Conclusion::Reachable(
                    self.bmc.unroller.trace(first.cycle + 1),
                ));
            }
        }
        Ok(Conclusion::AtBound)
    }
}
