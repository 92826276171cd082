//! Runs a model on given or random inputs, and notes what each property does.
//!
//! The model must be built for simulation, so that its monitors see every failure without the help
//! of free inputs.

mod progress;
pub mod recorded;
mod steering;
pub mod table;

use self::progress::{Progress, follow, wander};
use crate::aig::{Lit, System, Trace};
use crate::check::Verdict;
use crate::model::{Model, PropertyId};
use crate::source::{Diagnostic, Warning};

pub enum Stimulus {
    Random { seed: u64, cycles: usize },
    Given(Trace),
}

pub struct Simulation {
    /// The cycles that were run. The run ends before a cycle that breaks an assumption.
    pub cycles: usize,
    pub verdicts: Vec<(PropertyId, Verdict)>,
    /// The cover that only the loop of a replayed witness matches, and where that starts.
    pub endless_match: Option<(PropertyId, usize)>,
    /// Its first cycles.
    pub trace: Trace,
    pub warnings: Vec<Warning>,
}

impl Simulation {
    pub fn loop_of_match(&self, id: PropertyId) -> Option<usize> {
        let (cover, start) = self.endless_match?;
        (cover == id).then_some(start)
    }
}

/// Keeps the inputs of the first `recorded` cycles, and needs no memory for the others.
pub fn simulate(
    model: &Model,
    ids: &[PropertyId],
    stimulus: &Stimulus,
    recorded: usize,
) -> Simulation {
    let aig = &model.miter.aig;
    let outputs: Vec<Lit> = ids.iter().map(|&id| model.check_of(id).bad).collect();
    let (cone, origin) = System::cone_of(aig, &model.miter.constraints, &outputs);
    let (progress, trace) = match stimulus {
        Stimulus::Given(given) => {
            let progress = follow(&cone, &origin.project(given, &cone.aig, aig));
            let trace = Trace {
                initial: given.initial.clone(),
                inputs: given.inputs[..recorded.min(progress.cycles)].to_vec(),
            };
            (progress, trace)
        }
        &Stimulus::Random { seed, cycles } => {
            let progress = wander(&cone, seed, cycles, recorded);
            // What lies outside the cone is free to be random too.
            let mut random = fastrand::Rng::with_seed(!seed);
            let mut trace = Trace::random(aig, progress.trace.cycles(), &mut random);
            origin.overlay(&progress.trace, &cone.aig, aig, &mut trace);
            (progress, trace)
        }
    };
    let cycles = progress.cycles;
    let verdicts = ids
        .iter()
        .zip(&progress.rises)
        .map(|(&id, &rise)| match rise {
            Some(cycle) => (id, Verdict::of_run(model.property(id).kind, cycle, None)),
            None if model.property(id).unsupported.is_some() => (id, Verdict::Unsupported),
            None => (id, Verdict::Bounded { cycles }),
        });
    let mut warnings = model.warnings.clone();
    warnings.extend(early_end(model, &progress));
    Simulation {
        cycles,
        verdicts: verdicts.collect(),
        endless_match: None,
        trace,
        warnings,
    }
}

fn early_end(model: &Model, progress: &Progress) -> Option<Warning> {
    if progress.broken.is_empty() {
        return None;
    }
    let cycle = format!("cycle {}", progress.cycles);
    let warning = broken_assumptions(model, &progress.broken, &cycle);
    Some(warning.into_warning("assumption-broken", &model.sources))
}

/// `broken` are the positions of at least one assumption.
fn broken_assumptions(model: &Model, broken: &[usize], cycle: &str) -> Diagnostic {
    let name = |&position: &usize| format!("`{}`", model.assumptions[position].name);
    let names: Vec<String> = broken.iter().map(name).collect();
    let mut warning = Diagnostic::new(format!(
        "the run ends here, because {cycle} would break {}",
        names.join(" and ")
    ));
    warning.span = model.assumptions[broken[0]].span;
    warning
}
