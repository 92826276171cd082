//! From an AIGER file to a design with its names and its properties.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::builder::Builder;
use super::file::{Code, File, SymbolKey};
use super::parser::parse;
use crate::circuit::Role;
use crate::circuit::symbols::SymbolTable;
use crate::miter::{Check, Closure};
use crate::property::Kind;
use crate::reader::{Claim, Foreign, Onset, OwnCheck};
use crate::source::{Diagnostic, ErrorKind, Fallible, decode};

/// What the outputs are for, in a file with no bad state and no justice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outputs {
    BadStates,
    Signals,
}

pub fn is_aiger(bytes: &[u8]) -> bool {
    recognise(bytes).is_some()
}

/// The file as the parser wants it, if its header says that it is AIGER.
fn recognise(bytes: &[u8]) -> Option<Cow<'_, [u8]>> {
    if has_header(bytes, b"aig") {
        return Some(bytes.into());
    }
    let text = decode(bytes)?.replace('\u{a0}', " ");
    has_header(text.trim_start().as_bytes(), b"aag").then(|| text.into_bytes().into())
}

/// `magic`, space, and a digit.
fn has_header(text: &[u8], magic: &[u8]) -> bool {
    let Some(rest) = text.strip_prefix(magic) else {
        return false;
    };
    let counts = rest.trim_ascii_start();
    counts.len() < rest.len() && counts.first().is_some_and(u8::is_ascii_digit)
}

pub fn read(name: &str, bytes: &[u8], outputs: Outputs) -> Fallible<Foreign> {
    let bytes = recognise(bytes).unwrap_or(bytes.into());
    let file = parse(name, &bytes)?;
    interpret(&file, outputs).map_err(|message| {
        Diagnostic::new(format!("{name}: {message}")).of_kind(ErrorKind::Meaning)
    })
}

fn interpret(file: &File, outputs: Outputs) -> Result<Foreign, String> {
    let builder = Builder::of(file)?;
    let mut table = symbol_table(file, &builder)?;
    let mut foreign = properties(file, &builder, outputs)?;
    let mut aig = builder.aig;
    // A witness must fit the file's own latches if that is the whole input, so none is added then.
    if outputs == Outputs::Signals {
        table.apply_initial_inputs(&mut aig);
    }
    foreign.design = table.into_design(aig);
    Ok(foreign)
}

fn symbol_table(file: &File, builder: &Builder) -> Result<SymbolTable, String> {
    let latches: Vec<Code> = file.latches.iter().map(|latch| latch.code).collect();
    let sections = [
        ('i', Role::Input, &file.inputs),
        ('l', Role::Register, &latches),
        ('o', Role::Wire, &file.outputs),
    ];
    let mut table = SymbolTable::default();
    for (section, role, codes) in sections {
        for (position, &code) in codes.iter().enumerate() {
            let lit = builder.lit(code)?;
            if let Some(aliases) = file.symbols.get(&(section, position)) {
                table.add_aliases(aliases, lit, role);
            }
        }
    }
    Ok(table)
}

/// The result has no design yet.
fn properties(file: &File, builder: &Builder, outputs: Outputs) -> Result<Foreign, String> {
    let mut names = Names {
        file,
        taken: FxHashSet::default(),
    };
    let mut foreign = Foreign {
        fairness: builder.lits(&file.fairness)?,
        ..Foreign::default()
    };
    let assertion = |name, check| OwnCheck {
        name,
        kind: Kind::Assert,
        claim: Claim::Ready(check),
        onset: Onset::AfterReset,
        statement: None,
    };
    let has_no_property = file.bad.is_empty() && file.justice.is_empty();
    let bad_states = match outputs {
        Outputs::BadStates if has_no_property => &file.outputs,
        _ => &file.bad,
    };
    for (position, &bad) in bad_states.iter().enumerate() {
        let check = Check::safety(builder.lit(bad)?);
        foreign
            .checks
            .push(assertion(names.of(('b', position)), check));
    }
    for (position, justice) in file.justice.iter().enumerate() {
        let check = Check {
            closure: Closure::AllLatches,
            ..Check::liveness(builder.lits(justice)?)
        };
        foreign
            .checks
            .push(assertion(names.of(('j', position)), check));
    }
    for (position, &constraint) in file.constraints.iter().enumerate() {
        foreign
            .constraints
            .push((names.of(('c', position)), builder.lit(constraint)?));
    }
    Ok(foreign)
}

/// Gives each property a name of its own: its symbol, its key such as `b2`, or both.
struct Names<'a> {
    file: &'a File,
    taken: FxHashSet<String>,
}

impl Names<'_> {
    fn of(&mut self, key @ (section, position): SymbolKey) -> String {
        let fallback = format!("{section}{position}");
        let name = self.file.symbols.get(&key).unwrap_or(&fallback);
        if self.taken.insert(name.clone()) {
            name.clone()
        } else {
            format!("{name}#{fallback}")
        }
    }
}
