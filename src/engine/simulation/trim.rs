//! Takes the detours out of a random run.

use std::ops::Range;

use fastrand::Rng;

use crate::aig::sim::{Lanes, Simulator, broadcast, each_lane, simulation_work};
use crate::aig::{Lit, System, Trace};
use crate::work::{MILLISECOND, Meter, Stopped, Work};

const BUDGET: Work = 100 * MILLISECOND;
/// It stops after this many passes in a row that remove nothing.
const PATIENCE: usize = 8;

/// `trace` without the stretches that it does not need to raise `target`, as far as those are cheap to find.
pub fn trimmed(system: &System, mut trace: Trace, target: Lit, meter: &Meter) -> Trace {
    let (mut random, mut idle) = (Rng::with_seed(4), 0);
    // The trace is good whatever stops this.
    _ = meter.within(BUDGET, || {
        while idle < PATIENCE {
            let cycles = trace.cycles();
            let gaps = std::array::from_fn(|_| stretch(cycles, &mut random));
            if let Some((gap, length)) = shortest(system, &trace, target, &gaps, meter)? {
                trace.inputs.drain(gap);
                trace.inputs.truncate(length);
            }
            idle = if trace.cycles() < cycles { 0 } else { idle + 1 };
        }
        Ok(())
    });
    trace
}

/// Some of `cycles` in a row. Short stretches are as likely as long ones.
fn stretch(cycles: usize, random: &mut Rng) -> Range<usize> {
    let (start, longest) = (
        random.usize(..cycles),
        cycles >> random.u32(..=cycles.ilog2()),
    );
    start..cycles.min(start + random.usize(1..=longest))
}

/// Leaves out one gap in each lane. Gives the one that raises `target` soonest, and that run's length.
fn shortest(
    system: &System,
    trace: &Trace,
    target: Lit,
    gaps: &[Range<usize>; Lanes::BITS as usize],
    meter: &Meter,
) -> Result<Option<(Range<usize>, usize)>, Stopped> {
    let mut simulator = Simulator::new(&system.aig);
    simulator.reset(|position| broadcast(trace.initial[position]));
    let (mut valid, mut successes): (Lanes, _) = (!0, vec![]);
    for (cycle, row) in trace.inputs.iter().enumerate() {
        meter.spend(simulation_work(&system.aig) + 20)?;
        let moving = gaps.iter().rfold(0, |lanes, gap| {
            lanes << 1 | Lanes::from(!gap.contains(&cycle))
        });
        simulator.evaluate(|position| broadcast(row[position]));
        valid &= simulator.all(&system.constraints) | !moving;
        let raised = each_lane(valid & moving & simulator.lanes(target)).map(|lane| &gaps[lane]);
        successes.extend(
            raised
                .filter(|gap| gap.end <= cycle)
                .map(|gap| (gap.clone(), cycle + 1 - gap.len())),
        );
        simulator.advance(moving);
    }
    Ok(successes.into_iter().min_by_key(|&(_, length)| length))
}
