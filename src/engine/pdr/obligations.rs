//! Proof obligations: cubes whose states all lead to the target, and so must be unreachable.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::cube::Cube;
use super::lift::Lifted;
use crate::aig::{Aig, Lit, Node, Trace};

/// What is left of an obligation's attempts with each frame that it moves up.
const FADING: f64 = 0.6;

pub struct Obligation {
    pub cube: Cube,
    /// The inputs that are high. With these, every state of the cube moves into the successor's,
    /// or raises the target.
    inputs: Vec<Lit>,
    successor: Option<Rc<Obligation>>,
    /// The cycles from here to the target.
    pub depth: usize,
    attempts: Cell<f64>,
}

impl Obligation {
    pub fn new(lifted: Lifted, successor: Option<Rc<Obligation>>) -> Rc<Obligation> {
        let Lifted { cube, mut inputs } = lifted;
        // Obligations are many, and a trace has 0 wherever nothing is said.
        inputs.retain(|input| !input.is_negated());
        inputs.shrink_to_fit();
        Rc::new(Obligation {
            cube,
            inputs,
            depth: successor.as_ref().map_or(0, |next| next.depth + 1),
            successor,
            attempts: Cell::new(0.0),
        })
    }

    /// How often blocking it was tried, fading as it moves up.
    pub fn attempts(&self) -> f64 {
        self.attempts.get()
    }

    pub fn count_attempt(&self) {
        self.attempts.set(self.attempts() + 1.0);
    }

    /// Takes note that it has moved up by `frames`.
    pub fn fade(&self, frames: usize) {
        let left = FADING.powi(frames as i32);
        self.attempts.set(self.attempts() * left);
    }

    /// This obligation and its successors, up to the one that raises the target.
    pub fn chain(&self) -> impl Iterator<Item = &Obligation> {
        std::iter::successors(Some(self), |obligation| obligation.successor.as_deref())
    }

    /// The run to the target, from a reset state in this cube.
    pub fn trace(&self, aig: &Aig) -> Trace {
        let mut trace = Trace::zeros(aig, self.depth + 1);
        let assign = |lits: &[Lit], values: &mut [bool]| {
            for lit in lits {
                if let Node::Input(position) | Node::Latch(position) = aig.node(lit.var()) {
                    values[position as usize] = !lit.is_negated();
                }
            }
        };
        assign(self.cube.lits(), &mut trace.initial);
        for (obligation, row) in self.chain().zip(&mut trace.inputs) {
            assign(&obligation.inputs, row);
        }
        trace
    }
}

impl Drop for Obligation {
    /// A chain is as long as a counterexample, so dropping it must not recurse.
    fn drop(&mut self) {
        let mut next = self.successor.take();
        while let Some(mut unshared) = next.and_then(Rc::into_inner) {
            next = unshared.successor.take();
        }
    }
}

/// The least goes first, and the fields count in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    frame: usize,
    depth: Reverse<usize>,
    literals: usize,
    arrival: Reverse<u64>,
}

#[derive(Default)]
pub struct Queue {
    waiting: BTreeMap<Rank, Rc<Obligation>>,
    pushed: u64,
}

impl Queue {
    pub fn push(&mut self, frame: usize, obligation: Rc<Obligation>) {
        self.pushed += 1;
        let rank = Rank {
            frame,
            depth: Reverse(obligation.depth),
            literals: obligation.cube.lits().len(),
            arrival: Reverse(self.pushed),
        };
        self.waiting.insert(rank, obligation);
    }

    /// The first obligation with its frame, unless that is above `top`.
    pub fn first(&self, top: usize) -> Option<(usize, Rc<Obligation>)> {
        let (rank, obligation) = self.waiting.first_key_value()?;
        (rank.frame <= top).then(|| (rank.frame, obligation.clone()))
    }

    pub fn pop(&mut self) -> Option<(usize, Rc<Obligation>)> {
        let (rank, obligation) = self.waiting.pop_first()?;
        Some((rank.frame, obligation))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_chain_is_dropped_without_recursion() {
        let lifted = || Lifted {
            cube: Cube::from_iter([]),
            inputs: vec![],
        };
        let last = Obligation::new(lifted(), None);
        let mut first = last.clone();
        for _ in 0..200_000 {
            first = Obligation::new(lifted(), Some(first));
        }
        drop(first);
        assert_eq!(Rc::strong_count(&last), 1);
    }
}
