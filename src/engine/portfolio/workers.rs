//! What each thread of the portfolio does.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, PoisonError};

use super::attempts::Strategy;
use super::stage::{Stage, View};
use super::turns::WorkerId;
use super::{Board, Referee};
use crate::aig::Lit;
use crate::engine::bmc::{Bmc, Target};
use crate::engine::room::Room;
use crate::engine::simulation::{Simulation, trimmed};
use crate::engine::{Argument, Backend, Distinct, Engine, Finding, Method, Proof};
use crate::miter::Output;
use crate::reduce::{Pass, Reduced};
use crate::sat::{ConeSolver, Solver, Varisat};
use crate::work::{MILLISECOND, Meter, Stopped, Work};

/// Until the engines have done this much, starting again on a smaller circuit costs little.
const CHEAP_RESTART: Work = 30 * MILLISECOND;
/// What it is worth to replace a counterexample by a shortest one.
const SHORTENING_BUDGET: Work = 150 * MILLISECOND;

#[derive(Clone, Copy)]
pub enum Role {
    Reduce,
    Simulate,
    Bmc,
    /// One goal at a time, for every `parts`th goal.
    Attempt {
        strategy: Strategy,
        part: usize,
        parts: usize,
    },
}

/// What a worker is doing, so that it can be stopped when that is of no more use.
#[derive(Default)]
struct Focus {
    stage: Option<Arc<Stage>>,
    goal: Option<usize>,
    /// It is checking a finding, which nothing but the end of the run may stop.
    reviewing: bool,
}

pub struct Worker {
    pub board: Arc<Board>,
    pub meter: Meter,
    id: WorkerId,
    referee: Arc<dyn Referee>,
    focus: Rc<RefCell<Focus>>,
}

impl Worker {
    pub fn new(board: Arc<Board>, id: WorkerId, referee: Arc<dyn Referee>) -> Worker {
        let focus = Rc::new(RefCell::new(Focus::default()));
        let (watched, watched_focus) = (board.clone(), focus.clone());
        let meter = Meter::new(move |work| {
            let (board, focus) = (&watched, watched_focus.borrow());
            board.turns.take(id, work);
            let spent = board.spent.fetch_add(work, Relaxed);
            board.frames_room.widen(spent);
            board.unrollings_room.widen(spent);
            let is_over = board.stopped.load(Relaxed) || board.plan.budget.is_some_and(|budget| spent > budget);
            let is_stale = board.open_goals.load(Relaxed) == 0
                || focus.goal.is_some_and(|goal| !board.is_open(goal))
                || focus.stage.as_ref().is_some_and(|stage| !Arc::ptr_eq(stage, &board.stage()));
            if is_over || is_stale && !focus.reviewing { Err(Stopped) } else { Ok(()) }
        });
        Worker { board, meter, id, referee, focus }
    }

    pub fn run(&self, role: Role) {
        while self.meter.check().is_ok() {
            let stage = self.board.stage();
            self.focus.borrow_mut().stage = (!matches!(role, Role::Reduce)).then(|| stage.clone());
            let finished = self.report_constant_goals(&stage).and_then(|()| match (role, self.board.plan.backend) {
                (Role::Reduce, _) => self.reduce(&stage),
                (Role::Simulate, _) => self.simulate(&stage),
                (Role::Bmc, Backend::Varisat) => self.bmc::<Varisat>(&stage),
                (Role::Bmc, Backend::Cone) => self.bmc::<ConeSolver>(&stage),
                #[cfg(feature = "cadical")]
                (Role::Bmc, Backend::Cadical) => self.bmc::<crate::sat::Cadical>(&stage),
                (Role::Attempt { strategy, part, parts }, _) => self.attempt(&stage, strategy, part, parts),
            });
            self.focus.take();
            if finished.is_ok() {
                return;
            }
        }
    }

    /// Runs `task`, which is stopped if another worker closes `goal`.
    pub fn working_on<T>(&self, goal: usize, task: impl FnOnce() -> Result<T, Stopped>) -> Result<T, Stopped> {
        self.focus.borrow_mut().goal = Some(goal);
        let result = self.meter.check().and_then(|()| task());
        self.focus.borrow_mut().goal = None;
        result
    }

    /// Waits for more room.
    pub fn rest(&self) -> Result<(), Stopped> {
        self.board.turns.rest(self.id);
        self.meter.spend(MILLISECOND)
    }

