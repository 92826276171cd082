//! Takes the detours out of a random run.

use std::ops::Range;

use fastrand::Rng;

use crate::aig::sim::{Lanes, Simulator, broadcast, each_lane, simulation_work};
use crate::aig::{Lit, System, Trace};
use crate::work::{MILLISECOND, Meter, Stopped, Work};

/// What it is worth to make one counterexample easier to read.
const BUDGET: Work = 100 * MILLISECOND;
/// A run through a long delay gets more, for so many passes.
const MOST_BUDGET: Work = 400 * MILLISECOND;
const FEWEST_PASSES: Work = 30;
/// It stops after this many passes in a row that remove nothing.
const PATIENCE: usize = 8;
/// What it costs in each cycle to work out which lanes skip it.
const GAPS_WORK: Work = 20;

/// A way to raise the target sooner.
struct Shortcut {
    /// The cycles to leave out.
    gap: Range<usize>,
    /// The length of the run without them.
    cycles: usize,
}

/// `trace` without the stretches that it does not need to raise `target`, as far as those are cheap
/// to find.
pub fn trimmed(
    system: &System,
    mut trace: Trace,
    target: Lit,
    longest_delay: usize,
    meter: &Meter,
) -> Trace {
    let mut random = Rng::with_seed(4);
    let mut idle_passes = 0;
    // The trace is good whatever stops this.
    let one_pass = trace.cycles() as Work * (simulation_work(&system.aig) + GAPS_WORK);
    let budget = match longest_delay {
        0 => BUDGET,
        _ => (FEWEST_PASSES * one_pass).clamp(BUDGET, MOST_BUDGET),
    };
    _ = meter.within(budget, || {
        while idle_passes < PATIENCE {
            // If the run ends with the delay, then its detours all come before that.
            let before_delay = trace
                .cycles()
                .checked_sub(longest_delay)
                .filter(|&left| left > 0);
            let spans = [trace.cycles(), before_delay.unwrap_or(trace.cycles())];
            let gaps = std::array::from_fn(|lane| stretch(spans[lane % 2], &mut random));
            if let Some(shortcut) = best_shortcut(system, &trace, target, &gaps, meter)? {
                trace.inputs.drain(shortcut.gap);
                trace.inputs.truncate(shortcut.cycles);
                idle_passes = 0;
            } else {
                idle_passes += 1;
            }
        }
        Ok(())
    });
    trace
}

/// One or more of `cycles` in a row. Short stretches are as likely as long ones.
fn stretch(cycles: usize, random: &mut Rng) -> Range<usize> {
    let start = random.usize(..cycles);
    let longest = cycles >> random.u32(..=cycles.ilog2());
    let length = random.usize(1..=longest);
    start..cycles.min(start + length)
}

/// Leaves out one gap in each lane, and gives the one that raises `target` soonest.
fn best_shortcut(
    system: &System,
    trace: &Trace,
    target: Lit,
    gaps: &[Range<usize>; Lanes::BITS as usize],
    meter: &Meter,
) -> Result<Option<Shortcut>, Stopped> {
    let mut simulator = Simulator::new(&system.aig);
    simulator.reset(|position| broadcast(trace.initial[position]));
    let mut valid: Lanes = !0;
    let mut shortcuts = vec![];
    for (cycle, row) in trace.inputs.iter().enumerate() {
        meter.spend(simulation_work(&system.aig) + GAPS_WORK)?;
        // A lane stands still in its gap.
        let mut moving: Lanes = 0;
        for (lane, gap) in gaps.iter().enumerate() {
            moving |= Lanes::from(!gap.contains(&cycle)) << lane;
        }
        simulator.evaluate(|position| broadcast(row[position]));
        valid &= simulator.all(&system.constraints) | !moving;
        for lane in each_lane(valid & moving & simulator.lanes(target)) {
            let gap = gaps[lane].clone();
            if gap.end <= cycle {
                let cycles = cycle + 1 - gap.len();
                shortcuts.push(Shortcut { gap, cycles });
            }
        }
        simulator.advance(moving);
    }
    Ok(shortcuts.into_iter().min_by_key(|shortcut| shortcut.cycles))
}
