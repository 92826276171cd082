//! `serecheck simulate`.

use std::path::Path;

use super::args::SimulateArgs;
use super::console::Console;
use super::exit::Exit;
use super::files::{Outputs, text_of};
use super::{recorded, replay};
use crate::aig::Trace;
use crate::check::Verdict;
use crate::export::witness::Replayed;
use crate::model::Purpose;
use crate::model::{Model, PropertyId};
use crate::property::Kind;
use crate::report::waveform::{Detail, Page, Waveform};
use crate::report::{Run, counted, json, terminal, vcd};
use crate::simulate::recorded::is_vcd;
use crate::simulate::{Simulation, Stimulus, simulate, table};
use crate::source::{Diagnostic, Error, ErrorKind, Stream, Warning};

const USUAL_CYCLES: usize = 20;
/// The terminal shows no more of a run than this, so that a long one takes constant memory.
const SHOWN_CYCLES: usize = 1000;

pub fn run(args: &SimulateArgs, console: &mut Console) -> Result<Exit, Error> {
    let stimulus_files = args.inputs.iter().chain(&args.replay);
    let listing = args.input.listing()?;
    let mut table = None;
    if let Some(path) = &args.inputs {
        let stream = Stream::open(path).map_err(Error::unlocated)?;
        if is_vcd(stream.start()) || has_name_of_vcd(path) {
            return recorded::run(args, &listing, (path, stream.into_reader()), console);
        }
        table = Some((path, stream));
    }
    if args.scope.is_some() || args.edge.is_some() {
        let message = "`--scope` and `--edge` need a VCD after `--inputs`";
        return Err(Error::new(message));
    }
    let mut outputs = Outputs::new(listing.paths().chain(stimulus_files));
    if let Some(path) = &args.vcd {
        outputs.claim(path)?;
    }
    let (inputs, replayed, mut warnings) = match &args.replay {
        Some(path) => {
            let options = args.input.usual_options(&listing)?;
            let replay = replay::read(&listing.files, &options, &args.input.properties, path)?;
            (
                replay.inputs,
                Some((replay.run, replay.model)),
                replay.warnings,
            )
        }
        None => (args.input.read(&listing)?, None, vec![]),
    };
    let exact = Model::build(inputs, Purpose::Simulate);
    let (model, ids) = match (&exact, &replayed) {
        // A witness brings the choices that the monitor of `check` needs.
        (Err(error), Some((replayed, checked))) if error.kind() == ErrorKind::Limit => {
            warnings.push(only_one_attempt(checked, replayed.id));
            (checked, vec![replayed.id])
        }
        (Err(error), _) => return Err(error.clone()),
        (Ok(model), _) => (model, args.input.select_for_a_run(model)?),
    };
    let given = match (table, &replayed) {
        (Some((path, stream)), _) => Some(read_table(model, path, stream, &mut warnings)?),
        // A witness has values for the monitors of `check`, which differ from those that simulate.
        (None, Some((replayed, checked))) => Some(
            replayed
                .trace
                .clone()
                .carried(&checked.miter.aig, &model.miter.aig),
        ),
        (None, None) => None,
    };

    let shown = shown_cycles(args);
    let recorded = if args.vcd.is_some() {
        usize::MAX
    } else {
        shown
    };
    let mut simulation = simulate(model, &ids, &stimulus(args, given)?, recorded);
    simulation.warnings.extend(warnings);
    let loop_start = replayed
        .as_ref()
        .and_then(|(replayed, _)| close_loop(model, &mut simulation, replayed));

    let run = Run::new(model, &simulation.trace, loop_start);
    console.warn(&simulation.warnings);
    if args.json {
        let waveform = (!args.no_waveform).then_some(&run);
        console.print(&json::simulation(model, &simulation, waveform));
    } else {
        let page = console.page(args.input.detail());
        console.print(&describe(
            &run,
            &simulation,
            &ids,
            shown.min(run.cycles()),
            page,
        ));
    }
    if let Some(path) = &args.vcd {
        let dump = vcd::write(&run, &ids).map_err(|error| Error::new(error.to_string()))?;
        outputs.write(path, &dump)?;
    }
    if failures(&simulation).next().is_some() {
        return Ok(Exit::Failed);
    }
    let mut verdicts = simulation.verdicts.iter();
    let has_skipped = verdicts.any(|&(_, verdict)| verdict == Verdict::Unsupported);
    if has_skipped || model.skipped_assumptions().next().is_some() {
        return Ok(Exit::Undecided);
    }
    Ok(Exit::Passed)
}

