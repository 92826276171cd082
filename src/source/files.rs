//! The text of the files, and places in it.

use super::origins::{Expansion, Origins};
use super::phrases::within_parentheses;
use super::span::Span;
use crate::limits;

#[derive(Clone, Debug)]
pub struct File {
    pub name: String,
    pub text: String,
    /// The offset of its first byte.
    pub base: usize,
    line_starts: Vec<usize>,
    /// If a preprocessor made it of other files. Its places are then in those.
    origins: Option<Origins>,
    /// If it only puts the text there in other words.
    paraphrased: Option<Span>,
    /// In the order of their lines.
    renumberings: Vec<Renumbering>,
}

/// A generated file's word that its lines from one on stand for those of another file.
#[derive(Clone, Debug)]
struct Renumbering {
    from_line: usize,
    name: String,
    number: usize,
}

impl File {
    fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }
}

/// Lines and columns count from 1.
pub struct Place<'a> {
    pub file: &'a File,
    pub line: usize,
    pub column: usize,
}

/// A place in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file's name as it was given, or the option whose text this is, such as `-D N`.
    pub file: String,
    /// From 1.
    pub line: usize,
    /// From 1, in characters. Not every format has one.
    pub column: Option<usize>,
}

impl From<Place<'_>> for Location {
    fn from(place: Place) -> Location {
        Location {
            file: place.file.name.clone(),
            line: place.line,
            column: Some(place.column),
        }
    }
}

impl Place<'_> {
    pub fn line_text(&self) -> &str {
        self.file.text[self.file.line_starts[self.line - 1]..]
            .lines()
            .next()
            .unwrap_or_default()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<File>,
    paraphrase_bytes: usize,
}

impl Sources {
    pub fn add(&mut self, name: &str, text: String) -> &File {
        let line_starts = std::iter::once(0)
            .chain(text.match_indices('\n').map(|(at, _)| at + 1))
            .collect();
        self.push(File {
            name: name.to_owned(),
            text,
            base: self.next_base(),
            line_starts,
            origins: None,
            paraphrased: None,
            renumberings: vec![],
        })
    }

    /// Adds what a preprocessor made of files that are here already, and returns its span.
    pub fn add_preprocessed(&mut self, text: String, origins: Origins) -> Span {
        let file = self.push(File {
            name: String::new(),
            text,
            base: self.next_base(),
            line_starts: vec![],
            origins: Some(origins),
            paraphrased: None,
            renumberings: vec![],
        });
        Span::new(file.base, file.base + file.text.len())
    }

    /// Gives a span that reads as `text`, and is located where `span` is.
    pub fn add_paraphrase(&mut self, text: String, span: Span) -> Span {
        let base = self.next_base();
        if self.paraphrase_bytes > limits::PARAPHRASE_BYTES {
            return span;
        }
        self.paraphrase_bytes += text.len() + size_of::<File>();
        let file = self.push(File {
            name: String::new(),
            text,
            base,
            line_starts: vec![],
            origins: None,
            paraphrased: Some(span),
            renumberings: vec![],
        });
        Span::new(base, base + file.text.len())
    }

    /// Makes the line after `directive` count as line `number` of the file `name`. That holds for
    /// [`line`](Self::line) and what builds on it. A [`Place`] stays where the text can be shown.
    pub fn renumber(&mut self, directive: Span, name: String, number: usize) {
        let index = self.index(directive);
        let file = &mut self.files[index];
        let from_line = file.line_at(directive.end() - file.base) + 1;
        // A file that is included again has them already.
        if file
            .renumberings
            .last()
            .is_none_or(|last| last.from_line < from_line)
        {
            file.renumberings.push(Renumbering {
                from_line,
                name,
                number,
            });
        }
    }

    fn next_base(&self) -> usize {
        let last = self.files.last();
        last.map_or(0, |last| last.base + last.text.len() + 1)
    }

    fn push(&mut self, file: File) -> &File {
        self.files.push(file);
        &self.files[self.files.len() - 1]
    }

    fn index(&self, span: Span) -> usize {
        self.files.partition_point(|file| file.base <= span.start()) - 1
    }

    fn file(&self, span: Span) -> &File {
        &self.files[self.index(span)]
    }

