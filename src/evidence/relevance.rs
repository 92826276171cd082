//! Which values a counterexample rests on.
//!
//! A true gate needs both fan-ins, and a false one needs one that is false. Whatever this does not
//! reach from the failure could change, all at once, and the run would fail in the same way.

use super::Counterexample;
use crate::aig::sim::Recording;
use crate::aig::{Lit, Node, Reset, Trace, VarMap};
use crate::miter::{Check, Miter};

pub struct Relevance {
    /// Each block holds 64 cycles.
    needed: Vec<VarMap<u64>>,
}

impl Relevance {
    pub fn of(
        miter: &Miter,
        check: &Check,
        counterexample: &Counterexample,
        run: &Recording,
    ) -> Relevance {
        let last = counterexample.last_cycle();
        let mut stack: Vec<(usize, Lit)> = vec![];
        stack.extend(
            (0..=last).flat_map(|cycle| miter.constraints.iter().map(move |&lit| (cycle, lit))),
        );
        if let Some(start) = counterexample.loop_start {
            for latch in miter
                .loop_latches(check)
                .iter()
                .filter_map(|latch| miter.aig.as_latch(latch.var()))
            {
                stack.extend([(start, latch.var.lit()), (last, latch.next)]);
            }
            let witness = |signal| {
                (start..=last)
                    .find(|&cycle| run.value(cycle, signal))
                    .map(|cycle| (cycle, signal))
            };
            stack.extend(miter.recurring(check).into_iter().filter_map(witness));
        } else {
            stack.push((last, check.bad));
        }
        let mut relevance = Relevance {
            needed: vec![miter.aig.map(0); last / 64 + 1],
        };
        while let Some((cycle, lit)) = stack.pop() {
            if relevance.matters(cycle, lit) {
                continue;
            }
            relevance.needed[cycle / 64][lit.var()] |= 1 << (cycle % 64);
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
        !lit.is_constant() && self.needed[cycle / 64][lit.var()] >> (cycle % 64) & 1 == 1
    }

    /// `trace` with 0 for every free value that does not matter.
    pub fn quietened(&self, miter: &Miter, mut trace: Trace) -> Trace {
        for (latch, value) in miter.aig.latches().iter().zip(&mut trace.initial) {
            *value &= latch.reset != Reset::Free || self.matters(0, latch.var.lit());
        }
        for (cycle, row) in trace.inputs.iter_mut().enumerate() {
            row.iter_mut()
                .zip(miter.aig.inputs())
                .for_each(|(value, input)| *value &= self.matters(cycle, input.lit()));
        }
        trace
    }
}
