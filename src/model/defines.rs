//! Gives the values of `-D` to the constants of a program, and tells of those that nothing uses.

use crate::lang::Parsed;
use crate::reader::{Foreign, InputFile};
use crate::source::{Diagnostic, Sources};

/// Gives the names that neither `program` nor `foreign` has used.
pub fn apply<'a>(
    defines: &'a [(String, String)],
    program: &mut Parsed,
    foreign: Option<&Foreign>,
    sources: &mut Sources,
) -> Result<Vec<&'a str>, Vec<Diagnostic>> {
    let mut unused = vec![];
    for (name, value) in defines {
        if program.constants().any(|constant| constant == name) {
            program.define(name, value, sources)?;
        } else if !foreign.is_some_and(|foreign| foreign.defined.contains(name)) {
            unused.push(&**name);
        }
    }
    Ok(unused)
}

/// Without Verilog, a name that nothing uses is a slip.
pub fn error(name: &str, program: &Parsed) -> Diagnostic {
    let message = format!("`-D {name}` names no top-level constant, Verilog parameter or macro");
    Diagnostic::new(message).suggest(name, program.constants())
}

/// A Verilog project has one set of macros for all of its parts, so some may well go unused.
pub fn warnings(
    unused: &[&str],
    program: &Parsed,
    foreign: &Foreign,
    files: &[InputFile],
) -> Vec<(&'static str, Diagnostic)> {
    if unused.is_empty() {
        return vec![];
    }
    let constants = foreign.design.constants.iter().map(|(name, ..)| &**name);
    let parameters = constants.filter(|name| !name.contains(['.', ':']));
    let mut known: Vec<&str> = parameters.chain(program.constants()).collect();
    known.extend(files.iter().flat_map(|file| macro_names(&file.bytes)));
    known.sort_unstable();
    known.dedup();
    let warning = |&name: &&str| {
        let message = format!(
            "nothing uses `-D {name}`: it is no macro that is read, and no parameter of the top"
        );
        let others = known.iter().copied().filter(|&other| other != name);
        (
            "unused-define",
            Diagnostic::new(message).suggest(name, others),
        )
    };
    unused.iter().map(warning).collect()
}

/// The words that look like the use or the test of a macro. They only serve as suggestions.
fn macro_names(text: &[u8]) -> impl Iterator<Item = &str> {
    let after_backquotes = text.split(|&byte| byte == b'`').skip(1);
    after_backquotes.filter_map(|rest| {
        let is_gap = |byte: &u8| !byte.is_ascii_alphanumeric() && *byte != b'_';
        let mut words = rest.split(is_gap).filter(|word| !word.is_empty());
        let name = match words.next()? {
            b"ifdef" | b"ifndef" | b"elsif" => words.next()?,
            name => name,
        };
        str::from_utf8(name).ok()
    })
}
