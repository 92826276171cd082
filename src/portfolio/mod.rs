//! Runs the reductions and the engines side by side.
//!
//! The engines start at once, on a circuit that has had only the structural passes. When the other
//! passes have made it much smaller, they start again on that, keeping the depths they reached.
//! The first finding for a goal closes it, and goes to the [`Referee`] on the finder's own thread.

mod attempts;
mod shares;
mod tasks;
mod turns;
mod worker;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use self::shares::{Role, roles, rooms};
use self::turns::{Turns, WorkerId};
use self::worker::Worker;
use crate::aig::Size;
use crate::engine::room::Room;
use crate::engine::stage::Stage;
use crate::engine::{Backend, Depth, Method};
use crate::miter::{Finding, Problem};
use crate::reduce::Reduced;
use crate::work::{Meter, Stopped, Work};

/// Obligations form chains, which are dropped recursively.
const WORKER_STACK: usize = 64 << 20;

/// A way to decide properties.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Engine {
    /// All engines side by side; the first answer wins
    #[default]
    Auto,
    /// Bounded model checking, which finds shortest counterexamples
    Bmc,
    /// k-induction
    Kind,
    /// Property-directed reachability (IC3)
    Pdr,
}

impl Engine {
    /// Who is named for a property that stays undecided.
    pub(crate) fn default_method(self) -> Method {
        match self {
            Engine::Kind => Method::Kind,
            Engine::Pdr => Method::Pdr,
            Engine::Auto | Engine::Bmc => Method::Bmc,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub engine: Engine,
    pub backend: Backend,
    pub bound: Option<usize>,
    pub jobs: usize,
    pub reduce: bool,
    /// The work after which all workers stop.
    pub budget: Option<Work>,
}

/// Receives what the workers find. It is dropped when the last of them has ended.
pub trait Referee: Send + Sync {
    fn review(
        &self,
        goal: usize,
        method: Method,
        finding: Finding,
        meter: &Meter,
    ) -> Result<(), Stopped>;

    /// A worker has panicked.
    fn crashed(&self, message: String);
}

#[derive(Default)]
struct Status {
    closed: AtomicBool,
    depth: Depth,
}

/// What the workers share.
struct Board {
    problem: Arc<Problem>,
    plan: Plan,
    statuses: Vec<Status>,
    open_goals: AtomicUsize,
    stage: Mutex<Arc<Stage>>,
    stopped: AtomicBool,
    spent: std::sync::atomic::AtomicU64,
    turns: Turns,
    unrollings_room: Room,
    frames_room: Room,
}

impl Board {
    fn bound(&self) -> usize {
        self.plan.bound.unwrap_or(usize::MAX)
    }

    fn stage(&self) -> Arc<Stage> {
        self.stage
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    fn is_open(&self, goal: usize) -> bool {
        !self.statuses[goal].closed.load(Relaxed)
    }
}

/// A running portfolio. Dropping it stops the workers, without waiting for them.
pub struct Portfolio(Arc<Board>);

impl Portfolio {
    pub fn start(
        problem: Arc<Problem>,
        plan: Plan,
        referee: Arc<dyn Referee>,
    ) -> std::io::Result<Portfolio> {
        let unchanged = Reduced::unchanged(problem.system.clone());
        let stage = Stage::new(if plan.reduce {
            unchanged.structurally()
        } else {
            unchanged
        });
        let roles = roles(&plan, problem.goals.len());
        let (unrollings_room, frames_room) = rooms(plan.engine, stage.reduced.system.aig.size());
        let portfolio = Portfolio(Arc::new(Board {
            statuses: problem.goals.iter().map(|_| Status::default()).collect(),
            open_goals: problem.goals.len().into(),
            stage: Mutex::new(stage),
            stopped: false.into(),
            spent: 0.into(),
            turns: Turns::new(plan.jobs, roles.iter().map(|&(_, share)| share)),
            unrollings_room,
            frames_room,
            problem,
            plan,
        }));
        let engines = Arc::new(AtomicUsize::new(
            roles
                .iter()
                .filter(|(role, _)| !matches!(role, Role::Reduce))
                .count(),
        ));
        for (id, (role, _)) in roles.into_iter().enumerate() {
            let (board, referee, engines) = (portfolio.0.clone(), referee.clone(), engines.clone());
            std::thread::Builder::new()
                .name("worker".into())
                .stack_size(WORKER_STACK)
                .spawn(move || {
                    let worker = Worker::new(board.clone(), WorkerId(id), referee.clone());
                    if let Err(panic) =
                        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| worker.run(role)))
                    {
                        let text = panic
                            .downcast_ref::<&str>()
                            .copied()
                            .or(panic.downcast_ref::<String>().map(String::as_str));
                        referee.crashed(text.unwrap_or("a worker failed").to_owned());
                    }
                    if !matches!(role, Role::Reduce) && engines.fetch_sub(1, Relaxed) == 1 {
                        board.open_goals.store(0, Relaxed);
                    }
                    board.turns.leave(WorkerId(id));
                })?;
        }
        Ok(portfolio)
    }

    pub fn stop(&self) {
        self.0.stopped.store(true, Relaxed);
    }

    /// The cycles that are known to hold no refutation of `goal`.
    pub fn depth(&self, goal: usize) -> usize {
        self.0.statuses[goal].depth.get().min(self.0.bound())
    }

    /// The size of what the engines are working on.
    pub fn size(&self) -> Size {
        self.0.problem.size_in(&self.0.stage().reduced.system)
    }
}

impl Drop for Portfolio {
    fn drop(&mut self) {
        self.stop();
    }
}
