//! From the user's files to a miter with all that explains it.

mod assemble;
mod inputs;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use assemble::{Assembly, Assumption, Monitored};
pub use inputs::Inputs;
use wildmatch::WildMatch;

use crate::circuit::{Journal, Reading, Signal};
use crate::lang::elaborate::{Purpose, Settings};
use crate::lang::{elaborate, syntax};
use crate::miter::{Check, Miter};
use crate::property::{Encoding, Style};
use crate::source::{Diagnostic, Error, Sources, Warning};
use crate::stack::on_large_stack;

/// How to read the files.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Values for constants and Verilog parameters, as `-D NAME=VALUE` gives them.
    pub defines: Vec<(String, String)>,
    /// The top Verilog module.
    pub top: Option<String>,
    /// The width of `int`.
    pub int_width: usize,
    /// How deep loops and recursion that data decides are unrolled.
    pub unwind: usize,
    pub(crate) runtime_checks: bool,
    pub(crate) encoding: Encoding,
    pub(crate) reset: Option<String>,
    pub(crate) include_folders: Vec<PathBuf>,
    pub(crate) yosys: Option<PathBuf>,
    /// When Yosys must have finished.
    pub(crate) deadline: Option<std::time::Instant>,
}

impl Default for LoadOptions {
    fn default() -> Self {
        LoadOptions {
            defines: vec![],
            top: None,
            int_width: 32,
            unwind: 16,
            runtime_checks: false,
            encoding: Encoding::default(),
            reset: None,
            include_folders: vec![],
            yosys: None,
            deadline: None,
        }
    }
}

/// A position among a model's properties, and among its miter's checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PropertyId(pub usize);

/// A design with its properties, ready to be checked.
pub struct Model {
    pub(crate) sources: Sources,
    pub(crate) miter: Arc<Miter>,
    pub(crate) properties: Vec<Monitored>,
    pub(crate) assumptions: Vec<Assumption>,
    pub(crate) signals: Vec<Signal>,
    pub(crate) journal: Journal,
    pub(crate) probes: Vec<Vec<Reading>>,
    pub(crate) warnings: Vec<Warning>,
    /// The miter has just the inputs, latches and properties of the user's AIGER file.
    pub(crate) is_lone_aiger: bool,
}

impl Model {
    /// Reads a design and its property files as one program.
    pub fn load(files: &[impl AsRef<Path>], options: &LoadOptions) -> Result<Model, Error> {
        let paths: Vec<PathBuf> = files.iter().map(|file| file.as_ref().to_owned()).collect();
        on_large_stack(|| Model::build(Inputs::read(&paths, options)?, Purpose::Check))?
    }

    /// The properties' names, in the order of the source.
    pub fn property_names(&self) -> impl Iterator<Item = &str> {
        self.properties
            .iter()
            .map(|property| property.name.as_str())
    }

    pub(crate) fn build(inputs: Inputs, purpose: Purpose) -> Result<Model, Error> {
        let Inputs {
            sources,
            mut program,
            mut foreign,
            options,
            mut warnings,
            is_aiger,
        } = inputs;
        let is_lone = program.files.is_empty() && program.reset.is_none();
        let located = |errors: Vec<Diagnostic>| Error::located(&errors, &sources);
        let (assembly, signals, journal, probes);
        if let Some(foreign) = foreign
            .as_mut()
            .filter(|_| is_lone && purpose == Purpose::Check)
        {
            (assembly, signals) = (
                Assembly::of_foreign(foreign),
                std::mem::take(&mut foreign.design.signals),
            );
            (journal, probes) = Default::default();
        } else {
            let imported = foreign.as_ref().map(|foreign| &foreign.design);
            let names = imported
                .iter()
                .flat_map(|design| &design.variables)
                .map(|variable| variable.name.clone());
            let constants = imported
                .iter()
                .flat_map(|design| &design.constants)
                .map(|(name, ..)| name.clone());
            let unused = syntax::resolve(&mut program, names, constants).map_err(located)?;
            let LoadOptions {
                int_width,
                unwind,
                runtime_checks,
                ..
            } = options;
            let settings = Settings {
                int_width,
                unwind,
                runtime_checks,
                purpose,
            };
            let mut design =
                elaborate::elaborate(&program, imported, settings, &sources).map_err(located)?;
            let style = if matches!(purpose, Purpose::Check | Purpose::Debug) {
                Style::Search(options.encoding)
            } else {
                Style::Exact
            };
            assembly = Assembly::of_design(&mut design, foreign.as_ref(), style)
                .map_err(|error| located(vec![error]))?;
            let found = unused
                .into_iter()
                .map(|warning| ("unused", warning))
                .chain(design.warnings);
            warnings.extend(found.map(|(code, warning)| warning.into_warning(code, &sources)));
            (signals, journal, probes) = (design.signals, design.journal, design.probes);
        }
        let Assembly {
            miter,
            properties,
            assumptions,
        } = assembly;
        let is_lone_aiger = is_lone && is_aiger;
        Ok(Model {
            sources,
            miter: Arc::new(miter),
            properties,
            assumptions,
            signals,
            journal,
            probes,
            warnings,
            is_lone_aiger,
        })
    }

    pub(crate) fn property(&self, id: PropertyId) -> &Monitored {
        &self.properties[id.0]
    }

    pub(crate) fn check_of(&self, id: PropertyId) -> &Check {
        &self.miter.checks[id.0]
    }

    pub(crate) fn checks_of(&self, ids: &[PropertyId]) -> Vec<Check> {
        ids.iter().map(|&id| self.check_of(id).clone()).collect()
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = PropertyId> + use<> {
        (0..self.properties.len()).map(PropertyId)
    }

    /// The properties that match one of `patterns`, or all if there is none. `live` matches `live[2]`.
    pub(crate) fn select(&self, patterns: &[String]) -> Result<Vec<PropertyId>, Error> {
        if self.properties.is_empty() {
            let help = "add one, such as `@assert always x < 4;`, or give a file of properties after the design";
            return Err(Error::unlocated(
                Diagnostic::new("the input has no property").help(help),
            ));
        }
        let mut selected: Vec<PropertyId> = if patterns.is_empty() {
            self.ids().collect()
        } else {
            vec![]
        };
        for pattern in patterns {
            let (before, glob) = (selected.len(), WildMatch::new(pattern));
            selected.extend(self.ids().filter(|&id| self.property(id).name == *pattern));
            if selected.len() == before {
                let is_turn = |name: &str| {
                    name.strip_prefix(pattern)
                        .is_some_and(|turn| turn.starts_with('['))
                };
                selected.extend(self.ids().filter(|&id| {
                    glob.matches(&self.property(id).name) || is_turn(&self.property(id).name)
                }));
            }
            if selected.len() == before {
                let error = Diagnostic::new(format!("no property matches `{pattern}`"))
                    .help("`check --list` prints their names");
                return Err(Error::unlocated(
                    error.suggest(pattern, self.property_names()),
                ));
            }
        }
        selected.sort_unstable();
        selected.dedup();
        Ok(selected)
    }
}
