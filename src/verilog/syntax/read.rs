//! Reading the files of a design, and those of the libraries that it needs.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::ast::{Compilation, Expr};
use super::characters::word_length;
use super::keywords::Dialect;
use super::lexer;
use super::parser::{Parser, Shared};
use super::preprocess::{Preprocessed, Preprocessor, Settings, with_hint};
use super::token::Token;
use crate::reader::{InputFile, Request, VerilogOptions};
use crate::source::{Diagnostic, ErrorKind, Fallible, Sources, Span, Text, read_bytes};
use crate::stack;

pub struct Syntax {
    pub compilation: Compilation,
    /// Every macro that is expanded or tested, even in text that is left out.
    pub used_macros: FxHashSet<Text>,
    pub warnings: Vec<(&'static str, Diagnostic)>,
    texts: Vec<Preprocessed>,
}

impl Syntax {
    /// Those of all files, after preprocessing. Each file's last is `Kind::End`.
    pub fn tokens<'a>(&self, sources: &'a Sources) -> Vec<Token<'a>> {
        let of_file =
            |span| lexer::tokens(sources.text(span), span.start(), |_| Default::default());
        self.texts
            .iter()
            .flat_map(|text| of_file(text.span))
            .collect()
    }

    /// Suggests `-U` for an error in text that a predefined macro selected.
    pub fn with_hint(&self, error: Diagnostic) -> Diagnostic {
        hinted(&self.texts, error)
    }
}

fn hinted(texts: &[Preprocessed], error: Diagnostic) -> Diagnostic {
    let Some(span) = error.span else {
        return error;
    };
    let Some(text) = texts.iter().find(|text| text.span.contains(span)) else {
        return error;
    };
    // An empty span belongs to the text before it.
    let offset = span.start().min(span.end().saturating_sub(1));
    with_hint(
        error,
        text.settings
            .selector
            .at(offset.saturating_sub(text.span.start())),
    )
}

/// It fails only for mistakes outside units. Each unit keeps its own.
pub fn read(
    files: &[InputFile],
    request: &Request,
    sources: &mut Sources,
) -> Result<Syntax, Vec<Diagnostic>> {
    let mut reading = Reading {
        preprocessor: Preprocessor::new(request, sources),
        shared: Shared::default(),
        compilation: Compilation::default(),
        texts: vec![],
        mistakes: vec![],
    };
    let outcome = stack::with_room(|| {
        for file in files {
            reading.file(file)?;
        }
        reading
            .shared
            .referenced
            .extend(request.top.map(Text::from));
        reading.libraries(request.verilog)
    });
    let skipped_checks = reading.preprocessor.skipped_checks();
    let mut errors = reading.preprocessor.errors;
    errors.extend(outcome.err());
    if errors.is_empty() {
        // Otherwise they could follow from text that a macro failed to write.
        errors.extend(
            reading
                .mistakes
                .into_iter()
                .map(|error| hinted(&reading.texts, error)),
        );
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    Ok(Syntax {
        compilation: reading.compilation,
        used_macros: reading.preprocessor.used,
        warnings: Vec::from_iter(skipped_checks.map(|warning| ("skipped-checks", warning))),
        texts: reading.texts,
    })
}

/// An expression from the option `origin`. It has no macros.
pub fn expression(origin: &str, text: &str, sources: &mut Sources) -> Fallible<Expr> {
    let base = sources.add(origin, text.to_owned()).base;
    let extent = Span::new(base, base + text.len());
    let (settings, mut shared) = (Settings::default(), Shared::default());
    stack::with_room(|| Parser::new(sources, extent, &settings, &mut shared).lone_expression())
}

struct Reading<'a> {
    preprocessor: Preprocessor<'a>,
    shared: Shared,
    compilation: Compilation,
    texts: Vec<Preprocessed>,
    mistakes: Vec<Diagnostic>,
}

fn dialect(path: &Path) -> Dialect {
    let name = path.to_string_lossy().to_lowercase();
    match name.trim_end_matches(".gz").rsplit_once('.') {
        Some((_, "v" | "vh")) => Dialect::Verilog,
        _ => Dialect::SystemVerilog,
    }
}

impl Reading<'_> {
    fn file(&mut self, file: &InputFile) -> Fallible<()> {
        let text = self
            .preprocessor
            .file(&file.path, &file.name, &file.bytes)?;
        let sources = &*self.preprocessor.sources;
        let parser = Parser::new(sources, text.span, &text.settings, &mut self.shared);
        self.mistakes
            .extend(parser.file(dialect(&file.path), &mut self.compilation));
        self.texts.push(text);
        Ok(())
    }

    /// Reads the file of each name that is used as a unit's and has none.
    fn libraries(&mut self, options: &VerilogOptions) -> Fallible<()> {
        let folders = &options.library_folders;
        if let Some(missing) = folders.iter().find(|folder| !folder.is_dir()) {
            let message = format!("cannot read the library folder {}", missing.display());
            return Err(Diagnostic::new(message).of_kind(ErrorKind::File));
        }
        let units = self.compilation.units.iter();
        let mut defined: FxHashSet<Text> = units.map(|unit| unit.name.text.clone()).collect();
        let mut tried = FxHashSet::default();
        while !folders.is_empty() && !self.shared.referenced.is_empty() {
            // Macros carry from file to file, so the order must not be left to chance.
            let wanted: BTreeSet<Text> = self.shared.referenced.drain().collect();
            for name in wanted {
                if !defined.contains(&name)
                    && tried.insert(name.clone())
                    && let Some(path) = library_file(&name, options)
                {
                    self.library(path, &mut defined)?;
                }
            }
        }
        Ok(())
    }

    fn library(&mut self, path: PathBuf, defined: &mut FxHashSet<Text>) -> Fallible<()> {
        let bytes = read_bytes(&path)?;
        let known = self.compilation.units.len();
        self.file(&InputFile::new(path, bytes))?;
        for mut unit in self.compilation.units.split_off(known) {
            // A library yields to what is defined already.
            if defined.insert(unit.name.text.clone()) {
                unit.is_from_library = true;
                self.compilation.units.push(unit);
            }
        }
        Ok(())
    }
}

fn library_file(name: &str, options: &VerilogOptions) -> Option<PathBuf> {
    // An escaped name must not lead out of the folder.
    if word_length(name) != name.len() {
        return None;
    }
    let usual = [".v".to_owned(), ".sv".to_owned()];
    let given = &options.library_extensions;
    let extensions = if given.is_empty() { &usual[..] } else { given };
    for folder in &options.library_folders {
        for extension in extensions {
            let path = folder.join(format!("{name}{extension}"));
            if path.is_file() {
                return Some(path);
            }
        }
    }
    None
}
