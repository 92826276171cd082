//! What a reader hands over.

use crate::aig::Lit;
use crate::circuit::Imported;
use crate::miter::Check;
use crate::property::Kind;

/// A design from another tool, with the properties that it brings along.
#[derive(Clone, Debug, Default)]
pub struct Foreign {
    pub design: Imported,
    pub constraints: Vec<(String, Lit)>,
    pub fairness: Vec<Lit>,
    pub checks: Vec<OwnCheck>,
}

#[derive(Clone, Debug)]
pub struct OwnCheck {
    pub name: String,
    pub kind: Kind,
    pub check: Check,
    pub onset: Onset,
}

/// Where a foreign design's own property starts under `--reset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Onset {
    /// It speaks of the initial state, so it would never be looked at after the reset.
    CycleZero,
    AfterReset,
}
