//! Random simulation, for failures that are too deep for a solver and yet not rare.
//!
//! Fair coins hardly ever fill a queue. So in each run every input has a usual value, and departs
//! from it at its own rate (after Groce et al., *Swarm Testing*). A run that would break a constraint
//! stays where it is for that step, and changes some of its usual values.

mod trim;

use fastrand::Rng;

pub use self::trim::trimmed;
use crate::aig::sim::{Lanes, Simulator, simulation_work};
use crate::aig::{Lit, System, Trace};
use crate::work::{Meter, Stopped, Work, luby};

const FEWEST_STEPS: usize = 64;
/// Nobody reads a longer counterexample.
const MOST_STEPS: usize = 4096;

/// How an input behaves.
struct Habit {
    usual: Lanes,
    /// It departs from that in one step of 2 to this power.
    rarity: u32,
}

/// One run in each lane. The seed decides all of it.
struct Swarm<'a> {
    system: &'a System,
    simulator: Simulator<'a>,
    random: Rng,
    habits: Vec<Habit>,
    steps: std::ops::Range<usize>,
    /// The runs whose present inputs keep the constraints.
    valid: Lanes,
}

/// Each lane with the probability of 1 in 2 to the power of `rarity`.
fn few_lanes(random: &mut Rng, rarity: u32) -> Lanes {
    (0..rarity).fold(!0, |lanes, _| lanes & random.u64(..))
}

impl<'a> Swarm<'a> {
    fn new(system: &'a System, seed: u64) -> Self {
        let steps = (FEWEST_STEPS * luby(seed) as usize).min(MOST_STEPS);
        let (mut simulator, mut random) = (Simulator::new(&system.aig), Rng::with_seed(seed));
        simulator.reset(|_| random.u64(..));
        let habit = |_| Habit {
            usual: random.u64(..),
            rarity: random.u32(1..=steps.ilog2() + 1),
        };
        let habits = system.aig.inputs().iter().map(habit).collect();
        Swarm {
            system,
            simulator,
            random,
            habits,
            steps: 0..steps,
            valid: 0,
        }
    }

    /// Moves the valid runs on, and tries new inputs in all. Gives the valid runs, until the end.
    fn step(&mut self) -> Option<Lanes> {
        let Swarm {
            simulator,
            random,
            habits,
            ..
        } = self;
        let step = self.steps.next()?;
        // Half-way, habits change anyway, so that what has been filled can be drained.
        let restless = if step == self.steps.end / 2 {
            !0
        } else {
            !self.valid
        };
        if restless != 0 {
            habits
                .iter_mut()
                .for_each(|habit| habit.usual ^= restless & few_lanes(random, 3));
        }
        simulator.advance(self.valid);
        simulator.evaluate(|position| {
            habits[position].usual ^ few_lanes(random, habits[position].rarity)
        });
        self.valid = simulator.all(&self.system.constraints);
        Some(self.valid)
    }

    /// The run in `lane`, up to where it raises `target`.
    fn trace(mut self, lane: u32, target: Lit) -> Trace {
        let aig = &self.system.aig;
        let holds = |simulator: &Simulator, lit: Lit| simulator.lanes(lit) >> lane & 1 == 1;
        let initial = aig
            .latches()
            .iter()
            .map(|latch| holds(&self.simulator, latch.var.lit()))
            .collect();
        let mut inputs = vec![];
        while let Some(valid) = self.step() {
            if valid >> lane & 1 == 1 {
                inputs.push(
                    aig.inputs()
                        .iter()
                        .map(|input| holds(&self.simulator, input.lit()))
                        .collect(),
                );
                if holds(&self.simulator, target) {
                    break;
                }
            }
        }
        Trace { initial, inputs }
    }
}

pub struct Simulation<'a> {
    system: &'a System,
    meter: &'a Meter,
    swarms: u64,
}

impl<'a> Simulation<'a> {
    pub fn new(system: &'a System, meter: &'a Meter) -> Self {
        Simulation {
            system,
            meter,
            swarms: 0,
        }
    }

    /// Tries some more runs. One may raise a target, which is given by its position.
    pub fn search(&mut self, targets: &[Lit]) -> Result<Option<(usize, Trace)>, Stopped> {
        self.swarms += 1;
        let mut swarm = Swarm::new(self.system, self.swarms);
        while let Some(valid) = swarm.step() {
            self.meter.spend(
                simulation_work(&self.system.aig)
                    + (2 * swarm.habits.len() + targets.len()) as Work,
            )?;
            for (position, &target) in targets.iter().enumerate() {
                if let Some(lane) = (valid & swarm.simulator.lanes(target)).checked_ilog2() {
                    let trace = Swarm::new(self.system, self.swarms).trace(lane, target);
                    return Ok(Some((position, trace)));
                }
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::aig::sim::Recording;
    use crate::aig::{Aig, Reset};

    /// A queue of `slots` places, which must not be popped when it is empty. Its output is that it is full.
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
        let (system, meter) = (queue(200), Meter::unsupervised());
        let mut simulation = Simulation::new(&system, &meter);
        let targets = [Lit::FALSE, system.outputs[0]];
        let (position, trace) = (0..100)
            .find_map(|_| simulation.search(&targets).unwrap())
            .expect("it fills");
        let trace = trimmed(&system, trace, targets[1], &meter);
        assert_eq!((position, trace.cycles()), (1, 201));

        let run = Recording::of(&system.aig, &trace);
        assert!(run.value(200, system.outputs[0]));
        assert!((0..=200).all(|cycle| run.value(cycle, system.constraints[0])));
    }

    #[test]
    fn a_failure_that_breaks_a_constraint_does_not_count() {
        let (mut system, meter) = (queue(3), Meter::unsupervised());
        system.constraints.push(!system.outputs[0]);
        let mut simulation = Simulation::new(&system, &meter);
        assert!((0..20).all(|_| simulation.search(&system.outputs) == Ok(None)));
    }
}
