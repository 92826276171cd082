//! The search from reset that BMC, leaps and k-induction's base case share: one unrolling and one
//! solver for all cycles and all targets.
//!
//! Invariant: no target that it has been given can rise before [`BoundedSearch::cycle`].
//!
//! The constraints are required only in cycles that every further counterexample must get through.
//! In later ones they are a condition of each [`Hit`], since a run may fail first and break a
//! constraint afterwards.

use std::ops::Range;
use std::sync::Arc;

use super::algorithm::Target;
use super::cnf::{FirstState, Netlist, Unroller};
use super::room::{Lease, OutOfRoom, Room};
use crate::aig::{Lit, Trace};
use crate::sat::{Answer, ConeSolver, SatLit, Solver};
use crate::work::{Meter, Stopped, Work};

/// A query is easy if solving it takes at most this many times the work of encoding it.
const EASY: Work = 20;
/// A stride adds at most one part in this many to the cleared cycles, so that little is encoded
/// beyond a failure.
const STRIDE_DIVISOR: usize = 8;
/// What a cycle costs even if there is nothing to encode in it, so that the meter always advances.
const CYCLE_WORK: Work = 20;

/// That a goal's target rises in a cycle, and the constraints hold until then.
struct Hit {
    goal: usize,
    cycle: usize,
    lit: SatLit,
}

/// A run, and the goals whose targets rise in its last cycle.
pub struct Failure {
    pub goals: Vec<usize>,
    pub trace: Trace,
}

pub struct BoundedSearch<S> {
    unroller: Unroller<S>,
    meter: Meter,
    lease: Lease,
    /// The bytes that the next cycle is expected to add.
    growth: usize,
    cycle: usize,
    /// How many cycles the next step asks about.
    stride: usize,
}

/// A shortest run that raises `target` before `bound`.
pub fn shortest_run(
    netlist: &Arc<Netlist>,
    target: &Target,
    bound: usize,
    meter: &Meter,
) -> Result<Option<Trace>, Stopped> {
    let mut search = BoundedSearch::<ConeSolver>::new(netlist, &Room::unlimited(), meter);
    while target.facts.depth() < bound {
        if let Some(failure) = search.step(std::slice::from_ref(target), bound)? {
            return Ok(Some(failure.trace));
        }
    }
    Ok(None)
}

