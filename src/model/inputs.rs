//! The user's files, told apart by their contents and parsed.

use std::path::PathBuf;

use super::LoadOptions;
use crate::aiger::{self, Outputs};
use crate::lang::syntax::Program;
use crate::lang::syntax::ast::{Class, Expr, Item, Statement, StatementKind};
use crate::limits;
use crate::reader::Foreign;
use crate::source::{Diagnostic, Error, Fallible, Sources, Warning, decode, read_bytes};
use crate::verilog::{self, VerilogFile};

#[derive(Clone)]
pub struct Inputs {
    pub(super) sources: Sources,
    pub(super) program: Program,
    pub(super) foreign: Option<Foreign>,
    pub(super) is_aiger: bool,
    pub(super) options: LoadOptions,
    pub(super) warnings: Vec<Warning>,
}

impl Inputs {
    pub fn read(paths: &[PathBuf], options: &LoadOptions) -> Result<Inputs, Error> {
        let files = paths
            .iter()
            .map(|path| Ok((path.clone(), read_bytes(path)?)))
            .collect::<Fallible<_>>();
        Inputs::parse(files.map_err(Error::unlocated)?, options)
    }

    pub fn parse(files: Vec<(PathBuf, Vec<u8>)>, options: &LoadOptions) -> Result<Inputs, Error> {
        let (sources, program) = Default::default();
        let mut inputs = Inputs {
            sources,
            program,
            foreign: None,
            is_aiger: false,
            options: options.clone(),
            warnings: vec![],
        };
        match inputs.add_files(files) {
            Ok(()) => Ok(inputs),
            Err(errors) => Err(Error::located(&errors, &inputs.sources)),
        }
    }

    fn add_files(&mut self, files: Vec<(PathBuf, Vec<u8>)>) -> Result<(), Vec<Diagnostic>> {
        let one = |error| vec![error];
        if !(1..=limits::TYPE_BITS).contains(&self.options.int_width) {
            return Err(one(Diagnostic::new(format!(
                "the width of `int` must be from 1 to the limit of {}",
                limits::TYPE_BITS
            ))));
        }
        let (mut circuits, mut modules, mut errors) = (vec![], vec![], vec![]);
        for (path, bytes) in files {
            let name = if path.as_os_str() == "-" {
                "<stdin>".to_owned()
            } else {
                path.display().to_string()
            };
            if let Some(circuit) = aiger::recognise(&bytes) {
                circuits.push((name, circuit));
            } else if verilog::is_verilog(&path) {
                modules.push(VerilogFile { path, bytes });
            } else {
                errors.extend(self.add_source(&name, &bytes).err().into_iter().flatten());
            }
        }
        if !errors.is_empty() {
            return Err(errors);
        }
        let mut defined = vec![];
        match (&circuits[..], modules.is_empty()) {
            ([], false) => defined = self.add_verilog(&modules).map_err(one)?,
            (_, true) if self.options.top.is_some() || !self.options.include_folders.is_empty() => {
                return Err(one(Diagnostic::new(
                    "`--top` and `-I` are for Verilog, and no file ends in `.v` or `.sv`",
                )));
            }
            ([], true) => {}
            ([(name, bytes)], true) => {
                let outputs = if self.program.files.is_empty() {
                    Outputs::BadStates
                } else {
                    Outputs::Signals
                };
                (self.foreign, self.is_aiger) =
                    (Some(aiger::read(name, bytes, outputs).map_err(one)?), true);
            }
            _ => {
                return Err(one(Diagnostic::new(
                    "an AIGER file is a whole design, so only property files can go with it",
                )));
            }
        }
        self.add_defines(&defined)?;
        self.program.reset = self
            .options
            .reset
            .clone()
            .map(|text| self.expression("--reset", text))
            .transpose()?;
        Ok(())
    }

    fn add_source(&mut self, name: &str, bytes: &[u8]) -> Result<(), Vec<Diagnostic>> {
        let text = decode(bytes)
            .ok_or_else(|| vec![Diagnostic::new(format!("{name} is neither text nor AIGER"))])?;
        if text.len() > limits::SOURCE_BYTES {
            return Err(vec![Diagnostic::new(format!(
                "{name} is past the limit of {} MiB of source",
                limits::SOURCE_BYTES >> 20
            ))]);
        }
        self.program.parse_file(self.sources.add(name, text))
    }

    /// Gives the names of `-D` that the Verilog has used.
    fn add_verilog(&mut self, files: &[VerilogFile]) -> Fallible<Vec<String>> {
        let LoadOptions {
            defines,
            top,
            include_folders,
            yosys,
            deadline,
            ..
        } = &self.options;
        let job = verilog::Job {
            files,
            top: top.as_deref(),
            include_folders,
            defines,
            yosys: yosys.as_deref(),
            deadline: *deadline,
        };
        let synthesised = verilog::read(&job)?;
        self.foreign = Some(synthesised.foreign);
        self.warnings.extend(
            synthesised
                .warnings
                .into_iter()
                .map(|warning| warning.into_warning("yosys", &self.sources)),
        );
        Ok(synthesised.defined)
    }

    fn add_defines(&mut self, defined_in_verilog: &[String]) -> Result<(), Vec<Diagnostic>> {
        let declarations = self.program.items().flat_map(|item| match item {
            Item::Statement(Statement {
                kind: StatementKind::Declare(declarations),
                ..
            }) => &declarations[..],
            _ => &[],
        });
        let constants: Vec<_> = declarations
            .filter(|declared| declared.class == Class::Constant)
            .map(|declared| declared.name.text.clone())
            .collect();
        for (name, value) in self.options.defines.clone() {
            if let Some(constant) = constants.iter().find(|constant| ***constant == name) {
                let value = self.expression(&format!("-D {name}"), value)?;
                self.program.defines.insert(constant.clone(), value);
            } else if !defined_in_verilog.contains(&name) {
                let error = Diagnostic::new(format!(
                    "`-D {name}` names no top-level constant, Verilog parameter or macro"
                ));
                return Err(vec![
                    error.suggest(&name, constants.iter().map(|constant| &**constant)),
                ]);
            }
        }
        Ok(())
    }

    fn expression(&mut self, origin: &str, text: String) -> Result<Expr, Vec<Diagnostic>> {
        self.program
            .parse_expression(self.sources.add(origin, text))
    }

    pub fn has_foreign_design(&self) -> bool {
        self.foreign.is_some()
    }

    /// Asks for the value of an expression, as the model's next probe.
    pub fn add_probe(&mut self, text: &str) -> Result<(), Error> {
        let probe = self
            .expression("command", text.to_owned())
            .map_err(|errors| Error::located(&errors, &self.sources))?;
        self.program.probes.push(probe);
        Ok(())
    }
}
