//! Each pass against exhaustive search: in every reachable state, on every input, the reduced
//! system does what the original does, and each merge holds.

use std::collections::BTreeSet;

use super::*;
use crate::aig::sim::{Lanes, Simulator, broadcast};
use crate::aig::truth::VARIABLES;
use crate::aig::{Lit, Node, System};
use crate::testing::{Circuit, model_of};
use crate::work::Meter;

fn assert_equivalent(original: &System, reduced: &Reduced, context: &str) {
    let latches = original.aig.latches();
    let copy = &reduced.system;
    let is_reset = |state: &usize| {
        latches
            .iter()
            .enumerate()
            .all(|(bit, latch)| latch.reset.value() != Some(state >> bit & 1 == 0))
    };
    let mut open: Vec<usize> = (0..1 << latches.len()).filter(is_reset).collect();
    let mut seen: BTreeSet<usize> = open.iter().copied().collect();
    let mut before = Simulator::new(&original.aig);
    let mut after = Simulator::new(&copy.aig);
    while let Some(state) = open.pop() {
        for (bit, latch) in latches.iter().enumerate() {
            before.set_latch(latch.var, broadcast(state >> bit & 1 == 1));
        }
        before.evaluate(|input| VARIABLES[input]);
        let original_value = |lit: Lit| before.lanes(reduced.origin.lit(lit));
        for latch in copy.aig.latches() {
            after.set_latch(latch.var, original_value(latch.var.lit()));
        }
        after.evaluate(|input| original_value(copy.aig.inputs()[input].lit()));

        let values = |simulator: &Simulator, lits: &[Lit]| {
            lits.iter()
                .map(|&lit| simulator.lanes(lit))
                .collect::<Vec<Lanes>>()
        };
        assert_eq!(
            values(&before, &original.outputs),
            values(&after, &copy.outputs),
            "{context}"
        );
        assert_eq!(
            before.all(&original.constraints),
            after.all(&copy.constraints),
            "{context}"
        );
        assert!(
            reduced
                .merges
                .iter()
                .all(|merge| before.lanes(merge.node.lit()) == before.lanes(merge.into)),
            "{context}"
        );
        for latch in copy.aig.latches() {
            let Node::Latch(position) =
                original.aig.node(reduced.origin.lit(latch.var.lit()).var())
            else {
                panic!("{context}")
            };
            assert_eq!(
                after.lanes(latch.next),
                before.lanes(latches[position as usize].next),
                "{context}"
            );
        }
        for lane in (0..64).filter(|lane| before.all(&original.constraints) >> lane & 1 == 1) {
            let next = latches
                .iter()
                .enumerate()
                .map(|(bit, latch)| (before.lanes(latch.next) as usize >> lane & 1) << bit)
                .sum();
            if seen.insert(next) {
                open.push(next);
            }
        }
    }
}

fn applied(mut reduced: Reduced, pass: Pass) -> Reduced {
    reduced.apply(pass, &Meter::unsupervised()).unwrap();
    reduced
}

#[test]
fn every_pass_keeps_the_behaviour_and_some_shrink() {
    let passes: [fn(Reduced) -> Reduced; _] = [
        Reduced::structurally,
        |reduced| applied(reduced, Pass::LatchCorrespondence),
        |reduced| applied(reduced, Pass::Sweep),
        |reduced| applied(reduced, Pass::SignalCorrespondence),
        |reduced| reduced.rewritten(&Meter::unsupervised()).unwrap(),
        |reduced| Reduced::fully(reduced.system, &Meter::unsupervised()).unwrap(),
    ];
    for (position, pass) in passes.iter().enumerate() {
        let mut shrunk = 0;
        for seed in 0..500 {
            let model = model_of(&Circuit::random(&mut fastrand::Rng::with_seed(seed)).to_aiger());
            let (system, _) = model.miter.cone(&model.miter.checks);
            let reduced = pass(Reduced::unchanged(system.clone()));
            assert_equivalent(&system, &reduced, &format!("pass {position}, seed {seed}"));
            assert!(reduced.system.aig.node_count() <= system.aig.node_count());
            shrunk += usize::from(reduced.system.aig.node_count() < system.aig.node_count());
        }
        assert!(shrunk > 20, "pass {position} shrank only {shrunk} circuits");
    }
}
