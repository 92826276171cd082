//! One thread of the portfolio: when it stops, and how it hands in what it finds.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::shares::Role;
use super::turns::WorkerId;
use super::{Board, Referee};
use crate::engine::bmc::{Bmc, Target};
use crate::engine::room::Room;
use crate::engine::stage::{Stage, View};
use crate::engine::{Backend, Method};
use crate::miter::Finding;
use crate::portfolio::Engine;
use crate::sat::{ConeSolver, Varisat};
use crate::work::{MILLISECOND, Meter, Stopped, Work};

/// What it is worth to replace a counterexample by a shortest one.
const SHORTENING_BUDGET: Work = 150 * MILLISECOND;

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
            let is_over = board.stopped.load(Relaxed)
                || board.plan.budget.is_some_and(|budget| spent > budget);
            let is_stale = board.open_goals.load(Relaxed) == 0
                || focus.goal.is_some_and(|goal| !board.is_open(goal))
                || focus
                    .stage
                    .as_ref()
                    .is_some_and(|stage| !Arc::ptr_eq(stage, &board.stage()));
            if is_over || is_stale && !focus.reviewing {
                Err(Stopped)
            } else {
                Ok(())
            }
        });
        Worker {
            board,
            meter,
            id,
            referee,
            focus,
        }
    }

    pub fn run(&self, role: Role) {
        while self.meter.check().is_ok() {
            let stage = self.board.stage();
            self.focus.borrow_mut().stage = (!matches!(role, Role::Reduce)).then(|| stage.clone());
            let finished = self.report_constant_goals(&stage).and_then(|()| {
                match (role, self.board.plan.backend) {
                    (Role::Reduce, _) => self.reduce(&stage),
                    (Role::Simulate, _) => self.simulate(&stage),
                    (Role::Bmc, Backend::Varisat) => self.bmc::<Varisat>(&stage),
                    (Role::Bmc, Backend::Cone) => self.bmc::<ConeSolver>(&stage),
                    #[cfg(feature = "cadical")]
                    (Role::Bmc, Backend::Cadical) => self.bmc::<crate::sat::Cadical>(&stage),
                    (
                        Role::Attempt {
                            strategy,
                            part,
                            parts,
                        },
                        _,
                    ) => self.attempt(&stage, strategy, part, parts),
                }
            });
            self.focus.take();
            if finished.is_ok() {
                return;
            }
        }
    }

    /// Runs `task`, which is stopped if another worker closes `goal`.
    pub fn working_on<T>(
        &self,
        goal: usize,
        task: impl FnOnce() -> Result<T, Stopped>,
    ) -> Result<T, Stopped> {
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
    pub fn close(
        &self,
        goal: usize,
        finding: impl FnOnce() -> (Method, Finding),
    ) -> Result<(), Stopped> {
        if self.board.statuses[goal].closed.swap(true, Relaxed) {
            return Ok(());
        }
        _ = self
            .board
            .open_goals
            .fetch_update(Relaxed, Relaxed, |open| open.checked_sub(1));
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
        let target = Target {
            lit: view.netlist.system.outputs[0],
            depth: &self.board.statuses[goal].depth,
        };
        let search = || {
            Bmc::<ConeSolver>::new(&view.netlist, &Room::unlimited(), &self.meter)
                .find(target, cycles - 1)
        };
        let trace = self.meter.within(SHORTENING_BUDGET, search).ok()???;
        Some(view.counterexample(&trace, &self.board.problem.system.aig))
    }
}
