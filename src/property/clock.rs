//! Clocks of their own, for properties in a circuit whose cycle is one step of a global clock.
//!
//! A monitor is built as if it ran in every step, and then each of its latches becomes a flip-flop:
//! in the step in which the edge arrives, it takes what its next state was in the step before.
//!
//! Invariant: in a step just before an edge, every node of the monitor has the value that it would
//! have in the matching cycle of a run made of those steps alone. In any other step its outputs
//! mean nothing, so they are only read through [`Edge::sample`].

use crate::aig::{Aig, Latch, Lit, Node, Reset, Var};
use crate::source::Span;

/// The ticks of a clock, such as the rising edges of a signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    pub level: Lit,
    /// For a rising edge: the level is high, and was low a step ago. There is none in step 0.
    pub arrives: Lit,
    /// When the monitor takes a cycle: at the ticks, and where something may end its attempts.
    pub advances: Lit,
    pub sampling: Sampling,
    /// The text that names the signal.
    pub span: Span,
}

/// Which values a tick sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sampling {
    StepBefore,
    /// As with `iff`, where a cycle is an edge of the clock already. The latches only get an enable.
    SameCycle,
    /// As the first, for a monitor that runs in every step, on Booleans that are a step old.
    Delayed,
}

/// What stands for a latch under a clock.
pub struct FlipFlop {
    pub value: Lit,
    /// The latch that must be given the next state.
    pub sampler: Lit,
}

impl Edge {
    pub fn new(arrives: Lit, sampling: Sampling, span: Span) -> Edge {
        Edge {
            level: arrives,
            arrives,
            advances: arrives,
            sampling,
            span,
        }
    }

    pub fn rising(aig: &mut Aig, level: Lit, span: Span) -> Edge {
        let was_low = aig.delay(!level);
        Edge {
            level,
            ..Edge::new(aig.and(level, was_low), Sampling::StepBefore, span)
        }
    }

    pub fn visit_lits(&mut self, visit: &mut impl FnMut(&mut Lit)) {
        for lit in [&mut self.level, &mut self.arrives, &mut self.advances] {
            visit(lit);
        }
    }

    /// Holds when the monitor advances, if `signal` holds in the cycle that it sees.
    pub fn sample(self, aig: &mut Aig, signal: Lit) -> Lit {
        if signal == Lit::TRUE || self.sampling != Sampling::StepBefore {
            return aig.and(self.advances, signal);
        }
        let before = aig.delay(signal);
        aig.and(self.advances, before)
    }

    /// The latch `store` keeps its value between the edges, and so gives it its first one.
    pub fn flip_flop(self, aig: &mut Aig, store: Lit) -> FlipFlop {
        let sampler = aig.latch(Reset::Zero);
        let value = aig.mux(self.advances, sampler, store);
        aig.set_next(store, value);
        FlipFlop { value, sampler }
    }

    /// Puts all but the first `older` nodes of `aig` under this clock. No older latch may read
    /// them.
    pub fn drive(self, aig: &mut Aig, older: usize) -> Driven {
        let mut driven = Driven {
            edge: self,
            older,
            images: vec![],
            resting: vec![],
        };
        let mut samplers = vec![];
        for var in (older..aig.node_count()).map(Var::at) {
            let image = match (aig.node(var), aig.as_latch(var)) {
                (Node::And(left, right), _) => aig.and(driven.image(left), driven.image(right)),
                (_, Some(latch)) if self.sampling != Sampling::StepBefore => {
                    let next = aig.mux(self.advances, latch.next, var.lit());
                    aig.set_next(var.lit(), next);
                    var.lit()
                }
                (_, Some(latch)) if changes(latch) => {
                    let FlipFlop { value, sampler } = self.flip_flop(aig, var.lit());
                    samplers.push((sampler, latch.next));
                    value
                }
                _ => var.lit(),
            };
            driven.images.push(image);
            match aig.as_latch(var).map(|latch| latch.reset) {
                Some(Reset::Zero) => driven.resting.push(!image),
                Some(Reset::One) => driven.resting.push(image),
                Some(Reset::Free) | None => {}
            }
        }
        for (sampler, next) in samplers {
            aig.set_next(sampler, driven.image(next));
        }
        driven
    }
}

/// A latch that keeps its first value needs no clock.
pub fn changes(latch: Latch) -> bool {
    latch.next != latch.var.lit()
}

/// A part of a circuit that [`Edge::drive`] has put under a clock.
pub struct Driven {
    edge: Edge,
    older: usize,
    images: Vec<Lit>,
    /// For each latch that has a first value, that it holds that.
    resting: Vec<Lit>,
}

impl Driven {
    fn image(&self, lit: Lit) -> Lit {
        match lit.var().index().checked_sub(self.older) {
            Some(position) => self.images[position].negate_if(lit.is_negated()),
            None => lit,
        }
    }

    /// Holds, also between the edges, while the part is as it began.
    pub fn is_at_rest(&self, aig: &mut Aig) -> Lit {
        aig.all(self.resting.iter().copied())
    }

    /// Holds at the edges at which the part's `output` does.
    pub fn sample(&self, aig: &mut Aig, output: Lit) -> Lit {
        self.edge.sample(aig, self.image(output))
    }
}
