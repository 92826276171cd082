//! SAT sweeping: nodes that are equal in one cycle, proved one by one in topological order.
//!
//! A proved pair shares one node from then on, which keeps later queries small. A counterexample
//! is simulated, and splits every class that it can.
//!
//! Invariant: each node that has been passed has the same image as its leader, if it has one.

use super::classes::{Candidates, Classes, lanes_from_model};
use crate::aig::sim::{Lanes, Simulator, simulation_work};
use crate::aig::{Aig, Lit, Merge, Node, Var, VarMap};
use crate::sat::{Answer, ConeSolver, Tseitin};
use crate::work::{MILLISECOND, Meter, Stopped, Work};

/// The most that one query of a pass may cost. A pair that needs more stays apart.
pub const QUERY_BUDGET: Work = 5 * MILLISECOND;
/// Of 64 patterns each. They split most classes for far less than a solver would.
const RANDOM_ROUNDS: usize = 32;

/// The states in which the nodes must agree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum States {
    Reset,
    Any,
}

/// The nodes that are equal in every state, as far as `budget` reaches.
pub fn find(aig: &Aig, budget: Work, meter: &Meter) -> Result<Vec<Merge>, Stopped> {
    let mut random = fastrand::Rng::with_seed(0);
    let mut simulator = Simulator::new(aig);
    simulator.evaluate(|_| 0);
    let mut classes = Classes::new(aig, Candidates::All, &simulator);
    for round in 0..RANDOM_ROUNDS {
        // Biased patterns reach the rare values of wide gates.
        let mut pattern = || match round % 4 {
            0 => random.u64(..) & random.u64(..) & random.u64(..),
            1 => random.u64(..) | random.u64(..) | random.u64(..),
            _ => random.u64(..),
        };
        for latch in aig.latches() {
            simulator.set_latch(latch.var, pattern());
        }
        simulator.evaluate(|_| pattern());
        classes.refine(&simulator);
        meter.spend(simulation_work(aig))?;
    }
    confirm(aig, &mut classes, States::Any, budget, meter)?;
    Ok(classes.merges())
}

/// Refines `classes` until they hold in `states`. What `budget` does not reach is given up.
pub fn confirm(
    aig: &Aig,
    classes: &mut Classes,
    states: States,
    budget: Work,
    meter: &Meter,
) -> Result<(), Stopped> {
    let deadline = meter.spent() + budget;
    let mut sweep = Sweep::new(aig, states, meter);
    for (var, node) in aig.nodes() {
        if let Node::And(left, right) = node {
            sweep.copy_gate(var, left, right);
        }
        // A counterexample may give the node a new leader, which is tried in its turn.
        while let Some(leader) = classes.leader(var)
            && !sweep.are_merged(var, leader)
        {
            if meter.spent() >= deadline {
                classes.give_up(var);
                break;
            }
            match meter.within(QUERY_BUDGET, || sweep.distinguish(var, leader))? {
                None => classes.give_up(var),
                Some(Answer::Unsat) => sweep.images[var] = sweep.images.image(leader),
                Some(Answer::Sat) => {
                    sweep.simulate_model();
                    classes.refine(&sweep.simulator);
                    debug_assert_ne!(classes.leader(var), Some(leader));
                    meter.spend(simulation_work(aig) + 2 * aig.latches().len() as Work)?;
                }
            }
        }
    }
    debug_assert!(
        classes
            .merges()
            .iter()
            .all(|merge| sweep.are_merged(merge.node, merge.into))
    );
    Ok(())
}

/// A copy of one cycle of a circuit, in which proved pairs are one node.
struct Sweep<'a> {
    aig: &'a Aig,
    swept: Aig,
    /// From `aig` to `swept`.
    images: VarMap<Lit>,
    /// The images of the inputs and latches as they were before any merge.
    leaf_images: VarMap<Lit>,
    solver: Tseitin<ConeSolver>,
    simulator: Simulator<'a>,
    random: fastrand::Rng,
}

impl<'a> Sweep<'a> {
    fn new(aig: &'a Aig, states: States, meter: &Meter) -> Sweep<'a> {
        let mut swept = Aig::default();
        let mut images = aig.map(Lit::FALSE);
        for &input in aig.inputs() {
            images[input] = swept.input();
        }
        for latch in aig.latches() {
            images[latch.var] = match (states, latch.reset.value()) {
                (States::Reset, Some(value)) => value.into(),
                _ => swept.input(),
            };
        }
        Sweep {
            aig,
            swept,
            leaf_images: images.clone(),
            images,
            solver: Tseitin::new(meter),
            simulator: Simulator::new(aig),
            random: fastrand::Rng::with_seed(1),
        }
    }

    fn copy_gate(&mut self, gate: Var, left: Lit, right: Lit) {
        let (left, right) = (self.images.image(left), self.images.image(right));
        self.images[gate] = self.swept.and(left, right);
    }

    fn are_merged(&self, var: Var, leader: Lit) -> bool {
        self.images[var] == self.images.image(leader)
    }

    fn distinguish(&mut self, var: Var, leader: Lit) -> Result<Answer, Stopped> {
        let (own, leader) = (self.images[var], self.images.image(leader));
        self.solver.distinguish(&self.swept, own, leader)
    }

    /// The first lane is the solver's model. The others stray from it a little, since what lies
    /// near one counterexample is likely to split more classes.
    fn simulate_model(&mut self) {
        let mut lanes = |leaf: Var| {
            let image = self.leaf_images[leaf];
            let strays = few_lanes(&mut self.random) & !1;
            let modelled = lanes_from_model(self.solver.value(image), &mut self.random);
            if image.is_constant() {
                modelled
            } else {
                modelled ^ strays
            }
        };
        for latch in self.aig.latches() {
            self.simulator.set_latch(latch.var, lanes(latch.var));
        }
        self.simulator
            .evaluate(|position| lanes(self.aig.inputs()[position]));
    }
}

/// About one lane in sixteen.
fn few_lanes(random: &mut fastrand::Rng) -> Lanes {
    random.u64(..) & random.u64(..) & random.u64(..) & random.u64(..)
}
