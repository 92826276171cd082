//! `serecheck export`.

use super::args::ExportArgs;
use super::console::Console;
use super::exit::Exit;
use super::files::Outputs;
use crate::export::{Exported, aiger, dot, verilog};
use crate::model::{Inputs, LoadOptions, Model, Purpose};
use crate::reader::View;
use crate::source::{Diagnostic, Error};
use crate::work::Meter;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Aiger(aiger::Format),
    Verilog,
    Dot,
}

fn format(args: &ExportArgs) -> Result<Format, Error> {
    let extension = args.output.extension().unwrap_or_default();
    let format = match &*extension.to_string_lossy().to_lowercase() {
        "aig" => Format::Aiger(aiger::Format::Binary),
        "aag" => Format::Aiger(aiger::Format::Ascii),
        "v" | "sv" => Format::Verilog,
        "dot" | "gv" => Format::Dot,
        _ => {
            let message = format!("the name {} says no format", args.output.display());
            let error = Diagnostic::new(message).help("end it in .aig, .aag, .v or .dot");
            return Err(Error::unlocated(error));
        }
    };
    if args.sections && !matches!(format, Format::Aiger(_)) {
        return Err(Error::new("`--sections` is for .aig and .aag files"));
    }
    Ok(format)
}

pub fn run(args: &ExportArgs, console: &mut Console) -> Result<Exit, Error> {
    let format = format(args)?;
    let listing = args.input.listing()?;
    let mut outputs = Outputs::new(listing.paths());
    outputs.claim(&args.output)?;
    let (purpose, view) = match format {
        Format::Verilog => (Purpose::MonitorsOnly, View::Monitors),
        Format::Aiger(_) | Format::Dot => (Purpose::Check, View::Whole),
    };
    let options = LoadOptions {
        view,
        ..args.input.usual_options(&listing)?
    };
    let model = Model::build(Inputs::read(&listing.files, &options)?, purpose)?;
    // Only now are the included files known, and those of `-y`.
    outputs.protect(model.sources.file_names());
    console.warn(&model.warnings);
    let mut ids = args.input.select(&model)?;
    console.warn(&model.keep_supported(&mut ids));
    let contents = match format {
        Format::Aiger(format) => {
            model.ensure_modelled(&ids)?;
            let reduce = (!args.no_reduce).then(Meter::unsupervised);
            let exported = if args.sections {
                Exported::sections(&model, &ids, reduce.as_ref())
            } else {
                Exported::plain(&model, &ids, reduce.as_ref())
            };
            aiger::write(&exported, format)
        }
        Format::Dot => dot::write(&model, &ids),
        Format::Verilog => {
            let (module, left_out) = verilog::write(&model, &ids)
                .map_err(|error| Error::located(&[error], &model.sources))?;
            for warning in left_out {
                console.warn(&[warning.into_warning("not-exported", &model.sources)]);
            }
            module
        }
    };
    outputs.write(&args.output, &contents)?;
    Ok(Exit::Passed)
}
