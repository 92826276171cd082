//! The first cycles of a run, and what a cycle is.

use crate::aig::{Aig, Lit};
use crate::property::Edge;

#[derive(Clone, Copy)]
pub struct Clock {
    /// Holds in cycle 0 only.
    pub first: Lit,
    /// Holds in the cycle in which the properties start.
    pub outset: Lit,
    /// Holds in that cycle and in all later ones.
    pub running: Lit,
    /// If there is one, the cycles are the steps just before it.
    pub edge: Option<Edge>,
}

impl Clock {
    pub fn new(aig: &mut Aig) -> Clock {
        let first = !aig.delay(Lit::TRUE);
        Clock {
            first,
            outset: first,
            running: Lit::TRUE,
            edge: None,
        }
    }

    /// Gives cycle 0 to the reset.
    pub fn start_after_reset(&mut self, aig: &mut Aig) {
        self.outset = aig.delay(self.first);
        self.running = !self.first;
    }

    /// The same run, as `edge` sees it. The new latches must become its flip-flops.
    pub fn under(self, aig: &mut Aig, edge: Edge) -> Clock {
        let mut clock = Clock::new(aig);
        clock.edge = Some(edge);
        if self.has_reset() {
            // The first edge may sample the reset, or come later.
            let was_running = aig.delay(self.running);
            clock.outset = aig.and(self.running, !was_running);
            clock.running = self.running;
        }
        clock
    }

    pub fn has_reset(&self) -> bool {
        self.outset != self.first
    }
}