impl<S: Solver> BoundedSearch<S> {
    pub fn new(netlist: &Arc<Netlist>, room: &Room, meter: &Meter) -> Self {
        BoundedSearch {
            unroller: Unroller::new(netlist, FirstState::Reset, meter),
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

    pub fn bytes(&self) -> usize {
        self.unroller.bytes()
    }

    /// Makes room for one more cycle, or sheds the unrolling.
    pub fn make_room(&mut self) -> Result<(), OutOfRoom> {
        let covered = self.lease.cover(self.bytes() + self.growth);
        if covered.is_err() {
            self.shed();
        }
        covered
    }

    /// Drops the unrolling. It is built again on demand.
    pub fn shed(&mut self) {
        self.unroller.clear(&self.meter);
        self.growth = 0;
    }

    /// Tries to clear some cycles below `bound`. A failure that it finds is a shortest.
    ///
    /// While cycles are easy, several are asked at once, because each query costs time in the size
    /// of the whole formula.
    pub fn step(&mut self, targets: &[Target], bound: usize) -> Result<Option<Failure>, Stopped> {
        let started = self.meter.spent();
        let (cycles, hits) = self.encode_hits(targets, bound.min(self.cycle + self.stride))?;
        let encoded = self.meter.spent();
        let raised = self.ask(targets, hits, cycles.end)?;

        if raised.is_empty() {
            let solving = self.meter.spent() - encoded;
            self.stride = if solving <= EASY * (encoded - started) {
                (2 * self.stride).min(1 + self.cycle / STRIDE_DIVISOR)
            } else {
                self.stride.div_ceil(2)
            };
            return Ok(None);
        }
        if cycles.len() > 1 {
            // Another run may fail earlier in this stride, so its cycles are now asked singly.
            self.stride = 1;
            return Ok(None);
        }
        Ok(Some(Failure {
            goals: raised.iter().map(|hit| hit.goal).collect(),
            trace: self.unroller.trace(cycles.end),
        }))
    }

    /// Clears the cycles before `end` in one query, as far as they fit into the room, or finds any
    /// run that raises `target` in one of them.
    pub fn leap(&mut self, target: &Target, end: usize) -> Result<Option<Trace>, Stopped> {
        let targets = std::slice::from_ref(target);
        let (cycles, hits) = self.encode_hits(targets, end)?;
        let raised = self.ask(targets, hits, cycles.end)?;
        Ok(raised.first().map(|hit| self.unroller.trace(hit.cycle + 1)))
    }

    /// Whether `signal` is false on every run in the last cycle that is cleared.
    pub fn has_fallen(&mut self, signal: Lit) -> Result<bool, Stopped> {
        let Some(last) = self.cycle.checked_sub(1) else {
            return Ok(false);
        };
        self.unroller.constrain(self.cycle);
        let holds = self.unroller.lit(last, signal);
        Ok(self.unroller.solver.solve(&[holds])? == Answer::Unsat)
    }

    /// The next cycles before `end` that fit into the room, at least one, and their hits that are
    /// in doubt, earliest first.
    fn encode_hits(
        &mut self,
        targets: &[Target],
        end: usize,
    ) -> Result<(Range<usize>, Vec<Hit>), Stopped> {
        let first = self.cycle;
        let mut before = self.bytes();
        self.unroller.constrain(first + 1);
        let mut hits = vec![];
        // That the constraints hold in the cycles after the first, so far.
        let mut alive = self.unroller.all([]);
        for cycle in first..end {
            if cycle > first {
                if self.lease.try_cover(before + self.growth).is_err() {
                    return Ok((first..cycle, hits));
                }
                let mut conditions = self.unroller.constraints(cycle);
                conditions.push(alive);
                alive = self.unroller.all(conditions);
            }
            for target in targets {
                if cycle < target.facts.depth() {
                    // Another engine has cleared it.
                    continue;
                }
                let rises = self.unroller.lit(cycle, target.lit);
                let lit = self.unroller.all([alive, rises]);
                if self.unroller.constant(lit) != Some(false) {
                    let goal = target.goal;
                    hits.push(Hit { goal, cycle, lit });
                }
            }
            // Catching up on cycles that were skipped says nothing of the next, hence the cap.
            let after = self.bytes();
            let twice_average = 2 * after / (cycle + 1);
            self.growth = after.saturating_sub(before).min(twice_average);
            before = after;

            let encoding = self.unroller.take_encoding_work();
            self.meter.spend(encoding + CYCLE_WORK)?;
        }
        Ok((first..end, hits))
    }

    /// The hits of one run. If no run has any, the cycles before `end` are cleared.
    fn ask(
        &mut self,
        targets: &[Target],
        mut hits: Vec<Hit>,
        end: usize,
    ) -> Result<Vec<Hit>, Stopped> {
        let solver = &mut self.unroller.solver;
        let lits: Vec<SatLit> = hits.iter().map(|hit| hit.lit).collect();
        let answer = match lits[..] {
            [] => Answer::Unsat,
            [_] => solver.solve(&lits)?,
            _ => solver.solve_with(&[], &lits)?,
        };
        if answer == Answer::Sat {
            hits.retain(|hit| solver.value(hit.lit) == Some(true));
            return Ok(hits);
        }
        // That there are no such hits helps with the cycles to come.
        for lit in lits {
            self.unroller.require(!lit);
        }
        for target in targets {
            target.facts.clear(end);
        }
        self.cycle = end;
        Ok(vec![])
    }
}
