//! Latch and signal correspondence (van Eijk): nodes that are equal in every reachable state.
//!
//! Simulation from reset proposes the classes. They must hold at reset. Then all of them are assumed
//! in one cycle and checked in the next, again and again, until a whole round refutes none.
//! The constraints bind only the first of the two cycles, so a merge never weakens a constraint.

use super::QUERY_BUDGET;
use super::classes::{Candidates, Classes, lanes_from_model};
use super::sweep::{self, States};
use crate::aig::sim::{Simulator, simulation_work};
use crate::aig::{Aig, Lit, Merge, Node, System, Var, VarMap};
use crate::sat::{Answer, ConeSolver, Tseitin};
use crate::work::{Meter, Stopped, Work};

/// Random simulation stops after this many cycles in a row that split nothing.
const PATIENCE_FROM_RESET: usize = 24;
const PATIENCE_FROM_COUNTEREXAMPLE: usize = 2;

/// A round that has refuted something ends after this many pairs in a row hold, since their proofs
/// would have to be repeated anyway.
const PATIENCE_IN_ROUND: usize = 50;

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
        sweep::confirm(
            &system.aig,
            &mut refinement.classes,
            States::Reset,
            budget,
            meter,
        )?;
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
struct Frame {
    images: VarMap<Lit>,
    /// Each member whose own logic is not already its leader's: itself, its leader, its own logic.
    doubts: Vec<(Var, Lit, Lit)>,
}

impl Refinement<'_> {
    /// Refines by the simulator's cycle and by random ones after it, for as long as that pays.
    fn wander(&mut self, patience: usize) -> Result<(), Stopped> {
        let mut idle = 0;
        loop {
            idle = if self.classes.refine(&self.simulator, !0) {
                0
            } else {
                idle + 1
            };
            self.meter.spend(simulation_work(&self.system.aig))?;
            if idle >= patience || self.classes.is_empty() {
                return Ok(());
            }
            self.simulator
                .advance(self.simulator.all(&self.system.constraints));
            self.simulator.evaluate(|_| self.random.u64(..));
        }
    }

    fn speculate(&self, frames: &mut Aig, previous: Option<&Frame>) -> Frame {
        let aig = &self.system.aig;
        let mut frame = Frame {
            images: aig.map(Lit::FALSE),
            doubts: vec![],
        };
        for (var, node) in aig.nodes().skip(1) {
            let leader = self.classes.leader(var);
            let own = match (node, previous) {
                (Node::And(left, right), _) => {
                    frames.and(frame.images.image(left), frame.images.image(right))
                }
                (Node::Latch(position), Some(previous)) => {
                    previous.images.image(aig.latches()[position as usize].next)
                }
                (Node::Latch(_), None) => {
                    leader.map_or_else(|| frames.input(), |leader| frame.images.image(leader))
                }
                _ => frames.input(),
            };
            frame.images[var] = leader.map_or(own, |leader| frame.images.image(leader));
            frame.doubts.extend(
                leader
                    .filter(|_| own != frame.images[var])
                    .map(|leader| (var, leader, own)),
            );
        }
        frame
    }

    /// One round of induction, which refines the classes by each counterexample.
    fn is_inductive(&mut self) -> Result<bool, Stopped> {
        let aig = &self.system.aig;
        let mut frames = Aig::default();
        let before = self.speculate(&mut frames, None);
        let after = self.speculate(&mut frames, Some(&before));
        let mut solver = Tseitin::<ConeSolver>::new(self.meter);
        self.meter.spend(6 * aig.node_count() as Work)?;
        for &(member, _, own) in &before.doubts {
            solver.require_equal(&frames, own, before.images[member]);
        }
        for &constraint in &self.system.constraints {
            solver.require(&frames, &[before.images.image(constraint)]);
        }
        let (early, late) = after.doubts.split_at(
            after
                .doubts
                .partition_point(|&(member, ..)| member < self.trouble),
        );
        let (mut first_refuted, mut since_refuted) = (None, 0);
        for &(member, leader, own) in late.iter().chain(early) {
            since_refuted += 1;
            if first_refuted.is_some() && since_refuted > PATIENCE_IN_ROUND {
                break;
            }
            if self.classes.leader(member) != Some(leader) {
                continue;
            }
            match self.meter.within(QUERY_BUDGET, || {
                solver.distinguish(&frames, own, after.images[member])
            })? {
                Some(Answer::Unsat) => continue,
                None => self.classes.give_up(member),
                Some(Answer::Sat) => {
                    self.replay(&mut solver, &before, &after);
                    self.wander(PATIENCE_FROM_COUNTEREXAMPLE)?;
                }
            }
            (self.trouble, since_refuted) = (*first_refuted.get_or_insert(member), 0);
        }
        Ok(first_refuted.is_none())
    }

    /// Brings the simulator to the second cycle of the solver's model.
    fn replay(&mut self, solver: &mut Tseitin<ConeSolver>, before: &Frame, after: &Frame) {
        let aig = &self.system.aig;
        // Latches that share an image must share their random values too.
        let salt = self.random.u64(..);
        let mut lanes = |frame: &Frame, leaf: Var| {
            let image = frame.images[leaf];
            let mut random = fastrand::Rng::with_seed(salt ^ image.var().index() as u64);
            let lanes = lanes_from_model(solver.value(image.var().lit()), &mut random);
            if image.is_negated() { !lanes } else { lanes }
        };
        aig.latches().iter().for_each(|latch| {
            self.simulator
                .set_latch(latch.var, lanes(before, latch.var))
        });
        self.simulator
            .evaluate(|position| lanes(before, aig.inputs()[position]));
        self.simulator.advance(!0);
        self.simulator
            .evaluate(|position| lanes(after, aig.inputs()[position]));
    }
}
