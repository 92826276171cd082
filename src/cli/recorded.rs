//! `serecheck simulate --inputs run.vcd`.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;
use std::time::Instant;

use super::args::SimulateArgs;
use super::console::Console;
use super::exit::Exit;
use super::file_list::Listing;
use crate::check::Verdict;
use crate::model::{Inputs, LoadOptions, Model, Purpose};
use crate::property::Kind;
use crate::reader::View;
use crate::report::recorded::{self, Scene, Waveforms};
use crate::report::{counted, json, terminal};
use crate::simulate::recorded::{Choices, Playback};
use crate::source::{Diagnostic, Error};

/// The progress is shown once in so many.
const CYCLES_PER_GLANCE: usize = 1 << 14;

pub fn run(
    args: &SimulateArgs,
    listing: &Listing,
    (path, stream): (&Path, Box<dyn Read>),
    console: &mut Console,
) -> Result<Exit, Error> {
    let model = &read_model(args, listing)?;
    let ids = args.input.select_any(model)?;
    let located = |error: Diagnostic| Error::located(&[error], &model.sources);
    let choices = Choices {
        file: match path.to_str() {
            Some("-") => "<stdin>".to_owned(),
            _ => path.display().to_string(),
        },
        scope: args.scope.as_deref(),
        edge: args.edge.as_deref(),
        cycles: args.cycles.map(usize::from),
    };
    console.warn(&model.warnings);
    let mut playback = Playback::start(model, &ids, stream, &choices).map_err(located)?;

    let page = console.page(args.input.detail());
    let waveforms = match args.no_waveform {
        true => Waveforms::Hidden,
        false => Waveforms::Shown,
    };
    if !args.json {
        console.print(&terminal::timing(model, page.width));
    }
    let started = Instant::now();
    let mut entries = BTreeMap::new();
    let mut open = ids;
    let mut exit = Exit::Passed;
    while let Some(mut findings) = playback.advance().filter(|_| !console.is_closed()) {
        findings.sort_by_key(|finding| finding.cycle);
        for finding in findings {
            let scene = Scene::new(model, playback.excerpt(finding.cycle + 1));
            if args.json {
                entries.insert(finding.id, scene.entry(&finding, waveforms));
            } else {
                console.print(&scene.text(&finding, page, waveforms));
            }
            open.retain(|&id| id != finding.id);
            if model.property(finding.id).kind != Kind::Cover {
                exit = Exit::Failed;
            }
        }
        if playback.cycles.is_multiple_of(CYCLES_PER_GLANCE) {
            let cycles = playback.cycles;
            console.progress(started.elapsed(), || counted(cycles, "cycle", "cycles"));
        }
    }
    let warnings = playback.warnings();
    console.warn(&warnings);
    ensure_complete(&playback, &choices).map_err(located)?;

    let verdict = |id| match model.property(id).unsupported {
        Some(_) => Verdict::Unsupported,
        None => Verdict::Bounded {
            cycles: playback.cycles,
        },
    };
    let has_skipped = open.iter().any(|&id| verdict(id) == Verdict::Unsupported);
    if exit == Exit::Passed && (has_skipped || model.skipped_assumptions().next().is_some()) {
        exit = Exit::Undecided;
    }
    if args.json {
        entries.extend(
            open.iter()
                .map(|&id| (id, json::entry(model, id, verdict(id)))),
        );
        let entries = entries.into_values().collect();
        let warnings = [&model.warnings[..], &warnings].concat();
        let document = recorded::document(model, &playback, entries, &warnings, waveforms);
        console.print(&document);
    } else {
        let lines = open.iter().map(|&id| {
            recorded::line(model, id, verdict(id), "") + &terminal::excuse(model, id, page.width)
        });
        console.print(&(lines.collect::<String>() + &recorded::summary(&playback)));
    }
    Ok(exit)
}

fn read_model(args: &SimulateArgs, listing: &Listing) -> Result<Model, Error> {
    let options = LoadOptions {
        view: View::Recorded,
        ..args.input.usual_options(listing)?
    };
    let needless = [
        ("--vcd", args.vcd.is_some()),
        ("--clock", !options.verilog.clock_periods.is_empty()),
    ];
    if let Some((option, _)) = needless.into_iter().find(|&(_, is_given)| is_given) {
        return Err(Error::new(format!(
            "`{option}` does not go with a recording, which has its waveforms and clocks"
        )));
    }
    let inputs = Inputs::read(&listing.files, &options)?;
    let mut model = Model::build(inputs, Purpose::Recording)?;
    model.forget_asked_freedom();
    Ok(model)
}

/// No property may pass on less than was meant.
fn ensure_complete(playback: &Playback, choices: &Choices) -> Result<(), Diagnostic> {
    let Playback { cycles, pace, .. } = playback;
    match (&playback.error, choices.cycles) {
        (Some(error), _) => Err(error.clone()),
        _ if playback.has_broken_assumption => Ok(()),
        _ if *cycles == 0 => Err(Diagnostic::new(format!(
            "{} has no cycle, where there is one for {pace}",
            choices.file
        ))),
        (None, Some(wanted)) if wanted > *cycles => Err(Diagnostic::new(format!(
            "`--cycles {wanted}` is more than the {cycles} that are given"
        ))),
        _ => Ok(()),
    }
}
