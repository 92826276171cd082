//! Splits a list into words, much as a shell would.
//!
//! A comment starts only where a word could, so `a//b` is a path. Only `"` quotes, since `'` is
//! part of numbers such as `8'hFF`.

use crate::source::{Diagnostic, ErrorKind, Fallible, File, Span};

pub struct Word {
    /// Split at each `+` that is written plainly, as `+incdir+a+b` needs it.
    pub parts: Vec<String>,
    pub span: Span,
}

impl Word {
    pub fn text(&self) -> String {
        self.parts.join("+")
    }
}

pub fn words(file: &File) -> Fallible<Vec<Word>> {
    let mut splitter = Splitter {
        file,
        rest: &file.text,
    };
    let mut words = vec![];
    loop {
        splitter.skip_blanks()?;
        if splitter.rest.is_empty() {
            return Ok(words);
        }
        words.push(splitter.word()?);
    }
}

struct Splitter<'a> {
    file: &'a File,
    rest: &'a str,
}

impl Splitter<'_> {
    fn offset(&self) -> usize {
        self.file.base + self.file.text.len() - self.rest.len()
    }

    fn error_since(&self, start: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(Span::new(start, self.offset()), message).of_kind(ErrorKind::Syntax)
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let after = self.rest.strip_prefix(prefix);
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    fn next_if(&mut self, fits: impl Fn(char) -> bool) -> Option<char> {
        let next = self.rest.chars().next().filter(|&next| fits(next))?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }

    fn skip_blanks(&mut self) -> Fallible<()> {
        loop {
            self.rest = self.rest.trim_start();
            let start = self.offset();
            if self.eat("//") || self.eat("#") {
                self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
            } else if self.eat("/*") {
                let Some((_, rest)) = self.rest.split_once("*/") else {
                    return Err(self.error_since(start, "this comment never ends"));
                };
                self.rest = rest;
            } else if !self.eat("\\\n") {
                return Ok(());
            }
        }
    }

    fn word(&mut self) -> Fallible<Word> {
        let start = self.offset();
        let mut parts = vec![];
        let mut part = String::new();
        let mut open_quote = None;
        while !self.rest.starts_with("\\\n") {
            let here = self.offset();
            let belongs =
                |next: char| next != '\n' && (open_quote.is_some() || !next.is_whitespace());
            match self.next_if(belongs) {
                None => break,
                Some('"') => open_quote = open_quote.xor(Some(here)),
                Some('+') if open_quote.is_none() => parts.push(std::mem::take(&mut part)),
                Some('$') => part += &self.variable(here)?,
                // Before anything else it is part of a Windows path.
                Some('\\') => {
                    part.push(self.next_if(|next| "\"$+ ".contains(next)).unwrap_or('\\'))
                }
                Some(other) => part.push(other),
            }
        }
        if let Some(quote) = open_quote {
            return Err(self.error_since(quote, "this quote does not end on its line"));
        }
        parts.push(part);
        let span = Span::new(start, self.offset());
        Ok(Word { parts, span })
    }

    /// The value of the variable whose `$` stood at `start`.
    fn variable(&mut self, start: usize) -> Fallible<String> {
        let mut brackets = [("{", "}"), ("(", ")")].into_iter();
        let closer = brackets.find_map(|(opener, closer)| self.eat(opener).then_some(closer));
        let is_in_name = |next: char| next.is_ascii_alphanumeric() || next == '_';
        let name: String = std::iter::from_fn(|| self.next_if(is_in_name)).collect();
        let help = "for a `$` that starts no variable, write `\\$`";
        if name.is_empty() || closer.is_some_and(|closer| !self.eat(closer)) {
            let message = "expected `$NAME`, `${NAME}` or `$(NAME)`";
            return Err(self.error_since(start, message).help(help));
        }
        std::env::var(&name).map_err(|error| {
            let reason = match error {
                std::env::VarError::NotPresent => "is not set",
                std::env::VarError::NotUnicode(_) => "is not Unicode",
            };
            let message = format!("the environment variable `{name}` {reason}");
            self.error_since(start, message).help(help)
        })
    }
}
