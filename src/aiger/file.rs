//! An AIGER file as it is written, before anything is checked but its syntax.

use rustc_hash::FxHashMap;

use crate::aig::Reset;

/// A literal in the file's numbering: twice a variable, plus one if it is negated.
pub type Code = usize;

/// The letter of a section in the symbol table, and a position in that section.
pub type SymbolKey = (char, usize);

#[derive(Default)]
pub struct File {
    pub inputs: Vec<Code>,
    pub latches: Vec<Latch>,
    pub outputs: Vec<Code>,
    pub bad: Vec<Code>,
    pub constraints: Vec<Code>,
    pub justice: Vec<Vec<Code>>,
    pub fairness: Vec<Code>,
    pub gates: Vec<Gate>,
    pub symbols: FxHashMap<SymbolKey, String>,
}

pub struct Latch {
    pub code: Code,
    pub next: Code,
    pub reset: Reset,
}

pub struct Gate {
    pub code: Code,
    pub left: Code,
    pub right: Code,
}
