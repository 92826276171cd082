//! What the preprocessor keeps, and its stack of texts.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definition::{Macro, Macros};
use super::output::Output;
use crate::reader::Request;
use crate::source::{Diagnostic, ErrorKind, ExpansionId, Sources, Span, Text};
use crate::verilog::syntax::ast::NetKind;
use crate::verilog::syntax::characters::{gap_length, macro_name_length};
use crate::verilog::syntax::keywords::Edition;

pub const PREDEFINED: [&str; 2] = ["FORMAL", "YOSYS"];
/// The macros that the shadow lacks.
const HIDING: [&str; 2] = ["YOSYS", "SYNTHESIS"];

pub struct Preprocessor<'a> {
    pub sources: &'a mut Sources,
    /// Every macro that is expanded or tested.
    pub used: FxHashSet<Text>,
    /// Those after which it could go on.
    pub errors: Vec<Diagnostic>,
    pub(super) include_folders: &'a [PathBuf],
    pub(super) macros: Macros,
    pub(super) shadow_macros: Macros,
    /// Those of `shadow_macros` that write a check.
    pub(super) shadow_checks: FxHashSet<Text>,
    /// The checks that only the shadow has.
    pub(super) omissions: Vec<Span>,
    /// Those of [`PREDEFINED`] that the user has not defined too.
    pub(super) predefined: Vec<&'static str>,
    pub(super) undefined: FxHashSet<Text>,
    /// The file that is being read, and above it what that includes and expands.
    pub(super) frames: Vec<Frame>,
    pub(super) conditionals: Vec<Conditional>,
    /// Of the open `` `begin_keywords ``.
    pub(super) editions: Vec<Edition>,
    /// Whether it is between `` `" `` and `` `" ``.
    pub(super) is_quoting: bool,
    pub(super) output: Output,
    /// By the includer's folder and the name in the directive.
    pub(super) includes: FxHashMap<(PathBuf, String), Option<Rc<LoadedFile>>>,
    pub(super) loaded: FxHashMap<PathBuf, Rc<LoadedFile>>,
    pub(super) spent: Spent,
}

/// What counts toward the limits.
#[derive(Default)]
pub struct Spent {
    pub file_bytes: usize,
    pub includes: usize,
    pub macro_bytes: usize,
    pub macro_uses: usize,
}

pub struct LoadedFile {
    pub folder: PathBuf,
    pub text: Rc<str>,
    pub base: usize,
}

pub struct Frame {
    pub text: Rc<str>,
    pub position: usize,
    /// The innermost file, which is this text or uses the macro.
    pub file: Rc<LoadedFile>,
    /// There is none for a file.
    pub expansion: Option<ExpansionId>,
    pub include_depth: usize,
    /// The numbers of conditionals that were open at its start, and at that of its file.
    pub conditionals: usize,
    pub outside_file: usize,
    /// What holds again after it.
    pub outer_selector: Option<&'static str>,
}

/// Whether text counts, as things are and in the shadow.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Activity {
    pub real: bool,
    pub shadow: bool,
}

/// An `` `ifdef `` whose `` `endif `` is yet to come.
pub struct Conditional {
    pub span: Span,
    pub outer: Activity,
    pub current: Activity,
    /// Whether this branch or an earlier one is chosen.
    pub taken: Activity,
    /// The same without each of [`PREDEFINED`].
    pub taken_without: [bool; PREDEFINED.len()],
    pub has_else: bool,
    pub outer_selector: Option<&'static str>,
}

/// Adds the advice for an error in text that the predefined macro `selector` chose.
pub fn with_hint(error: Diagnostic, selector: Option<&str>) -> Diagnostic {
    match selector {
        Some(name) => error.more_help(&format!(
            "this text is read because `{name}` is predefined; `-U {name}` undefines it"
        )),
        None => error,
    }
}

impl<'a> Preprocessor<'a> {
    pub fn new(request: &Request<'a>, sources: &'a mut Sources) -> Preprocessor<'a> {
        let is_kept = |name: &str| !request.verilog.undefines.iter().any(|other| other == name);
        let is_given = |name: &str| request.defines.iter().any(|(other, _)| other == name);
        let mut predefined = PREDEFINED.to_vec();
        predefined.retain(|name| is_kept(name) && !is_given(name));

