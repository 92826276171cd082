//! The duty of a worker that runs an engine.
//!
//! The engine makes one *attempt* at each goal, or one at all of them, as its outlook says.
//! The attempts take ever longer turns, so that a hard goal does not starve the others.

use std::collections::VecDeque;
use std::sync::Arc;

use super::plan::Engine;
use super::shares::Portion;
use super::subjects::Subject;
use super::worker::Worker;
use crate::aig::Trace;
use crate::engine::{Algorithm, Conclusion, Profile, Stage, Task, View, shortest_run};
use crate::miter::Finding;
use crate::work::{MILLISECOND, Stopped, Work};

/// An attempt's first turn. Each later one is half as long again.
const FIRST_TURN: Work = 10 * MILLISECOND;
/// A turn that never ends, and can still be added to.
const ENDLESS_TURN: Work = Work::MAX / 2;
/// What it takes to map a circuit for a solver.
const START_PER_NODE: Work = 100;
/// Where k-liveness gives up.
const MAX_ROUNDS: usize = 1 << 14;
/// What it is worth to replace a counterexample by a shortest one.
const SHORTENING_BUDGET: Work = 150 * MILLISECOND;

struct Attempt<'a> {
    worker: &'a Worker,
    stage: &'a Stage,
    profile: &'a Profile,
    subject: Subject,
    turn: Work,
    /// The engine is started in the first turn, so that a goal that waits takes no memory.
    running: Option<Running>,
}

struct Running {
    view: Arc<View>,
    engine: Box<dyn Algorithm>,
}

/// Runs an engine on its portion of the goals, until it has nothing more to say of them.
pub fn run_engine(
    worker: &Worker,
    stage: &Stage,
    profile: &Profile,
    portion: Portion,
) -> Result<(), Stopped> {
    let mut attempts = VecDeque::new();
    for subject in Subject::all(&worker.board, profile.outlook, portion) {
        attempts.push_back(Attempt {
            worker,
            stage,
            profile,
            subject,
            turn: FIRST_TURN,
            running: None,
        });
    }
    while let Some(mut attempt) = attempts.pop_front() {
        if attempts.is_empty() {
            // Alone, it need not be interrupted.
            attempt.turn = ENDLESS_TURN;
        }
        let goal = attempt.subject.only_goal();
        let conclusion = match goal {
            None => attempt.take_turn()?,
            Some(goal) => match worker.on_goal(goal, || attempt.take_turn()) {
                Ok(conclusion) => conclusion,
                Err(Stopped) => {
                    // Unless the whole worker is stopped, another has just closed this goal.
                    worker.meter.check()?;
                    continue;
                }
            },
        };
        match conclusion {
            None => attempt.turn += attempt.turn / 2,
            Some(Conclusion::OutOfRoom) => worker.rest()?,
            Some(Conclusion::Exhausted) => continue,
            Some(answer) => {
                attempt.hand_in(answer)?;
                if goal.is_some() {
                    continue;
                }
            }
        }
        attempts.push_back(attempt);
    }
    Ok(())
}

impl Attempt<'_> {
    fn start(&self) -> Result<Running, Stopped> {
        let board = &self.worker.board;
        let (view, targets) = self.subject.pose(board, self.stage);
        // With hundreds of goals in a large design, the starts alone would take many budgets.
        let is_one_of_many = self.subject.only_goal().is_some() && board.problem.goals.len() > 1;
        if board.plan.budget.is_some() && is_one_of_many {
            let nodes = view.system.aig.node_count() as Work;
            self.worker.meter.spend(nodes * START_PER_NODE)?;
        }
        let engine = (self.profile.start)(Task {
            view: &view,
            targets,
            bound: board.bound(),
            longest_delay: board.plan.longest_delay,
            backend: board.plan.backend,
            rooms: &board.rooms,
            meter: &self.worker.meter,
        });
        Ok(Running { view, engine })
    }

    /// Gives `None` if the turn ends before the engine has anything to tell.
    fn take_turn(&mut self) -> Result<Option<Conclusion>, Stopped> {
        let meter = &self.worker.meter;
        let turn_ends = meter.spent().saturating_add(self.turn);
        loop {
            let running = match self.running.take() {
                Some(running) => running,
                None => self.start()?,
            };
            let engine = &mut self.running.insert(running).engine;
            let left = turn_ends.saturating_sub(meter.spent());
            let conclusion = meter.within(left, || engine.resume())?;

            // A run with that many rounds refutes nothing. It only shows that the limit is too low.
            if let Subject::Rounds { limit, .. } = &mut self.subject
                && let Some(Conclusion::Reachable { .. }) = conclusion
            {
                if *limit >= MAX_ROUNDS {
                    return Ok(Some(Conclusion::Exhausted));
                }
                *limit *= 2;
                self.running = None;
                continue;
            }
            return Ok(conclusion);
        }
    }

    /// Closes the goals that `conclusion` answers.
    fn hand_in(&self, conclusion: Conclusion) -> Result<(), Stopped> {
        let Running { view, engine } = self.running.as_ref().expect("it has had a turn");
        let problem = &self.worker.board.problem.system.aig;
        let method = self.profile.method;
        match conclusion {
            Conclusion::Unreachable { goal, argument } => {
                let proof = || view.proof(argument, problem);
                self.worker.close(goal, method, proof)?;
            }
            Conclusion::Reachable { goals, trace } => {
                for goal in goals {
                    self.worker.close(goal, method, || {
                        let trace = engine.polish(goal, trace.clone());
                        let shorter = self.shorter_than(&trace, goal);
                        shorter.unwrap_or_else(|| view.counterexample(&trace, problem))
                    })?;
                }
            }
            Conclusion::Exhausted | Conclusion::OutOfRoom => {}
        }
        Ok(())
    }

    /// A shortest counterexample for `goal`, if that is shorter than `trace` and cheap to find.
    fn shorter_than(&self, trace: &Trace, goal: usize) -> Option<Finding> {
        let Worker { board, meter, .. } = self.worker;
        let last_cycle = trace.cycles() - 1;
        let is_shortest = board.facts.of(goal).depth() >= last_cycle;
        // Whoever chooses one engine gets that engine's own answer.
        if is_shortest || board.plan.engine != Engine::Auto {
            return None;
        }
        let (view, targets) = Subject::Goal(goal).pose(board, self.stage);
        let search = || shortest_run(view.netlist(), &targets[0], last_cycle, meter);
        let Ok(Some(Some(shortest))) = meter.within(SHORTENING_BUDGET, search) else {
            return None;
        };
        Some(view.counterexample(&shortest, &board.problem.system.aig))
    }
}
