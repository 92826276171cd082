//! What each thread of the portfolio does.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, PoisonError};

use super::stage::{Stage, View};
use super::turns::WorkerId;
use super::{Board, Referee};
use crate::aig::{Lit, Trace};
use crate::engine::bmc::{Bmc, Target};
use crate::engine::kind::Induction;
use crate::engine::pdr::Pdr;
use crate::engine::{Argument, Backend, Conclusion, Depth, Distinct, Engine, Finding, Method, Proof, Search};
use crate::miter::Output;
use crate::reduce::Pass;
use crate::sat::{ConeSolver, Solver, Varisat};
use crate::work::{MILLISECOND, Meter, Stopped, Work};

/// An attempt's first turn. Each later one is half as long again.
const FIRST_TURN: Work = 10 * MILLISECOND;
/// What it is worth to replace a counterexample of PDR by a shortest one.
const SHORTENING_BUDGET: Work = 150 * MILLISECOND;
/// Where k-liveness gives up.
const MAX_ROUNDS: usize = 1 << 14;

#[derive(Clone, Copy)]
pub enum Role {
    Reduce,
    Bmc,
    /// PDR or k-induction, on every `parts`th goal.
    Prove {
        method: Method,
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
    board: Arc<Board>,
    referee: Arc<dyn Referee>,
    focus: Rc<RefCell<Focus>>,
    meter: Meter,
}

/// One engine's work on one goal.
struct Attempt {
    goal: usize,
    /// For k-liveness, the number of rounds that it tries to rule out.
    rounds: Option<usize>,
    turn: Work,
    running: Option<(Arc<View>, Box<dyn Search>)>,
}

impl Worker {
    pub fn new(board: Arc<Board>, id: WorkerId, referee: Arc<dyn Referee>) -> Worker {
        let focus = Rc::new(RefCell::new(Focus::default()));
        let (watched, watched_focus) = (board.clone(), focus.clone());
        let meter = Meter::new(move |work| {
            let (board, focus) = (&watched, watched_focus.borrow());
            board.turns.take(id, work);
            let spent = board.spent.fetch_add(work, Relaxed);
            let is_over = board.stopped.load(Relaxed) || board.plan.budget.is_some_and(|budget| spent > budget);
            let is_stale = board.open_goals.load(Relaxed) == 0
                || focus.goal.is_some_and(|goal| !board.is_open(goal))
                || focus.stage.as_ref().is_some_and(|stage| !Arc::ptr_eq(stage, &board.stage()));
            if is_over || is_stale && !focus.reviewing { Err(Stopped) } else { Ok(()) }
        });
        Worker { board, referee, focus, meter }
    }

    pub fn run(&self, role: Role) {
        while self.meter.check().is_ok() {
            let stage = self.board.stage();
            self.focus.borrow_mut().stage = (!matches!(role, Role::Reduce)).then(|| stage.clone());
            let finished = self.report_constant_goals(&stage).and_then(|()| match (role, self.board.plan.backend) {
                (Role::Reduce, _) => self.reduce(&stage),
                (Role::Bmc, Backend::Varisat) => self.bmc::<Varisat>(&stage),
                (Role::Bmc, Backend::Cone) => self.bmc::<ConeSolver>(&stage),
                (Role::Prove { method, part, parts }, _) => self.prove(&stage, method, part, parts),
            });
            self.focus.take();
            if finished.is_ok() {
                return;
            }
        }
    }

    fn open_goals(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.board.statuses.len()).filter(|&goal| self.board.is_open(goal))
    }

