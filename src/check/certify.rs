//! A certificate for a proved property, for outside checkers.
//!
//! It must extend one circuit, its *subject*: the user's AIGER file, or the property's export.
//!
//! The proof at hand is about all the properties that were checked together. For safety it still
//! makes a certificate, without any solving and so however late it was found: the inputs and
//! latches that the subject lacks are added to it. Liveness, and the arguments that a witness
//! circuit cannot express, are proved again on the subject.

use std::sync::Arc;
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::judge::Evidence;
use super::options::CheckOptions;
use super::outcome::Outcome;
use super::search::Search;
use crate::aig::{Lit, Origin, System, Var};
use crate::evidence::{certificate, is_certifiable};
use crate::export::Exported;
use crate::miter::{Check, Miter, Problem, Proof};
use crate::model::Model;
use crate::portfolio::{Engine, Plan};
use crate::reader::WitnessLayout;
use crate::source::Error;
use crate::watchdog::Limits;
use crate::work::{MILLISECOND, Work};

/// What it is worth to leave the other properties' logic out of a certificate.
const SMALLER_CERTIFICATE_BUDGET: Work = 200 * MILLISECOND;

/// `None` if the property must be proved again, and the limits are reached first.
pub fn certify(
    model: &Model,
    outcome: &Outcome,
    options: &CheckOptions,
    started: Instant,
) -> Result<Option<Miter>, Error> {
    let limits = options.limits(started);
    let plan = Plan {
        bound: None,
        ..options.plan()
    };
    if model.check_of(outcome.id).justice.is_some() {
        let subject = Arc::new(Exported::plain(model, &[outcome.id], None).miter);
        // An export's output is seldom k-inductive if it looks for a loop.
        let engine = if plan.engine == Engine::Auto {
            Engine::Auto
        } else {
            Engine::Pdr
        };
        return prove_again(&subject, Plan { engine, ..plan }, limits);
    }

    let subject = Subject::of_safety(model, outcome);
    let engine = if plan.engine == Engine::Bmc {
        Engine::Pdr
    } else {
        plan.engine
    };
    let plan = Plan { engine, ..plan };
    match &outcome.evidence {
        Some(Evidence::Proof(proof, problem)) if is_certifiable(proof) => {
            if problem.goals.len() > 1 {
                let plan = Plan {
                    budget: Some(SMALLER_CERTIFICATE_BUDGET),
                    ..plan
                };
                if let Some(smaller) = prove_again(&subject.miter, plan, limits)? {
                    return Ok(Some(smaller));
                }
            }
            Ok(Some(subject.extended_by(problem, outcome.goal, proof)))
        }
        _ => prove_again(&subject.miter, plan, limits),
    }
}

/// Tries the plan's engine, and then PDR, all of whose proofs of safety are certifiable.
fn prove_again(subject: &Arc<Miter>, plan: Plan, limits: Limits) -> Result<Option<Miter>, Error> {
    for engine in [plan.engine, Engine::Pdr] {
        if limits.reached().is_some() {
            break;
        }
        let checks = vec![Check::safety(subject.checks[0].bad)];
        let mut search = Search::start(subject, checks, Plan { engine, ..plan }, limits)?;
        let evidence = search.next(&mut ()).map(|decision| decision.evidence);
        let Some(Evidence::Proof(proof, problem)) = evidence else {
            break;
        };
        if is_certifiable(&proof) {
            return Ok(Some(certificate(subject, &problem, &proof)));
        }
    }
    Ok(None)
}

struct Subject {
    miter: Arc<Miter>,
    /// Leads back to the model's miter.
    origin: Origin,
}

impl Subject {
    fn of_safety(model: &Model, outcome: &Outcome) -> Subject {
        if model.witness_layout == WitnessLayout::WholeCircuit && model.properties.len() == 1 {
            return Subject {
                miter: model.miter.clone(),
                origin: Origin::identity(&model.miter.aig),
            };
        }
        // This is the circuit of `export --no-reduce --sections`.
        let checks = model.checks_of(&[outcome.id]);
        let (cone, origin) = model.miter.cone(&checks);
        Subject {
            miter: Arc::new(model.miter.with_system(&checks, cone)),
            origin,
        }
    }

