//! The runs of Yosys that a design needs: to find its top module, to learn that one's parameters,
//! and to make the netlist.

use serde_json::Value;

use super::files::Reading;
use super::{checks, defines};
use crate::reader::{Foreign, InputFile, Request};
use crate::source::{Diagnostic, Fallible};
use crate::verilog::literal::literal;
use crate::verilog::yosys::netlist::json::{entries, kind, top_module};
use crate::verilog::yosys::netlist::{self, Declarations};
use crate::verilog::yosys::program::{plain_top, several_tops};

const PASSES: &str = "setattr -mod -unset keep_hierarchy; setattr -unset keep_hierarchy; \
                      proc; flatten; chformal -early; async2sync; dffunmap; \
                      techmap t:$shiftx t:$div %u t:$mod %u %n; dffunmap; aigmap t:$_*";

pub fn read(files: &[InputFile], request: &Request) -> Fallible<Foreign> {
    if !request.verilog.undefines.is_empty() || !request.verilog.library_folders.is_empty() {
        return Err(Diagnostic::new(
            "the first edition has neither `-U` nor `-y`",
        ));
    }
    let mut reading = Reading::new(files, request)?;
    let mut defined = vec![];
    for (name, value) in defines::macros(files, request) {
        reading.define(name, value)?;
        defined.push(name.clone());
    }
    let top = match request.top {
        Some(top) => top.to_owned(),
        None => only_top(&reading.run("proc")?.netlist)?,
    };
    let top = plain_top(&top)?;
    let mut script = format!("hierarchy -check -top \\{top}");
    for (name, value) in parameters(request, &mut reading, top)? {
        script += &format!(" -chparam {name} {}", literal(name, value)?);
        defined.push(name.clone());
    }
    script += &format!("; {PASSES}");

    let mut output = reading.run(&script)?;
    let mut declarations = Declarations::read(&output.log);
    if declarations.has_miswritten_memory(top_module(&output.netlist)?) {
        reading.yosys.add_option("-mem2reg");
        output = reading.run(&script)?;
        declarations = Declarations::read(&output.log);
    }
    let module = top_module(&output.netlist)?;
    let foreign = netlist::read(
        module,
        top,
        &declarations,
        &Default::default(),
        checks::named(module),
    )?;
    Ok(Foreign { defined, ..foreign })
}

/// The one module that no other uses.
fn only_top(netlist: &Value) -> Fallible<String> {
    let modules = || entries(&netlist["modules"]);
    let is_used = |name: &str| {
        let mut cells = modules().flat_map(|(_, module)| entries(&module["cells"]));
        cells.any(|(_, cell)| kind(cell) == name)
    };
    let tops: Vec<&str> = modules()
        .map(|(name, _)| name.as_str())
        .filter(|name| !is_used(name))
        .collect();
    match tops[..] {
        [top] => Ok(top.to_owned()),
        _ => Err(several_tops(&tops)),
    }
}

/// The defines that name a parameter of `top`.
fn parameters<'a>(
    request: &Request<'a>,
    reading: &mut Reading,
    top: &str,
) -> Fallible<Vec<&'a (String, String)>> {
    if request.defines.is_empty() {
        return Ok(vec![]);
    }
    let output = reading.run(&format!("hierarchy -top \\{top}; proc"))?;
    let declared = &top_module(&output.netlist)?["parameter_default_values"];
    let defines = request.defines.iter();
    Ok(defines
        .filter(|(name, _)| declared.get(name).is_some())
        .collect())
}