fn only_one_attempt(model: &Model, id: PropertyId) -> Warning {
    let message = format!(
        "following every attempt is past a limit, so only the witness's attempt of `{}` is followed",
        model.property(id).name
    );
    Diagnostic::new(message).into_warning("not-followed", &model.sources)
}

fn has_name_of_vcd(path: &Path) -> bool {
    let name = path.to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").ends_with(".vcd")
}

fn read_table(
    model: &Model,
    path: &Path,
    stream: Stream,
    warnings: &mut Vec<Warning>,
) -> Result<Trace, Error> {
    let name = path.display().to_string();
    let text = text_of(path, stream)?;
    let table = table::read(&name, &text, model).map_err(Error::unlocated)?;
    for remarks in table.remarks {
        warnings.push(remarks.into_warning("ignored-column", &model.sources));
    }
    Ok(table.trace)
}

fn stimulus(args: &SimulateArgs, given: Option<Trace>) -> Result<Stimulus, Error> {
    let wanted = args.cycles.map(usize::from);
    let Some(mut trace) = given else {
        return Ok(Stimulus::Random {
            seed: args.seed.unwrap_or(0),
            cycles: wanted.unwrap_or(USUAL_CYCLES),
        });
    };
    if let Some(wanted) = wanted {
        let given = trace.cycles();
        if wanted > given {
            return Err(Error::new(format!(
                "`--cycles {wanted}` is more than the {given} that are given"
            )));
        }
        trace.inputs.truncate(wanted);
    }
    Ok(Stimulus::Given(trace))
}

fn shown_cycles(args: &SimulateArgs) -> usize {
    if args.no_waveform {
        0
    } else if args.json || args.input.detail() == Detail::Everything {
        usize::MAX
    } else {
        SHOWN_CYCLES
    }
}

/// No simulation sees a run wait for ever. If all of an endless counterexample was run, this enters
/// its verdict, and gives the start of its loop.
fn close_loop(model: &Model, simulation: &mut Simulation, replayed: &Replayed) -> Option<usize> {
    let found = replayed.counterexample.as_ref()?;
    let loop_start = found.loop_start?;
    if found.trace.cycles() != simulation.cycles {
        return None;
    }
    for (id, verdict) in &mut simulation.verdicts {
        if *id == replayed.id {
            *verdict = Verdict::of_run(
                model.property(*id).kind,
                found.last_cycle(),
                Some(loop_start),
            );
        }
    }
    if model.property(replayed.id).kind == Kind::Cover {
        simulation.endless_match = Some((replayed.id, loop_start));
    }
    Some(loop_start)
}

/// The earliest is the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Failure {
    cycle: usize,
    id: PropertyId,
    loop_start: Option<usize>,
}

fn failures(simulation: &Simulation) -> impl Iterator<Item = Failure> {
    simulation
        .verdicts
        .iter()
        .filter_map(|&(id, verdict)| match verdict {
            Verdict::Failed { cycle, loop_start } => Some(Failure {
                cycle,
                id,
                loop_start,
            }),
            _ => None,
        })
}

/// The waveform of `shown` cycles, the verdicts, and the story of the first failure.
fn describe(
    run: &Run,
    simulation: &Simulation,
    ids: &[PropertyId],
    shown: usize,
    page: Page,
) -> String {
    let model = run.model;
    let first_failure = failures(simulation)
        .min()
        .filter(|failure| failure.cycle < run.cycles());
    let mut text = terminal::timing(model, page.width);
    if shown > 0 && !model.signals.is_empty() {
        let finite = first_failure.filter(|failure| failure.loop_start.is_none());
        let mut waveform = Waveform::new(
            run,
            0..shown,
            finite.map(|failure| (failure.cycle, "fails")),
        );
        waveform.add_signals(ids, None, page.detail);
        text += &(waveform.render(page) + "\n");
    }
    for &(id, verdict) in &simulation.verdicts {
        let property = model.property(id);
        text += &terminal::line_with_loop(
            &property.name,
            property.kind,
            verdict,
            simulation.loop_of_match(id),
        );
        text += &terminal::place(model, id);
        text += "\n";
        text += &terminal::excuse(model, id, page.width);
        if let Some(failure) = first_failure
            && failure.id == id
        {
            let mut trace = simulation.trace.clone();
            trace.inputs.truncate(failure.cycle + 1);
            text += &terminal::story(&Run::new(model, &trace, failure.loop_start), id, page.width);
        }
    }
    text += &format!(
        "simulated {}",
        counted(simulation.cycles, "cycle", "cycles")
    );
    if shown > 0 && shown < simulation.cycles {
        text += &format!("; the waveform shows the first {shown}");
    }
    text + "\n"
}