    /// The certificate of `proof`, moved from the problem's circuit onto this one.
    fn extended_by(&self, problem: &Problem, goal: usize, proof: &Proof) -> Miter {
        let proved = Miter {
            aig: problem.system.aig.clone(),
            constraints: problem.system.constraints.clone(),
            ..Miter::default()
        };
        let whole = certificate(&proved, &problem.alone(goal), proof);
        let (needed, needed_origin) = System::cone_of(&whole.aig, &[], &[whole.checks[0].bad]);

        let own_leaves: FxHashMap<Lit, Lit> = (self.miter.aig.leaves())
            .map(|leaf| (self.origin.lit(leaf.lit()), leaf.lit()))
            .collect();
        let own_leaf = |leaf: Var| {
            let in_problem = needed_origin.lit(leaf.lit());
            // The latches that remember earlier cycles are the certificate's own.
            if !problem.origin.knows(in_problem.var()) {
                return None;
            }
            own_leaves.get(&problem.origin.lit(in_problem)).copied()
        };

        let mut aig = self.miter.aig.clone();
        let mut added_latches = vec![];
        let images = aig.graft(&needed.aig, |aig, leaf| {
            match (own_leaf(leaf), needed.aig.as_latch(leaf)) {
                (Some(own), _) => own,
                (None, None) => aig.input(),
                (None, Some(latch)) => {
                    added_latches.push(latch);
                    aig.latch(latch.reset)
                }
            }
        });
        for latch in added_latches {
            aig.set_next(images[latch.var], images.image(latch.next));
        }
        Miter {
            aig,
            constraints: self.miter.constraints.clone(),
            fairness: vec![],
            checks: vec![Check::safety(images.image(needed.outputs[0]))],
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::check::Verdict;
    use crate::testing::{Circuit, model_of};

    /// By trying every state and input, which shares nothing with the engines or the evidence.
    fn is_inductive(witness: &Miter) -> bool {
        use crate::aig::sim::{Simulator, broadcast};
        let aig = &witness.aig;
        let (inputs, latches) = (aig.inputs().len(), aig.latches().len());
        let bit = |number: usize, position: usize| number >> position & 1 == 1;
        let mut simulator = Simulator::new(aig);
        let mut is_bad = vec![false; 1 << latches];
        let mut good_steps = vec![];
        for (state, is_bad) in is_bad.iter_mut().enumerate() {
            for input in 0..1 << inputs {
                for (position, latch) in aig.latches().iter().enumerate() {
                    simulator.set_latch(latch.var, broadcast(bit(state, position)));
                }
                simulator.evaluate(|position| broadcast(bit(input, position)));
                if simulator.all(&witness.constraints) == 0 {
                    continue;
                }
                if simulator.lanes(witness.checks[0].bad) != 0 {
                    *is_bad = true;
                    continue;
                }
                let next_bits = aig
                    .latches()
                    .iter()
                    .rev()
                    .map(|latch| simulator.lanes(latch.next) & 1);
                good_steps.push(next_bits.fold(0, |next, bit| 2 * next + bit as usize));
            }
        }
        let is_initial = |state: &usize| {
            let mut resets = aig.latches().iter().enumerate();
            resets.all(|(position, latch)| latch.reset.value() != Some(!bit(*state, position)))
        };
        let initial = (0..1 << latches).filter(is_initial);
        initial.chain(good_steps).all(|state| !is_bad[state])
    }

    #[test]
    fn a_proof_of_safety_needs_no_time_for_its_certificate() {
        const MOST_LEAVES: usize = 14;
        let mut with_added_leaves = 0;
        for seed in 0..300 {
            let mut random = fastrand::Rng::with_seed(seed);
            let model = model_of(&Circuit::random(&mut random).to_aiger());
            let mut options = CheckOptions {
                engine: [Engine::Auto, Engine::Pdr][random.usize(..2)],
                jobs: 1,
                reduce: random.bool(),
                ..CheckOptions::default()
            };
            let report = model.check(&options).unwrap();
            options.timeout = Some(Duration::ZERO);
            for outcome in &report.outcomes {
                let is_safety = model.check_of(outcome.id).justice.is_none();
                let is_expressible = match &outcome.evidence {
                    Some(Evidence::Proof(proof, _)) => is_certifiable(proof),
                    _ => false,
                };
                if outcome.verdict != Verdict::Proved || !is_safety || !is_expressible {
                    continue;
                }
                let witness = certify(&model, outcome, &options, Instant::now())
                    .unwrap()
                    .unwrap();
                let subject = Subject::of_safety(&model, outcome).miter;
                assert!(
                    witness.aig.inputs().starts_with(subject.aig.inputs()),
                    "seed {seed}"
                );
                for (own, kept) in subject.aig.latches().iter().zip(witness.aig.latches()) {
                    assert_eq!(
                        (own.next, own.reset),
                        (kept.next, kept.reset),
                        "seed {seed}"
                    );
                }
                let leaves = witness.aig.leaves().count();
                if leaves <= MOST_LEAVES {
                    assert!(is_inductive(&witness), "seed {seed}");
                    with_added_leaves += usize::from(leaves > subject.aig.leaves().count());
                }
            }
        }
        assert!(with_added_leaves > 10, "{with_added_leaves}");
    }
}
