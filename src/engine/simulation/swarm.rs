//! 64 random runs, one in each lane. The seed decides all of them.

use std::ops::Range;

use fastrand::Rng;

use crate::aig::sim::{Lanes, Simulator, simulation_work};
use crate::aig::{Lit, System, Trace, Var};
use crate::work::{Work, luby};

/// The length of the shortest swarms. The others' are multiples of it, by Luby's sequence.
const FEWEST_STEPS: usize = 64;
/// Nobody reads a longer counterexample, unless the property asks for it.
const MOST_STEPS: usize = 4096;
/// A restless run changes one usual value in 2 to this power, and so keeps most of its character.
const CHANGE_RARITY: u32 = 3;

/// How an input behaves.
struct Habit {
    usual: Lanes,
    /// It departs from that in one step of 2 to this power.
    rarity: u32,
}

pub struct Swarm<'a> {
    system: &'a System,
    simulator: Simulator<'a>,
    random: Rng,
    /// One for each input.
    habits: Vec<Habit>,
    /// Those still to come.
    steps: Range<usize>,
    /// The runs whose present inputs keep the constraints.
    valid: Lanes,
}

/// Each lane with the probability of 1 in 2 to the power of `rarity`.
fn few_lanes(random: &mut Rng, rarity: u32) -> Lanes {
    (0..rarity).fold(!0, |lanes, _| lanes & random.u64(..))
}

impl<'a> Swarm<'a> {
    pub fn new(system: &'a System, seed: u64, longest_delay: usize) -> Self {
        let mut steps = (FEWEST_STEPS * luby(seed) as usize).min(MOST_STEPS);
        let outlasts_delay = longest_delay > 0 && seed.is_multiple_of(2);
        if outlasts_delay {
            steps += 2 * longest_delay;
        }
        let mut random = Rng::with_seed(seed);
        let mut simulator = Simulator::new(&system.aig);
        simulator.reset(|_| random.u64(..));
        // From a fair coin to an input that may never depart in the whole run.
        let rarities = 1..=steps.ilog2() + 1;
        let habit = |_| Habit {
            usual: random.u64(..),
            // A time-out needs several inputs to keep still together.
            rarity: match outlasts_delay && random.bool() {
                true => *rarities.end() + 2,
                false => random.u32(rarities.clone()),
            },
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

    /// What one step costs: simulating it, and drawing the inputs.
    pub fn step_work(&self) -> Work {
        simulation_work(&self.system.aig) + 2 * self.habits.len() as Work
    }

    /// Moves the valid runs on, and tries new inputs in all. Gives false at the swarm's end.
    pub fn step(&mut self) -> bool {
        let Some(step) = self.steps.next() else {
            return false;
        };
        // Half-way, habits change anyway, so that what has been filled can be drained.
        let is_half_way = step == self.steps.end / 2;
        let restless = if is_half_way { !0 } else { !self.valid };
        if restless != 0 {
            for habit in &mut self.habits {
                habit.usual ^= restless & few_lanes(&mut self.random, CHANGE_RARITY);
            }
        }
        self.simulator.advance(self.valid);
        self.simulator.evaluate(|position| {
            let habit = &self.habits[position];
            habit.usual ^ few_lanes(&mut self.random, habit.rarity)
        });
        self.valid = self.simulator.all(&self.system.constraints);
        true
    }

    /// A valid run in which `target` holds now.
    pub fn lane_raising(&self, target: Lit) -> Option<u32> {
        (self.valid & self.simulator.lanes(target)).checked_ilog2()
    }

    /// The run in `lane` of a new swarm, up to where it raises `target`.
    pub fn trace(mut self, lane: u32, target: Lit) -> Trace {
        let aig = &self.system.aig;
        let latches = aig.latches().iter().map(|latch| latch.var);
        let initial = self.values(lane, latches);
        let mut inputs = vec![];
        while self.step() {
            if self.valid >> lane & 1 == 0 {
                // The run stays where it is, so this step is no cycle of it.
                continue;
            }
            inputs.push(self.values(lane, aig.inputs().iter().copied()));
            if self.holds(lane, target) {
                break;
            }
        }
        Trace { initial, inputs }
    }

    fn holds(&self, lane: u32, lit: Lit) -> bool {
        self.simulator.lanes(lit) >> lane & 1 == 1
    }

    fn values(&self, lane: u32, vars: impl Iterator<Item = Var>) -> Vec<bool> {
        vars.map(|var| self.holds(lane, var.lit())).collect()
    }
}
