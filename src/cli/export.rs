//! `serecheck export`.

use super::Exit;
use super::args::ExportArgs;
use super::console::Console;
use super::files::Outputs;
use crate::export::{Exported, aiger, dot, verilog};
use crate::lang::elaborate::Purpose;
use crate::model::Model;
use crate::source::{Diagnostic, Error};
use crate::work::Meter;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Aiger(aiger::Format),
    Verilog,
    Dot,
}

fn format(args: &ExportArgs) -> Result<Format, Error> {
    let format = match &*args
        .output
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
    {
        "aig" => Format::Aiger(aiger::Format::Binary),
        "aag" => Format::Aiger(aiger::Format::Ascii),
        "v" | "sv" => Format::Verilog,
        "dot" | "gv" => Format::Dot,
        _ => {
            let error =
                Diagnostic::new(format!("the name {} says no format", args.output.display()));
            return Err(Error::unlocated(
                error.help("end it in .aig, .aag, .v or .dot"),
            ));
        }
    };
    if args.sections && !matches!(format, Format::Aiger(_)) {
        return Err(Error::new("`--sections` is for .aig and .aag files"));
    }
    Ok(format)
}

pub fn run(args: &ExportArgs, console: &mut Console) -> Result<Exit, Error> {
    let (format, mut outputs) = (format(args)?, Outputs::new(&args.input.files));
    outputs.claim(&args.output)?;
    let model = Model::build(
        args.input.read()?,
        if format == Format::Verilog {
            Purpose::MonitorsOnly
        } else {
            Purpose::Check
        },
    )?;
    console.warn(&model.warnings);
    let ids = model.select(&args.input.properties)?;
    let contents = match format {
        Format::Aiger(format) => {
            let export = if args.sections {
                Exported::sections
            } else {
                Exported::plain
            };
            aiger::write(
                &export(
                    &model,
                    &ids,
                    (!args.no_reduce).then(Meter::unsupervised).as_ref(),
                ),
                format,
            )
        }
        Format::Dot => dot::write(&model, &ids),
        Format::Verilog => {
            let (module, left_out) = verilog::write(&model, &ids).map_err(Error::unlocated)?;
            console.warn(
                &left_out
                    .into_iter()
                    .map(|warning| warning.into_warning("not-exported", &model.sources))
                    .collect::<Vec<_>>(),
            );
            module
        }
    };
    outputs.write(&args.output, &contents)?;
    Ok(Exit::Passed)
}
