//! A circuit with the names by which a property file reads it.

use std::ops::Range;

use super::journal::Journal;
use super::signal::Signal;
use super::types::ScalarType;
use crate::aig::{Aig, Lit, Var, Word};
use crate::source::{Diagnostic, Text};

/// A design in another language, which properties can read.
#[derive(Clone, Debug, Default)]
pub struct Imported {
    pub aig: Aig,
    pub signals: Vec<Signal>,
    pub variables: Vec<ImportedVariable>,
    pub constants: Vec<(Text, ScalarType, Word)>,
    /// Its own lines and assignments, as far as its reader knows them.
    pub journal: Journal,
    pub timing: Timing,
    /// Of the one clock, if there is one.
    pub slope: Slope,
    /// Names for the inputs and latches, which do not depend on their order. No two are the same.
    /// Either every input and latch is in just one of them, or there are none.
    pub leaves: Vec<NamedLeaves>,
    pub freed: Vec<Freed>,
    /// There are none unless the reader was asked for another view than the whole.
    pub taps: Vec<Tap>,
    /// For `$isunknown` in a recording: each input holds when its bit is `x` or `z`.
    pub probes: Vec<Tap>,
    /// In a recording a reset may last, so its own checks read this input for whether it is over.
    pub running: Option<Var>,
    /// Whether the design is left out. Its signals are then inputs, and have their free bits.
    pub is_left_out: bool,
    /// If it is, and has several clocks: for each edge, an input that enables what happens at it,
    /// and the level that rises. A cycle then samples its own values, as with one clock.
    pub ticks: Vec<Tap>,
}

impl Imported {
    /// Only the readers of Verilog name their leaves.
    pub fn verilog_signals(&self) -> usize {
        if self.leaves.is_empty() {
            0
        } else {
            self.signals.len()
        }
    }

    /// Moves [`Imported::leaves`] and [`Imported::freed`] to a copy of the circuit.
    pub fn map_leaves(&mut self, image: impl Fn(Var) -> Var) {
        let named = self.leaves.iter_mut().flat_map(|leaves| &mut leaves.bits);
        let freed = self.freed.iter_mut().flat_map(|freed| &mut freed.inputs);
        for leaf in named.map(|(_, leaf)| leaf).chain(freed) {
            *leaf = image(*leaf);
        }
    }
}

/// What a cycle is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Timing {
    /// The design has no clock that we know of.
    #[default]
    Unclocked,
    /// An edge of the one clock, which goes by these names and is no signal.
    Edge(Vec<Text>),
    /// A step of a global clock. The design's clocks are signals, and an edge is a change between
    /// two steps. The text says why, such as "the design has the clocks `a` and `b`".
    Steps(String),
}

impl Timing {
    /// The names of the one clock, which is no signal.
    pub fn clock_names(&self) -> &[Text] {
        match self {
            Timing::Edge(names) => names,
            Timing::Unclocked | Timing::Steps(_) => &[],
        }
    }

    pub fn is_the_clock(&self, name: &str) -> bool {
        self.clock_names().iter().any(|clock| **clock == *name)
    }
}

/// Which edges of a clock count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Slope {
    #[default]
    Rising,
    Falling,
}

/// A bit of a signal that is parted from what drives it.
#[derive(Clone, Copy, Debug)]
pub struct Tap {
    /// What all that read the bit see.
    pub input: Var,
    pub computed: Lit,
}

/// Inputs or latches that belong together, such as those of one variable.
#[derive(Clone, Debug)]
pub struct NamedLeaves {
    pub name: String,
    /// Each with a number that tells it from the others, such as its position in the variable.
    pub bits: Vec<(usize, Var)>,
}

/// Inputs that stand in for logic that is not in the circuit.
#[derive(Clone, Debug)]
pub struct Freed {
    pub inputs: Vec<Var>,
    pub cause: Freedom,
}

#[derive(Clone, Debug)]
pub enum Freedom {
    /// The user has asked for it. The text says what is free: "the cut `u.sum`", "the black box
    /// `u.rom`".
    Asked(String),
    /// The logic cannot be modelled. This is the error if a property or an assumption reads them.
    Unmodelled(Diagnostic),
}

#[derive(Clone, Debug)]
pub struct ImportedVariable {
    pub name: Text,
    /// Where its elements start in [`Imported::signals`].
    pub first_signal: usize,
    /// For a memory, the addresses of each dimension.
    pub indices: Vec<Range<usize>>,
}
