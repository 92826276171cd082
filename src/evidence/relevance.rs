//! Which values a counterexample rests on.
//!
//! A true gate needs both fan-ins, and a false one needs one that is false. Whatever this does not
//! reach from the failure could change, all at once, and the run would fail in the same way.

use rustc_hash::FxHashSet;

use super::Counterexample;
use crate::aig::sim::Recording;
use crate::aig::{Lit, Node, Var};
use crate::miter::{Check, Miter};

pub struct Relevance {
    needed: FxHashSet<(u32, Var)>,
}

impl Relevance {
    pub fn of(miter: &Miter, check: &Check, counterexample: &Counterexample, run: &Recording) -> Relevance {
        let last = counterexample.last_cycle();
        let mut stack: Vec<(usize, Lit)> = vec![];
        stack.extend((0..=last).flat_map(|cycle| miter.constraints.iter().map(move |&lit| (cycle, lit))));
        if let Some(start) = counterexample.loop_start {
            for latch in miter.loop_latches(check).iter().filter_map(|latch| miter.aig.as_latch(latch.var())) {
                stack.extend([(start, latch.var.lit()), (last, latch.next)]);
            }
            let witness = |signal| (start..=last).find(|&cycle| run.value(cycle, signal)).map(|cycle| (cycle, signal));
            stack.extend(miter.recurring(check).into_iter().filter_map(witness));
        } else {
            stack.push((last, check.bad));
        }
        let mut relevance = Relevance { needed: FxHashSet::default() };
        while let Some((cycle, lit)) = stack.pop() {
            if !relevance.needed.insert((cycle as u32, lit.var())) {
                continue;
            }
            match miter.aig.node(lit.var()) {
                Node::And(left, right) => match (run.value(cycle, left), run.value(cycle, right)) {
                    (true, true) => stack.extend([(cycle, left), (cycle, right)]),
                    (false, false) if relevance.matters(cycle, right) => {}
                    (false, _) => stack.push((cycle, left)),
                    (true, false) => stack.push((cycle, right)),
                },
                Node::Latch(position) if cycle > 0 => {
                    stack.push((cycle - 1, miter.aig.latches()[position as usize].next))
                }
                _ => {}
            }
        }
        relevance
    }

    pub fn matters(&self, cycle: usize, lit: Lit) -> bool {
        !lit.is_constant() && self.needed.contains(&(cycle as u32, lit.var()))
    }
}
