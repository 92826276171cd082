//! The runs of Yosys that a design needs: to find its top module, to learn that one's parameters,
//! and to make the netlist.

use serde_json::Value;

use super::declarations::Declarations;
use super::job::Job;
use super::json::{entries, kind, top_module};
use super::program::{Yosys, is_plain};
use super::translation::Translation;
use super::{defines, names, statements};
use crate::reader::Foreign;
use crate::source::{Diagnostic, ErrorKind, Fallible};

/// No pass here may use an undefined value or a missing reset value to its advantage, or drop a
/// name. `chformal -early` makes a clocked statement speak of the cycle in which it is reached.
const PASSES: &str = "setattr -mod -unset keep_hierarchy; setattr -unset keep_hierarchy; \
                      proc; flatten; chformal -early; async2sync; dffunmap; \
                      techmap t:$shiftx t:$div %u t:$mod %u %n; dffunmap; aigmap t:$_*";

pub fn read(job: &Job) -> Fallible<Foreign> {
    let mut yosys = Yosys::new(job)?;
    let mut defined = vec![];
    for (name, value) in defines::macros(job) {
        yosys.define(name, value)?;
        defined.push(name.clone());
    }
    let top = top_name(job, &mut yosys)?;
    let mut script = format!("hierarchy -check -top \\{top}");
    for (name, value) in parameters(job, &mut yosys, &top)? {
        script += &format!(" -chparam {name} {}", defines::literal(name, value)?);
        defined.push(name.clone());
    }
    script += &format!("; {PASSES}");

    let mut output = yosys.run(&script)?;
    let mut declarations = Declarations::read(&output.log);
    if declarations.has_miswritten_memory(top_module(&output.netlist)?) {
        yosys.make_registers_of_memories();
        output = yosys.run(&script)?;
        declarations = Declarations::read(&output.log);
    }
    let foreign =
        translate(top_module(&output.netlist)?, &top, &declarations).map_err(|mut error| {
            error.message = yosys.with_users_paths(&error.message);
            error
        })?;
    Ok(Foreign {
        defined,
        warnings: warnings(&output.said),
        ..foreign
    })
}

fn translate(module: &Value, top: &str, declarations: &Declarations) -> Fallible<Foreign> {
    let mut translation = Translation::of(module)?;
    let statements = statements::read(&mut translation)?;
    let design = names::design(translation, top, declarations)?;
    Ok(Foreign {
        design,
        ..statements
    })
}

fn warnings(said: &str) -> Vec<(&'static str, Diagnostic)> {
    // Whether an array becomes a memory or registers makes no difference to a verdict.
    let matters = |line: &&str| line.contains("Warning: ") && !line.contains("Replacing memory");
    let lines = said.lines().filter(matters);
    lines
        .map(|line| {
            (
                "yosys",
                Diagnostic::new(line.replace("Warning: ", "Yosys: ")),
            )
        })
        .collect()
}

fn top_name(job: &Job, yosys: &mut Yosys) -> Fallible<String> {
    let name = match job.top {
        Some(top) if is_plain(top) => top.to_owned(),
        Some(top) => {
            return Err(
                Diagnostic::new(format!("`{top}` is no name of a Verilog module"))
                    .of_kind(ErrorKind::Usage),
            );
        }
        None => only_top(&yosys.run("proc")?.netlist)?,
    };
    Ok(name.trim_start_matches('\\').to_owned())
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
        [top] if is_plain(top) => Ok(top.to_owned()),
        [] => Err(Diagnostic::new("the Verilog has no top module")),
        _ => {
            let message = format!("each of {} could be the top module", tops.join(", "));
            Err(Diagnostic::new(message)
                .of_kind(ErrorKind::Usage)
                .help("pick one with `--top NAME`"))
        }
    }
}

/// The defines that name a parameter of `top`.
fn parameters<'a>(
    job: &Job<'a>,
    yosys: &mut Yosys,
    top: &str,
) -> Fallible<Vec<&'a (String, String)>> {
    if job.defines.is_empty() {
        return Ok(vec![]);
    }
    let output = yosys.run(&format!("hierarchy -top \\{top}; proc"))?;
    let declared = &top_module(&output.netlist)?["parameter_default_values"];
    Ok(job
        .defines
        .iter()
        .filter(|(name, _)| declared.get(name).is_some())
        .collect())
}
