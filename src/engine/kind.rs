//! k-induction (Sheeran, Singh, Stålmarck), with distinct-state constraints on demand (Eén, Sörensson).
//!
//! The base case is bounded model checking, skipping what other engines have cleared. The step
//! starts anywhere, so its models are never counterexamples. They only show which states repeat.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bmc::{Bmc, Target};
use super::room::{Lease, OutOfRoom, Room};
use super::{Conclusion, Depth, FirstState, Netlist, Search, Unroller};
use crate::aig::sim::{Simulator, broadcast};
use crate::miter::{Argument, Distinct};
use crate::sat::{Answer, ConeSolver, Solver};
use crate::work::{Meter, Stopped, Work};

pub struct Induction {
    netlist: Arc<Netlist>,
    meter: Meter,
    base: Bmc<ConeSolver>,
    step: Unroller<ConeSolver>,
    /// For both unrollings.
    lease: Lease,
    depth: usize,
    bound: usize,
    distinct_pairs: Vec<(usize, usize)>,
}

impl Induction {
    pub fn new(netlist: Arc<Netlist>, bound: usize, room: &Room, meter: &Meter) -> Induction {
        let base = Bmc::new(&netlist, &Room::unlimited(), meter);
        let (step, lease) = (
            Unroller::new(&netlist, FirstState::Any, meter),
            room.lease(),
        );
        Induction {
            netlist,
            meter: meter.clone(),
            base,
            step,
            lease,
            depth: 0,
            bound,
            distinct_pairs: vec![],
        }
    }

    /// Makes room for one more cycle, or starts again from nothing.
    fn make_room(&mut self, cleared: usize) -> Result<(), OutOfRoom> {
        // Where no other engine has gone, the base case must catch up, and may do that in one go.
        let catching_up = if cleared < self.depth {
            self.step.bytes() / 2
        } else {
            0
        };
        let bytes = self.base.bytes().max(catching_up) + self.step.bytes();
        self.lease
            .cover(bytes + bytes / self.depth.max(1))
            .inspect_err(|OutOfRoom| {
                self.base.shed();
                self.step.clear(&self.meter);
                (self.depth, self.distinct_pairs) = (0, vec![]);
            })
    }

    /// Two cycles of the step's model that have the same state.
    fn repetition(&self) -> Option<(usize, usize)> {
        let aig = &self.netlist.system.aig;
        let trace = self.step.trace(self.depth + 1);
        let mut simulator = Simulator::new(aig);
        aig.latches()
            .iter()
            .zip(&trace.initial)
            .for_each(|(latch, &value)| simulator.set_latch(latch.var, broadcast(value)));
        let mut seen = FxHashMap::default();
        trace.inputs.iter().enumerate().find_map(|(cycle, row)| {
            let state: Vec<bool> = aig
                .latches()
                .iter()
                .map(|latch| simulator.lanes(latch.var.lit()) != 0)
                .collect();
            simulator.evaluate(|position| broadcast(row[position]));
            simulator.advance(!0);
            seen.insert(state, cycle).map(|earlier| (earlier, cycle))
        })
    }

    fn require_distinct(&mut self, (earlier, later): (usize, usize)) {
        let differences = self.netlist.system.aig.latches().iter().map(|latch| {
            let [before, after] =
                [earlier, later].map(|cycle| self.step.lit(cycle, latch.var.lit()));
            self.step.xor(before, after)
        });
        let clause: Vec<_> = differences.collect();
        self.step.solver.require(&clause);
        self.distinct_pairs.push((earlier, later));
    }
}

impl Search for Induction {
    fn resume(&mut self, depth: &Depth) -> Result<Conclusion, Stopped> {
        let netlist = self.netlist.clone();
        let (aig, target) = (&netlist.system.aig, netlist.system.outputs[0]);
        loop {
            let cleared = depth.get();
            if self.make_room(cleared).is_err() {
                return Ok(Conclusion::OutOfRoom);
            }
            if cleared < self.depth {
                match self
                    .base
                    .step(&[Target { lit: target, depth }], self.depth)?
                {
                    Some((trace, _)) => return Ok(Conclusion::Reachable(trace)),
                    None => continue,
                }
            }
            self.step.constrain(self.depth + 1);
            let rises = self.step.lit(self.depth, target);
            self.meter.spend(
                self.step.take_encoding_work() + (aig.node_count() * self.depth) as Work / 2,
            )?;
            if self.step.solver.solve(&[rises])? == Answer::Unsat {
                let latches = aig.latches().iter().map(|latch| latch.var).collect();
                let distinct = Distinct {
                    latches,
                    pairs: self.distinct_pairs.clone(),
                };
                return Ok(Conclusion::Unreachable(Argument::Induction {
                    depth: self.depth,
                    distinct,
                }));
            }
            if let Some(pair) = self.repetition() {
                self.require_distinct(pair);
            } else if self.depth == self.bound {
                return Ok(Conclusion::AtBound);
            } else {
                self.step.require(!rises);
                self.depth += 1;
            }
        }
    }
}
