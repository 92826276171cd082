//! One thread of the portfolio: when it stops, and how it hands in what it finds.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use super::board::Board;
use super::turns::WorkerId;
use crate::engine::{Method, Stage};
use crate::miter::Finding;
use crate::work::{MILLISECOND, Meter, Stopped};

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

/// What a worker is doing, so that it can be stopped when that is of no more use.
#[derive(Default)]
struct Focus {
    stage: Option<Arc<Stage>>,
    goal: Option<usize>,
    /// It is handing in a finding, which nothing but the end of the run may stop.
    is_closing: bool,
}

impl Focus {
    fn is_stale(&self, board: &Board) -> bool {
        if self.is_closing {
            return false;
        }
        let is_closed = |goal| !board.facts.of(goal).is_open();
        let is_replaced = |stage| !Arc::ptr_eq(stage, &board.facts.stage());
        board.is_finished()
            || self.goal.is_some_and(is_closed)
            || self.stage.as_ref().is_some_and(is_replaced)
    }
}

pub struct Worker {
    pub board: Arc<Board>,
    /// Spending on this is what lets other workers take their turns, and what stops this one.
    pub meter: Meter,
    id: WorkerId,
    referee: Arc<dyn Referee>,
    focus: Rc<RefCell<Focus>>,
}

impl Worker {
    pub fn new(board: Arc<Board>, id: WorkerId, referee: Arc<dyn Referee>) -> Worker {
        let focus = Rc::new(RefCell::new(Focus::default()));
        let supervisor = {
            let board = board.clone();
            let focus = focus.clone();
            move |work| {
                board.book(id, work)?;
                if focus.borrow().is_stale(&board) {
                    return Err(Stopped);
                }
                Ok(())
            }
        };
        Worker {
            board,
            meter: Meter::new(supervisor),
            id,
            referee,
            focus,
        }
    }

    /// Runs `task`, which is stopped if the reductions replace `stage`.
    pub fn on_stage<T>(&self, stage: &Arc<Stage>, task: impl FnOnce() -> T) -> T {
        self.focus.borrow_mut().stage = Some(stage.clone());
        let result = task();
        self.focus.borrow_mut().stage = None;
        result
    }

    /// Runs `task`, which is stopped if another worker closes `goal`.
    pub fn on_goal<T>(
        &self,
        goal: usize,
        task: impl FnOnce() -> Result<T, Stopped>,
    ) -> Result<T, Stopped> {
        self.focus.borrow_mut().goal = Some(goal);
        let result = self.meter.check().and_then(|()| task());
        self.focus.borrow_mut().goal = None;
        result
    }

    /// Waits for more room. That counts as work, since it is work that makes the rooms grow.
    pub fn rest(&self) -> Result<(), Stopped> {
        self.board.turns.rest(self.id);
        self.meter.spend(MILLISECOND)
    }

    /// Closes `goal` unless another worker has, and only then puts its finding into shape, so that
    /// the others do not compete with that.
    pub fn close(
        &self,
        goal: usize,
        method: Method,
        finding: impl FnOnce() -> Finding,
    ) -> Result<(), Stopped> {
        if !self.board.facts.close(goal) {
            return Ok(());
        }
        self.focus.borrow_mut().is_closing = true;
        let reviewed = self.referee.review(goal, method, finding(), &self.meter);
        self.focus.borrow_mut().is_closing = false;
        reviewed
    }
}
