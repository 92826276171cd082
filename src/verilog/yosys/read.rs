//! Has Yosys make a netlist of the mended design, and translates that.

use serde_json::Value;

use super::mend::{Mended, mend};
use super::netlist::json::top_module;
use super::netlist::{self, Declarations};
use super::program::{Output, Workplace, Yosys, cannot_prepare};
use super::refusal::misread;
use super::remarks::{FILE, Remarks};
use super::{check_names, first_edition};
use crate::reader::{Foreign, Frontend, InputFile, Request};
use crate::source::{Diagnostic, ErrorKind, Fallible, Sources, read_bytes};
use crate::verilog::syntax;

/// The first version that is known to write to an `inout` argument.
const COPIES_INOUT_BACK: [u32; 2] = [0, 69];

/// For all cells but those that we build ourselves.
const TO_GATES: &str = "techmap t:$shiftx t:$div t:$mod t:$*ff t:$dffsr t:$*latch* %% %n";

/// No pass here may use an undefined value or a missing reset value to its advantage, or drop a
/// name.
const PASSES: [&str; 9] = [
    // Yosys 0.71 drops a latch that the design does not read, but a property may.
    "setattr -set keep 1 w:*",
    // A ROM would keep one value for each `x` in a `case`.
    "proc -norom -noopt",
    "flatten",
    // Each `x` becomes a net, so that all its readers see the same value.
    "setundef -anyseq m:* %n",
    "opt_expr -keepdc",
    // Each wire keeps nets of its own, even with two drivers.
    "insbuf",
    // The cells of a multiplier need a second round.
    TO_GATES,
    TO_GATES,
    "aigmap t:$_* t:$_BUF_ %d",
];

pub fn read(
    files: &[InputFile],
    request: &Request,
    sources: &mut Sources,
) -> Result<Foreign, Vec<Diagnostic>> {
    if request.verilog.frontend == Frontend::FirstEdition {
        let foreign = first_edition::read(files, request);
        return foreign.map_err(|error| vec![error.of_kind(ErrorKind::Meaning)]);
    }
    let yosys = Yosys::new(files, request, Workplace::OwnFolder).map_err(|error| vec![error])?;
    let syntax = syntax::read(files, request, sources)?;
    let mended = mend(&syntax, request, sources).map_err(|errors| {
        let hinted = errors.into_iter().map(|error| syntax.with_hint(error));
        hinted.collect::<Vec<_>>()
    })?;
    let remarks = Remarks {
        mended: &mended,
        sources,
    };
    let mut foreign = translate(yosys, &remarks).map_err(|error| vec![remarks.error(error)])?;

    let names = request.defines.iter().map(|(name, _)| name);
    let macros = names.filter(|name| syntax.used_macros.contains(name.as_str()));
    foreign.defined = macros.cloned().chain(mended.parameters).collect();
    foreign.warnings.extend(syntax.warnings);
    foreign.frontend = Frontend::Yosys;
    Ok(foreign)
}

fn translate(mut yosys: Yosys, remarks: &Remarks) -> Fallible<Foreign> {
    let mended = remarks.mended;
    // An empty module is no black box.
    yosys.add_option("-noblackbox");
    copy_data_files(&yosys, mended)?;
    let mut output = match run(&mut yosys, mended) {
        // The design computes the name of a file, which only Yosys can do.
        Err(error) if error.message.contains("Can not open file") => {
            yosys.workplace = Workplace::UsersFolder;
            run(&mut yosys, mended).or(Err(error))?
        }
        output => output?,
    };
    if let Some(span) = mended.first_inout()
        && version(&output.netlist) < Some(COPIES_INOUT_BACK)
    {
        return Err(misread(span, "an argument that goes both in and out"));
    }
    let mut declarations = Declarations::read(&output.log);
    if declarations.has_miswritten_memory(top_module(&output.netlist)?) {
        yosys.add_option("-mem2reg");
        output = run(&mut yosys, mended)?;
        declarations = Declarations::read(&output.log);
    }

    let module = top_module(&output.netlist)?;
    let warnings = remarks.warnings(&output.said, module)?;
    let statements = check_names::named(module, mended, remarks.sources)?;
    Ok(Foreign {
        warnings: warnings
            .into_iter()
            .map(|warning| ("yosys", warning))
            .collect(),
        ..netlist::read(
            module,
            &mended.top,
            &declarations,
            mended.started_late(),
            statements,
        )?
    })
}

/// From words such as `Yosys 0.23 (git sha1 …)`.
fn version(netlist: &Value) -> Option<[u32; 2]> {
    let creator = netlist["creator"].as_str()?.strip_prefix("Yosys ")?;
    let mut numbers = creator.split(|letter: char| !letter.is_ascii_digit());
    let mut next = || numbers.next()?.parse().ok();
    Some([next()?, next()?])
}

fn copy_data_files(yosys: &Yosys, mended: &Mended) -> Fallible<()> {
    for (name, original) in &mended.data_files {
        let copy = yosys.folder().join(name);
        let folder = copy.parent().unwrap_or(yosys.folder());
        std::fs::create_dir_all(folder).map_err(cannot_prepare)?;
        std::fs::write(copy, read_bytes(original)?).map_err(cannot_prepare)?;
    }
    Ok(())
}

fn run(yosys: &mut Yosys, mended: &Mended) -> Fallible<Output> {
    let text = match yosys.workplace {
        Workplace::OwnFolder => &mended.text,
        Workplace::UsersFolder => &mended.text_in_place,
    };
    std::fs::write(yosys.folder().join(FILE), text).map_err(cannot_prepare)?;
    let script = format!(
        "hierarchy -check -top \\{}; {}",
        mended.top,
        PASSES.join("; ")
    );
    yosys.run(&[yosys.path_of(FILE)], &script)
}