    pub fn open_goals(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.board.statuses.len()).filter(|&goal| self.board.is_open(goal))
    }

    pub fn report(&self, goal: usize, method: Method, finding: Finding) -> Result<(), Stopped> {
        self.close(goal, || (method, finding))
    }

    /// Closes `goal` unless another worker has, and only then puts its finding into shape, so that
    /// the others do not compete with that.
    pub fn close(&self, goal: usize, finding: impl FnOnce() -> (Method, Finding)) -> Result<(), Stopped> {
        if self.board.statuses[goal].closed.swap(true, Relaxed) {
            return Ok(());
        }
        _ = self.board.open_goals.fetch_update(Relaxed, Relaxed, |open| open.checked_sub(1));
        self.focus.borrow_mut().reviewing = true;
        let (method, finding) = finding();
        let reviewed = self.referee.review(goal, method, finding, &self.meter);
        self.focus.borrow_mut().reviewing = false;
        reviewed
    }

    /// A shortest counterexample for `goal`, if there is one of fewer than `cycles` and it is cheap.
    pub fn shortest(&self, view: &View, goal: usize, cycles: usize) -> Option<Finding> {
        if self.board.plan.engine != Engine::Auto {
            return None;
        }
        let target = Target { lit: view.netlist.system.outputs[0], depth: &self.board.statuses[goal].depth };
        let search = || Bmc::<ConeSolver>::new(&view.netlist, &Room::unlimited(), &self.meter).find(target, cycles - 1);
        let trace = self.meter.within(SHORTENING_BUDGET, search).ok()???;
        Some(view.counterexample(&trace, &self.board.problem.system.aig))
    }

    /// Proves the goals that the reductions have left nothing of.
    fn report_constant_goals(&self, stage: &Stage) -> Result<(), Stopped> {
        // A bounded run's verdicts must not depend on whether the reductions finish first.
        if !self.board.plan.reduce || self.board.plan.engine == Engine::Bmc && self.board.plan.bound.is_some() {
            return Ok(());
        }
        let system = &stage.reduced.system;
        for goal in self.open_goals().filter(|&goal| self.board.problem.goals[goal].refuted.of(system) == Lit::FALSE) {
            let argument = Argument::Induction { depth: 0, distinct: Distinct::default() };
            self.report(
                goal,
                Method::Reduction,
                Finding::Proof(Proof { merges: stage.reduced.merges.clone(), argument }),
            )?;
        }
        Ok(())
    }

    fn reduce(&self, first: &Stage) -> Result<(), Stopped> {
        let mut reduced = first.reduced.clone();
        for passes in [&[Pass::LatchCorrespondence, Pass::Sweep][..], &[Pass::SignalCorrespondence]] {
            passes.iter().try_for_each(|&pass| reduced.apply(pass, &self.meter))?;
            let stage = Stage::new(reduced.rewritten(&self.meter)?);
            let is_early = self.board.plan.engine == Engine::Auto && self.board.spent.load(Relaxed) < CHEAP_RESTART;
            let worthwhile = if is_early { 1.0 } else { 0.85 };
            if (stage.bulk() as f64) < worthwhile * self.board.stage().bulk() as f64 {
                *self.board.stage.lock().unwrap_or_else(PoisonError::into_inner) = stage.clone();
            }
            self.report_constant_goals(&stage)?;
        }
        Ok(())
    }

    fn simulate(&self, stage: &Stage) -> Result<(), Stopped> {
        let (problem, Reduced { system, origin, .. }) = (&self.board.problem, &stage.reduced);
        let mut simulation = Simulation::new(system, &self.meter);
        loop {
            let open: Vec<usize> = self.open_goals().collect();
            let targets: Vec<Lit> = open.iter().map(|&goal| problem.goals[goal].refuted.of(system)).collect();
            if let Some((position, trace)) = simulation.search(&targets)? {
                let (goal, aig) = (open[position], &problem.system.aig);
                self.close(goal, || {
                    let trace = trimmed(system, trace, targets[position], &self.meter);
                    let shortest = self.shortest(&stage.view(&[problem.goals[goal].refuted]), goal, trace.cycles());
                    let found = || Finding::Counterexample(origin.lift(&trace, &system.aig, aig));
                    (Method::Simulation, shortest.unwrap_or_else(found))
                })?;
            }
        }
    }

    fn bmc<S: Solver>(&self, stage: &Stage) -> Result<(), Stopped> {
        let (problem, bound) = (&self.board.problem, self.board.bound());
        let mut open: Vec<(usize, usize)> = self.open_goals().zip(0..).collect();
        let mut outputs: Vec<Output> = open.iter().map(|&(goal, _)| problem.goals[goal].refuted).collect();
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
            if let Some((trace, raised)) = bmc.step(&open.iter().map(target).collect::<Vec<_>>(), bound)? {
                let finding = view.counterexample(&trace, &problem.system.aig);
                raised
                    .into_iter()
                    .try_for_each(|position| self.report(open[position].0, Method::Bmc, finding.clone()))?;
            } else {
                for &(goal, pending) in guarantees.iter().filter(|&&(goal, _)| self.board.is_open(goal)) {
                    if let Some(cycles) = bmc.horizon(outputs[pending])? {
                        self.report(goal, Method::Bmc, view.proof(Argument::Horizon { cycles }, &problem.system.aig))?;
                    }
                }
            }
            open.retain(|&(goal, _)| self.board.is_open(goal));
        }
        Ok(())
    }
}
