//! The design language as the rest of the crate sees it: files in, a design out.
//!
//! Unlike the other readers it can stand on another's design, which is how property files work.

use super::elaborate::{Design, Prober, Settings, elaborate};
use super::syntax::ast::{Class, Expr, Item};
use super::syntax::{Parser, Program, Resolver, clocks};
use crate::aig::Aig;
use crate::circuit::{Imported, Reading, Signal};
use crate::limits;
use crate::reader::InputFile;
use crate::source::{Diagnostic, ErrorKind, Fallible, Sources, Text, decode};

type Outcome<T> = Result<T, Vec<Diagnostic>>;

/// The files and options of one program, as trees.
#[derive(Clone, Default)]
pub struct Parsed {
    parser: Parser,
    program: Program,
}

/// Evaluates further expressions as if they stood at the top level of a program.
pub struct Evaluator {
    parser: Parser,
    resolver: Resolver,
    prober: Prober,
}

fn text_of(file: &InputFile) -> Fallible<String> {
    let Some(text) = decode(&file.bytes) else {
        return Err(
            Diagnostic::new(format!("{} is neither text nor AIGER", file.name))
                .of_kind(ErrorKind::Syntax),
        );
    };
    if text.len() > limits::SOURCE_BYTES {
        let message = format!(
            "{} is past the limit of {} MiB of source",
            file.name,
            limits::SOURCE_BYTES >> 20
        );
        return Err(Diagnostic::new(message).of_kind(ErrorKind::Limit));
    }
    Ok(text)
}

fn variable_names(imported: Option<&Imported>) -> impl Iterator<Item = Text> {
    imported
        .into_iter()
        .flat_map(|design| &design.variables)
        .map(|variable| variable.name.clone())
}

fn constant_names(imported: Option<&Imported>) -> impl Iterator<Item = Text> {
    imported
        .into_iter()
        .flat_map(|design| &design.constants)
        .map(|(name, ..)| name.clone())
}

impl Parsed {
    pub fn read(
        files: &[InputFile],
        imported: Option<&Imported>,
        sources: &mut Sources,
    ) -> Outcome<Parsed> {
        let mut parsed = Parsed::default();
        if files.is_empty() {
            return Ok(parsed);
        }
        for name in variable_names(imported).chain(constant_names(imported)) {
            parsed.parser.reserve(&name);
        }
        let mut errors = vec![];
        let mut texts = vec![];
        for file in files {
            match text_of(file) {
                Ok(text) => texts.push(sources.add(&file.name, text).clone()),
                Err(error) => errors.push(error),
            }
        }
        for text in &texts {
            parsed.parser.scan(text);
        }
        for text in &texts {
            match parsed.parser.items(text) {
                Ok(mut items) => {
                    let timing = imported.map(|design| &design.timing);
                    errors.extend(clocks::settle(&mut items, timing, sources).err());
                    parsed.program.files.push(items);
                }
                Err(mistakes) => errors.extend(mistakes),
            }
        }
        if errors.is_empty() {
            Ok(parsed)
        } else {
            Err(errors)
        }
    }

    /// Whether it adds nothing to a design from elsewhere.
    pub fn is_empty(&self) -> bool {
        self.program.files.is_empty() && self.program.reset.is_none()
    }

    /// The constants that `-D` can replace.
    pub fn constants(&self) -> impl Iterator<Item = &str> {
        let declarations = self.program.items().flat_map(Item::declarations);
        declarations
            .filter(|declared| declared.class == Class::Constant)
            .map(|declared| &*declared.name.text)
    }

    pub fn define(&mut self, constant: &str, value: &str, sources: &mut Sources) -> Outcome<()> {
        let value = expression(&self.parser, &format!("-D {constant}"), value, sources)?;
        self.program.defines.insert(constant.into(), value);
        Ok(())
    }

    pub fn set_reset(&mut self, condition: &str, sources: &mut Sources) -> Outcome<()> {
        self.program.reset = Some(expression(&self.parser, "--reset", condition, sources)?);
        Ok(())
    }

    pub fn elaborate(
        self,
        imported: Option<&Imported>,
        settings: Settings,
        sources: &Sources,
    ) -> Outcome<(Design, Evaluator)> {
        let Parsed {
            parser,
            mut program,
        } = self;
        let mut resolver = imported.map_or_else(Resolver::default, Resolver::watching);
        let unused = resolver.program(
            &mut program,
            variable_names(imported),
            constant_names(imported),
        )?;
        let mut design = elaborate(&program, imported, settings, sources)?;
        design
            .warnings
            .splice(..0, unused.into_iter().map(|warning| ("unused", warning)));
        let prober = Prober {
            program,
            globals: std::mem::take(&mut design.globals),
            settings,
        };
        Ok((
            design,
            Evaluator {
                parser,
                resolver,
                prober,
            },
        ))
    }
}

impl Evaluator {
    /// Adds the gates of `text` to the program's circuit, and gives each word of its value.
    pub fn evaluate(
        &mut self,
        text: &str,
        aig: &mut Aig,
        signals: &[Signal],
        sources: &mut Sources,
    ) -> Outcome<Vec<Reading>> {
        let mut expr = expression(&self.parser, "command", text, sources)?;
        self.resolver.expression(&mut expr)?;
        self.prober
            .evaluate(&expr, aig, signals, sources)
            .map_err(|error| vec![error])
    }
}

/// `origin` stands for the file in messages.
fn expression(parser: &Parser, origin: &str, text: &str, sources: &mut Sources) -> Outcome<Expr> {
    parser.expression(sources.add(origin, text.to_owned()))
}
