//! Which source lines run in a cycle, and what they assign. The debugger answers from this.

use rustc_hash::FxHashMap;

use super::signal::SignalId;
use super::types::ScalarType;
use crate::aig::{Lit, Word};
use crate::source::Span;

/// A value that an assignment has read.
#[derive(Clone, Debug)]
pub struct Reading {
    pub span: Span,
    pub ty: Option<ScalarType>,
    pub word: Word,
}

#[derive(Clone, Debug)]
pub struct Write {
    pub signal: SignalId,
    pub span: Span,
    pub happens: Lit,
    pub at_start_up: bool,
    pub readings: Vec<Reading>,
}

/// What the program does in each cycle, in the order of execution.
#[derive(Clone, Debug, Default)]
pub struct Journal {
    pub statements: Vec<(Span, Lit)>,
    pub writes: Vec<Write>,
    /// For a register that has a clock of its own, when that clock's edge arrives. Only the writes
    /// of the cycle before count.
    pub edges: FxHashMap<SignalId, Lit>,
}

impl Journal {
    /// Moves it to another circuit.
    pub fn map_lits(&mut self, image: &mut impl FnMut(Lit) -> Lit) {
        for (_, runs) in &mut self.statements {
            *runs = image(*runs);
        }
        for edge in self.edges.values_mut() {
            *edge = image(*edge);
        }
        for write in &mut self.writes {
            write.happens = image(write.happens);
            for reading in &mut write.readings {
                reading.word = reading.word.map(&mut *image);
            }
        }
    }
}
