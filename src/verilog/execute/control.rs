//! The paths through a process: arms, jumps, and the points where they meet again.
//!
//! Invariant: the store is right for the runs that are on the present path, and says nothing of the
//! others. So a counter stays a constant after an `if (…) break`. A jump takes its own copy of the
//! changes along, which is merged in where it lands.

use super::store::{Changes, Mark, Store};
use crate::aig::Lit;
use crate::verilog::design::{ExitId, VariableId};
use crate::verilog::draft::Draft;

pub struct Control {
    /// Holds when the function under way is called.
    pub caller: Lit,
    /// Holds when that gets here. It is false after a jump.
    pub path: Lit,
    /// The first slot of its locals.
    pub frame: usize,
    pub call_depth: usize,
    /// Those of the loops under way.
    pub counters: Vec<VariableId>,
    exits: Vec<Exit>,
}

impl Default for Control {
    fn default() -> Control {
        Control {
            caller: Lit::TRUE,
            path: Lit::TRUE,
            frame: usize::MAX,
            call_depth: 0,
            counters: vec![],
            exits: vec![],
        }
    }
}

/// A statement under way that jumps may leave.
struct Exit {
    id: ExitId,
    mark: Mark,
    path_at_start: Lit,
    arrivals: Vec<(Lit, Changes)>,
    /// Whether a jump from inside has gone further out.
    is_crossed: bool,
}

/// The arms of one choice, of which just one is taken.
pub struct Fork {
    path_before: Lit,
    /// Those whose end can be reached.
    arms: Vec<(Lit, Changes)>,
    ends: Vec<Lit>,
    has_jumps: bool,
}

/// An arm that is being run.
pub struct OpenArm {
    is_taken: Lit,
    path_at_start: Lit,
    mark: Mark,
}

impl Control {
    pub fn fork(&self) -> Fork {
        Fork {
            path_before: self.path,
            arms: vec![],
            ends: vec![],
            has_jumps: false,
        }
    }

    /// There is none if no run takes it.
    pub fn enter(
        &mut self,
        fork: &Fork,
        is_taken: Lit,
        store: &mut Store,
        draft: &mut Draft,
    ) -> Option<OpenArm> {
        self.path = draft.and(fork.path_before, is_taken);
        (self.path != Lit::FALSE).then(|| OpenArm {
            is_taken,
            path_at_start: self.path,
            mark: store.mark(),
        })
    }

    pub fn close(&mut self, fork: &mut Fork, arm: OpenArm, store: &mut Store) {
        let changes = store.take_back(arm.mark);
        fork.has_jumps |= self.path != arm.path_at_start;
        if self.path != Lit::FALSE {
            fork.arms.push((arm.is_taken, changes));
            fork.ends.push(self.path);
        }
    }

    pub fn join(&mut self, fork: Fork, store: &mut Store, draft: &mut Draft) {
        store.merge(&fork.arms, draft);
        self.path = if fork.has_jumps {
            draft.any(fork.ends)
        } else {
            fork.path_before
        };
    }

    pub fn begin_leavable(&mut self, id: ExitId, store: &mut Store) {
        self.exits.push(Exit {
            id,
            mark: store.mark(),
            path_at_start: self.path,
            arrivals: vec![],
            is_crossed: false,
        });
    }

    /// Gives the number of cells that it has copied.
    pub fn leave(&mut self, id: ExitId, store: &Store) -> usize {
        let path = std::mem::replace(&mut self.path, Lit::FALSE);
        for exit in self.exits.iter_mut().rev() {
            if exit.id == id {
                let changes = store.changes_since(exit.mark);
                let copied = changes.len();
                exit.arrivals.push((path, changes));
                return copied;
            }
            exit.is_crossed = true;
        }
        unreachable!("a jump stands inside the statement that it leaves")
    }

    pub fn end_leavable(&mut self, store: &mut Store, draft: &mut Draft) {
        let mut exit = self.exits.pop().expect("it has begun");
        if exit.arrivals.is_empty() {
            return;
        }
        let changes = store.take_back(exit.mark);
        if self.path != Lit::FALSE {
            exit.arrivals.push((self.path, changes));
        }
        store.merge(&exit.arrivals, draft);
        self.path = if exit.is_crossed {
            draft.any(exit.arrivals.iter().map(|&(path, _)| path))
        } else {
            exit.path_at_start
        };
    }
}
