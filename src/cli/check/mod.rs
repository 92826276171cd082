//! `serecheck check`: reads, searches, writes the files that were asked for, and reports.

mod conclusion;
mod evidence;
mod junit_file;
mod printer;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::Instant;

use self::conclusion::Conclusion;
use self::evidence::EvidenceFiles;
use self::junit_file::JunitFile;
use self::printer::Printer;
use super::args::CheckArgs;
use super::console::Console;
use super::exit::{Exit, OWN_FAULT};
use super::file_list::Listing;
use super::files::Outputs;
use super::values::Shard;
use crate::check::{self, cross_check};
use crate::model::{Inputs, Model, PropertyId, Purpose};
use crate::report::{json, printable, terminal};
use crate::source::{Diagnostic, Error, Sources};
use crate::watchdog::{self, Ending, Limits};

pub fn run(args: &CheckArgs, console: &mut Console, started: Instant) -> Result<Exit, Error> {
    let listing = args.input.listing();
    let listed = listing.iter().flat_map(Listing::paths);
    let mut outputs = Outputs::new(args.input.files.paths().chain(listed));
    let junit = JunitFile::claim(args, &mut outputs)?;
    let check = || check(args, listing?, console, started, outputs, &junit);
    // However the run ends, an earlier run's green file must not be left to speak for it.
    match catch_unwind(AssertUnwindSafe(check)) {
        Ok(result) => result.inspect_err(|error| junit.write_refusal(error)),
        Err(panic) => {
            _ = junit.write_error("fault", OWN_FAULT);
            resume_unwind(panic)
        }
    }
}

fn check(
    args: &CheckArgs,
    listing: Listing,
    console: &mut Console,
    started: Instant,
    outputs: Outputs,
    junit: &JunitFile,
) -> Result<Exit, Error> {
    let options = args.options();
    let limits = options.limits(started);
    let mut abc = None;
    if args.cross_check {
        abc = Some(cross_check::find_abc(args.abc.as_deref()).map_err(Error::unlocated)?);
    }
    let model: &Model = match read(args, listing, limits)? {
        // Freeing a large model piece by piece would take a good part of a second.
        Ok(model) => Box::leak(Box::new(model)),
        Err(ending) => return report_unread(args, console, junit, ending),
    };
    console.warn(&model.warnings);
    let chosen = args.input.select(model)?;
    let selected = args.shard.unwrap_or(Shard::WHOLE).of(&chosen);
    if args.list {
        console.print(&list(args, model, &selected));
        return Ok(Exit::Passed);
    }
    model.ensure_modelled(&selected)?;
    let evidence = EvidenceFiles::claim(args, outputs, &chosen)?;

    let page = (!args.json).then(|| console.page(args.input.detail()));
    if let Some(page) = page {
        console.print(&terminal::timing(model, page.width));
    }
    let mut printer = Printer::new(console, model, started, page, selected.len());
    let mut report = check::run(model, &selected, &options, started, &mut printer)?;

    let errors = evidence.write(model, &mut report, &options, started);
    let mut conclusion = Conclusion::new(args, model, report, errors);
    if let Some(abc) = &abc {
        conclusion.cross_check(abc, limits);
    }
    if let Err(error) = junit.write(|| conclusion.junit_cases()) {
        conclusion.errors.push(error);
    }
    conclusion.print(console);
    Ok(conclusion.exit())
}

fn read(
    args: &CheckArgs,
    listing: Listing,
    limits: Limits,
) -> Result<Result<Model, Ending>, Error> {
    let options = args.input.options(&listing, limits.deadline)?;
    watchdog::within(limits, move || {
        Model::build(Inputs::read(&listing.files, &options)?, Purpose::Check)
    })
}

/// A limit was reached before the properties were known, so all of them are undecided.
fn report_unread(
    args: &CheckArgs,
    console: &mut Console,
    junit: &JunitFile,
    ending: Ending,
) -> Result<Exit, Error> {
    let reason = terminal::cut_short(ending).unwrap_or_default();
    let message = format!("nothing was checked: while the design was read, {reason}");
    let warning = Diagnostic::new(&message).into_warning("unread", &Sources::default());
    console.warn(std::slice::from_ref(&warning));
    if args.json {
        console.print(&json::unread(warning));
    }
    junit.write_error("unread", &message)?;
    Ok(Exit::Undecided)
}

fn list(args: &CheckArgs, model: &Model, ids: &[PropertyId]) -> String {
    if args.json {
        return json::list(model, ids);
    }
    let names = ids.iter().map(|&id| &model.property(id).name);
    names.map(|name| printable(name) + "\n").collect()
}
