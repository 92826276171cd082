//! The frames: their lemmas, and the queries on them.
//!
//! Invariant: a lemma is listed only in the highest frame where it is known to hold, and is in the
//! solvers of that frame and all lower ones but frame 0, which holds the reset state.

use std::sync::Arc;

use super::cube::{Cube, contradicts_reset};
use super::samples::Samples;
use super::steps::Steps;
use crate::aig::Lit;
use crate::engine::room::Room;
use crate::engine::{Netlist, Unroller};
use crate::sat::{Answer, ConeSolver, SatLit, Solver};
use crate::work::{Meter, Stopped};

pub struct Frames {
    netlist: Arc<Netlist>,
    meter: Meter,
    /// Indexed by frame.
    cubes: Vec<Vec<Cube>>,
    steps: Steps,
    samples: Samples,
}

impl Frames {
    pub fn new(netlist: &Arc<Netlist>, room: &Room, meter: &Meter) -> Frames {
        let (steps, samples) = (
            Steps::new(netlist, room, meter),
            Samples::new(&netlist.system),
        );
        Frames {
            netlist: netlist.clone(),
            meter: meter.clone(),
            cubes: vec![vec![]],
            steps,
            samples,
        }
    }

    pub fn top(&self) -> usize {
        self.cubes.len() - 1
    }

    pub fn extend(&mut self) {
        self.cubes.push(vec![]);
    }

    /// The cubes whose lemmas hold in `frame`, and are not known to hold in the next.
    pub fn cubes(&self, frame: usize) -> &[Cube] {
        &self.cubes[frame]
    }

    /// The solver of `frame`, just after it has found a model.
    pub fn model(&self, frame: usize) -> &Unroller<ConeSolver> {
        &self.steps.last_used(frame).unroller
    }

    /// The highest frame, from `lowest` up, in which one lemma excludes all of `cube`.
    pub fn excludes(&self, lowest: usize, cube: &Cube) -> Option<usize> {
        (lowest..=self.top())
            .rev()
            .find(|&frame| self.cubes(frame).iter().any(|lemma| lemma.subsumes(cube)))
    }

    /// Whether `signal` can hold in a state of `frame`.
    pub fn allows(&mut self, frame: usize, signal: Lit) -> Result<bool, Stopped> {
        let unroller = &mut self.steps.get(frame, &self.cubes).unroller;
        let holds = unroller.lit(0, signal);
        Ok(unroller.solver.solve(&[holds])? == Answer::Sat)
    }

    /// Relative induction: if no state of the frame below `frame` enters the cube `lits` from
    /// outside, gives a part of the cube for which that holds too, and which misses the reset states.
    pub fn block(&mut self, frame: usize, lits: &[Lit]) -> Result<Option<Cube>, Stopped> {
        let (system, below) = (&self.netlist.system, self.steps.get(frame - 1, &self.cubes));
        let aig = &system.aig;
        let next = |lit: Lit| {
            aig.as_latch(lit.var())
                .expect("cubes hold latches")
                .next
                .negate_if(lit.is_negated())
        };
        let entered: Vec<SatLit> = lits
            .iter()
            .map(|&lit| below.unroller.lit(0, next(lit)))
            .collect();
        let outside = below.clause_excluding(lits);
        self.meter.spend(below.unroller.take_encoding_work())?;
        let solver = &mut below.unroller.solver;
        if solver.solve_with(&entered, &outside)? == Answer::Sat {
            self.meter
                .spend(self.samples.record(system, frame - 1, below.model()))?;
            return Ok(None);
        }
        let mut core: Vec<Lit> = lits
            .iter()
            .zip(entered)
            .filter(|&(_, next)| solver.in_core(next))
            .map(|(&lit, _)| lit)
            .collect();
        if !core.iter().any(|&lit| contradicts_reset(lit, aig)) {
            core.extend(lits.iter().find(|&&lit| contradicts_reset(lit, aig)));
        }
        Ok(Some(core.into_iter().collect()))
    }

    /// If a sample shows that `cube` cannot be blocked in `frame`, what it shares with that predecessor.
    pub fn shared_with_sample(&self, frame: usize, cube: &Cube) -> Result<Option<Cube>, Stopped> {
        self.meter.spend(self.samples.lookup_work())?;
        Ok(self.samples.shared_with_predecessor(frame - 1, cube))
    }

    /// The highest frame, from `lowest` up, in which the samples leave hope of blocking `cube`.
    pub fn ceiling(&self, lowest: usize, cube: &Cube) -> Result<usize, Stopped> {
        self.meter.spend(self.samples.lookup_work())?;
        Ok(self.samples.lowest_entry(lowest..=self.top(), cube))
    }

    /// Adds the lemma that excludes `cube` up to `frame`. Returns the lowest frame that gains by it.
    pub fn add(&mut self, frame: usize, cube: Cube) -> usize {
        self.samples.exclude(frame, &cube);
        let mut lowest = 1;
        for index in (1..=frame).rev() {
            let cubes = &mut self.cubes[index];
            let implied = cubes.iter().any(|known| known.subsumes(&cube));
            cubes.retain(|known| !cube.subsumes(known));
            if implied {
                lowest = index + 1;
                break;
            }
        }
        self.cubes[frame].push(cube.clone());
        let mut live = 0;
        for index in (lowest..=self.top()).rev() {
            live += self.cubes[index].len();
            if let Some(step) = self.steps.if_fresh(index, live).filter(|_| index <= frame) {
                step.exclude(cube.lits());
            }
        }
        lowest.min(frame)
    }
}
