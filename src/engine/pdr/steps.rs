//! A solver for each frame, which holds its lemmas, the constraints and one transition.
//!
//! A solver is built when it is needed, and the least recently used are dropped to make room.

use std::cmp::Reverse;
use std::sync::Arc;

use super::cube::Cube;
use crate::aig::{Lit, Var};
use crate::engine::room::Room;
use crate::engine::{FirstState, Netlist, Unroller};
use crate::sat::{ConeSolver, SatLit, Solver};
use crate::work::{MILLISECOND, Meter, Work};

/// A solver is dropped when it holds this many more subsumed lemmas than live ones.
const STALE_ALLOWANCE: usize = 300;
/// Generalising one cube goes back and forth between this many solvers, so they stay in any case.
const FEWEST_SOLVERS: usize = 3;
/// Solvers grow as they are used, so they are fitted into the room this often.
const FITTING_PERIOD: Work = 5 * MILLISECOND;

/// One transition from the states of a frame.
pub struct Step {
    pub unroller: Unroller<ConeSolver>,
    lemmas: usize,
    last_used: Work,
}

impl Step {
    pub fn clause_excluding(&mut self, lits: &[Lit]) -> Vec<SatLit> {
        lits.iter().map(|&lit| !self.unroller.lit(0, lit)).collect()
    }

    pub fn exclude(&mut self, lits: &[Lit]) {
        let clause = self.clause_excluding(lits);
        self.unroller.solver.require(&clause);
        self.lemmas += 1;
    }

    /// The inputs and latches to which the last model gives a value.
    pub fn model(&self) -> impl Iterator<Item = (Var, bool)> {
        self.unroller
            .leaves()
            .iter()
            .filter_map(|leaf| Some((leaf.var, self.unroller.solver.value(leaf.lit)?)))
    }
}

pub struct Steps {
    netlist: Arc<Netlist>,
    room: Room,
    meter: Meter,
    /// Indexed by frame.
    steps: Vec<Option<Step>>,
    last_fitted: Work,
}

impl Steps {
    pub fn new(netlist: &Arc<Netlist>, room: &Room, meter: &Meter) -> Steps {
        Steps {
            netlist: netlist.clone(),
            room: room.clone(),
            meter: meter.clone(),
            steps: vec![],
            last_fitted: 0,
        }
    }

    /// The step from `frame`, given the cubes that each frame excludes and the next does not.
    pub fn get(&mut self, frame: usize, cubes: &[Vec<Cube>]) -> &mut Step {
        let now = self.meter.spent();
        self.steps.resize_with(cubes.len(), || None);
        if self.steps[frame].is_none() || now > self.last_fitted + FITTING_PERIOD {
            self.last_fitted = now;
            let kept = self.steps[frame].take();
            self.make_room(kept.as_ref().map_or(0, |step| step.unroller.bytes()));
            self.steps[frame] = kept.or_else(|| Some(self.build(frame, cubes)));
        }
        let step = self.steps[frame].as_mut().expect("it is built");
        step.last_used = now;
        step
    }

    pub fn last_used(&self, frame: usize) -> &Step {
        self.steps[frame]
            .as_ref()
            .expect("the solver has just been used")
    }

    /// The step from `frame`, unless it is not built or has far more lemmas than the `live` ones.
    pub fn if_fresh(&mut self, frame: usize, live: usize) -> Option<&mut Step> {
        let step = self.steps.get_mut(frame)?;
        step.take_if(|step| step.lemmas > 2 * live + STALE_ALLOWANCE);
        step.as_mut()
    }

    fn build(&self, frame: usize, cubes: &[Vec<Cube>]) -> Step {
        let unroller = Unroller::new(&self.netlist, FirstState::Any, &self.meter);
        let mut step = Step {
            unroller,
            lemmas: 0,
            last_used: 0,
        };
        step.unroller.constrain(1);
        if frame == 0 {
            for latch in self.netlist.system.aig.latches() {
                latch
                    .reset
                    .value()
                    .into_iter()
                    .for_each(|value| step.exclude(&[latch.var.lit().negate_if(value)]));
            }
        } else {
            cubes[frame..]
                .iter()
                .flatten()
                .for_each(|cube| step.exclude(cube.lits()));
        }
        step
    }

    /// Drops solvers until they fit beside one more, which takes `bytes`.
    fn make_room(&mut self, mut bytes: usize) {
        let mut built: Vec<&mut Option<Step>> = self
            .steps
            .iter_mut()
            .filter(|step| step.is_some())
            .collect();
        built.sort_by_key(|step| Reverse(step.as_ref().map(|step| step.last_used)));
        for (newer, slot) in (1..).zip(built) {
            bytes += slot.as_ref().map_or(0, |step| step.unroller.bytes());
            slot.take_if(|_| newer >= FEWEST_SOLVERS && bytes > self.room.capacity());
        }
    }
}
