//! The text of the files, and places in it.

/// A name that is cheap to copy.
pub type Text = std::sync::Arc<str>;

/// A stretch of text. All files share one range of offsets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span {
            start: start as u32,
            end: end as u32,
        }
    }

    pub fn start(self) -> usize {
        self.start as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// The smallest span that holds both.
    pub fn to(self, other: Span) -> Span {
        Span {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
        }
    }
}

#[derive(Clone, Debug)]
pub struct File {
    pub name: String,
    pub text: String,
    /// The offset of its first byte.
    pub base: usize,
    line_starts: Vec<usize>,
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
}

impl Sources {
    pub fn add(&mut self, name: &str, text: String) -> &File {
        let base = self
            .files
            .last()
            .map_or(0, |last| last.base + last.text.len() + 1);
        let line_starts = std::iter::once(0)
            .chain(text.match_indices('\n').map(|(at, _)| at + 1))
            .collect();
        self.files.push(File {
            name: name.to_owned(),
            text,
            base,
            line_starts,
        });
        &self.files[self.files.len() - 1]
    }

    fn file(&self, span: Span) -> &File {
        &self.files[self.files.partition_point(|file| file.base <= span.start()) - 1]
    }

    pub fn place(&self, span: Span) -> Place<'_> {
        let file = self.file(span);
        let offset = span.start() - file.base;
        let line = file.line_starts.partition_point(|&start| start <= offset);
        Place {
            file,
            line,
            column: file.text[file.line_starts[line - 1]..offset]
                .chars()
                .count()
                + 1,
        }
    }

    /// The line on which `span` ends.
    pub fn last_line(&self, span: Span) -> usize {
        self.place(Span::new(span.end(), span.end())).line
    }

    pub fn file_names(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|file| &*file.name)
    }

    /// `file:line`.
    pub fn location(&self, span: Span) -> String {
        let place = self.place(span);
        format!("{}:{}", place.file.name, place.line)
    }

    pub fn text(&self, span: Span) -> &str {
        let file = self.file(span);
        let end = (span.end() - file.base).min(file.text.len());
        &file.text[span.start() - file.base..end]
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
