//! Cheap evidence that some run keeps the constraints for ever, so that there is no dead end.
//!
//! 64 runs follow a given trace for a while, and then repeat their last inputs. Counters would keep
//! their states from repeating, so the simulation has three values, and a latch that goes on
//! changing becomes unknown. A run then stands for a set of states. Once that set leads only back
//! into itself, and the constraints are known to hold on the way, they hold for ever.

use crate::aig::sim::{Lanes, broadcast, simulation_work};
use crate::aig::{Lit, Node, Reset, System, Trace, VarMap};
use crate::work::{Meter, Stopped};

/// The periods after the trace in which a latch may change and stay known. Assumptions commonly
/// look back a cycle or two.
const SETTLING_PERIODS: usize = 3;
/// In cycles. Most inputs can stand still, but a clock must toggle.
const PERIODS: [usize; 2] = [1, 2];

/// Whether one of the runs that stray from `trace` keeps the constraints for ever.
pub fn exists_near(system: &System, trace: &Trace, meter: &Meter) -> Result<bool, Stopped> {
    for period in PERIODS {
        if period <= trace.cycles() && exists_with_period(system, trace, period, meter)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn exists_with_period(
    system: &System,
    trace: &Trace,
    period: usize,
    meter: &Meter,
) -> Result<bool, Stopped> {
    let mut random = fastrand::Rng::with_seed(trace.cycles() as u64);
    let mut runs = Runs::at_reset(system, trace);
    // The inputs of the next `period` cycles, for the runs that have left the trace.
    let mut repeated: Vec<Vec<Lanes>> = vec![vec![0; system.aig.inputs().len()]; period];
    let mut following: Lanes = !0;
    for (cycle, row) in trace.inputs.iter().enumerate() {
        let leaving = lanes_that_leave(cycle, trace.cycles());
        for (input, &value) in repeated[0].iter_mut().zip(row) {
            let wanted = broadcast(value) ^ (strays(&mut random) & leaving);
            *input = (wanted & following) | (*input & !following);
        }
        following &= !leaving;
        runs.step(&repeated[0], meter)?;
        repeated.rotate_left(1);
    }
    let mut settling = SETTLING_PERIODS;
    while runs.alive != 0 {
        let earlier = runs.state();
        for inputs in &repeated {
            runs.step(inputs, meter)?;
        }
        if settling > 0 {
            settling -= 1;
        } else if runs.widen(&earlier) & runs.alive != 0 {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The lanes take turns, so that some leave the trace in each of its cycles.
fn lanes_that_leave(cycle: usize, cycles: usize) -> Lanes {
    let lanes = (cycle..Lanes::BITS as usize).step_by(cycles);
    lanes.map(|lane| 1 << lane).sum()
}

/// The lanes that flip an input: none of the first quarter, then few, half, and nearly all.
fn strays(random: &mut fastrand::Rng) -> Lanes {
    const QUARTER: Lanes = 0xFFFF;
    let half = random.u64(..);
    let few = half & random.u64(..) & random.u64(..) & random.u64(..);
    (few & QUARTER << 16) | (half & QUARTER << 32) | (!few & QUARTER << 48)
}

/// The lanes in which a signal is known to be true, and known to be false.
#[derive(Clone, Copy)]
struct Known {
    high: Lanes,
    low: Lanes,
}

impl Known {
    fn exactly(lanes: Lanes) -> Known {
        Known {
            high: lanes,
            low: !lanes,
        }
    }
}

struct Runs<'a> {
    system: &'a System,
    values: VarMap<Known>,
    /// The runs that are known to have kept the constraints.
    alive: Lanes,
}

impl<'a> Runs<'a> {
    fn at_reset(system: &'a System, trace: &Trace) -> Runs<'a> {
        let mut values = system.aig.map(Known::exactly(0));
        for (latch, &chosen) in system.aig.latches().iter().zip(&trace.initial) {
            let is_high = latch.reset == Reset::One || (latch.reset == Reset::Free && chosen);
            values[latch.var] = Known::exactly(broadcast(is_high));
        }
        Runs {
            system,
            values,
            alive: !0,
        }
    }

    fn known(&self, lit: Lit) -> Known {
        let Known { high, low } = self.values[lit.var()];
        let swapped = (high ^ low) & broadcast(lit.is_negated());
        Known {
            high: high ^ swapped,
            low: low ^ swapped,
        }
    }

    /// Goes through one cycle.
    fn step(&mut self, inputs: &[Lanes], meter: &Meter) -> Result<(), Stopped> {
        for (var, node) in self.system.aig.nodes() {
            self.values[var] = match node {
                Node::Input(position) => Known::exactly(inputs[position as usize]),
                Node::And(left, right) => {
                    let (left, right) = (self.known(left), self.known(right));
                    Known {
                        high: left.high & right.high,
                        low: left.low | right.low,
                    }
                }
                Node::False | Node::Latch(_) => continue,
            };
        }
        for &constraint in &self.system.constraints {
            self.alive &= self.known(constraint).high;
        }
        // One latch may read another, so all are read before any is written.
        let latches = self.system.aig.latches();
        let next: Vec<Known> = latches.iter().map(|latch| self.known(latch.next)).collect();
        for (latch, next) in latches.iter().zip(next) {
            self.values[latch.var] = next;
        }
        meter.spend(simulation_work(&self.system.aig))
    }

    fn state(&self) -> Vec<Known> {
        let latches = self.system.aig.latches().iter();
        latches.map(|latch| self.values[latch.var]).collect()
    }

    /// Adds the `earlier` states to each run's set. Gives the runs in which those held all of it.
    fn widen(&mut self, earlier: &[Known]) -> Lanes {
        let mut closed = !0;
        for (latch, earlier) in self.system.aig.latches().iter().zip(earlier) {
            let now = &mut self.values[latch.var];
            let lost = (earlier.high & !now.high) | (earlier.low & !now.low);
            closed &= !lost;
            now.high &= earlier.high;
            now.low &= earlier.low;
        }
        closed
    }
}
