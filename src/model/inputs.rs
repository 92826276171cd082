//! The user's files, each read by the reader that claims it.

use std::path::PathBuf;

use super::defines;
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
        for path in paths.iter().chain(&options.verilog.library_files) {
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
            // A library is Verilog, however its name ends.
            let is_library = options.verilog.library_files.contains(&file.path);
            let claims = |reader: &&dyn Reader| match is_library {
                true => reader.has_modules(),
                false => reader.claims(&file),
            };
            match READERS.iter().position(claims) {
                Some(position) => claimed[position].push(file),
                None => texts.push(file),
            }
        }

        let mut sources = Sources::default();
        let mut foreign = read_foreign(&claimed, !texts.is_empty(), options, &mut sources)
            .map_err(|errors| Error::located(&errors, &sources))?;
        let (program, unused) = read_program(&texts, foreign.as_ref(), options, &mut sources)
            .map_err(|errors| Error::located(&errors, &sources))?;
        let mut designs = READERS.iter().zip(&claimed);
        let verilog = designs.find(|(reader, files)| reader.has_modules() && !files.is_empty());
        if let (Some(foreign), Some((_, files))) = (&mut foreign, verilog) {
            let warnings = defines::warnings(&unused, &program, foreign, files);
            foreign.warnings.extend(warnings);
        } else if let Some(name) = unused.first() {
            return Err(Error::unlocated(defines::error(name, &program)));
        }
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

    /// Whether there is a design whose reader has told nothing of its assignments.
    pub fn lacks_journal(&self) -> bool {
        let mut journals = self.foreign.iter().map(|foreign| &foreign.design.journal);
        journals.any(|journal| journal.writes.is_empty())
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
    let is_verilog = design.is_some_and(|(reader, _)| reader.has_modules());
    options
        .ensure_honoured(is_verilog.then_some(options.verilog.frontend))
        .map_err(|error| vec![error])?;
    let request = Request {
        top: options.top.as_deref(),
        defines: &options.defines,
        verilog: &options.verilog,
        deadline: options.deadline,
        has_property_files,
        has_reset: options.reset.is_some(),
        runtime_checks: options.runtime_checks,
        wants_journal: options.wants_journal,
        view: options.view,
    };
    design
        .map(|(reader, files)| reader.read(files, &request, sources))
        .transpose()
}

/// Also gives the names of `-D` that nothing uses.
fn read_program<'a>(
    files: &[InputFile],
    foreign: Option<&Foreign>,
    options: &'a LoadOptions,
    sources: &mut Sources,
) -> Result<(Parsed, Vec<&'a str>), Vec<Diagnostic>> {
    let mut program = Parsed::read(files, foreign.map(|foreign| &foreign.design), sources)?;
    let unused = defines::apply(&options.defines, &mut program, foreign, sources)?;
    if let Some(reset) = &options.reset {
        program.set_reset(reset, sources)?;
    }
    Ok((program, unused))
}
