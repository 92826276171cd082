//! Proves a long delay by finding the registers that keep step with its counter.
//!
//! A design that answers within 10,000 cycles mostly has a timer of its own. That it stays a fixed
//! distance from the monitor's counter is one fact about words, but thousands of clauses about
//! bits, so PDR takes too long to find it. Before the engines start:
//!
//! 1. Pick some `measures`: the nearest registers, and their sums and differences with the counters.
//! 2. Grow an `envelope` around all that those can be, for each phase of the monitors.
//! 3. Ask k-induction whether a run can fail *or* leave the envelope.
//!
//! That is a stronger property, with a proof that is checked like any other. So nothing here is
//! trusted, and if it comes to nothing, the engines get the property as it was.

mod envelope;
mod measures;

use std::sync::Arc;

use self::envelope::Envelope;
use self::measures::{Measures, registers};
use super::judge::{Decision, Evidence};
use super::search::Search;
use crate::aig::Lit;
use crate::miter::{Check, Miter};
use crate::model::Model;
use crate::portfolio::{Engine, Plan};
use crate::source::Error;
use crate::watchdog::Limits;
use crate::work::{MILLISECOND, Meter, Work};

/// For one envelope, and again for its proof. Those that help take far less.
const BUDGET: Work = 300 * MILLISECOND;
/// For all properties together, since the engines wait.
const WHOLE_BUDGET: Work = 1000 * MILLISECOND;

/// Decides some of the `checks`, which must be those of `model`.
pub fn prove(
    model: &Model,
    checks: &[Check],
    plan: Plan,
    limits: Limits,
) -> Result<Vec<Decision>, Error> {
    let mut decisions = vec![];
    if model.stopwatches.is_empty() || plan.engine != Engine::Auto || plan.bound.is_some() {
        return Ok(decisions);
    }
    let registers = registers(model);
    let meter = Meter::unsupervised();
    let mut wasted = 0;
    for (goal, check) in checks.iter().enumerate() {
        if wasted > WHOLE_BUDGET || limits.reached().is_some() {
            break;
        }
        let spent = meter.spent();
        let strengthened = match check.justice {
            None => strengthened(model, &registers, check.bad, &meter),
            Some(_) => None,
        };
        let decision = match strengthened {
            Some(miter) => by_induction(miter, goal, plan, limits)?,
            None => None,
        };
        if decision.is_none() {
            wasted += meter.spent() - spent;
        }
        decisions.extend(decision);
    }
    Ok(decisions)
}

/// The model's circuit with more gates, and one check that also fails outside the envelope.
fn strengthened(model: &Model, registers: &[Vec<Lit>], bad: Lit, meter: &Meter) -> Option<Miter> {
    meter.spend(model.miter.aig.node_count() as Work).ok()?;
    let (mut aig, mut measures) = Measures::near(model, registers, bad)?;
    let constraints = model.miter.constraints.clone();
    let envelope = loop {
        let grow = || Envelope::grow(&aig, &constraints, bad, &measures, meter);
        match meter.within(BUDGET, grow).ok()?? {
            Some(envelope) => break envelope,
            None if measures.split_by_control() => {}
            None => return None,
        }
    };
    let is_inside = envelope.contains(&mut aig, &measures);
    let bad = aig.or(bad, !is_inside);
    Some(Miter {
        aig,
        constraints,
        fairness: vec![],
        checks: vec![Check::safety(bad)],
    })
}

fn by_induction(
    miter: Miter,
    goal: usize,
    plan: Plan,
    limits: Limits,
) -> Result<Option<Decision>, Error> {
    // A proof's goal has the same position as in the main search.
    let mut checks = vec![Check::safety(Lit::FALSE); goal];
    checks.push(miter.checks[0].clone());
    let plan = Plan {
        engine: Engine::Kind,
        jobs: 1,
        reduce: false,
        budget: Some(BUDGET),
        ..plan
    };
    let mut search = Search::start(&Arc::new(miter), checks, plan, limits)?;
    for other in 0..goal {
        search.withdraw(other);
    }
    // A run that leaves the envelope would be no counterexample.
    let decision = search.next(&mut ());
    Ok(decision.filter(|decision| matches!(decision.evidence, Evidence::Proof(..))))
}
