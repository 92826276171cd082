//! The one store of what is known so far, which all workers read and add to.
//!
//! | fact | added by | lets the others |
//! |---|---|---|
//! | a goal's depth | every engine that clears cycles | skip those cycles |
//! | that a goal has its verdict | whoever finds the first answer | stop working on it |
//! | merges, as the [`Stage`] that they leave | the reductions | work on a smaller circuit |
//!
//! Invariant: a fact is true of the unreduced problem, and is never taken back. So it outlives the
//! engine and the stage that it came from, and whoever reads it late only does needless work.
//!
//! What is known of one goal is in its [`GoalFacts`], which an engine gets with each target. What
//! is known of the circuit is in the stage, whose views put it in an engine's terms and carry it
//! into each proof. The evidence trusts no fact, so whatever a proof rests on must go that way.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::stage::Stage;

pub struct Facts {
    goals: Vec<Arc<GoalFacts>>,
    /// How many goals are open. Workers ask too often to count them each time.
    open: AtomicUsize,
    stage: Mutex<Arc<Stage>>,
}

#[derive(Default)]
pub struct GoalFacts {
    depth: AtomicUsize,
    closed: AtomicBool,
}

impl GoalFacts {
    /// The number of cycles, from cycle 0, that are known to hold no refutation.
    pub fn depth(&self) -> usize {
        self.depth.load(Relaxed)
    }

    /// Takes note that the first `cycles` cycles hold no refutation.
    pub fn clear(&self, cycles: usize) {
        self.depth.fetch_max(cycles, Relaxed);
    }

    /// Whether it still needs an answer. That of a closed goal may not be checked yet.
    pub fn is_open(&self) -> bool {
        !self.closed.load(Relaxed)
    }
}

impl Facts {
    pub fn new(goals: usize, stage: Stage) -> Facts {
        Facts {
            goals: (0..goals).map(|_| Arc::default()).collect(),
            open: goals.into(),
            stage: Mutex::new(Arc::new(stage)),
        }
    }

    pub fn of(&self, goal: usize) -> &Arc<GoalFacts> {
        &self.goals[goal]
    }

    pub fn open_goals(&self) -> impl Iterator<Item = usize> {
        (0..self.goals.len()).filter(|&goal| self.of(goal).is_open())
    }

    pub fn are_all_closed(&self) -> bool {
        self.open.load(Relaxed) == 0
    }

    /// Closes `goal`, and tells whether the caller is the first to do so.
    pub fn close(&self, goal: usize) -> bool {
        let is_first = !self.of(goal).closed.swap(true, Relaxed);
        if is_first {
            self.open.fetch_sub(1, Relaxed);
        }
        is_first
    }

    /// The version of the circuit that the engines are to work on.
    pub fn stage(&self) -> Arc<Stage> {
        self.locked_stage().clone()
    }

    /// Moves on to a stage that has all the merges of the present one.
    pub fn advance_to(&self, stage: Arc<Stage>) {
        let mut present = self.locked_stage();
        debug_assert!(stage.merges.starts_with(&present.merges));
        *present = stage;
    }

    fn locked_stage(&self) -> MutexGuard<'_, Arc<Stage>> {
        self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
