//! Proof obligations: cubes whose states all lead to the target, and so must be unreachable.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::cube::Cube;
use crate::aig::{Aig, Lit, Node, Trace};

pub struct Obligation {
    pub cube: Cube,
    /// With these, every state of the cube moves into the successor's, or raises the target.
    inputs: Vec<Lit>,
    pub successor: Option<Rc<Obligation>>,
    /// The cycles from here to the target.
    pub depth: usize,
    /// How often blocking it was tried, fading as it moves up.
    pub attempts: Cell<f64>,
}

impl Obligation {
    pub fn new(cube: Cube, mut inputs: Vec<Lit>, successor: Option<Rc<Obligation>>) -> Obligation {
        inputs.retain(|input| !input.is_negated());
        inputs.shrink_to_fit();
        let depth = successor
            .as_ref()
            .map_or(0, |successor| successor.depth + 1);
        Obligation {
            cube,
            inputs,
            successor,
            depth,
            attempts: Cell::new(0.0),
        }
    }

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
        self.chain()
            .zip(&mut trace.inputs)
            .for_each(|(obligation, row)| assign(&obligation.inputs, row));
        trace
    }
}

/// Lowest frame first; then the furthest from the target, then the smallest cube, then the newest.
type Priority = (usize, Reverse<usize>, usize, Reverse<u64>);

#[derive(Default)]
pub struct Queue {
    waiting: BTreeMap<Priority, Rc<Obligation>>,
    pushed: u64,
}

impl Queue {
    pub fn push(&mut self, frame: usize, obligation: Rc<Obligation>) {
        self.pushed += 1;
        self.waiting.insert(
            (
                frame,
                Reverse(obligation.depth),
                obligation.cube.lits().len(),
                Reverse(self.pushed),
            ),
            obligation,
        );
    }

    /// The first obligation with its frame, unless that is above `top`.
    pub fn first(&self, top: usize) -> Option<(usize, Rc<Obligation>)> {
        let (&(frame, ..), obligation) = self.waiting.first_key_value()?;
        (frame <= top).then(|| (frame, obligation.clone()))
    }

    pub fn pop(&mut self) -> Option<(usize, Rc<Obligation>)> {
        self.waiting
            .pop_first()
            .map(|((frame, ..), obligation)| (frame, obligation))
    }
}
