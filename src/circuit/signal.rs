//! Named words of a circuit.

use super::types::ScalarType;
use crate::aig::{Lit, Word};

/// A position among a design's signals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SignalId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Input,
    Register,
    Wire,
}

/// A register or a wire, or one element of it.
#[derive(Clone, Debug)]
pub struct Signal {
    pub name: String,
    pub role: Role,
    pub ty: ScalarType,
    pub word: Word,
    /// The inputs that give a wire its value while nothing assigns it.
    pub free_bits: Vec<Lit>,
}