        let mut macros = Macros::default();
        let given = request
            .defines
            .iter()
            .map(|(name, value)| (&**name, &**value));
        for (name, value) in predefined.iter().map(|&name| (name, "1")).chain(given) {
            if is_kept(name) {
                macros.insert(name.into(), Rc::new(Macro::given(name, value)));
            }
        }
        let mut shadow_macros = macros.clone();
        shadow_macros.retain(|name, _| !HIDING.contains(&&**name));
        Preprocessor {
            sources,
            used: FxHashSet::default(),
            errors: vec![],
            include_folders: &request.verilog.include_folders,
            macros,
            shadow_macros,
            shadow_checks: FxHashSet::default(),
            omissions: vec![],
            predefined,
            undefined: FxHashSet::default(),
            frames: vec![],
            conditionals: vec![],
            editions: vec![],
            is_quoting: false,
            output: Output::new(0, NetKind::Wire, Edition::default()),
            includes: FxHashMap::default(),
            loaded: FxHashMap::default(),
            spent: Spent::default(),
        }
    }

    /// The warning of the checks that `YOSYS` or `SYNTHESIS` left out.
    pub fn skipped_checks(&self) -> Option<Diagnostic> {
        let &first = self.omissions.first()?;
        let is_culprit = |name: &&str| {
            let is_given =
                self.macros.contains_key(*name) && !self.shadow_macros.contains_key(*name);
            is_given && self.used.contains(*name)
        };
        let culprits: Vec<&str> = HIDING.into_iter().filter(is_culprit).collect();
        let (names, help) = match culprits[..] {
            ["YOSYS"] => ("`YOSYS`", "to read them, pass `-U YOSYS`"),
            ["SYNTHESIS"] => ("`SYNTHESIS`", "to read them, do not define `SYNTHESIS`"),
            _ => (
                "`YOSYS` or `SYNTHESIS`",
                "to read them, pass `-U YOSYS` and do not define `SYNTHESIS`",
            ),
        };
        let checks = match self.omissions.len() - 1 {
            0 => "this check".to_owned(),
            more => format!("this check and {more} more"),
        };
        Some(Diagnostic::at(first, format!("the macro {names} leaves out {checks}")).help(help))
    }

    pub(super) fn omit(&mut self, check: Span) {
        if self.omissions.last() != Some(&check) {
            self.omissions.push(check);
        }
    }

    pub(super) fn frame(&self) -> &Frame {
        &self.frames[self.frames.len() - 1]
    }

    pub(super) fn folder(&self) -> &Path {
        &self.frame().file.folder
    }

    pub(super) fn rest(&self) -> &str {
        let frame = self.frame();
        &frame.text[frame.position..]
    }

    pub(super) fn advance(&mut self, length: usize) {
        let top = self.frames.len() - 1;
        self.frames[top].position += length;
    }

    pub(super) fn skip_gap(&mut self) {
        self.advance(gap_length(self.rest()));
    }

    /// Reads a word, which is empty if none comes next.
    pub(super) fn word(&mut self) -> String {
        self.skip_gap();
        let word = self.rest()[..macro_name_length(self.rest())].to_owned();
        self.advance(word.len());
        word
    }

    pub(super) fn eat(&mut self, symbol: &str) -> bool {
        self.skip_gap();
        let is_next = self.rest().starts_with(symbol);
        if is_next {
            self.advance(symbol.len());
        }
        is_next
    }

    pub(super) fn activity(&self) -> Activity {
        let everywhere = Activity {
            real: true,
            shadow: true,
        };
        self.conditionals
            .last()
            .map_or(everywhere, |open| open.current)
    }

    pub(super) fn selector(&self) -> Option<&'static str> {
        self.output.settings.selector.last()
    }

    pub(super) fn select(&mut self, selector: Option<&'static str>) {
        self.output
            .settings
            .selector
            .set(self.output.text.len(), selector);
    }

    pub(super) fn note_use(&mut self, name: &str) {
        if !self.used.contains(name) {
            self.used.insert(name.into());
        }
    }

    /// Writes `text`, which stands for at least as many bytes from the current position on.
    pub(super) fn write(&mut self, text: &str) {
        if text.is_empty() || !self.activity().real {
            return;
        }
        let frame = &self.frames[self.frames.len() - 1];
        let position = self.output.text.len();
        let origins = &mut self.output.origins;
        match frame.expansion {
            Some(id) => origins.written(position, id),
            None => origins.copied(position, frame.file.base + frame.position),
        }
        self.output.text.push_str(text);
    }

    /// Of the top text from `start` to the current position, or of the macro's outermost use.
    pub(super) fn span_from(&self, start: usize) -> Span {
        let frame = self.frame();
        match frame.expansion {
            Some(id) => self.output.origins.expansion(id).site,
            None => Span::new(frame.file.base + start, frame.file.base + frame.position),
        }
    }

    pub(super) fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.explained(Diagnostic::at(span, message).of_kind(ErrorKind::Syntax))
    }

    /// Adds the macro in whose text it is.
    pub(super) fn explained(&self, error: Diagnostic) -> Diagnostic {
        let Some(id) = self.frames.last().and_then(|frame| frame.expansion) else {
            return error;
        };
        let expansion = self.output.origins.expansion(id);
        let defined = expansion.definition.map_or_else(String::new, |definition| {
            format!(", defined at {}", self.sources.location(definition))
        });
        error.within(format!("in the macro `{}`{defined}", expansion.name))
    }
}
