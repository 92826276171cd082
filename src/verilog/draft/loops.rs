//! Links a draft, and takes out the loops that are never closed.
//!
//! A clock gate whose enable comes from its own domain is a loop of gates, and yet no bit depends
//! on itself: the latch holds while the clock is high. So a loop is evaluated in three values,
//! round by round, from an unknown start. If a solver shows that the value at a cut is then known
//! for all inputs and states, as many rounds in two values give the same, from any start, and have
//! no loop.

use super::prover::Prover;
use rustc_hash::FxHashMap;

use super::graph::Draft;
use super::link::{Cut, Linker};
use crate::aig::{Aig, Lit, Node, Var, VarMap};

/// Rounds in a row that may settle no cut. A value may need to cross several before one is known.
const IDLE_ROUNDS: usize = 8;

pub struct Linked {
    pub aig: Aig,
    /// For each node of the draft that was needed.
    images: VarMap<Option<Lit>>,
}

impl Linked {
    pub fn find(&self, lit: Lit) -> Option<Lit> {
        Some(self.images[lit.var()]?.negate_if(lit.is_negated()))
    }

    pub fn image(&self, root: Lit) -> Lit {
        self.find(root).expect("every root is linked")
    }
}

/// The circuit for `roots`, or else some placeholders on a true loop.
pub fn link(draft: &Draft, roots: impl IntoIterator<Item = Lit>) -> Result<Linked, Vec<Var>> {
    let mut linker = Linker::new(draft);
    for root in roots {
        linker.lit(root);
    }
    linker.close_latches();
    let images = draft.nodes().map(|(var, _)| linker.image(var.lit()));
    let images: VarMap<Option<Lit>> = images.collect();
    let Linker { mut copy, cuts, .. } = linker;
    if cuts.is_empty() {
        let aig = copy.into_aig();
        return Ok(Linked { aig, images });
    }

    define_cuts(&mut copy, cuts)?;
    let mut linker = Linker::new(&copy);
    let images = images.iter().map(|image| image.map(|lit| linker.lit(lit)));
    let images = images.collect();
    linker.close_latches();
    debug_assert!(linker.cuts.is_empty());
    let aig = linker.copy.into_aig();
    Ok(Linked { aig, images })
}

/// What is known of a node after some rounds.
#[derive(Clone, Copy)]
struct Estimate {
    is_one: Lit,
    is_zero: Lit,
    /// In two values, from a start at 0.
    value: Lit,
}

impl Estimate {
    const UNKNOWN: Estimate = Estimate {
        is_one: Lit::FALSE,
        is_zero: Lit::FALSE,
        value: Lit::FALSE,
    };

    fn exact(value: Lit) -> Estimate {
        Estimate {
            is_one: value,
            is_zero: !value,
            value,
        }
    }

    fn of(lit: Lit, estimates: &FxHashMap<Var, Estimate>) -> Estimate {
        match estimates.get(&lit.var()) {
            None => Estimate::exact(lit),
            Some(&estimate) if !lit.is_negated() => estimate,
            Some(estimate) => Estimate {
                is_one: estimate.is_zero,
                is_zero: estimate.is_one,
                value: !estimate.value,
            },
        }
    }
}

fn define_cuts(draft: &mut Draft, mut open: Vec<Cut>) -> Result<(), Vec<Var>> {
    let gates = gates_on_loops(draft, &open);
    let unknown = |cut: &Cut| (cut.input.var(), Estimate::UNKNOWN);
    let mut estimates: FxHashMap<Var, Estimate> = open.iter().map(unknown).collect();
    let mut prover = Prover::new();
    let mut idle_rounds = 0;
    while !open.is_empty() {
        for &(var, left, right) in &gates {
            let [left, right] = [left, right].map(|lit| Estimate::of(lit, &estimates));
            let estimate = Estimate {
                is_one: draft.and(left.is_one, right.is_one),
                is_zero: draft.or(left.is_zero, right.is_zero),
                value: draft.and(left.value, right.value),
            };
            estimates.insert(var, estimate);
        }
        idle_rounds += 1;
        for cut in std::mem::take(&mut open) {
            let mut estimate = Estimate::of(cut.value, &estimates);
            let is_unknown = draft.and(!estimate.is_one, !estimate.is_zero);
            if prover.rules_out(draft, is_unknown) {
                draft.stand_for(cut.input, estimate.value);
                estimate = Estimate::exact(estimate.value);
                estimates.insert(cut.input.var(), estimate);
                idle_rounds = 0;
            } else if idle_rounds <= IDLE_ROUNDS {
                estimates.insert(cut.input.var(), estimate);
                open.push(cut);
            } else {
                return Err(cut.through);
            }
        }
    }
    Ok(())
}

/// The gates that read a cut and that a cut needs, in topological order.
fn gates_on_loops(aig: &Aig, cuts: &[Cut]) -> Vec<(Var, Lit, Lit)> {
    let mut reads_cut = aig.map(false);
    let mut is_needed = aig.map(false);
    for cut in cuts {
        reads_cut[cut.input.var()] = true;
        is_needed[cut.value.var()] = true;
    }
    for (var, left, right) in aig.gates() {
        reads_cut[var] = reads_cut[left.var()] || reads_cut[right.var()];
    }
    let mut gates = vec![];
    for (var, node) in aig.nodes().rev() {
        if let Node::And(left, right) = node
            && reads_cut[var]
            && is_needed[var]
        {
            is_needed[left.var()] = true;
            is_needed[right.var()] = true;
            gates.push((var, left, right));
        }
    }
    gates.reverse();
    gates
}
