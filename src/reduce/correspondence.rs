//! Latch and signal correspondence (van Eijk): nodes that are equal in every reachable state.
//!
//! Simulation from reset proposes the classes. They must hold at reset. Then all of them are
//! assumed in one cycle and checked in the next, again and again, until a whole round refutes none.
//! The constraints bind only the first of the two cycles, so a merge never weakens a constraint.
//!
//! Invariant: classes only ever split. So they still hold at reset after every round, and the
//! rounds come to an end.

use super::classes::{Candidates, Classes, lanes_from_model};
use super::sweep::{self, QUERY_BUDGET, States};
use crate::aig::sim::{Simulator, broadcast, simulation_work};
use crate::aig::{Aig, Lit, Merge, Node, System, Var, VarMap};
use crate::sat::{Answer, ConeSolver, Tseitin};
use crate::work::{Meter, Stopped, Work};

/// Random simulation stops after this many cycles in a row that split nothing.
const PATIENCE_FROM_RESET: usize = 24;
const PATIENCE_FROM_COUNTEREXAMPLE: usize = 2;

/// A round that has refuted something ends after this many pairs in a row hold, since their proofs
/// would have to be repeated anyway.
const PATIENCE_IN_ROUND: usize = 50;

/// For building the two cycles of a round.
const WORK_PER_NODE: Work = 6;

/// The greatest inductive set of merges, or none if `budget` does not reach it.
pub fn find(
    system: &System,
    candidates: Candidates,
    budget: Work,
    meter: &Meter,
) -> Result<Vec<Merge>, Stopped> {
    let mut random = fastrand::Rng::with_seed(2);
    let mut simulator = Simulator::new(&system.aig);
    simulator.reset(|_| random.u64(..));
    simulator.evaluate(|_| random.u64(..));
    let classes = Classes::new(&system.aig, candidates, &simulator);
    let mut refinement = Refinement {
        system,
        classes,
        simulator,
        random,
        meter,
        trouble: Var::default(),
    };
    let finished = meter.within(budget, || {
        refinement.wander(PATIENCE_FROM_RESET)?;
        let classes = &mut refinement.classes;
        sweep::confirm(&system.aig, classes, States::Reset, budget, meter)?;
        while !refinement.classes.is_empty() && !refinement.is_inductive()? {}
        Ok(refinement.classes.merges())
    })?;
    Ok(finished.unwrap_or_default())
}

struct Refinement<'a> {
    system: &'a System,
    classes: Classes,
    simulator: Simulator<'a>,
    random: fastrand::Rng,
    meter: &'a Meter,
    /// The first member that the last round refuted. The next round starts there.
    trouble: Var,
}

/// One cycle in which every member is replaced by its leader.
struct Cycle {
    images: VarMap<Lit>,
    /// In the order of their members.
    doubts: Vec<Doubt>,
}

/// A member whose own logic is not already its leader's.
#[derive(Clone, Copy)]
struct Doubt {
    member: Var,
    leader: Lit,
    /// What the member computes from the images of the nodes that it reads.
    own: Lit,
}

