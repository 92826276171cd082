//! Lifting: from one state that takes a step, to a cube of states that all take it.

use std::sync::Arc;

use super::Activities;
use super::cube::Cube;
use crate::aig::Lit;
use crate::engine::{FirstState, Netlist, Unroller};
use crate::sat::{Answer, ConeSolver, SatLit, Solver};
use crate::work::{Meter, Stopped};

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

    /// The inputs of `model`, and a cube around its state in which those inputs keep the constraints
    /// and make all of `targets` true after `steps` cycles (0 or 1).
    pub fn lift(
        &mut self,
        model: &Unroller<ConeSolver>,
        steps: usize,
        targets: &[Lit],
        activities: &Activities,
    ) -> Result<(Cube, Vec<Lit>), Stopped> {
        let mut goes_wrong: Vec<SatLit> = self
            .unroller
            .constraints(0)
            .into_iter()
            .map(|lit| !lit)
            .collect();
        goes_wrong.extend(
            targets
                .iter()
                .map(|&target| !self.unroller.lit(steps, target)),
        );

        let assigned = model
            .leaves()
            .iter()
            .filter_map(|leaf| Some(leaf.var.lit().negate_if(!model.solver.value(leaf.lit)?)));
        let (mut state, inputs): (Vec<Lit>, Vec<Lit>) =
            assigned.partition(|lit| self.netlist.system.aig.as_latch(lit.var()).is_some());
        state.retain(|&lit| self.unroller.known(0, lit).is_some());
        state.sort_unstable();
        activities.sort(&mut state);
        let assumptions: Vec<SatLit> = inputs
            .iter()
            .chain(&state)
            .filter_map(|&lit| self.unroller.known(0, lit))
            .collect();

        let answer = self.unroller.solver.solve_with(&assumptions, &goes_wrong)?;
        assert_eq!(answer, Answer::Unsat, "a model determines its own step");
        let is_needed = |&lit: &Lit| {
            self.unroller
                .known(0, lit)
                .is_some_and(|assumed| self.unroller.solver.in_core(assumed))
        };
        Ok((state.into_iter().filter(is_needed).collect(), inputs))
    }
}
