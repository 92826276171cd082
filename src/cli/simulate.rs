//! `serecheck simulate`.

use std::path::Path;

use super::Exit;
use super::args::SimulateArgs;
use super::console::Console;
use super::files::{Outputs, read_text, read_witness};
use crate::check::Verdict;
use crate::export::witness::{self, Replayed};
use crate::lang::elaborate::Purpose;
use crate::model::{Model, PropertyId};
use crate::report::waveform::{Detail, Page, Waveform};
use crate::report::{Run, counted, json, terminal, vcd};
use crate::simulate::{Simulation, Stimulus, simulate, table};
use crate::source::Error;

const USUAL_CYCLES: usize = 20;
/// The terminal shows no more of a run than this, so that a long one takes constant memory.
const SHOWN_CYCLES: usize = 1000;

/// A design without properties can still be simulated and debugged.
pub fn select(model: &Model, patterns: &[String]) -> Result<Vec<PropertyId>, Error> {
    if patterns.is_empty() {
        Ok(model.ids().collect())
    } else {
        model.select(patterns)
    }
}

pub fn restore(model: &Model, patterns: &[String], path: &Path) -> Result<Replayed, Error> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    witness::restore(model, &model.select(patterns)?, &read_witness(path)?, &name)
        .map_err(Error::unlocated)
}

pub fn run(args: &SimulateArgs, console: &mut Console) -> Result<Exit, Error> {
    let mut outputs = Outputs::new(
        args.input
            .files
            .iter()
            .chain(&args.inputs)
            .chain(&args.replay),
    );
    args.vcd.iter().try_for_each(|path| outputs.claim(path))?;
    let (inputs, patterns) = (args.input.read()?, &args.input.properties);
    let replayed = args
        .replay
        .as_ref()
        .map(|path| {
            restore(
                &Model::build(inputs.clone(), Purpose::Check)?,
                patterns,
                path,
            )
        })
        .transpose()?;
    let model = &Model::build(inputs, Purpose::Simulate)?;
    let ids = select(model, patterns)?;

    let read_table = |path: &Path| {
        table::read(
            &path.display().to_string(),
            &read_text(path)?,
            &model.miter.aig,
            &model.signals,
        )
        .map_err(Error::unlocated)
    };
    let given = args.inputs.as_deref().map(read_table).transpose()?;
    let given = given.or_else(|| {
        replayed
            .as_ref()
            .map(|replayed| replayed.trace.clone().resized(&model.miter.aig))
    });
    let stimulus = match (given, args.cycles.map(usize::from)) {
        (None, cycles) => Stimulus::Random {
            seed: args.seed.unwrap_or(0),
            cycles: cycles.unwrap_or(USUAL_CYCLES),
        },
        (Some(trace), Some(cycles)) if cycles > trace.cycles() => {
            return Err(Error::new(format!(
                "`--cycles {cycles}` is more than the {} that are given",
                trace.cycles()
            )));
        }
        (Some(mut trace), cycles) => {
            trace.inputs.truncate(cycles.unwrap_or(usize::MAX));
            Stimulus::Given(trace)
        }
    };
    let page = console.page(args.input.detail());
    let shown = if args.no_waveform {
        0
    } else if args.json || page.detail == Detail::Everything {
        usize::MAX
    } else {
        SHOWN_CYCLES
    };
    let mut simulation = simulate(
        model,
        &ids,
        &stimulus,
        if args.vcd.is_some() {
            usize::MAX
        } else {
            shown
        },
    );

    let lasso = replayed
        .and_then(|replayed| Some((replayed.id, replayed.counterexample?)))
        .filter(|(_, found)| found.trace.cycles() == simulation.cycles);
    let loop_start = lasso.as_ref().and_then(|(_, found)| found.loop_start);
    for (id, verdict) in &mut simulation.verdicts {
        if loop_start.is_some() && lasso.as_ref().is_some_and(|(refuted, _)| refuted == id) {
            *verdict = Verdict::Failed {
                cycle: simulation.cycles - 1,
                loop_start,
            };
        }
    }
    let run = Run::new(model, &simulation.trace, loop_start);
    console.warn(&simulation.warnings);
    if args.json {
        console.print(&json::simulation(
            model,
            &simulation,
            (!args.no_waveform).then_some(&run),
        ));
    } else {
        console.print(&describe(
            &run,
            &simulation,
            &ids,
            shown.min(run.cycles()),
            page,
        ));
    }
    if let Some(path) = &args.vcd {
        outputs.write(
            path,
            &vcd::write(&run, &ids).map_err(|error| Error::new(error.to_string()))?,
        )?;
    }
    Ok(
        if simulation
            .verdicts
            .iter()
            .any(|(_, verdict)| matches!(verdict, Verdict::Failed { .. }))
        {
            Exit::Failed
        } else {
            Exit::Passed
        },
    )
}

fn describe(
    run: &Run,
    simulation: &Simulation,
    ids: &[PropertyId],
    shown: usize,
    page: Page,
) -> String {
    let model = run.model;
    let failures = simulation
        .verdicts
        .iter()
        .filter_map(|&(id, verdict)| match verdict {
            Verdict::Failed { cycle, loop_start } if cycle < run.cycles() => {
                Some((cycle, id, loop_start))
            }
            _ => None,
        });
    let first_failure = failures.min();
    let mut text = String::new();
    if shown > 0 && !model.signals.is_empty() {
        let mark = first_failure
            .filter(|(.., loop_start)| loop_start.is_none())
            .map(|(cycle, ..)| (cycle, "fails"));
        let mut waveform = Waveform::new(run, 0..shown, mark);
        waveform.add_signals(ids, None, page.detail);
        text = waveform.render(page) + "\n";
    }
    for &(id, verdict) in &simulation.verdicts {
        text +=
            &(terminal::verdict_line(&model.property(id).name, model.property(id).kind, verdict)
                + "\n");
        if let Some((cycle, _, loop_start)) = first_failure.filter(|&(_, first, _)| first == id) {
            let mut trace = simulation.trace.clone();
            trace.inputs.truncate(cycle + 1);
            text += &terminal::story(&Run::new(model, &trace, loop_start), id, page.width);
        }
    }
    let unseen = if shown > 0 && shown < simulation.cycles {
        format!("; the waveform shows the first {shown}")
    } else {
        String::new()
    };
    text + &format!(
        "simulated {}{unseen}\n",
        counted(simulation.cycles, "cycle", "cycles")
    )
}