impl Refinement<'_> {
    /// Refines by the simulator's cycle and by random ones after it, for as long as that pays.
    fn wander(&mut self, patience: usize) -> Result<(), Stopped> {
        let mut idle = 0;
        loop {
            if self.classes.refine(&self.simulator) {
                idle = 0;
            } else {
                idle += 1;
            }
            self.meter.spend(simulation_work(&self.system.aig))?;
            if idle >= patience || self.classes.is_empty() {
                return Ok(());
            }
            let allowed = self.simulator.all(&self.system.constraints);
            self.simulator.advance(allowed);
            self.simulator.evaluate(|_| self.random.u64(..));
        }
    }

    /// Adds a cycle to `unrolled`. Without a `previous` one, it starts in any state that the
    /// classes allow.
    fn speculate(&self, unrolled: &mut Aig, previous: Option<&Cycle>) -> Cycle {
        let aig = &self.system.aig;
        let mut images = aig.map(Lit::FALSE);
        let mut doubts = vec![];
        for (var, node) in aig.nodes().skip(1) {
            let leader = self.classes.leader(var);
            let own = match (node, previous, leader) {
                (Node::And(left, right), ..) => {
                    unrolled.and(images.image(left), images.image(right))
                }
                (Node::Latch(position), Some(previous), _) => {
                    previous.images.image(aig.latches()[position as usize].next)
                }
                (Node::Latch(_), None, Some(leader)) => images.image(leader),
                _ => unrolled.input(),
            };
            let Some(leader) = leader else {
                images[var] = own;
                continue;
            };
            images[var] = images.image(leader);
            if own != images[var] {
                doubts.push(Doubt {
                    member: var,
                    leader,
                    own,
                });
            }
        }
        Cycle { images, doubts }
    }

    /// One round of induction, which refines the classes by each counterexample.
    fn is_inductive(&mut self) -> Result<bool, Stopped> {
        let mut unrolled = Aig::default();
        let before = self.speculate(&mut unrolled, None);
        let after = self.speculate(&mut unrolled, Some(&before));
        self.meter
            .spend(WORK_PER_NODE * self.system.aig.node_count() as Work)?;
        let mut solver = self.assume(&unrolled, &before);

        let start = after
            .doubts
            .partition_point(|doubt| doubt.member < self.trouble);
        let (early, late) = after.doubts.split_at(start);
        let mut has_refuted = false;
        let mut since_refuted = 0;
        for &Doubt {
            member,
            leader,
            own,
        } in late.iter().chain(early)
        {
            since_refuted += 1;
            if has_refuted && since_refuted > PATIENCE_IN_ROUND {
                break;
            }
            if self.classes.leader(member) != Some(leader) {
                // An earlier counterexample of this round has split the pair.
                continue;
            }
            let query = || solver.distinguish(&unrolled, own, after.images[member]);
            match self.meter.within(QUERY_BUDGET, query)? {
                Some(Answer::Unsat) => continue,
                None => self.classes.give_up(member),
                Some(Answer::Sat) => {
                    self.replay(&mut solver, &before, &after);
                    self.wander(PATIENCE_FROM_COUNTEREXAMPLE)?;
                }
            }
            if !has_refuted {
                self.trouble = member;
            }
            has_refuted = true;
            since_refuted = 0;
        }
        Ok(!has_refuted)
    }

    /// A solver in which the classes and the constraints hold in `cycle`.
    fn assume(&self, unrolled: &Aig, cycle: &Cycle) -> Tseitin<ConeSolver> {
        let mut solver = Tseitin::new(self.meter);
        for doubt in &cycle.doubts {
            solver.require_equal(unrolled, doubt.own, cycle.images[doubt.member]);
        }
        for &constraint in &self.system.constraints {
            solver.require(unrolled, &[cycle.images.image(constraint)]);
        }
        solver
    }

    /// Brings the simulator to the second cycle of the solver's model.
    fn replay(&mut self, solver: &mut Tseitin<ConeSolver>, before: &Cycle, after: &Cycle) {
        let aig = &self.system.aig;
        // Latches that share an image must share their random values too.
        let salt = self.random.u64(..);
        let mut lanes = |cycle: &Cycle, leaf: Var| {
            let image = cycle.images[leaf];
            let mut random = fastrand::Rng::with_seed(salt ^ image.var().index() as u64);
            let lanes = lanes_from_model(solver.value(image.var().lit()), &mut random);
            lanes ^ broadcast(image.is_negated())
        };
        for latch in aig.latches() {
            self.simulator
                .set_latch(latch.var, lanes(before, latch.var));
        }
        self.simulator
            .evaluate(|position| lanes(before, aig.inputs()[position]));
        self.simulator.advance(!0);
        self.simulator
            .evaluate(|position| lanes(after, aig.inputs()[position]));
    }
}