    /// What the user wrote for `span`. For text from a macro, that is the outermost use.
    pub(super) fn original(&self, span: Span) -> Span {
        let span = self.file(span).paraphrased.unwrap_or(span);
        let file = self.file(span);
        let Some(origins) = &file.origins else {
            return span;
        };
        let (first, end) = origins.trace(span.start() - file.base..span.end() - file.base);
        let home = self.file(first);
        if (first.start()..=home.base + home.text.len()).contains(&end) {
            Span::new(first.start(), end)
        } else {
            // It ends in another file than it starts in.
            first
        }
    }

    /// The macros that wrote the start of `span`, the innermost first.
    pub(super) fn macros(&self, span: Span) -> Vec<&Expansion> {
        let span = self.file(span).paraphrased.unwrap_or(span);
        let file = self.file(span);
        let offsets = span.start() - file.base..span.end() - file.base;
        let origins = file.origins.as_ref();
        origins.map_or_else(Vec::new, |origins| origins.macros(offsets))
    }

    /// The text of its file before the start of `span`, and from there on.
    pub(super) fn around(&self, span: Span) -> (&str, &str) {
        let file = self.file(span);
        file.text.split_at(span.start() - file.base)
    }

    pub fn place(&self, span: Span) -> Place<'_> {
        let span = self.original(span);
        let file = self.file(span);
        let offset = span.start() - file.base;
        let line = file.line_at(offset);
        Place {
            file,
            line,
            column: file.text[file.line_starts[line - 1]..offset]
                .chars()
                .count()
                + 1,
        }
    }

    /// The file and the line in which `span` starts. Unlike a column, they are cheap to find.
    pub fn line(&self, span: Span) -> (&str, usize) {
        let span = self.original(span);
        let file = self.file(span);
        let line = file.line_at(span.start() - file.base);
        let passed = file
            .renumberings
            .partition_point(|next| next.from_line <= line);
        match file.renumberings[..passed].last() {
            Some(last) => (&last.name, last.number + (line - last.from_line)),
            None => (&file.name, line),
        }
    }

    /// The line on which `span` ends.
    pub fn last_line(&self, span: Span) -> usize {
        let end = self.original(span).end();
        self.line(Span::new(end, end)).1
    }

    pub fn file_names(&self) -> impl Iterator<Item = &str> {
        let read = self
            .files
            .iter()
            .filter(|file| file.origins.is_none() && file.paraphrased.is_none());
        read.map(|file| &*file.name)
    }

    /// `file:line`.
    pub fn location(&self, span: Span) -> String {
        let (file, line) = self.line(span);
        format!("{file}:{line}")
    }

    /// With its macros expanded, if it is preprocessed.
    pub fn text(&self, span: Span) -> &str {
        let file = self.file(span);
        let end = (span.end() - file.base).min(file.text.len());
        &file.text[span.start() - file.base..end]
    }

    /// `span` without the spaces and parentheses around all of it. Macros add many.
    pub fn without_parentheses(&self, span: Span) -> Span {
        const MOST_PAIRS: usize = 8;
        let whole = self.text(span);
        let mut text = whole.trim();
        let mut start = span.start() + whole.len() - whole.trim_start().len();
        for _ in 0..MOST_PAIRS {
            let Some(inner) = within_parentheses(text) else {
                break;
            };
            start += 1 + inner.len() - inner.trim_start().len();
            text = inner.trim();
        }
        Span::new(start, start + text.len())
    }

    /// The macro that the user used for `span`, with its definition if a file has that.
    pub fn outermost_macro(&self, span: Span) -> Option<(&str, Option<Span>)> {
        let outermost = self.macros(span).pop()?;
        Some((&outermost.name, outermost.definition))
    }

    /// As [`quote`](Self::quote), but with its macros not expanded.
    pub fn quote_as_written(&self, span: Span) -> String {
        self.quote(self.original(span))
    }

    /// The text of `span` on one line, shortened if it is long.
    pub fn quote(&self, span: Span) -> String {
        const LONGEST: usize = 140;
        let words: Vec<&str> = self.text(span).split_whitespace().take(LONGEST).collect();
        let text = words.join(" ");
        match text.char_indices().nth(LONGEST) {
            Some((cut, _)) => format!("{}…", &text[..cut]),
            None => text,
        }
    }
}
