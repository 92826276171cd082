//! The engines when they are short of room or stopped often, which no small circuit is by itself.

use std::sync::Arc;

use super::facts::GoalFacts;
use super::*;
use crate::aig::sim::Recording;
use crate::aig::{Aig, Origin, Reset, System};
use crate::work::{MILLISECOND, Meter};

/// What an engine needs to run by itself. Each of the system's outputs is a goal.
pub struct Bench {
    view: Arc<View>,
    facts: Vec<Arc<GoalFacts>>,
    rooms: Rooms,
    pub meter: Meter,
}

impl Bench {
    pub fn new(system: &System, room: usize) -> Bench {
        let origin = Origin::identity(&system.aig);
        Bench {
            view: Stage::new(system.clone(), origin, Arc::new([])).whole(),
            facts: system.outputs.iter().map(|_| Arc::default()).collect(),
            rooms: Rooms {
                unrollings: Room::of(room),
                frames: Room::of(room),
            },
            meter: Meter::unsupervised(),
        }
    }

    pub fn start(&self, profile: &Profile) -> Box<dyn Algorithm> {
        let target = |goal: usize| Target {
            goal,
            lit: self.view.system.outputs[goal],
            pending: None,
            facts: self.facts[goal].clone(),
        };
        (profile.start)(Task {
            view: &self.view,
            targets: (0..self.facts.len()).map(target).collect(),
            bound: usize::MAX,
            longest_delay: 0,
            backend: Backend::default(),
            rooms: &self.rooms,
            meter: &self.meter,
        })
    }

    /// Widens the rooms a little whenever the engine runs out. Gives how often that was, too.
    fn conclude(&self, profile: &Profile) -> (Conclusion, u64) {
        let mut engine = self.start(profile);
        let mut shortages = 0;
        loop {
            match engine.resume().unwrap() {
                Conclusion::OutOfRoom => self.rooms.widen(shortages * 10_000 * MILLISECOND),
                conclusion => return (conclusion, shortages),
            }
            shortages += 1;
        }
    }

    fn assert_reaches(&self, conclusion: Conclusion, first_cycle: usize) {
        let Conclusion::Reachable { trace, .. } = conclusion else {
            panic!("no counterexample")
        };
        let system = &self.view.system;
        let run = Recording::of(&system.aig, &trace);
        assert!(run.value(run.cycles() - 1, system.outputs[0]));
        assert!((0..run.cycles()).all(|cycle| run.value(cycle, system.constraints[0])));
        let depth = self.facts[0].depth();
        assert!(depth <= first_cycle, "{depth} cycles are said to be clear");
    }
}

/// A counter from 0 to 40 that may wait, and the question whether it reaches `goal`. Only a
/// constraint keeps it from taking two steps at once.
fn counter(goal: usize) -> System {
    let mut aig = Aig::default();
    let counts = aig.input();
    let jumps = aig.input();
    let bits = [(); 6].map(|()| aig.latch(Reset::Zero));
    let is = |aig: &mut Aig, value: usize| {
        aig.all((0..6).map(|at| bits[at].negate_if(value >> at & 1 == 0)))
    };
    let is_last = is(&mut aig, 40);
    let mut carry = counts;
    for bit in bits {
        let sum = aig.xor(bit, carry);
        let next = aig.and(sum, !is_last);
        aig.set_next(bit, next);
        carry = aig.and(bit, carry);
        if bit == bits[0] {
            carry = aig.or(carry, jumps);
        }
    }
    let outputs = vec![is(&mut aig, goal)];
    System {
        aig,
        constraints: vec![!jumps],
        outputs,
    }
}

#[test]
fn pdr_rebuilds_the_solvers_that_it_drops() {
    let bench = Bench::new(&counter(39), 0);
    let (conclusion, _) = bench.conclude(&pdr::PROFILE);
    bench.assert_reaches(conclusion, 39);

    let (conclusion, _) = Bench::new(&counter(47), 0).conclude(&pdr::PROFILE);
    assert!(matches!(conclusion, Conclusion::Unreachable { .. }));
}

#[test]
fn unrollings_go_on_after_they_are_shed() {
    for goal in 20..=40 {
        for profile in [bmc::PROFILE, leaps::PROFILE, kind::PROFILE] {
            let bench = Bench::new(&counter(goal), 1000);
            let (conclusion, shortages) = bench.conclude(&profile);
            assert!(shortages > 3);
            bench.assert_reaches(conclusion, goal);
        }
    }
}

#[test]
fn engines_go_on_after_they_are_stopped() {
    let profiles = [
        bmc::PROFILE,
        leaps::PROFILE,
        kind::PROFILE,
        pdr::PROFILE,
        simulation::PROFILE,
    ];
    for profile in profiles {
        let bench = Bench::new(&counter(39), usize::MAX);
        let mut engine = bench.start(&profile);
        let mut turn = 10;
        let conclusion = loop {
            match bench.meter.within(turn, || engine.resume()).unwrap() {
                Some(conclusion) => break conclusion,
                None => turn += turn / 2,
            }
        };
        assert!(turn > 100, "{} was hardly stopped", profile.method);
        bench.assert_reaches(conclusion, 39);
    }
}
