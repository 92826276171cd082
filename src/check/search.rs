//! Runs the engines on some checks, within limits, and lets through only what the evidence bears out.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use super::Observer;
use crate::aig::Size;
use crate::aig::sim::Recording;
use crate::engine::Method;
use crate::evidence::{Counterexample, ProofChecker, Rejection, Relevance, replay};
use crate::interrupt::Listener;
use crate::miter::{Check, Finding, Miter, Problem, Proof};
use crate::portfolio::{Plan, Portfolio, Referee};
use crate::source::Error;
use crate::work::{Meter, Stopped};

/// How often the limits are looked at.
const TICK: Duration = Duration::from_millis(20);

#[derive(Clone, Copy)]
pub struct Limits {
    pub deadline: Option<Instant>,
    pub max_memory: Option<usize>,
}

/// Why a run has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Finished,
    OutOfTime,
    OutOfMemory,
    Interrupted,
}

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

enum Event {
    Decided(Decision),
    /// With the goal whose evidence was rejected, if that was the fault.
    Fault(Option<usize>, String),
}

struct Judge {
    miter: Arc<Miter>,
    checks: Vec<Check>,
    problem: Arc<Problem>,
    proofs: ProofChecker,
    events: Sender<Event>,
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
        let evidence = match finding {
            Finding::Counterexample(trace) => {
                let trace =
                    self.problem
                        .origin
                        .lift(&trace, &self.problem.system.aig, &self.miter.aig);
                let (miter, check) = (&self.miter, &self.checks[goal]);
                let quietened = replay(miter, check, trace).map(|found| {
                    Relevance::of(
                        miter,
                        check,
                        &found,
                        &Recording::of(&miter.aig, &found.trace),
                    )
                    .quietened(miter, found.trace)
                });
                quietened
                    .and_then(|trace| replay(miter, check, trace))
                    .map(Evidence::Counterexample)
            }
            Finding::Proof(proof) => self
                .proofs
                .check(&self.problem.goals[goal], &proof, meter)
                .map(|()| Evidence::Proof(proof, self.problem.clone())),
        };
        log::debug!(
            "checking the evidence of {method} took {:.3} s",
            started.elapsed().as_secs_f64()
        );
        _ = self.events.send(match evidence {
            Ok(evidence) => Event::Decided(Decision {
                goal,
                method,
                evidence,
            }),
            Err(Rejection::Invalid(reason)) => Event::Fault(
                Some(goal),
                format!("the evidence of {method} does not check: {reason}"),
            ),
            Err(Rejection::Stopped) => return Err(Stopped),
        });
        Ok(())
    }

    fn crashed(&self, message: String) {
        _ = self
            .events
            .send(Event::Fault(None, format!("an engine crashed: {message}")));
    }
}

pub struct Search {
    problem: Arc<Problem>,
    portfolio: Portfolio,
    events: Receiver<Event>,
    limits: Limits,
    listener: Listener,
    open: Vec<usize>,
    ending: Ending,
    faults: Vec<String>,
    next_tick: Instant,
}

impl Search {
    pub fn start(
        miter: &Arc<Miter>,
        checks: Vec<Check>,
        plan: Plan,
        limits: Limits,
    ) -> Result<Search, Error> {
        let (listener, (sender, events)) = (Listener::new(), channel());
        let problem = Arc::new(Problem::new(miter, &checks));
        let open = (0..checks.len()).collect();
        let judge = Judge {
            miter: miter.clone(),
            checks,
            proofs: ProofChecker::new(problem.clone()),
            problem: problem.clone(),
            events: sender,
        };
        let portfolio = Portfolio::start(problem.clone(), plan, Arc::new(judge))
            .map_err(|error| Error::new(format!("cannot start a thread: {error}")))?;
        Ok(Search {
            problem,
            portfolio,
            events,
            limits,
            listener,
            open,
            ending: Ending::Finished,
            faults: vec![],
            next_tick: Instant::now() + TICK,
        })
    }

    /// Waits for the next decision. Gives `None` when there will be no more.
    pub fn next(&mut self, observer: &mut dyn Observer) -> Option<Decision> {
        while !self.open.is_empty() {
            if Instant::now() >= self.next_tick && self.ending == Ending::Finished {
                self.next_tick = Instant::now() + TICK;
                self.ending = self.exceeded(observer).unwrap_or(Ending::Finished);
                observer.progress(
                    self.open.len(),
                    self.open
                        .iter()
                        .map(|&goal| self.depth(goal))
                        .min()
                        .unwrap_or(0),
                );
            }
            // Past a limit, what has been decided already is still handed out.
            let is_over = self.ending != Ending::Finished;
            if is_over {
                self.portfolio.stop();
            }
            match self
                .events
                .recv_timeout(if is_over { Duration::ZERO } else { TICK })
            {
                Ok(Event::Decided(decision)) => {
                    self.open.retain(|&goal| goal != decision.goal);
                    return Some(decision);
                }
                Ok(Event::Fault(goal, fault)) => {
                    self.open
                        .retain(|&open| goal.is_some_and(|goal| open != goal));
                    self.faults.push(fault);
                }
                Err(RecvTimeoutError::Timeout) if !is_over => {}
                Err(_) => break,
            }
        }
        None
    }

    fn exceeded(&self, observer: &dyn Observer) -> Option<Ending> {
        let uses_more =
            |limit| memory_stats::memory_stats().is_some_and(|usage| usage.physical_mem > limit);
        if self.listener.is_interrupted() || observer.has_heard_enough() {
            Some(Ending::Interrupted)
        } else if self
            .limits
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
        {
            Some(Ending::OutOfTime)
        } else {
            self.limits
                .max_memory
                .is_some_and(uses_more)
                .then_some(Ending::OutOfMemory)
        }
    }

    pub fn depth(&self, goal: usize) -> usize {
        self.portfolio.depth(goal)
    }

    /// Before and after the reductions.
    pub fn sizes(&self) -> (Size, Size) {
        (
            self.problem.size_in(&self.problem.system),
            self.portfolio.size(),
        )
    }

    /// Stops the engines.
    pub fn finish(self) -> (Ending, Vec<String>) {
        (self.ending, self.faults)
    }
}
