//! Lifting: from one state that takes a step, to a cube of states that all take it.
//!
//! With the state and the inputs assumed, the step cannot go wrong. The latches in the core of that
//! answer are all that it needs.

use std::sync::Arc;

use super::activities::Activities;
use super::cube::Cube;
use crate::aig::Lit;
use crate::engine::cnf::{FirstState, Netlist, Unroller};
use crate::sat::{Answer, ConeSolver, SatLit, Solver};
use crate::work::{Meter, Stopped};

/// States that all keep the constraints and reach the same targets, given the same inputs.
pub struct Lifted {
    pub cube: Cube,
    pub inputs: Vec<Lit>,
}

pub struct Lifter {
    netlist: Arc<Netlist>,
    /// One transition, with no lemmas, and with the constraints not required.
    unroller: Unroller<ConeSolver>,
}

impl Lifter {
    pub fn new(netlist: &Arc<Netlist>, meter: &Meter) -> Lifter {
        Lifter {
            netlist: netlist.clone(),
            unroller: Unroller::new(netlist, FirstState::Any, meter),
        }
    }

    /// The inputs of `model`, and a cube around its state in which those inputs keep the
    /// constraints and make all of `targets` true after `steps` cycles (0 or 1).
    pub fn lift(
        &mut self,
        model: &Unroller<ConeSolver>,
        steps: usize,
        targets: &[Lit],
        activities: &Activities,
    ) -> Result<Lifted, Stopped> {
        let unroller = &mut self.unroller;
        let mut goes_wrong: Vec<SatLit> = unroller.constraints(0).iter().map(|&lit| !lit).collect();
        for &target in targets {
            goes_wrong.push(!unroller.lit(steps, target));
        }

        let mut state = vec![];
        let mut inputs = vec![];
        for (var, value) in model.leaf_values() {
            let lit = var.lit().negate_if(!value);
            if self.netlist.system.aig.as_latch(var).is_none() {
                inputs.push(lit);
            } else if unroller.known(0, lit).is_some() {
                // A latch that is not even encoded here cannot matter.
                state.push(lit);
            }
        }
        // A core favours early assumptions: first the inputs, which are free, then active latches.
        state.sort_unstable();
        activities.sort(&mut state);
        let assumed = inputs.iter().chain(&state);
        let assumptions: Vec<SatLit> = assumed.filter_map(|&lit| unroller.known(0, lit)).collect();

        let answer = unroller.solver.solve_with(&assumptions, &goes_wrong)?;
        assert_eq!(answer, Answer::Unsat, "a model determines its own step");
        let is_needed = |&lit: &Lit| {
            let assumed = unroller.known(0, lit);
            assumed.is_some_and(|assumed| unroller.solver.in_core(assumed))
        };
        let cube = state.into_iter().filter(is_needed).collect();
        Ok(Lifted { cube, inputs })
    }
}
