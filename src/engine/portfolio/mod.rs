//! Runs the reductions and the engines side by side.
//!
//! The engines start at once, on a circuit that has had only the structural passes. When the other
//! passes have made it much smaller, they start again on that, keeping the depths they reached.
//! The first finding for a goal closes it, and goes to the [`Referee`] on the finder's own thread.

mod attempts;
mod stage;
mod turns;
mod workers;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use self::attempts::Strategy;
use self::stage::Stage;
use self::turns::{Share, Turns, WorkerId};
use self::workers::{Role, Worker};
use super::room::Room;
use super::{Backend, Depth, Engine, Finding, Method};
use crate::aig::Size;
use crate::miter::Problem;
use crate::reduce::Reduced;
use crate::work::{MILLISECOND, Meter, Stopped, Work};

/// Obligations form chains, which are dropped recursively.
const WORKER_STACK: usize = 64 << 20;
/// The room that the unrollings share at first, and that of each PDR's solvers.
const UNROLLINGS_ROOM: usize = 40 << 20;
const FRAMES_ROOM: usize = 20 << 20;
/// What each AND takes in the reductions and in PDR's fewest solvers, which no room limits.
const UNLIMITED_BYTES_PER_AND: usize = 250;
/// A room has at least this much for each AND, so that a large circuit is encoded a few times at all.
const LEAST_BYTES_PER_AND: usize = 300;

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
    fn review(&self, goal: usize, method: Method, finding: Finding, meter: &Meter) -> Result<(), Stopped>;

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
        self.stage.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn is_open(&self, goal: usize) -> bool {
        !self.statuses[goal].closed.load(Relaxed)
    }
}

/// A running portfolio. Dropping it stops the workers, without waiting for them.
pub struct Portfolio(Arc<Board>);

impl Portfolio {
    pub fn start(problem: Arc<Problem>, plan: Plan, referee: Arc<dyn Referee>) -> std::io::Result<Portfolio> {
        let unchanged = Reduced::unchanged(problem.system.clone());
        let stage = Stage::new(if plan.reduce { unchanged.structurally() } else { unchanged });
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
        let engines =
            Arc::new(AtomicUsize::new(roles.iter().filter(|(role, _)| !matches!(role, Role::Reduce)).count()));
        for (id, (role, _)) in roles.into_iter().enumerate() {
            let (board, referee, engines) = (portfolio.0.clone(), referee.clone(), engines.clone());
            std::thread::Builder::new().name("worker".into()).stack_size(WORKER_STACK).spawn(move || {
                let worker = Worker::new(board.clone(), WorkerId(id), referee.clone());
                if let Err(panic) = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| worker.run(role))) {
                    let text =
                        panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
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

/// The rooms for the unrollings and for the frames. An engine that runs alone cannot take turns.
fn rooms(engine: Engine, size: Size) -> (Room, Room) {
    let room = |bytes: usize| Room::of(bytes.max(size.ands * LEAST_BYTES_PER_AND));
    match engine {
        Engine::Auto => (room(UNROLLINGS_ROOM.saturating_sub(size.ands * UNLIMITED_BYTES_PER_AND)), room(FRAMES_ROOM)),
        _ => (Room::unlimited(), room(2 * FRAMES_ROOM)),
    }
}

/// With one engine, the reductions start only if it does not answer at once. In the portfolio they
/// come first, so that they alone prove a miter that is true by construction.
fn roles(plan: &Plan, goals: usize) -> Vec<(Role, Share)> {
    let share = |weight: Work, milliseconds: Work| Share { weight, delay: milliseconds * MILLISECOND };
    let attempts =
        |strategy, parts: usize, share| (0..parts).map(move |part| (Role::Attempt { strategy, part, parts }, share));
    let parts = plan.jobs.min(goals).max(1);
    let mut roles: Vec<(Role, Share)> = match plan.engine {
        Engine::Bmc => vec![(Role::Bmc, share(4, 0))],
        Engine::Kind => attempts(Strategy::Induction, parts, share(4, 0)).collect(),
        Engine::Pdr => attempts(Strategy::Pdr, parts, share(4, 0)).collect(),
        Engine::Auto => {
            let after_reductions = if plan.reduce { 10 } else { 0 };
            let mut roles = vec![(Role::Bmc, share(2, 0))];
            // As much as all the others together, which is a whole core of two.
            roles.extend(attempts(Strategy::Pdr, parts, share(13, after_reductions)));
            roles.extend(attempts(Strategy::Induction, 1, share(2, after_reductions)));
            roles.extend(attempts(Strategy::Leaps, 1, share(3, 100)));
            // Simulation never ends, which a run under a bound must.
            roles.extend(plan.bound.is_none().then_some((Role::Simulate, share(1, 50))));
            roles
        }
    };
    match plan.engine {
        _ if !plan.reduce => {}
        Engine::Auto => roles.insert(0, (Role::Reduce, share(5, 0))),
        _ => roles.push((Role::Reduce, share(4, 12))),
    }
    roles
}
