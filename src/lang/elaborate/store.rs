//! The values of all variables on one path through the program.
//!
//! Paths share the chunks that neither has written, so a branch costs little more than what it changes.

use std::rc::Rc;

use crate::aig::{Aig, Lit, Word};

const CHUNK: usize = 64;

/// A position in a [`Store`]. Registers and wires come first, in the order of the design's signals,
/// and locals are stacked above them.
pub type Slot = usize;

#[derive(Clone, Default)]
pub struct Store {
    chunks: Vec<Rc<Vec<Word>>>,
    length: usize,
}

impl Store {
    pub fn end(&self) -> Slot {
        self.length
    }

    pub fn get(&self, slot: Slot) -> &Word {
        &self.chunks[slot / CHUNK][slot % CHUNK]
    }

    pub fn set(&mut self, slot: Slot, word: Word) {
        Rc::make_mut(&mut self.chunks[slot / CHUNK])[slot % CHUNK] = word;
    }

    pub fn push(&mut self, word: Word) {
        if self.length.is_multiple_of(CHUNK) {
            self.chunks.push(Rc::default());
        }
        let chunk = Rc::make_mut(&mut self.chunks[self.length / CHUNK]);
        chunk.truncate(self.length % CHUNK);
        chunk.push(word);
        self.length += 1;
    }

    pub fn truncate(&mut self, end: Slot) {
        self.length = self.length.min(end);
        self.chunks.truncate(self.length.div_ceil(CHUNK));
    }

    /// What a copy costs, in the steps of the unrolling limit.
    pub fn copy_steps(&self) -> usize {
        self.chunks.len() / 32
    }

    /// Takes `other`'s values when `condition` holds.
    fn merge(&mut self, aig: &mut Aig, condition: Lit, other: &Store) {
        self.truncate(other.length);
        for index in 0..self.chunks.len() {
            if Rc::ptr_eq(&self.chunks[index], &other.chunks[index]) {
                continue;
            }
            for slot in index * CHUNK..self.length.min((index + 1) * CHUNK) {
                if self.get(slot) != other.get(slot) {
                    self.set(slot, aig.select(condition, other.get(slot), self.get(slot)));
                }
            }
        }
    }
}

#[derive(Clone)]
pub struct Path {
    /// When execution comes this way, given that the current function runs.
    pub guard: Lit,
    pub store: Store,
}

impl Path {
    pub fn is_dead(&self) -> bool {
        self.guard == Lit::FALSE
    }

    /// Joins a path that excludes this one. `condition` holds on that path, and not on this.
    pub fn join(&mut self, aig: &mut Aig, condition: Lit, other: Path) {
        if self.is_dead() && !other.is_dead() {
            *self = other;
        } else if !other.is_dead() {
            self.store.merge(aig, condition, &other.store);
            self.guard = aig.or(self.guard, other.guard);
        }
    }
}
