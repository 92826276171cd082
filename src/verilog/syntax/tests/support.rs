//! Reading a text, and looking at what came of it.

use std::path::PathBuf;

use crate::reader::{InputFile, Request, VerilogOptions};
use crate::source::{Diagnostic, Error, Sources};
use crate::verilog::syntax::ast::{Item, Unit};
use crate::verilog::syntax::keywords::Edition;
use crate::verilog::syntax::preprocess::Preprocessor;
use crate::verilog::syntax::{Syntax, lexer, read};

#[derive(Default)]
pub struct Job {
    pub files: Vec<InputFile>,
    pub defines: Vec<(String, String)>,
    pub options: VerilogOptions,
}

pub struct Outcome {
    pub sources: Sources,
    pub result: Result<Syntax, Vec<Diagnostic>>,
}

pub fn job(text: &str) -> Job {
    Job::default().file("t.sv", text)
}

/// With one space between each two.
pub fn tokens_of(text: &str) -> String {
    let tokens = lexer::tokens(text, 0, |_| Edition::default());
    let words: Vec<&str> = tokens.iter().map(|token| token.text).collect();
    words.join(" ").trim_end().to_owned()
}

impl Job {
    pub fn file(mut self, path: impl Into<PathBuf>, text: impl AsRef<[u8]>) -> Job {
        self.files
            .push(InputFile::new(path.into(), text.as_ref().to_vec()));
        self
    }

    pub fn define(mut self, name: &str, value: &str) -> Job {
        self.defines.push((name.into(), value.into()));
        self
    }

    pub fn undefine(mut self, name: &str) -> Job {
        self.options.undefines.push(name.into());
        self
    }

    fn request(&self) -> Request<'_> {
        Request {
            top: None,
            defines: &self.defines,
            verilog: &self.options,
            deadline: None,
            has_property_files: false,
            has_reset: false,
            runtime_checks: false,
            wants_journal: false,
            view: Default::default(),
        }
    }

    pub fn read(&self) -> Outcome {
        let mut sources = Sources::default();
        let result = read(&self.files, &self.request(), &mut sources);
        Outcome { sources, result }
    }

    /// The tokens that the preprocessor makes of the last file.
    pub fn preprocessed(&self) -> String {
        let mut sources = Sources::default();
        let mut preprocessor = Preprocessor::new(&self.request(), &mut sources);
        let mut last = None;
        for file in &self.files {
            last = Some(
                preprocessor
                    .file(&file.path, &file.name, &file.bytes)
                    .unwrap(),
            );
        }
        assert_eq!(preprocessor.errors, []);
        tokens_of(sources.text(last.unwrap().span))
    }
}

impl Outcome {
    /// Of a text that has no mistakes.
    pub fn syntax(&self) -> &Syntax {
        assert!(self.mistakes().is_empty(), "{}", self.rendered());
        self.result.as_ref().unwrap()
    }

    pub fn unit(&self) -> &Unit {
        &self.syntax().compilation.units[0]
    }

    /// With those of all units and their subroutines.
    pub fn mistakes(&self) -> Vec<Diagnostic> {
        let syntax = match &self.result {
            Ok(syntax) => syntax,
            Err(errors) => return errors.clone(),
        };
        let mut mistakes = vec![];
        for unit in &syntax.compilation.units {
            mistakes.extend(&unit.mistakes);
            for item in &unit.items {
                if let Item::Subroutine(subroutine) = item {
                    mistakes.extend(&subroutine.mistakes);
                }
            }
        }
        mistakes
            .into_iter()
            .map(|mistake| syntax.with_hint(mistake.clone()))
            .collect()
    }

    /// `line:column: message` for each mistake.
    pub fn briefly(&self) -> Vec<String> {
        let brief = |mistake: Diagnostic| {
            let place = self.sources.place(mistake.span.unwrap());
            format!("{}:{}: {}", place.line, place.column, mistake.message)
        };
        self.mistakes().into_iter().map(brief).collect()
    }

    pub fn rendered(&self) -> String {
        Error::located(&self.mistakes(), &self.sources).to_string()
    }

    #[track_caller]
    pub fn says(&self, words: &str) {
        assert!(!self.mistakes().is_empty(), "no mistake says {words}");
        assert!(self.rendered().contains(words), "{}", self.rendered());
    }
}
