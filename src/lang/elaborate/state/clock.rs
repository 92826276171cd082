//! The first cycles of a run.

use crate::aig::{Aig, Lit};

#[derive(Clone, Copy)]
pub struct Clock {
    /// Holds in cycle 0 only.
    pub first: Lit,
    /// Holds in the cycle in which the properties start.
    pub outset: Lit,
    /// Holds in that cycle and in all later ones.
    pub running: Lit,
}

impl Clock {
    pub fn new(aig: &mut Aig) -> Clock {
        let first = !aig.delay(Lit::TRUE);
        Clock {
            first,
            outset: first,
            running: Lit::TRUE,
        }
    }

    /// Gives cycle 0 to the reset.
    pub fn start_after_reset(&mut self, aig: &mut Aig) {
        self.outset = aig.delay(self.first);
        self.running = !self.first;
    }

    pub fn has_reset(&self) -> bool {
        self.outset != self.first
    }
}
