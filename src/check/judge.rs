//! Stands between the engines and the user: a finding becomes a decision only if the evidence
//! bears it out.

use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::Instant;

use crate::aig::Trace;
use crate::aig::sim::Recording;
use crate::engine::Method;
use crate::evidence::{Counterexample, ProofChecker, Rejection, Relevance, replay};
use crate::miter::{Check, Finding, Miter, Problem, Proof};
use crate::portfolio::Referee;
use crate::work::{Meter, Stopped};

#[derive(Clone, Debug)]
pub enum Evidence {
    Counterexample(Counterexample),
    Proof(Proof, Arc<Problem>),
}

pub struct Decision {
    /// A position among the checks.
    pub goal: usize,
    pub method: Method,
    pub evidence: Evidence,
}

pub enum Ruling {
    Decided(Decision),
    /// The goal's evidence does not check. The engines have closed it, so it stays undecided.
    Rejected {
        goal: usize,
        fault: String,
    },
    Crashed {
        fault: String,
    },
}

/// It works on the thread of whoever has found something.
pub struct Judge {
    miter: Arc<Miter>,
    checks: Vec<Check>,
    problem: Arc<Problem>,
    proofs: ProofChecker,
    rulings: Sender<Ruling>,
}

impl Judge {
    /// `problem` must be that of these `checks`.
    pub fn new(
        miter: Arc<Miter>,
        checks: Vec<Check>,
        problem: Arc<Problem>,
        rulings: Sender<Ruling>,
    ) -> Judge {
        Judge {
            miter,
            checks,
            proofs: ProofChecker::new(problem.clone()),
            problem,
            rulings,
        }
    }

    fn check_trace(&self, goal: usize, trace: &Trace) -> Result<Evidence, Rejection> {
        let miter = &*self.miter;
        let check = &self.checks[goal];
        let Problem { system, origin, .. } = &*self.problem;
        let found = replay(miter, check, origin.lift(trace, &system.aig, &miter.aig))?;

        // The user sees the trace without its noise, so that is the one that must be replayed.
        let run = Recording::of(&miter.aig, &found.trace);
        let relevance = Relevance::of(miter, check, &found, &run);
        drop(run);
        let quiet = relevance.quietened(miter, found.trace);
        replay(miter, check, quiet).map(Evidence::Counterexample)
    }

    fn check_proof(&self, goal: usize, proof: Proof, meter: &Meter) -> Result<Evidence, Rejection> {
        self.proofs
            .check(&self.problem.goals[goal], &proof, meter)?;
        Ok(Evidence::Proof(proof, self.problem.clone()))
    }

    fn announce(&self, ruling: Ruling) {
        // Nobody listens once the search is over.
        _ = self.rulings.send(ruling);
    }
}

impl Referee for Judge {
    fn review(
        &self,
        goal: usize,
        method: Method,
        finding: Finding,
        meter: &Meter,
    ) -> Result<(), Stopped> {
        let started = Instant::now();
        let checked = match finding {
            Finding::Counterexample(trace) => self.check_trace(goal, &trace),
            Finding::Proof(proof) => self.check_proof(goal, proof, meter),
        };
        let seconds = started.elapsed().as_secs_f64();
        log::debug!("checking the evidence of {method} took {seconds:.3} s");

        let ruling = match checked {
            Ok(evidence) => Ruling::Decided(Decision {
                goal,
                method,
                evidence,
            }),
            Err(Rejection::Invalid(reason)) => {
                let fault = format!("the evidence of {method} does not check: {reason}");
                Ruling::Rejected { goal, fault }
            }
            Err(Rejection::Stopped) => return Err(Stopped),
        };
        self.announce(ruling);
        Ok(())
    }

    fn crashed(&self, message: String) {
        let fault = format!("an engine crashed: {message}");
        self.announce(Ruling::Crashed { fault });
    }
}
