//! Replays a trace on the miter.

use super::rejection::{Rejection, ensure, present};
use crate::aig::sim::Recording;
use crate::aig::{Latch, Lit, Trace};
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
        let is_valid = miter.constraints.iter().all(|&lit| run.value(cycle, lit));
        ensure(is_valid, "the trace breaks an assumption")?;
        if run.value(cycle, check.bad) {
            trace.inputs.truncate(cycle + 1);
            return Ok(Counterexample {
                trace,
                loop_start: None,
            });
        }
    }
    let may_loop = check.justice.is_some() && trace.cycles() > 0;
    ensure(may_loop, "the trace does not reach a failure")?;
    let loop_start = Some(fair_loop(miter, check, &run)?);
    Ok(Counterexample { trace, loop_start })
}

/// The start of a loop at the end of `run`, in which every recurring signal holds.
fn fair_loop(miter: &Miter, check: &Check, run: &Recording) -> Result<usize, Rejection> {
    let last = run.cycles() - 1;
    let latches = miter.loop_latches(check);
    let follows_last = |&start: &usize| {
        let returns =
            |latch: &Latch| run.value(start, latch.var.lit()) == run.value(last, latch.next);
        latches.iter().all(returns)
    };
    // The longest loop contains all others, so it is fair if any is.
    let start = (0..=last).find(follows_last);
    let start = present(start, "the trace does not end in a loop")?;

    let recurs = |&signal: &Lit| (start..=last).any(|cycle| run.value(cycle, signal));
    let is_fair = miter.recurring(check).iter().all(recurs);
    ensure(is_fair, "the loop is not fair, or does not wait for ever")?;
    Ok(start)
}
