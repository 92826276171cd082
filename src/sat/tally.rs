//! A guess at the memory of a solver that does not tell.

use super::solver::SatLit;

/// With the watch lists of its two literals.
const VARIABLE_BYTES: usize = 240;
const BINARY_CLAUSE_BYTES: usize = 24;
/// A longer clause's header and watches.
const CLAUSE_BYTES: usize = 60;

#[derive(Default)]
pub struct Tally {
    pub bytes: usize,
}

impl Tally {
    pub fn add_variable(&mut self) {
        self.bytes += VARIABLE_BYTES;
    }

    pub fn add_clause(&mut self, clause: &[SatLit]) {
        self.bytes += if clause.len() > 2 {
            CLAUSE_BYTES + size_of_val(clause)
        } else {
            BINARY_CLAUSE_BYTES
        };
    }
}
