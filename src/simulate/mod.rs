//! Runs a model on given or random inputs, and notes what each property does.
//!
//! The model must be built for [`Purpose::Simulate`](crate::lang::elaborate::Purpose), so that its monitors
//! see every failure without the help of free inputs.

mod steering;
pub mod table;

use self::steering::Steering;
use crate::aig::sim::{Simulator, broadcast};
use crate::aig::{Lit, System, Trace};
use crate::check::Verdict;
use crate::model::{Model, PropertyId};
use crate::source::{Diagnostic, Warning};

/// After a dead end, a random run starts again and looks this many cycles ahead.
const LOOKAHEADS: [usize; 4] = [0, 1, 4, 16];

pub enum Stimulus {
    Random { seed: u64, cycles: usize },
    Given(Trace),
}

pub struct Simulation {
    /// The cycles that were run. The run ends before a cycle that breaks an assumption.
    pub cycles: usize,
    pub verdicts: Vec<(PropertyId, Verdict)>,
    /// Its first cycles.
    pub trace: Trace,
    pub warnings: Vec<Warning>,
}

/// A run of the properties' cone.
struct Progress {
    cycles: usize,
    /// The first cycle in which each output rose.
    rises: Vec<Option<usize>>,
    trace: Trace,
    /// The assumptions that the next cycle breaks.
    broken: Vec<usize>,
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
    let (system, origin) = System::cone_of(aig, &model.miter.constraints, &outputs);
    let (progress, trace) = match stimulus {
        Stimulus::Given(trace) => {
            let progress = follow(&system, &origin.project(trace, &system.aig, aig));
            let trace = Trace {
                initial: trace.initial.clone(),
                inputs: trace.inputs[..recorded.min(progress.cycles)].to_vec(),
            };
            (progress, trace)
        }
        &Stimulus::Random { seed, cycles } => {
            let mut progress = wander(&system, seed, cycles, recorded, LOOKAHEADS[0]);
            for lookahead in LOOKAHEADS.into_iter().skip(1) {
                if progress.cycles < cycles {
                    let retried = wander(&system, seed, cycles, recorded, lookahead);
                    progress = std::cmp::max_by_key(retried, progress, |progress| progress.cycles);
                }
            }
            // What lies outside the cone is free to be random too.
            let mut trace = Trace::random(
                aig,
                progress.trace.cycles(),
                &mut fastrand::Rng::with_seed(!seed),
            );
            origin.overlay(&progress.trace, &system.aig, aig, &mut trace);
            (progress, trace)
        }
    };
    let verdicts = ids.iter().zip(&progress.rises).map(|(&id, rise)| {
        (
            id,
            rise.map_or(
                Verdict::Bounded {
                    cycles: progress.cycles,
                },
                |cycle| Verdict::of_run(model.property(id).kind, cycle, None),
            ),
        )
    });
    let mut warnings = model.warnings.clone();
    if let Some(&first) = progress.broken.first() {
        let names: Vec<String> = progress
            .broken
            .iter()
            .map(|&position| format!("`{}`", model.assumptions[position].name))
            .collect();
        let mut warning = Diagnostic::new(format!(
            "the run ends here, because cycle {} would break {}",
            progress.cycles,
            names.join(" and ")
        ));
        warning.span = model.assumptions[first].span;
        warnings.push(warning.into_warning("assumption-broken", &model.sources));
    }
    Simulation {
        cycles: progress.cycles,
        verdicts: verdicts.collect(),
        trace,
        warnings,
    }
}

impl Progress {
    fn new(system: &System) -> Progress {
        Progress {
            cycles: 0,
            rises: vec![None; system.outputs.len()],
            trace: Trace::zeros(&system.aig, 0),
            broken: vec![],
        }
    }

    /// Takes the simulator's `lane` as the next cycle, unless it breaks an assumption.
    fn accept(&mut self, system: &System, simulator: &mut Simulator, lane: u32, recorded: usize) {
        let holds = |lit: Lit| simulator.lanes(lit) >> lane & 1 == 1;
        self.broken.extend(
            (0..system.constraints.len()).filter(|&position| !holds(system.constraints[position])),
        );
        if !self.broken.is_empty() {
            return;
        }
        for (rise, _) in self
            .rises
            .iter_mut()
            .zip(&system.outputs)
            .filter(|&(_, &output)| holds(output))
        {
            rise.get_or_insert(self.cycles);
        }
        if self.cycles == 0 {
            self.trace.initial = system
                .aig
                .latches()
                .iter()
                .map(|latch| holds(latch.var.lit()))
                .collect();
        }
        if self.cycles < recorded {
            self.trace.inputs.push(
                system
                    .aig
                    .inputs()
                    .iter()
                    .map(|input| holds(input.lit()))
                    .collect(),
            );
        }
        simulator.advance_lane(lane);
        self.cycles += 1;
    }
}

fn follow(system: &System, trace: &Trace) -> Progress {
    let (mut simulator, mut progress) = (Simulator::new(&system.aig), Progress::new(system));
    simulator.reset(|position| broadcast(trace.initial[position]));
    while let Some(row) = trace
        .inputs
        .get(progress.cycles)
        .filter(|_| progress.broken.is_empty())
    {
        simulator.evaluate(|position| broadcast(row[position]));
        progress.accept(system, &mut simulator, 0, 0);
    }
    progress
}

/// Tries 64 random inputs in each cycle, and asks a solver only if none keeps the assumptions.
fn wander(
    system: &System,
    seed: u64,
    cycles: usize,
    recorded: usize,
    lookahead: usize,
) -> Progress {
    let mut random = fastrand::Rng::with_seed(seed);
    let (mut simulator, mut progress) = (Simulator::new(&system.aig), Progress::new(system));
    let mut steering = None;
    simulator.reset(|_| random.u64(..));
    while progress.cycles < cycles && progress.broken.is_empty() {
        simulator.evaluate(|_| random.u64(..));
        let mut allowed = simulator.all(&system.constraints);
        if allowed == 0 || lookahead > 0 {
            let steering = steering.get_or_insert_with(|| Steering::new(system, lookahead));
            steering.steer(
                &mut simulator,
                allowed.trailing_zeros() % 64,
                progress.cycles,
                &mut random,
            );
            allowed = simulator.all(&system.constraints);
        }
        progress.accept(
            system,
            &mut simulator,
            allowed.trailing_zeros() % 64,
            recorded,
        );
    }
    progress
}
