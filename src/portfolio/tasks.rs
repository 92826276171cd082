//! The workers that look at all goals at once: the reductions, simulation and bounded model checking.

use std::sync::PoisonError;
use std::sync::atomic::Ordering::Relaxed;

use super::worker::Worker;
use crate::aig::Lit;
use crate::engine::Method;
use crate::engine::bmc::{Bmc, Target};
use crate::engine::simulation::{Simulation, trimmed};
use crate::engine::stage::Stage;
use crate::miter::{Argument, Distinct, Finding, Output, Proof};
use crate::portfolio::Engine;
use crate::reduce::{Pass, Reduced};
use crate::sat::Solver;
use crate::work::{MILLISECOND, Stopped, Work};

/// Until the engines have done this much, starting again on a smaller circuit costs little.
const CHEAP_RESTART: Work = 30 * MILLISECOND;

impl Worker {
    /// Proves the goals that the reductions have left nothing of.
    pub fn report_constant_goals(&self, stage: &Stage) -> Result<(), Stopped> {
        // A bounded run's verdicts must not depend on whether the reductions finish first.
        if !self.board.plan.reduce
            || self.board.plan.engine == Engine::Bmc && self.board.plan.bound.is_some()
        {
            return Ok(());
        }
        let system = &stage.reduced.system;
        for goal in self
            .open_goals()
            .filter(|&goal| self.board.problem.goals[goal].refuted.of(system) == Lit::FALSE)
        {
            let argument = Argument::Induction {
                depth: 0,
                distinct: Distinct::default(),
            };
            self.report(
                goal,
                Method::Reduction,
                Finding::Proof(Proof {
                    merges: stage.reduced.merges.clone(),
                    argument,
                }),
            )?;
        }
        Ok(())
    }

    pub fn reduce(&self, first: &Stage) -> Result<(), Stopped> {
        let mut reduced = first.reduced.clone();
        for passes in [
            &[Pass::LatchCorrespondence, Pass::Sweep][..],
            &[Pass::SignalCorrespondence],
        ] {
            passes
                .iter()
                .try_for_each(|&pass| reduced.apply(pass, &self.meter))?;
            let stage = Stage::new(reduced.rewritten(&self.meter)?);
            let is_early = self.board.plan.engine == Engine::Auto
                && self.board.spent.load(Relaxed) < CHEAP_RESTART;
            let worthwhile = if is_early { 1.0 } else { 0.85 };
            if (stage.bulk() as f64) < worthwhile * self.board.stage().bulk() as f64 {
                *self
                    .board
                    .stage
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner) = stage.clone();
            }
            self.report_constant_goals(&stage)?;
        }
        Ok(())
    }

    pub fn simulate(&self, stage: &Stage) -> Result<(), Stopped> {
        let (problem, Reduced { system, origin, .. }) = (&self.board.problem, &stage.reduced);
        let mut simulation = Simulation::new(system, &self.meter);
        loop {
            let open: Vec<usize> = self.open_goals().collect();
            let targets: Vec<Lit> = open
                .iter()
                .map(|&goal| problem.goals[goal].refuted.of(system))
                .collect();
            if let Some((position, trace)) = simulation.search(&targets)? {
                let (goal, aig) = (open[position], &problem.system.aig);
                self.close(goal, || {
                    let trace = trimmed(system, trace, targets[position], &self.meter);
                    let shortest = self.shortest(
                        &stage.view(&[problem.goals[goal].refuted]),
                        goal,
                        trace.cycles(),
                    );
                    let found = || Finding::Counterexample(origin.lift(&trace, &system.aig, aig));
                    (Method::Simulation, shortest.unwrap_or_else(found))
                })?;
            }
        }
    }

    pub fn bmc<S: Solver>(&self, stage: &Stage) -> Result<(), Stopped> {
        let (problem, bound) = (&self.board.problem, self.board.bound());
        let mut open: Vec<(usize, usize)> = self.open_goals().zip(0..).collect();
        let mut outputs: Vec<Output> = open
            .iter()
            .map(|&(goal, _)| problem.goals[goal].refuted)
            .collect();
        let mut guarantees = vec![];
        for &(goal, _) in &open {
            guarantees.extend(problem.goals[goal].pending.map(|_| (goal, outputs.len())));
            outputs.extend(problem.goals[goal].pending);
        }
        let view = stage.view(&outputs);
        let outputs = &view.netlist.system.outputs;
        let mut bmc = Bmc::<S>::new(&view.netlist, &self.board.unrollings_room, &self.meter);
        while bmc.cycle() < bound && !open.is_empty() {
            while bmc.make_room().is_err() {
                self.rest()?;
            }
            let target = |&(goal, output): &(usize, usize)| Target {
                lit: outputs[output],
                depth: &self.board.statuses[goal].depth,
            };
            if let Some((trace, raised)) =
                bmc.step(&open.iter().map(target).collect::<Vec<_>>(), bound)?
            {
                let finding = view.counterexample(&trace, &problem.system.aig);
                raised.into_iter().try_for_each(|position| {
                    self.report(open[position].0, Method::Bmc, finding.clone())
                })?;
            } else {
                for &(goal, pending) in guarantees
                    .iter()
                    .filter(|&&(goal, _)| self.board.is_open(goal))
                {
                    if let Some(cycles) = bmc.horizon(outputs[pending])? {
                        self.report(
                            goal,
                            Method::Bmc,
                            view.proof(Argument::Horizon { cycles }, &problem.system.aig),
                        )?;
                    }
                }
            }
            open.retain(|&(goal, _)| self.board.is_open(goal));
        }
        Ok(())
    }
}
