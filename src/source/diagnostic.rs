//! Errors and warnings, and how they read.

use codespan_reporting::diagnostic::{self as codespan, Label, Severity};
use codespan_reporting::files::SimpleFile;
use codespan_reporting::term::{self, Config};

use super::{Sources, Span};

/// Past this, a source line is not shown whole.
const LONGEST_LINE: usize = 400;
const MOST_ERRORS: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub message: String,
    pub span: Option<Span>,
    help: Option<String>,
}

pub type Fallible<T> = Result<T, Diagnostic>;

impl Diagnostic {
    pub fn new(message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            message: message.into(),
            span: None,
            help: None,
        }
    }

    pub fn at(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            span: Some(span),
            ..Diagnostic::new(message)
        }
    }

    /// Says what to do about it.
    pub fn help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic {
            help: Some(help.into()),
            ..self
        }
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

    fn render(&self, severity: Severity, code: Option<&str>, sources: &Sources) -> String {
        let mut report = codespan::Diagnostic::new(severity).with_message(&self.message);
        report.code = code.map(str::to_owned);
        let mut file = SimpleFile::new("", "");
        if let Some(span) = self.span {
            let place = sources.place(span);
            if place.line_text().len() <= LONGEST_LINE {
                let (start, text) = (span.start() - place.file.base, &place.file.text);
                let line_end = text[start..]
                    .find('\n')
                    .map_or(text.len(), |length| start + length);
                file = SimpleFile::new(&place.file.name, text);
                report.labels.push(Label::primary(
                    (),
                    start..line_end.min(span.end() - place.file.base),
                ));
            } else {
                report.notes.push(format!(
                    "{}:{}: at `{}`",
                    sources.location(span),
                    place.column,
                    sources.quote(span)
                ));
            }
        }
        report
            .notes
            .extend(self.help.iter().map(|help| format!("help: {help}")));
        let text = term::emit_into_string(&Config::default(), &file, &report)
            .unwrap_or_else(|_| self.message.clone());
        text.trim_end().replace(
            |character: char| character.is_control() && character != '\n',
            "\u{fffd}",
        )
    }

    pub fn into_warning(self, code: &'static str, sources: &Sources) -> Warning {
        let location = self
            .span
            .map_or_else(String::new, |span| sources.location(span) + ": ");
        let help = self
            .help
            .as_ref()
            .map_or_else(String::new, |help| format!("; {help}"));
        let rendered = self.render(Severity::Warning, Some(code), sources);
        Warning {
            code,
            message: format!("{location}{}{help}", self.message),
            rendered,
        }
    }
}

fn nearest<'a>(misspelt: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (lowered, allowed) = (misspelt.to_lowercase(), misspelt.len().div_ceil(3).min(4));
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

/// Bad input, or a file or tool that cannot be used. It displays as the command line shows it.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{rendered}")]
pub struct Error {
    rendered: String,
}

impl Error {
    pub(crate) fn located(diagnostics: &[Diagnostic], sources: &Sources) -> Error {
        let shown = diagnostics.iter().take(MOST_ERRORS);
        let mut parts: Vec<String> = shown
            .map(|error| error.render(Severity::Error, None, sources))
            .collect();
        parts.extend(
            (diagnostics.len() > MOST_ERRORS)
                .then(|| format!("and {} more", diagnostics.len() - MOST_ERRORS)),
        );
        Error {
            rendered: parts.join("\n\n"),
        }
    }

    pub(crate) fn new(message: impl Into<String>) -> Error {
        Error::unlocated(Diagnostic::new(message))
    }

    /// For a diagnostic that has no span.
    pub(crate) fn unlocated(diagnostic: Diagnostic) -> Error {
        Error::located(
            &[Diagnostic {
                span: None,
                ..diagnostic
            }],
            &Sources::default(),
        )
    }
}

/// Something that is probably not what the user meant.
#[derive(Clone, Debug)]
pub struct Warning {
    /// Its kind, such as `vacuous`.
    pub code: &'static str,
    /// One line, with the place if it has one.
    pub message: String,
    pub(crate) rendered: String,
}
