//! Where execution is: in which cycles, on which path, and which paths have jumped away.
//!
//! Invariant: in a cycle in which `context` holds, the guards of the current path and of those that
//! are parked exclude each other.

use super::store::{Path, Store};
use crate::aig::{Aig, Lit};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    StartUp,
    Cycle,
    /// Top-level directives, with the loops around them.
    Directives,
    /// A value that a monitor or a history function may look at in any cycle.
    Watching,
}

/// Which value of a register a read sees.
#[derive(Clone)]
pub enum Sight {
    /// The one last written, as in C.
    Latest,
    CycleStart,
    /// The one in this store, as in a `@do_together` block that takes no time.
    Frozen(Store),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Jump {
    Break,
    Continue,
    Return,
}

/// The start of a construct: its guard, and how many paths were parked.
#[derive(Clone, Copy)]
pub struct Entrance {
    pub guard: Lit,
    parked: usize,
}

pub struct Control {
    pub phase: Phase,
    pub sight: Sight,
    /// When the current function, or else the current step, runs.
    pub context: Lit,
    pub path: Path,
    /// The paths that are on their way out of a loop, a switch or a function.
    parked: Vec<(Jump, Path)>,
}

impl Control {
    pub fn new(phase: Phase, sight: Sight, context: Lit, signals: Store) -> Control {
        Control {
            phase,
            sight,
            context,
            path: Path::new(signals),
            parked: vec![],
        }
    }

    /// Goes back to `path`, at the top level, after an error.
    pub fn restart(&mut self, path: Path) {
        self.path = path;
        self.parked.clear();
    }

    /// When execution is here.
    pub fn reached(&self, aig: &mut Aig) -> Lit {
        aig.and(self.context, self.path.guard)
    }

    pub fn entrance(&self) -> Entrance {
        Entrance {
            guard: self.path.guard,
            parked: self.parked.len(),
        }
    }

    /// Splits off the part of the current path on which `condition` holds.
    pub fn fork(&mut self, aig: &mut Aig, condition: Lit) -> Path {
        let mut forked = self.path.clone();
        forked.guard = aig.and(self.path.guard, condition);
        self.path.guard = aig.and(self.path.guard, !condition);
        forked
    }

    pub fn park(&mut self, jump: Jump, path: Path) {
        self.parked.push((jump, path));
    }

    pub fn has_jumped_since(&self, entrance: Entrance) -> bool {
        self.parked.len() > entrance.parked
    }

    /// Joins the paths that have taken `jump` since `entrance`, and gives their guards.
    pub fn land(&mut self, aig: &mut Aig, jump: Jump, entrance: Entrance) -> Vec<Lit> {
        let landing = self
            .parked
            .extract_if(entrance.parked.., |(kind, _)| *kind == jump);
        let landing: Vec<Path> = landing.map(|(_, path)| path).collect();
        let guards = landing.iter().map(|path| path.guard).collect();
        for path in landing.into_iter().rev() {
            self.path.join(aig, path.guard, path);
        }
        guards
    }

    /// Gives the path its simple guard from `entrance` back, if nothing has jumped away since.
    pub fn rejoin(&mut self, entrance: Entrance) {
        if !self.has_jumped_since(entrance) {
            self.path.guard = entrance.guard;
        }
    }
}
