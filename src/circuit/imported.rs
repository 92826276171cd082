//! A circuit with the names by which a property file reads it.

use std::ops::Range;

use super::journal::Journal;
use super::signal::Signal;
use super::types::ScalarType;
use crate::aig::{Aig, Word};
use crate::source::Text;

/// A design in another language, which properties can read.
#[derive(Clone, Debug, Default)]
pub struct Imported {
    pub aig: Aig,
    pub signals: Vec<Signal>,
    pub variables: Vec<ImportedVariable>,
    pub constants: Vec<(Text, ScalarType, Word)>,
    /// Its own lines and assignments, as far as its reader knows them.
    pub journal: Journal,
}

#[derive(Clone, Debug)]
pub struct ImportedVariable {
    pub name: Text,
    /// Where its elements start in [`Imported::signals`].
    pub first_signal: usize,
    /// For a memory, the addresses of each dimension.
    pub indices: Vec<Range<usize>>,
}
