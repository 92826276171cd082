//! What the workers share.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::plan::Plan;
use super::shares::{Duty, rooms};
use super::turns::{Share, Turns, WorkerId};
use crate::engine::{Facts, Rooms, Stage};
use crate::miter::Problem;
use crate::work::{Stopped, Work};

pub struct Board {
    pub problem: Arc<Problem>,
    pub plan: Plan,
    pub facts: Facts,
    pub rooms: Rooms,
    pub turns: Turns,
    /// The workers that run an engine and have not ended.
    engines_left: AtomicUsize,
    stopped: AtomicBool,
    spent: AtomicU64,
}

impl Board {
    pub fn new(problem: Arc<Problem>, plan: Plan, first: Stage, duties: &[(Duty, Share)]) -> Board {
        let engines = duties
            .iter()
            .filter(|(duty, _)| matches!(duty, Duty::Run(..)));
        Board {
            rooms: rooms(plan.engine, first.system.aig.size()),
            facts: Facts::new(problem.goals.len(), first),
            turns: Turns::new(plan.jobs, duties.iter().map(|&(_, share)| share)),
            engines_left: engines.count().into(),
            stopped: false.into(),
            spent: 0.into(),
            problem,
            plan,
        }
    }

    pub fn bound(&self) -> usize {
        self.plan.bound.unwrap_or(usize::MAX)
    }

    /// The work of all workers so far.
    pub fn spent(&self) -> Work {
        self.spent.load(Relaxed)
    }

    /// Books a worker's `work`, and returns when it is its turn. Fails if the run is over.
    pub fn book(&self, id: WorkerId, work: Work) -> Result<(), Stopped> {
        self.turns.take(id, work);
        let spent = self.spent.fetch_add(work, Relaxed);
        self.rooms.widen(spent);
        let is_past_budget = self.plan.budget.is_some_and(|budget| spent > budget);
        if is_past_budget || self.stopped.load(Relaxed) {
            return Err(Stopped);
        }
        Ok(())
    }

    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    /// Whether there is nothing more to find, or no engine to find it. The reductions do not go on
    /// by themselves.
    pub fn is_finished(&self) -> bool {
        self.facts.are_all_closed() || self.engines_left.load(Relaxed) == 0
    }

    /// Takes note that a worker has ended.
    pub fn leave(&self, id: WorkerId, duty: Duty) {
        if matches!(duty, Duty::Run(..)) {
            self.engines_left.fetch_sub(1, Relaxed);
        }
        self.turns.leave(id);
    }
}
