//! One run of the checker: the engines find, the evidence is checked, and only then is it a verdict.

mod certify;
pub mod cross_check;
mod dead_end;
mod judge;
mod search;
#[cfg(test)]
mod tests;
mod vacuity;

use std::time::{Duration, Instant};

pub use self::certify::certify;
use self::judge::{Decision, Evidence};
pub use self::search::Ending;
use self::search::{Limits, Search};
use crate::aig::Size;
use crate::engine::{Backend, Method};
use crate::evidence::Counterexample;
use crate::model::{Model, PropertyId};
use crate::portfolio::{Engine, Plan};
use crate::property::Kind;
use crate::source::{Error, Warning};
use crate::stack::on_large_stack;

/// How to check.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckOptions {
    /// Which engine to run.
    pub engine: Engine,
    /// Look at cycles 0 to `bound - 1` only.
    pub bound: Option<usize>,
    /// What is undecided after this long is [`Verdict::Bounded`].
    pub timeout: Option<Duration>,
    /// The threads that solve. With one, every run gives the same result.
    pub jobs: usize,
    /// Names or globs of the properties to check. None means all.
    pub properties: Vec<String>,
    pub(crate) reduce: bool,
    pub(crate) backend: Backend,
    /// In bytes.
    pub(crate) max_memory: Option<usize>,
}

impl Default for CheckOptions {
    fn default() -> Self {
        CheckOptions {
            engine: Engine::Auto,
            bound: None,
            timeout: Some(Duration::from_secs(60)),
            jobs: std::thread::available_parallelism().map_or(1, usize::from),
            properties: vec![],
            reduce: true,
            backend: Backend::default(),
            max_memory: None,
        }
    }
}

/// What is known of one property.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It holds on every run, for ever.
    Proved,
    /// There is a counterexample.
    Failed {
        /// The counterexample's last cycle.
        cycle: usize,
        /// The cycle that follows the last one again, if the run is endless.
        loop_start: Option<usize>,
    },
    /// A run matches the cover.
    Covered {
        /// The cycle in which the match ends.
        cycle: usize,
    },
    /// No run matches the cover.
    Unreachable,
    /// There is no proof, and no counterexample or match so far.
    Bounded {
        /// How many cycles, from cycle 0, hold none.
        cycles: usize,
    },
}

impl Verdict {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Verdict::Proved => "proved",
            Verdict::Failed { .. } => "failed",
            Verdict::Covered { .. } => "covered",
            Verdict::Unreachable => "unreachable",
            Verdict::Bounded { .. } => "bounded",
        }
    }

    pub(crate) fn of_run(kind: Kind, cycle: usize, loop_start: Option<usize>) -> Verdict {
        if kind == Kind::Cover {
            Verdict::Covered { cycle }
        } else {
            Verdict::Failed { cycle, loop_start }
        }
    }
}

/// How a verdict counts for the run as a whole, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Passed,
    Undecided,
    Failed,
}

/// The result for one property.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The property's name.
    pub name: String,
    /// What it asks for.
    pub kind: Kind,
    /// What is known.
    pub verdict: Verdict,
    pub(crate) id: PropertyId,
    pub(crate) method: Method,
    /// From the start of the run.
    pub(crate) elapsed: Duration,
    evidence: Option<Evidence>,
}

impl Outcome {
    pub(crate) fn counterexample(&self) -> Option<&Counterexample> {
        if let Some(Evidence::Counterexample(counterexample)) = &self.evidence {
            Some(counterexample)
        } else {
            None
        }
    }

    pub(crate) fn standing(&self, bound: Option<usize>) -> Standing {
        match self.verdict {
            Verdict::Proved | Verdict::Covered { .. } => Standing::Passed,
            Verdict::Failed { .. } | Verdict::Unreachable => Standing::Failed,
            Verdict::Bounded { cycles } if Some(cycles) == bound && self.kind != Kind::Cover => {
                Standing::Passed
            }
            Verdict::Bounded { .. } => Standing::Undecided,
        }
    }
}

/// The results of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// In the order of the source.
    pub outcomes: Vec<Outcome>,
    /// About the input, and about passes that mean less than they seem to.
    pub warnings: Vec<Warning>,
    /// Faults of serecheck's own, such as evidence that did not check. No verdict rests on one.
    pub faults: Vec<String>,
    pub(crate) before: Size,
    pub(crate) after: Size,
    pub(crate) ending: Ending,
}

/// Hears of a run while it goes on.
pub trait Observer {
    fn decided(&mut self, _outcome: &Outcome) {}

