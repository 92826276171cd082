//! The engines when they are short of room, which no small circuit is by itself.

use std::sync::Arc;

use super::bmc::Leaps;
use super::kind::Induction;
use super::pdr::Pdr;
use super::room::Room;
use super::*;
use crate::aig::sim::Recording;
use crate::aig::{Aig, Reset, System};
use crate::work::{MILLISECOND, Meter};

/// A counter from 0 to 40 that may wait, and the question whether it reaches `goal`. Only a
/// constraint keeps it from taking two steps at once.
fn counter(goal: usize) -> Arc<Netlist> {
    let mut aig = Aig::default();
    let [counts, jumps] = [(); 2].map(|()| aig.input());
    let bits = [(); 6].map(|()| aig.latch(Reset::Zero));
    let is = |aig: &mut Aig, value: usize| {
        aig.all((0..6).map(|at| bits[at].negate_if(value >> at & 1 == 0)))
    };
    let (is_last, mut carry) = (is(&mut aig, 40), counts);
    for bit in bits {
        let sum = aig.xor(bit, carry);
        let next = aig.and(sum, !is_last);
        aig.set_next(bit, next);
        carry = aig.and(bit, carry);
        carry = if bit == bits[0] {
            aig.or(carry, jumps)
        } else {
            carry
        };
    }
    let outputs = vec![is(&mut aig, goal)];
    Arc::new(Netlist::new(System {
        aig,
        constraints: vec![!jumps],
        outputs,
    }))
}

/// Widens the room a little whenever the search runs out of it. Gives how often that was, too.
fn conclude(mut search: impl Search, room: &Room, depth: &Depth) -> (Conclusion, u64) {
    for shortages in 0.. {
        match search.resume(depth).unwrap() {
            Conclusion::OutOfRoom => room.widen(shortages * 10_000 * MILLISECOND),
            conclusion => return (conclusion, shortages),
        }
    }
    unreachable!()
}

fn assert_reaches(netlist: &Netlist, conclusion: Conclusion, depth: &Depth, first_cycle: usize) {
    let Conclusion::Reachable(trace) = conclusion else {
        panic!("no counterexample")
    };
    let run = Recording::of(&netlist.system.aig, &trace);
    assert!(run.value(run.cycles() - 1, netlist.system.outputs[0]));
    assert!((0..run.cycles()).all(|cycle| run.value(cycle, netlist.system.constraints[0])));
    assert!(
        depth.get() <= first_cycle,
        "{} cycles are said to be clear",
        depth.get()
    );
}

#[test]
fn pdr_rebuilds_the_solvers_that_it_drops() {
    let (room, meter) = (Room::of(0), Meter::unsupervised());
    let (netlist, depth) = (counter(39), Depth::default());
    let (conclusion, _) = conclude(
        Pdr::new(netlist.clone(), usize::MAX, &room, &meter),
        &room,
        &depth,
    );
    assert_reaches(&netlist, conclusion, &depth, 39);

    let (conclusion, _) = conclude(
        Pdr::new(counter(47), usize::MAX, &room, &meter),
        &room,
        &Depth::default(),
    );
    assert!(matches!(conclusion, Conclusion::Unreachable(_)));
}

#[test]
fn unrollings_go_on_after_they_are_shed() {
    for goal in 20..=40 {
        let (netlist, meter) = (counter(goal), Meter::unsupervised());
        let (room, depth) = (Room::of(1000), Depth::default());
        let (conclusion, shortages) = conclude(
            Leaps::new(&netlist, usize::MAX, &room, &meter),
            &room,
            &depth,
        );
        assert!(shortages > 3);
        assert_reaches(&netlist, conclusion, &depth, goal);

        let (room, depth) = (Room::of(1000), Depth::default());
        let (conclusion, shortages) = conclude(
            Induction::new(netlist.clone(), usize::MAX, &room, &meter),
            &room,
            &depth,
        );
        assert!(shortages > 3);
        assert_reaches(&netlist, conclusion, &depth, goal);
    }
}
