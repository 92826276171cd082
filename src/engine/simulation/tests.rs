//! Simulation on a queue, which fair coins would not fill.

use super::PROFILE;
use crate::aig::sim::Recording;
use crate::aig::{Aig, Lit, Reset, System};
use crate::engine::Conclusion;
use crate::engine::tests::Bench;
use crate::work::MILLISECOND;

/// A queue of `slots` places, which must not be popped when it is empty. Its output is that it is
/// full.
fn queue(slots: usize) -> System {
    let mut aig = Aig::default();
    let [push, pop] = [(); 2].map(|()| aig.input());
    let used: Vec<Lit> = (0..slots).map(|_| aig.latch(Reset::Zero)).collect();
    for (at, &slot) in used.iter().enumerate() {
        let below = at.checked_sub(1).map_or(Lit::TRUE, |below| used[below]);
        let pushed = aig.mux(push, below, slot);
        let next = aig.mux(pop, used.get(at + 1).copied().unwrap_or(Lit::FALSE), pushed);
        aig.set_next(slot, next);
    }
    System {
        constraints: vec![aig.implies(pop, used[0])],
        outputs: vec![used[slots - 1]],
        aig,
    }
}

#[test]
fn a_deep_queue_is_filled_without_detours() {
    let mut system = queue(200);
    system.outputs.insert(0, Lit::FALSE);
    let bench = Bench::new(&system, 0);
    let mut simulation = bench.start(&PROFILE);
    let found = bench
        .meter
        .within(100 * MILLISECOND, || simulation.resume());
    let Ok(Some(Conclusion::Reachable { goals, trace })) = found else {
        panic!("it does not fill")
    };
    assert_eq!(goals, [1]);
    let trace = simulation.polish(1, trace);
    assert_eq!(trace.cycles(), 201);

    let run = Recording::of(&system.aig, &trace);
    assert!(run.value(200, system.outputs[1]));
    assert!((0..=200).all(|cycle| run.value(cycle, system.constraints[0])));
}

#[test]
fn a_failure_that_breaks_a_constraint_does_not_count() {
    let mut system = queue(3);
    system.constraints.push(!system.outputs[0]);
    let bench = Bench::new(&system, 0);
    let mut simulation = bench.start(&PROFILE);
    let found = bench.meter.within(10 * MILLISECOND, || simulation.resume());
    assert!(matches!(found, Ok(None)));
}
