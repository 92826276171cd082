//! Files, and `` `include ``.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::state::{Frame, LoadedFile, Preprocessor};
use crate::limits;
use crate::source::{Diagnostic, ErrorKind, Fallible, Span, decode, read_bytes};
use crate::verilog::syntax::characters::line_length;

impl Preprocessor<'_> {
    pub(super) fn load(
        &mut self,
        path: &Path,
        name: &str,
        bytes: &[u8],
    ) -> Fallible<Rc<LoadedFile>> {
        let Some(text) = decode(bytes) else {
            return Err(Diagnostic::new(format!("{name} is not text")).of_kind(ErrorKind::Usage));
        };
        let file = self.sources.add(name, text.replace('\u{a0}', " "));
        Ok(Rc::new(LoadedFile {
            folder: path.parent().unwrap_or(Path::new("")).to_owned(),
            text: file.text.as_str().into(),
            base: file.base,
        }))
    }

    pub(super) fn enter_file(&mut self, file: Rc<LoadedFile>) -> Fallible<()> {
        self.spent.file_bytes += file.text.len();
        if self.spent.file_bytes > limits::VERILOG_BYTES {
            let limit = limits::VERILOG_BYTES >> 20;
            let message = format!(
                "the Verilog files and their includes are longer than the limit of {limit} MiB"
            );
            return Err(Diagnostic::past_limit(
                Span::new(file.base, file.base),
                message,
            ));
        }
        self.frames.push(Frame {
            text: file.text.clone(),
            position: 0,
            file,
            expansion: None,
            include_depth: self
                .frames
                .last()
                .map_or(0, |frame| frame.include_depth + 1),
            conditionals: self.conditionals.len(),
            outside_file: self.conditionals.len(),
            outer_selector: self.selector(),
        });
        Ok(())
    }

    /// The directive has been read, from `start` on.
    pub(super) fn include(&mut self, start: usize) -> Fallible<()> {
        let activity = self.activity();
        if !activity.real {
            // What is wrong with a file that only the shadow reads is no mistake.
            if activity.shadow
                && let Some(name) = self.quoted_word()
                && self.count_include(self.span_from(start)).is_ok()
                && let Ok(Some(file)) = self.find(name)
            {
                return self.enter_file(file);
            }
            return Ok(());
        }
        let directive = self.span_from(start);
        let known_errors = self.errors.len();
        let name = self.included_name()?;
        let span = directive.to(self.span_from(self.frame().position));
        let Some(name) = name else {
            // An undefined macro is the better explanation.
            if self.errors.len() > known_errors
                && let Some(error) = self.errors.pop()
            {
                return Err(error);
            }
            return Err(self.error(directive, "expected the name of a file, in quotes"));
        };
        self.count_include(span)?;
        let message = match self.find(name.clone()) {
            Ok(Some(file)) => return self.enter_file(file),
            Ok(None) => format!("cannot find the file `{name}`"),
            Err(error) => return Err(Diagnostic::at(span, &error.message).of_kind(error.kind())),
        };
        let error = Diagnostic::at(span, message).of_kind(ErrorKind::File);
        Err(self.explained(error.help("name its folder with `-I`")))
    }

    fn included_name(&mut self) -> Fallible<Option<String>> {
        if let Some(name) = self.quoted_word() {
            return Ok(Some(name));
        }
        let rest = self.rest();
        let text = if rest.starts_with('`') {
            self.expanded_name()?
        } else {
            let line = &rest[..line_length(rest)];
            let text = line[..line.find('>').map_or(0, |end| end + 1)].to_owned();
            self.advance(text.len());
            text
        };
        let between = |open, close| text.trim().strip_prefix(open)?.strip_suffix(close);
        Ok(between('"', '"').or(between('<', '>')).map(str::to_owned))
    }

    /// What the macro or the `` `"…`" `` that comes next writes.
    fn expanded_name(&mut self) -> Fallible<String> {
        let (depth, position) = (self.frames.len(), self.output.text.len());
        if self.rest().starts_with("`include") {
            return Ok(String::new());
        }
        self.step()?;
        while self.frames.len() > depth || self.is_quoting && !self.rest().is_empty() {
            self.step()?;
        }
        Ok(self.output.split_off(position))
    }

    fn count_include(&mut self, span: Span) -> Fallible<()> {
        self.spent.includes += 1;
        let error = if self.frame().include_depth >= limits::INCLUDE_DEPTH {
            let limit = limits::INCLUDE_DEPTH;
            Diagnostic::past_limit(
                span,
                format!("includes nest deeper than the limit of {limit}"),
            )
            .help("does a file include itself?")
        } else if self.spent.includes > limits::INCLUDES {
            let limit = limits::INCLUDES;
            Diagnostic::past_limit(
                span,
                format!("there are more includes than the limit of {limit}"),
            )
        } else {
            return Ok(());
        };
        Err(self.explained(error))
    }

    /// Looks in the working folder, beside the includer, and in the folders of `-I`.
    fn find(&mut self, name: String) -> Fallible<Option<Rc<LoadedFile>>> {
        let key = (self.folder().to_owned(), name);
        if let Some(known) = self.includes.get(&key) {
            return Ok(known.clone());
        }
        let given = self.include_folders.iter().map(PathBuf::as_path);
        let folders = [Path::new(""), &key.0].into_iter().chain(given);
        let mut paths = folders.map(|folder| folder.join(&key.1));
        let path = paths.find(|path| path.is_file());
        drop(paths);
        let file = path.map(|path| self.load_once(path)).transpose()?;
        self.includes.insert(key, file.clone());
        Ok(file)
    }

    fn load_once(&mut self, path: PathBuf) -> Fallible<Rc<LoadedFile>> {
        if let Some(known) = self.loaded.get(&path) {
            return Ok(known.clone());
        }
        // With the dot, a file named `-` is not standard input.
        let bytes = read_bytes(&Path::new(".").join(&path))?;
        let file = self.load(&path, &path.display().to_string(), &bytes)?;
        self.loaded.insert(path, file.clone());
        Ok(file)
    }
}