    /// `depth` is the least that the `open` properties have reached.
    fn progress(&mut self, _open: usize, _depth: usize) {}

    fn has_heard_enough(&self) -> bool {
        false
    }
}

impl Observer for () {}

impl CheckOptions {
    fn plan(&self) -> Plan {
        Plan {
            engine: self.engine,
            backend: self.backend,
            bound: self.bound,
            jobs: self.jobs.max(1),
            reduce: self.reduce,
            budget: None,
        }
    }

    fn limits(&self, started: Instant) -> Limits {
        Limits {
            deadline: self
                .timeout
                .and_then(|timeout| started.checked_add(timeout)),
            max_memory: self.max_memory,
        }
    }
}

impl Model {
    /// Proves or refutes the properties. Every counterexample has been replayed, and every proof re-checked.
    pub fn check(&self, options: &CheckOptions) -> Result<Report, Error> {
        let selected = self.select(&options.properties)?;
        on_large_stack(|| run(self, &selected, options, Instant::now(), &mut ()))?
    }
}

/// No property is proved before the unwinding assertions are, so those are always checked too.
pub fn run(
    model: &Model,
    selected: &[PropertyId],
    options: &CheckOptions,
    started: Instant,
    observer: &mut dyn Observer,
) -> Result<Report, Error> {
    let is_unwinding = |id: PropertyId| model.property(id).is_unwinding();
    let ids: Vec<PropertyId> = model
        .ids()
        .filter(|&id| is_unwinding(id) || selected.binary_search(&id).is_ok())
        .collect();
    let mut search = Search::start(
        &model.miter,
        model.checks_of(&ids),
        options.plan(),
        options.limits(started),
    )?;
    let outcome = |goal: usize, verdict, method, evidence| {
        let (id, property) = (ids[goal], model.property(ids[goal]));
        Outcome {
            name: property.name.clone(),
            kind: property.kind,
            verdict,
            id,
            method,
            elapsed: started.elapsed(),
            evidence,
        }
    };

    let mut outcomes: Vec<Option<Outcome>> = vec![None; ids.len()];
    let mut unproved_unwindings: Vec<usize> = (0..ids.len())
        .filter(|&goal| is_unwinding(ids[goal]))
        .collect();
    let mut held_back = vec![];
    while let Some(Decision {
        goal,
        method,
        evidence,
    }) = search.next(observer)
    {
        let kind = model.property(ids[goal]).kind;
        let mut ready = vec![];
        match &evidence {
            Evidence::Counterexample(run) => {
                ready.push((
                    goal,
                    outcome(
                        goal,
                        Verdict::of_run(kind, run.last_cycle(), run.loop_start),
                        method,
                        Some(evidence),
                    ),
                ));
            }
            Evidence::Proof(..) => {
                let verdict = if kind == Kind::Cover {
                    Verdict::Unreachable
                } else {
                    Verdict::Proved
                };
                held_back.push((goal, outcome(goal, verdict, method, Some(evidence))));
                unproved_unwindings.retain(|&unwinding| unwinding != goal);
                if unproved_unwindings.is_empty() {
                    ready.append(&mut held_back);
                }
            }
        }
        for (goal, outcome) in ready {
            observer.decided(outcomes[goal].insert(outcome));
        }
    }

    let trusted_depth = unproved_unwindings
        .iter()
        .map(|&goal| search.depth(goal))
        .min()
        .unwrap_or(usize::MAX);
    let default_method = options.engine.default_method();
    let outcomes = outcomes.into_iter().enumerate().map(|(goal, known)| {
        known.unwrap_or_else(|| {
            let own_depth = if held_back.iter().any(|&(held, _)| held == goal) {
                usize::MAX
            } else {
                search.depth(goal)
            };
            let bounded = outcome(
                goal,
                Verdict::Bounded {
                    cycles: own_depth.min(trusted_depth),
                },
                default_method,
                None,
            );
            observer.decided(&bounded);
            bounded
        })
    });
    let outcomes: Vec<Outcome> = outcomes.collect();
    let (before, after) = search.sizes();
    let (ending, mut faults) = search.finish();
    let mut warnings = model.warnings.clone();
    if ending == Ending::Finished {
        warnings.extend(vacuity::find(
            model,
            &outcomes,
            options,
            options.limits(started),
            &mut faults,
        )?);
    }
    Ok(Report {
        outcomes,
        warnings,
        faults,
        before,
        after,
        ending,
    })
}
