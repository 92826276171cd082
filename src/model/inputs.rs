//! The user's files, each read by the reader that claims it.

use std::path::PathBuf;

use super::options::LoadOptions;
use crate::lang::Parsed;
use crate::limits;
use crate::reader::{Foreign, InputFile, Reader, Request, WitnessLayout};
use crate::source::{Diagnostic, Error, Sources, read_bytes};

/// The first that claims a file gets it. What none claims is in the design language.
const READERS: &[&dyn Reader] = &[&crate::aiger::AigerReader, &crate::verilog::VerilogReader];

#[derive(Clone)]
pub struct Inputs {
    pub(super) sources: Sources,
    pub(super) program: Parsed,
    pub(super) foreign: Option<Foreign>,
    pub(super) options: LoadOptions,
}

impl Inputs {
    pub fn read(paths: &[PathBuf], options: &LoadOptions) -> Result<Inputs, Error> {
        let mut files = vec![];
        for path in paths {
            files.push((path.clone(), read_bytes(path).map_err(Error::unlocated)?));
        }
        Inputs::parse(files, options)
    }

    pub fn parse(files: Vec<(PathBuf, Vec<u8>)>, options: &LoadOptions) -> Result<Inputs, Error> {
        if !(1..=limits::TYPE_BITS).contains(&options.int_width) {
            return Err(Error::new(format!(
                "the width of `int` must be from 1 to the limit of {}",
                limits::TYPE_BITS
            )));
        }
        let mut claimed: Vec<Vec<InputFile>> = READERS.iter().map(|_| vec![]).collect();
        let mut texts = vec![];
        for (path, bytes) in files {
            let file = InputFile::new(path, bytes);
            match READERS.iter().position(|reader| reader.claims(&file)) {
                Some(position) => claimed[position].push(file),
                None => texts.push(file),
            }
        }

        let mut sources = Sources::default();
        let foreign = read_foreign(&claimed, !texts.is_empty(), options, &mut sources)
            .map_err(|errors| Error::located(&errors, &sources))?;
        let program = read_program(&texts, foreign.as_ref(), options, &mut sources)
            .map_err(|errors| Error::located(&errors, &sources))?;
        Ok(Inputs {
            sources,
            program,
            foreign,
            options: options.clone(),
        })
    }

    pub fn has_foreign_design(&self) -> bool {
        self.foreign.is_some()
    }

    pub(super) fn witness_layout(&self) -> WitnessLayout {
        match &self.foreign {
            Some(foreign) if self.program.is_empty() => foreign.witness_layout,
            _ => WitnessLayout::Cone,
        }
    }
}

/// `claimed` has the files of each reader.
fn read_foreign(
    claimed: &[Vec<InputFile>],
    has_property_files: bool,
    options: &LoadOptions,
    sources: &mut Sources,
) -> Result<Option<Foreign>, Vec<Diagnostic>> {
    let mut designs = READERS
        .iter()
        .zip(claimed)
        .filter(|(_, files)| !files.is_empty());
    let design = designs.next();
    if let (Some((_, first)), Some((_, second))) = (design, designs.next()) {
        let (first, second) = (&first[0].name, &second[0].name);
        return Err(vec![Diagnostic::new(format!(
            "{first} is a whole design, so only property files can go with it, and not {second}"
        ))]);
    }
    let names_modules = options.top.is_some() || !options.verilog.include_folders.is_empty();
    if names_modules && !design.is_some_and(|(reader, _)| reader.has_modules()) {
        return Err(vec![Diagnostic::new(
            "`--top` and `-I` are for Verilog, and no file ends in `.v` or `.sv`",
        )]);
    }
    let request = Request {
        top: options.top.as_deref(),

        defines: &options.defines,
        verilog: &options.verilog,
        deadline: options.deadline,
        has_property_files,
        has_reset: options.reset.is_some(),
        runtime_checks: options.runtime_checks,
        wants_journal: options.wants_journal,
    };
    design
        .map(|(reader, files)| reader.read(files, &request, sources))
        .transpose()
}

fn read_program(
    files: &[InputFile],
    foreign: Option<&Foreign>,
    options: &LoadOptions,
    sources: &mut Sources,
) -> Result<Parsed, Vec<Diagnostic>> {
    let mut program = Parsed::read(files, foreign.map(|foreign| &foreign.design), sources)?;
    for (name, value) in &options.defines {
        if program.constants().any(|constant| constant == name) {
            program.define(name, value, sources)?;
        } else if !foreign.is_some_and(|foreign| foreign.defined.contains(name)) {
            let error = Diagnostic::new(format!(
                "`-D {name}` names no top-level constant, Verilog parameter or macro"
            ));
            return Err(vec![error.suggest(name, program.constants())]);
        }
    }
    if let Some(reset) = &options.reset {
        program.set_reset(reset, sources)?;
    }
    Ok(program)
}
