//! One error or warning, and how it reads.

use codespan_reporting::diagnostic::{self as codespan, Label, Severity};
use codespan_reporting::files::SimpleFile;
use codespan_reporting::term::{self, Config};

use super::files::{Location, Sources};
use super::macro_notes::macro_notes;
use super::span::Span;

/// Past this, a source line is not shown whole.
const LONGEST_LINE: usize = 400;

/// What sort of thing is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file cannot be read or written.
    File,
    /// A file does not follow the rules of its language or format.
    Syntax,
    /// A design or a property has no meaning, or one that serecheck does not model.
    Meaning,
    /// The input asks for more than a limit allows.
    Limit,
    /// The options do not fit each other, or the input.
    Usage,
    /// An outside tool is missing or has failed, or the system has refused something.
    Environment,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub message: String,
    pub span: Option<Span>,
    /// If there is none, it is a matter of meaning where there is a span, and else of usage.
    kind: Option<ErrorKind>,
    /// For a file whose text is in no [`Sources`].
    location: Option<Box<Location>>,
    /// Where it stands, such as in which instance.
    context: Option<Box<str>>,
    help: Option<Box<str>>,
}

pub type Fallible<T> = Result<T, Diagnostic>;

impl Diagnostic {
    pub fn new(message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            message: message.into(),
            span: None,
            kind: None,
            location: None,
            context: None,
            help: None,
        }
    }

    /// For input that is past one of the [limits](crate::limits), which the message states.
    pub fn past_limit(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(span, message).of_kind(ErrorKind::Limit)
    }

    /// For a line of a file that is not kept. The message names the place itself.
    pub fn in_line(self, file: &str, line: usize) -> Diagnostic {
        let location = Location {
            file: file.to_owned(),
            line,
            column: None,
        };
        Diagnostic {
            location: Some(Box::new(location)),
            ..self
        }
    }

    /// The first kind that is given stays, since it comes from where the most is known.
    pub fn of_kind(self, kind: ErrorKind) -> Diagnostic {
        Diagnostic {
            kind: self.kind.or(Some(kind)),
            ..self
        }
    }

    pub fn kind(&self) -> ErrorKind {
        match (self.kind, self.span) {
            (Some(kind), _) => kind,
            (None, Some(_)) => ErrorKind::Meaning,
            (None, None) => ErrorKind::Usage,
        }
    }

    pub(super) fn location(&self, sources: &Sources) -> Option<Location> {
        match self.span {
            Some(span) => Some(sources.place(span).into()),
            None => self.location.as_deref().cloned(),
        }
    }

    pub fn at(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            span: Some(span),
            ..Diagnostic::new(message)
        }
    }

    /// Says where it stands, beyond its line. The first that is given stays.
    pub fn within(self, context: impl Into<String>) -> Diagnostic {
        Diagnostic {
            context: self.context.or_else(|| Some(context.into().into())),
            ..self
        }
    }

    /// Says what to do about it.
    pub fn help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic {
            help: Some(help.into().into()),
            ..self
        }
    }

    /// Says what else could be done about it.
    pub fn more_help(self, more: &str) -> Diagnostic {
        let help = match &self.help {
            Some(help) if help.contains(more) => return self,
            Some(help) => format!("{help}\nhelp: {more}"),
            None => more.to_owned(),
        };
        self.help(help)
    }

    /// Suggests the one of `names` that `misspelt` is close to, if there is one.
    pub fn suggest<'a>(
        self,
        misspelt: &str,
        names: impl IntoIterator<Item = &'a str>,
    ) -> Diagnostic {
        match nearest(misspelt, names) {
            Some(name) => self.help(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    pub(super) fn render(
        &self,
        severity: Severity,
        code: Option<&str>,
        sources: &Sources,
    ) -> String {
        let mut report = codespan::Diagnostic::new(severity).with_message(&self.message);
        report.code = code.map(str::to_owned);
        let mut file = SimpleFile::new("", "");
        if let Some(preprocessed) = self.span {
            let span = sources.original(preprocessed);
            let place = sources.place(span);
            if place.line_text().len() <= LONGEST_LINE {
                // Only the first line of the span is marked.
                let text = &place.file.text;
                let start = span.start() - place.file.base;
                let line_end = text[start..]
                    .find('\n')
                    .map_or(text.len(), |length| start + length);
                let end = line_end.min(span.end() - place.file.base);
                file = SimpleFile::new(&place.file.name, text);
                report.labels.push(Label::primary((), start..end));
            } else {
                let location = sources.location(span);
                report.notes.push(format!(
                    "{location}:{}: at `{}`",
                    place.column,
                    sources.quote(span)
                ));
            }
            report.notes.extend(macro_notes(preprocessed, sources));
        }
        report
            .notes
            .extend(self.context.as_deref().map(str::to_owned));
        if let Some(help) = &self.help {
            report.notes.push(format!("help: {help}"));
        }
        let text = term::emit_into_string(&Config::default(), &file, &report)
            .unwrap_or_else(|_| self.message.clone());
        // Users' text must not steer the terminal.
        let is_control = |character: char| character.is_control() && character != '\n';
        text.trim_end().replace(is_control, "\u{fffd}")
    }

    pub fn into_warning(self, code: &'static str, sources: &Sources) -> Warning {
        let location = self
            .span
            .map_or_else(String::new, |span| sources.location(span) + ": ");
        let help = self.help.as_ref().map_or_else(String::new, |help| {
            format!("; {}", help.replace("\nhelp:", ";"))
        });
        let rendered = self.render(Severity::Warning, Some(code), sources);
        Warning {
            code,
            message: format!("{location}{}{help}", self.message),
            rendered,
            span: self.span,
        }
    }
}

fn nearest<'a>(misspelt: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lowered = misspelt.to_lowercase();
    // One slip in three letters.
    let allowed = misspelt.len().div_ceil(3).min(4);
    let distance = |name: &str| match name.rsplit_once('.') {
        Some((_, last)) if last == misspelt => 1,
        _ if name.len().abs_diff(misspelt.len()) > allowed || name.len() > 200 => usize::MAX,
        _ => strsim::osa_distance(&lowered, &name.to_lowercase()),
    };
    let scored = names.into_iter().map(|name| (distance(name), name));
    scored
        .filter(|&(distance, name)| distance <= allowed && distance < name.len())
        .min()
        .map(|(_, name)| name)
}

/// Something that is probably not what the user meant.
#[derive(Clone, Debug)]
pub struct Warning {
    /// Its kind, such as `vacuous`.
    pub code: &'static str,
    /// One line, with the place if it has one.
    pub message: String,
    pub(crate) rendered: String,
    pub(crate) span: Option<Span>,
}
