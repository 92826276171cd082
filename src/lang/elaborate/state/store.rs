//! The values of all variables on one path through the program.
//!
//! Paths share the chunks that neither has written, so a branch costs little more than what it
//! changes.

use std::rc::Rc;

use crate::aig::{Aig, Lit, Word};
use crate::circuit::SignalId;

const CHUNK: usize = 64;

/// How many chunks are copied in one step of the unrolling limit.
const CHUNKS_IN_A_STEP: usize = 32;

/// Where a word is kept. Signals and locals have a store each, so that no local that is left
/// behind can be taken for a signal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Slot {
    Signal(SignalId),
    Local(usize),
}

impl Slot {
    pub fn plus(self, words: usize) -> Slot {
        match self {
            Slot::Signal(SignalId(first)) => Slot::Signal(SignalId(first + words)),
            Slot::Local(first) => Slot::Local(first + words),
        }
    }
}

#[derive(Clone, Default)]
pub struct Store {
    chunks: Vec<Rc<Vec<Word>>>,
    length: usize,
}

impl Store {
    pub fn end(&self) -> usize {
        self.length
    }

    pub fn get(&self, position: usize) -> &Word {
        debug_assert!(position < self.length);
        &self.chunks[position / CHUNK][position % CHUNK]
    }

    pub fn set(&mut self, position: usize, word: Word) {
        Rc::make_mut(&mut self.chunks[position / CHUNK])[position % CHUNK] = word;
    }

    pub fn push(&mut self, word: Word) {
        if self.length.is_multiple_of(CHUNK) {
            self.chunks.push(Rc::default());
        }
        let chunk = Rc::make_mut(&mut self.chunks[self.length / CHUNK]);
        // `truncate` leaves the last chunk as it is, since other paths may share it.
        chunk.truncate(self.length % CHUNK);
        chunk.push(word);
        self.length += 1;
    }

    pub fn truncate(&mut self, end: usize) {
        self.length = self.length.min(end);
        self.chunks.truncate(self.length.div_ceil(CHUNK));
    }

    /// Takes `other`'s values when `condition` holds. What only one of them has is out of scope.
    fn merge(&mut self, aig: &mut Aig, condition: Lit, other: &Store) {
        self.truncate(other.length);
        for chunk in 0..self.chunks.len() {
            if Rc::ptr_eq(&self.chunks[chunk], &other.chunks[chunk]) {
                continue;
            }
            for position in chunk * CHUNK..self.length.min((chunk + 1) * CHUNK) {
                let (ours, theirs) = (self.get(position), other.get(position));
                if ours != theirs {
                    self.set(position, aig.select(condition, theirs, ours));
                }
            }
        }
    }
}

#[derive(Clone)]
pub struct Path {
    /// When execution comes this way, given that the current function runs.
    pub guard: Lit,
    /// What was last written to each register and wire.
    pub signals: Store,
    pub locals: Store,
}

impl Path {
    pub fn new(signals: Store) -> Path {
        Path {
            guard: Lit::TRUE,
            signals,
            locals: Store::default(),
        }
    }

    pub fn is_dead(&self) -> bool {
        self.guard == Lit::FALSE
    }

    pub fn get(&self, slot: Slot) -> &Word {
        match slot {
            Slot::Signal(id) => self.signals.get(id.0),
            Slot::Local(position) => self.locals.get(position),
        }
    }

    pub fn set(&mut self, slot: Slot, word: Word) {
        match slot {
            Slot::Signal(id) => self.signals.set(id.0, word),
            Slot::Local(position) => self.locals.set(position, word),
        }
    }

    /// Gives the position of the first.
    pub fn push_locals(&mut self, words: Vec<Word>) -> usize {
        let first = self.locals.end();
        for word in words {
            self.locals.push(word);
        }
        first
    }

    /// What a copy costs, in the steps of the unrolling limit.
    pub fn copy_steps(&self) -> usize {
        (self.signals.chunks.len() + self.locals.chunks.len()) / CHUNKS_IN_A_STEP
    }

    /// Joins a path that excludes this one. `condition` holds on that path, and not on this.
    pub fn join(&mut self, aig: &mut Aig, condition: Lit, other: Path) {
        if other.is_dead() {
            return;
        }
        if self.is_dead() {
            *self = other;
            return;
        }
        debug_assert_eq!(self.signals.end(), other.signals.end());
        self.signals.merge(aig, condition, &other.signals);
        self.locals.merge(aig, condition, &other.locals);
        self.guard = aig.or(self.guard, other.guard);
    }
}
