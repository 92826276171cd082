//! Replays a trace on the miter.

use super::{Rejection, ensure};
use crate::aig::Trace;
use crate::aig::sim::Recording;
use crate::miter::{Check, Miter};

/// A run that has been seen to refute a check.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub trace: Trace,
    /// The cycle that follows the last one again, if the run is endless.
    pub loop_start: Option<usize>,
}

impl Counterexample {
    pub fn last_cycle(&self) -> usize {
        self.trace.cycles() - 1
    }
}

/// Accepts `trace` if it refutes `check`, and cuts it after the first cycle that does.
pub fn replay(miter: &Miter, check: &Check, mut trace: Trace) -> Result<Counterexample, Rejection> {
    ensure(trace.fits(&miter.aig), "the trace does not start at reset")?;
    let run = Recording::of(&miter.aig, &trace);
    for cycle in 0..trace.cycles() {
        ensure(
            miter.constraints.iter().all(|&lit| run.value(cycle, lit)),
            "the trace breaks an assumption",
        )?;
        if run.value(cycle, check.bad) {
            trace.inputs.truncate(cycle + 1);
            return Ok(Counterexample {
                trace,
                loop_start: None,
            });
        }
    }
    ensure(
        check.justice.is_some() && trace.cycles() > 0,
        "the trace does not reach a failure",
    )?;

    let (end, latches) = (trace.cycles(), miter.loop_latches(check));
    let latches: Vec<_> = latches
        .iter()
        .filter_map(|latch| miter.aig.as_latch(latch.var()))
        .collect();
    let follows = |start| {
        latches
            .iter()
            .all(|latch| run.value(start, latch.var.lit()) == run.value(end - 1, latch.next))
    };
    let start = (0..end)
        .find(|&start| follows(start))
        .ok_or(Rejection::Invalid("the trace does not end in a loop"))?;
    let recurs = |&signal: &_| (start..end).any(|cycle| run.value(cycle, signal));
    ensure(
        miter.recurring(check).iter().all(recurs),
        "the loop is not fair, or does not wait for ever",
    )?;
    Ok(Counterexample {
        trace,
        loop_start: Some(start),
    })
}
