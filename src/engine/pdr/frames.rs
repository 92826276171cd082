//! The frames, each with a solver that holds its lemmas, the constraints and one transition.
//!
//! Invariant: a lemma is listed only in the highest frame where it is known to hold, and is in the
//! solvers of that frame and all lower ones but frame 0, which holds the reset state.

use std::sync::Arc;

use super::cube::{Cube, contradicts_reset};
use crate::aig::Lit;
use crate::engine::{Netlist, Start, Unroller};
use crate::sat::{Answer, ConeSolver, SatLit, Solver};
use crate::work::{Meter, Stopped};

/// A solver is rebuilt when it holds this many more subsumed lemmas than live ones.
const STALE_ALLOWANCE: usize = 300;

struct Frame {
    cubes: Vec<Cube>,
    unroller: Unroller<ConeSolver>,
    lemmas_in_solver: usize,
}

pub struct Frames {
    netlist: Arc<Netlist>,
    meter: Meter,
    frames: Vec<Frame>,
}

impl Frame {
    fn new(netlist: &Arc<Netlist>, meter: &Meter) -> Frame {
        let mut unroller = Unroller::new(netlist, Start::Anywhere, meter);
        unroller.constrain(1);
        Frame { cubes: vec![], unroller, lemmas_in_solver: 0 }
    }

    fn clause_excluding(&mut self, lits: &[Lit]) -> Vec<SatLit> {
        lits.iter().map(|&lit| !self.unroller.lit(0, lit)).collect()
    }

    fn exclude(&mut self, lits: &[Lit]) {
        let clause = self.clause_excluding(lits);
        self.unroller.solver.require(&clause);
        self.lemmas_in_solver += 1;
    }
}

impl Frames {
    pub fn new(netlist: &Arc<Netlist>, meter: &Meter) -> Frames {
        let mut reset = Frame::new(netlist, meter);
        for latch in netlist.system.aig.latches() {
            if let Some(value) = latch.reset.value() {
                reset.exclude(&[latch.var.lit().negate_if(value)]);
            }
        }
        Frames { netlist: netlist.clone(), meter: meter.clone(), frames: vec![reset] }
    }

    pub fn top(&self) -> usize {
        self.frames.len() - 1
    }

    pub fn extend(&mut self) {
        self.frames.push(Frame::new(&self.netlist, &self.meter));
    }

    /// The cubes whose lemmas hold in `frame`, and are not known to hold in the next.
    pub fn cubes(&self, frame: usize) -> &[Cube] {
        &self.frames[frame].cubes
    }

    pub fn solver(&self, frame: usize) -> &Unroller<ConeSolver> {
        &self.frames[frame].unroller
    }

    /// The highest frame, from `lowest` up, in which one lemma excludes all of `cube`.
    pub fn excludes(&self, lowest: usize, cube: &Cube) -> Option<usize> {
        (lowest..=self.top()).rev().find(|&frame| self.cubes(frame).iter().any(|lemma| lemma.subsumes(cube)))
    }

    /// Whether `signal` can hold in a state of `frame`.
    pub fn allows(&mut self, frame: usize, signal: Lit) -> Result<bool, Stopped> {
        let unroller = &mut self.frames[frame].unroller;
        let holds = unroller.lit(0, signal);
        Ok(unroller.solver.solve(&[holds])? == Answer::Sat)
    }

    /// Relative induction: if no state of the frame below `frame` enters the cube `lits` from
    /// outside, gives a part of the cube for which that holds too, and which misses the reset states.
    pub fn block(&mut self, frame: usize, lits: &[Lit]) -> Result<Option<Cube>, Stopped> {
        let aig = &self.netlist.system.aig;
        let below = &mut self.frames[frame - 1];
        let next = |lit: Lit| aig.as_latch(lit.var()).expect("cubes hold latches").next.negate_if(lit.is_negated());
        let entered: Vec<SatLit> = lits.iter().map(|&lit| below.unroller.lit(0, next(lit))).collect();
        let outside = below.clause_excluding(lits);
        self.meter.spend(below.unroller.take_encoding_work())?;
        let solver = &mut below.unroller.solver;
        if solver.solve_with(&entered, &outside)? == Answer::Sat {
            return Ok(None);
        }
        let mut core: Vec<Lit> =
            lits.iter().zip(entered).filter(|&(_, next)| solver.in_core(next)).map(|(&lit, _)| lit).collect();
        if !core.iter().any(|&lit| contradicts_reset(lit, aig)) {
            core.extend(lits.iter().find(|&&lit| contradicts_reset(lit, aig)));
        }
        Ok(Some(core.into_iter().collect()))
    }

    /// Adds the lemma that excludes `cube` up to `frame`. Returns the lowest frame that gains by it.
    pub fn add(&mut self, frame: usize, cube: Cube) -> usize {
        let mut lowest = 1;
        for index in (1..=frame).rev() {
            let cubes = &mut self.frames[index].cubes;
            let implied = cubes.iter().any(|known| known.subsumes(&cube));
            cubes.retain(|known| !cube.subsumes(known));
            if implied {
                lowest = index + 1;
                break;
            }
        }
        self.frames[frame].cubes.push(cube.clone());
        let mut live = 0;
        for index in (lowest..=self.top()).rev() {
            live += self.cubes(index).len();
            if index > frame {
                continue;
            }
            if self.frames[index].lemmas_in_solver > 2 * live + STALE_ALLOWANCE {
                self.rebuild(index);
            } else {
                self.frames[index].exclude(cube.lits());
            }
        }
        lowest.min(frame)
    }

    fn rebuild(&mut self, index: usize) {
        let mut fresh = Frame::new(&self.netlist, &self.meter);
        self.frames[index..].iter().flat_map(|frame| &frame.cubes).for_each(|cube| fresh.exclude(cube.lits()));
        fresh.cubes = std::mem::take(&mut self.frames[index].cubes);
        self.frames[index] = fresh;
    }
}
