//! Steps a system from cycle to cycle, for as long as its constraints hold.

use super::steering::Steering;
use crate::aig::sim::{Lanes, Simulator, broadcast};
use crate::aig::{Lit, System, Trace};

/// After a dead end, a random run starts again and looks this many cycles ahead.
const LOOKAHEADS: [usize; 3] = [1, 4, 16];

pub struct Progress {
    pub cycles: usize,
    /// The first cycle in which each output rose.
    pub rises: Vec<Option<usize>>,
    pub trace: Trace,
    /// The constraints that the next cycle breaks.
    pub broken: Vec<usize>,
    /// How many cycles the trace may keep.
    recorded: usize,
}

impl Progress {
    fn new(system: &System, recorded: usize) -> Progress {
        Progress {
            cycles: 0,
            rises: vec![None; system.outputs.len()],
            trace: Trace::zeros(&system.aig, 0),
            broken: vec![],
            recorded,
        }
    }

    fn may_go_on(&self, cycles: usize) -> bool {
        self.cycles < cycles && self.broken.is_empty()
    }

    /// Takes the simulator's `lane` as the next cycle, unless it breaks a constraint.
    fn accept(&mut self, system: &System, simulator: &mut Simulator, lane: u32) {
        let holds = |lit: Lit| simulator.lanes(lit) >> lane & 1 == 1;
        for (position, &constraint) in system.constraints.iter().enumerate() {
            if !holds(constraint) {
                self.broken.push(position);
            }
        }
        if !self.broken.is_empty() {
            return;
        }
        for (rise, &output) in self.rises.iter_mut().zip(&system.outputs) {
            if rise.is_none() && holds(output) {
                *rise = Some(self.cycles);
            }
        }
        if self.cycles == 0 {
            let latches = system.aig.latches().iter();
            self.trace.initial = latches.map(|latch| holds(latch.var.lit())).collect();
        }
        if self.cycles < self.recorded {
            let row = system.aig.inputs().iter().map(|input| holds(input.lit()));
            self.trace.inputs.push(row.collect());
        }
        simulator.advance_lane(lane);
        self.cycles += 1;
    }
}

pub fn follow(system: &System, trace: &Trace) -> Progress {
    let mut simulator = Simulator::new(&system.aig);
    let mut progress = Progress::new(system, 0);
    simulator.reset(|position| broadcast(trace.initial[position]));
    while progress.may_go_on(trace.cycles()) {
        let row = &trace.inputs[progress.cycles];
        simulator.evaluate(|position| broadcast(row[position]));
        progress.accept(system, &mut simulator, 0);
    }
    progress
}

/// A random run of `cycles`, or else the longest that was found.
pub fn wander(system: &System, seed: u64, cycles: usize, recorded: usize) -> Progress {
    let mut longest = attempt(system, seed, cycles, recorded, 0);
    for lookahead in LOOKAHEADS {
        if longest.cycles == cycles {
            break;
        }
        let retried = attempt(system, seed, cycles, recorded, lookahead);
        if retried.cycles > longest.cycles {
            longest = retried;
        }
    }
    longest
}

/// Tries 64 random inputs in each cycle. Without a `lookahead`, it asks a solver only if none of
/// them keeps the constraints.
fn attempt(
    system: &System,
    seed: u64,
    cycles: usize,
    recorded: usize,
    lookahead: usize,
) -> Progress {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut simulator = Simulator::new(&system.aig);
    let mut progress = Progress::new(system, recorded);
    let mut steering = None;
    simulator.reset(|_| random.u64(..));
    while progress.may_go_on(cycles) {
        simulator.evaluate(|_| random.u64(..));
        let mut allowed = simulator.all(&system.constraints);
        if allowed == 0 || lookahead > 0 {
            let steering = steering.get_or_insert_with(|| Steering::new(system, lookahead));
            steering.steer(
                &mut simulator,
                first_lane(allowed),
                progress.cycles,
                &mut random,
            );
            allowed = simulator.all(&system.constraints);
        }
        progress.accept(system, &mut simulator, first_lane(allowed));
    }
    progress
}

/// Or lane 0, if there is none.
fn first_lane(lanes: Lanes) -> u32 {
    lanes.trailing_zeros() % Lanes::BITS
}