    fn report(&self, goal: usize, method: Method, finding: Finding) -> Result<(), Stopped> {
        if self.board.statuses[goal].closed.swap(true, Relaxed) {
            return Ok(());
        }
        _ = self.board.open_goals.fetch_update(Relaxed, Relaxed, |open| open.checked_sub(1));
        self.focus.borrow_mut().reviewing = true;
        let reviewed = self.referee.review(goal, method, finding, &self.meter);
        self.focus.borrow_mut().reviewing = false;
        reviewed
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
            // Starting again costs the engines all they have learnt.
            if stage.bulk() as f64 <= self.board.stage().bulk() as f64 * crate::engine::netlist::tune("SW", 0.85) {
                *self.board.stage.lock().unwrap_or_else(PoisonError::into_inner) = stage.clone();
            }
            self.report_constant_goals(&stage)?;
        }
        Ok(())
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
        let mut bmc = Bmc::<S>::new(&view.netlist, &self.meter);
        while bmc.cycle() < bound && !open.is_empty() {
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

    /// Gives each goal ever longer turns, so that a hard one does not starve the others.
    fn prove(&self, stage: &Stage, method: Method, part: usize, parts: usize) -> Result<(), Stopped> {
        let mut attempts = VecDeque::new();
        for goal in self.open_goals().filter(|goal| goal % parts == part) {
            let attempt = |rounds| Attempt { goal, rounds, turn: FIRST_TURN, running: None };
            let counts_rounds = method == Method::Pdr && self.board.problem.goals[goal].round.is_some();
            attempts.extend(counts_rounds.then(|| attempt(Some(1))));
            attempts.push_back(attempt(None));
        }
        while let Some(mut attempt) = attempts.pop_front() {
            self.focus.borrow_mut().goal = Some(attempt.goal);
            let turn = if attempts.is_empty() { Work::MAX } else { attempt.turn };
            let concluded = self.meter.check().and_then(|()| self.take_turn(stage, method, &mut attempt, turn));
            self.focus.borrow_mut().goal = None;
            match concluded {
                Ok(Some(Some(finding))) => self.report(attempt.goal, method, finding)?,
                Ok(Some(None)) => {}
                Ok(None) => attempts.push_back(Attempt { turn: attempt.turn + attempt.turn / 2, ..attempt }),
                Err(Stopped) => self.meter.check()?,
            }
        }
        Ok(())
    }

    /// Gives `None` if the turn runs out, and `Some(None)` if the attempt ends with no finding.
    fn take_turn(
        &self,
        stage: &Stage,
        method: Method,
        attempt: &mut Attempt,
        turn: Work,
    ) -> Result<Option<Option<Finding>>, Stopped> {
        let (goal, aig) = (self.board.problem.goals[attempt.goal], &self.board.problem.system.aig);
        let turn_ends = self.meter.spent().saturating_add(turn);
        loop {
            let (view, search) = attempt.running.get_or_insert_with(|| {
                let view = match goal.round.zip(attempt.rounds) {
                    Some((round, limit)) => stage.counting_view(goal.bad, round, limit),
                    None => stage.view(&[goal.refuted]),
                };
                let (netlist, bound) = (view.netlist.clone(), self.board.bound());
                match method {
                    Method::Kind => (view, Box::new(Induction::new(netlist, bound, &self.meter)) as Box<dyn Search>),
                    _ => (view, Box::new(Pdr::new(netlist, bound, &self.meter))),
                }
            });
            let private_depth = Depth::default();
            let depth =
                if attempt.rounds.is_some() { &private_depth } else { &self.board.statuses[attempt.goal].depth };
            let left = turn_ends.saturating_sub(self.meter.spent());
            let Some(conclusion) = self.meter.within(left, || search.resume(depth))? else { return Ok(None) };
            return Ok(Some(match (conclusion, attempt.rounds) {
                (Conclusion::Unreachable(argument), _) => Some(view.proof(argument, aig)),
                (Conclusion::Reachable(trace), None) => {
                    Some(view.counterexample(&self.shortened(view, trace, depth)?, aig))
                }
                (Conclusion::Reachable(_), Some(rounds @ ..MAX_ROUNDS)) => {
                    (attempt.rounds, attempt.running) = (Some(2 * rounds), None);
                    continue;
                }
                (Conclusion::Reachable(_) | Conclusion::AtBound, _) => None,
            }));
        }
    }

    fn shortened(&self, view: &View, trace: Trace, depth: &Depth) -> Result<Trace, Stopped> {
        if self.board.plan.engine != Engine::Auto {
            return Ok(trace);
        }
        let target = Target { lit: view.netlist.system.outputs[0], depth };
        let search = || Bmc::<ConeSolver>::new(&view.netlist, &self.meter).find(target, trace.cycles() - 1);
        // The counterexample in hand is good whatever stops this search.
        Ok(self.meter.within(SHORTENING_BUDGET, search).ok().flatten().flatten().unwrap_or(trace))
    }
}
