//! SAT sweeping: nodes that are equal in one cycle, proved one by one in topological order.
//!
//! A proved pair shares one node from then on, which keeps later queries small. A counterexample
//! is simulated, and splits every class that it can.

use super::QUERY_BUDGET;
use super::classes::{Candidates, Classes, lanes_from_model};
use crate::aig::sim::{Simulator, simulation_work};
use crate::aig::{Aig, Lit, Merge, Node, Var};
use crate::sat::{Answer, ConeSolver, Tseitin};
use crate::work::{Meter, Stopped, Work};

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
        aig.latches()
            .iter()
            .for_each(|latch| simulator.set_latch(latch.var, pattern()));
        simulator.evaluate(|_| pattern());
        classes.refine(&simulator, !0);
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
    let mut random = fastrand::Rng::with_seed(1);
    let mut simulator = Simulator::new(aig);
    let mut swept = Aig::default();
    let mut solver = Tseitin::<ConeSolver>::new(meter);
    let mut images = aig.map(Lit::FALSE);
    let leaves = aig.inputs().iter().map(|&input| (input, None));
    let fixed = |latch: &crate::aig::Latch| {
        (
            latch.var,
            latch.reset.value().filter(|_| states == States::Reset),
        )
    };
    for (leaf, value) in leaves.chain(aig.latches().iter().map(fixed)) {
        images[leaf] = value.map_or_else(|| swept.input(), Lit::from);
    }
    let leaf_images = images.clone();
    for (var, node) in aig.nodes() {
        if let Node::And(left, right) = node {
            images[var] = swept.and(images.image(left), images.image(right));
        }
        while let Some(leader) = classes
            .leader(var)
            .filter(|&leader| images.image(leader) != images[var])
        {
            let query = || solver.distinguish(&swept, images[var], images.image(leader));
            match if meter.spent() < deadline {
                meter.within(QUERY_BUDGET, query)?
            } else {
                None
            } {
                None => classes.give_up(var),
                Some(Answer::Unsat) => images[var] = images.image(leader),
                Some(Answer::Sat) => {
                    // The first lane is the model. The others stray from it a little.
                    let mut lanes = |leaf: Var| {
                        let strays = (0..4).fold(!1, |strays, _| strays & random.u64(..));
                        let strays = if leaf_images[leaf].is_constant() {
                            0
                        } else {
                            strays
                        };
                        lanes_from_model(solver.value(leaf_images[leaf]), &mut random) ^ strays
                    };
                    aig.latches()
                        .iter()
                        .for_each(|latch| simulator.set_latch(latch.var, lanes(latch.var)));
                    simulator.evaluate(|position| lanes(aig.inputs()[position]));
                    classes.refine(&simulator, !0);
                    meter.spend(simulation_work(aig) + 2 * aig.latches().len() as Work)?;
                }
            }
        }
    }
    Ok(())
}
