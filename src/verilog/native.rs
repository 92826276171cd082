//! Our own reader: text to trees, trees to a typed design, and that to a circuit.

use super::assemble::assemble;
use super::elaborate::{Define, Elaborated, Settings, elaborate};
use super::literal::plain_number;
use super::syntax::{self, Syntax};
use crate::reader::{Claim, Foreign, InputFile, Request};
use crate::source::{Diagnostic, Fallible, Sources, parse_integer};

pub fn read(
    files: &[InputFile],
    request: &Request,
    sources: &mut Sources,
) -> Result<Foreign, Vec<Diagnostic>> {
    let mut syntax = syntax::read(files, request, sources)?;
    let settings = settings(request, sources).map_err(|error| vec![error])?;
    let hinted = |syntax: &Syntax, errors: Vec<Diagnostic>| {
        errors
            .into_iter()
            .map(|error| syntax.with_hint(error))
            .collect::<Vec<_>>()
    };
    let Elaborated {
        design,
        mut warnings,
        passed_over,
        used_defines,
    } = elaborate(&syntax.compilation, &settings, sources)
        .map_err(|errors| hinted(&syntax, errors))?;
    let mut foreign = assemble(&design, &passed_over, request, sources)
        .map_err(|errors| hinted(&syntax, errors))?;

    for check in &mut foreign.checks {
        if let Claim::Unsupported(reason) = &mut check.claim {
            *reason = syntax.with_hint(reason.clone());
        }
    }

    let is_used = |name: &&String| {
        syntax.used_macros.contains(name.as_str())
            || used_defines.iter().any(|used| **used == ***name)
    };
    foreign.defined = request
        .defines
        .iter()
        .map(|(name, _)| name)
        .filter(is_used)
        .cloned()
        .collect();
    syntax.warnings.append(&mut warnings);
    foreign.warnings.splice(..0, syntax.warnings);
    Ok(foreign)
}

fn settings<'a>(request: &'a Request, sources: &mut Sources) -> Fallible<Settings<'a>> {
    let defines = request
        .defines
        .iter()
        .map(|(name, value)| define(name, value, sources))
        .collect();
    let cuts = request
        .verilog
        .cuts
        .iter()
        .map(|signal| syntax::expression("--cut", signal, sources));
    Ok(Settings {
        top: request.top,
        defines,
        blackboxes: &request.verilog.blackboxes,
        cuts: cuts.collect::<Fallible<_>>()?,
        library_files: request
            .verilog
            .library_files
            .iter()
            .map(|path| path.display().to_string())
            .collect(),
        wants_constants: request.names_signals(),
    })
}

fn define(name: &str, value: &str, sources: &mut Sources) -> Define {
    let mut parse = |text: &str| syntax::expression(&format!("-D {name}"), text, sources);
    let number = parse_integer(value);
    // A shell takes the quotes off a string.
    let is_bare = number.is_none() && !value.contains(['"', '\'']);
    Define {
        name: name.into(),
        quoted: is_bare
            .then(|| parse(&format!("\"{}\"", value.replace('\\', "\\\\"))).ok())
            .flatten(),
        value: parse(&number.map_or_else(|| value.to_owned(), |number| plain_number(&number))),
    }
}
