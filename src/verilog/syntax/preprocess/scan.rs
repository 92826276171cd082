//! The preprocessor's main loop, which copies text and drops comments.

use std::path::Path;

use super::definition::is_check;
use super::output::{Output, Preprocessed};
use super::state::{Activity, Preprocessor, with_hint};
use crate::source::{Fallible, Origins};
use crate::verilog::syntax::ast::NetKind;
use crate::verilog::syntax::characters::{
    comment, escaped_name_length, is_case_pragma, is_in_word, length_while, macro_name_length,
    string, word_length,
};

impl Preprocessor<'_> {
    /// Macros carry over to the next file. After an error, no further file can be read.
    pub fn file(&mut self, path: &Path, name: &str, bytes: &[u8]) -> Fallible<Preprocessed> {
        let file = self.load(path, name, bytes)?;
        // `none` ends with its file, as in Yosys. That only makes more designs legal.
        let default_net = self.output.settings.default_net.last();
        let edition = self.editions.last().copied().unwrap_or_default();
        self.output = Output::new(file.base, default_net.unwrap_or(NetKind::Wire), edition);
        self.output.text.reserve(file.text.len());
        self.enter_file(file)?;
        while !self.frames.is_empty() {
            self.step()
                .map_err(|error| with_hint(error, self.selector()))?;
        }

        let text = std::mem::take(&mut self.output.text);
        let origins = std::mem::replace(&mut self.output.origins, Origins::new(0));
        Ok(Preprocessed {
            span: self.sources.add_preprocessed(text, origins),
            settings: self.output.settings.clone(),
        })
    }

    /// Reads one directive, or some text, or the end of a text.
    pub(super) fn step(&mut self) -> Fallible<()> {
        let text = self.frame().text.clone();
        let rest = &text[self.frame().position..];
        match rest.as_bytes().first() {
            None => self.leave(),
            Some(b'`') => self.backtick(rest),
            Some(_) if self.is_quoting => {
                self.quoted(rest);
                Ok(())
            }
            Some(_) => self.plain(rest),
        }
    }

    pub(super) fn leave(&mut self) -> Fallible<()> {
        let frame = self.frame();
        let outer_selector = frame.outer_selector;
        let is_balanced = self.conditionals.len() == frame.conditionals;
        if frame.expansion.is_none() {
            if let Some(open) = self.conditionals.get(frame.conditionals) {
                return Err(self.error(open.span, "this conditional has no `` `endif ``"));
            }
            self.is_quoting = false;
        }
        if is_balanced {
            self.select(outer_selector);
        }
        self.frames.pop();
        Ok(())
    }

    fn plain(&mut self, rest: &str) -> Fallible<()> {
        let start = self.frame().position;
        if let Some(comment) = comment(rest) {
            if !comment.is_closed {
                self.advance(2);
                return Err(self.error(self.span_from(start), "this comment has no `*/`"));
            }
            let words = &rest[..comment.length];
            self.write(if is_case_pragma(words) { words } else { " " });
            self.advance(comment.length);
            return Ok(());
        }
        let only_shadow = Activity {
            real: false,
            shadow: true,
        };
        let is_special = |byte| matches!(byte, b'`' | b'"' | b'/' | b'\\');
        let length = match rest.as_bytes()[0] {
            b'"' => string(rest).length,
            b'\\' => escaped_name_length(rest),
            b'/' => 1,
            first if self.activity() == only_shadow && is_in_word(first) => {
                let word = &rest[..word_length(rest)];
                self.advance(word.len());
                if is_check(word) {
                    self.omit(self.span_from(start));
                }
                return Ok(());
            }
            _ if self.activity() == only_shadow => {
                length_while(rest, |byte| !is_special(byte) && !is_in_word(byte))
            }
            _ => length_while(rest, |byte| !is_special(byte)),
        };
        self.write(&rest[..length]);
        self.advance(length);
        Ok(())
    }

    /// Text that becomes part of a string.
    fn quoted(&mut self, rest: &str) {
        let (text, length) = match rest.as_bytes() {
            [b'\n', ..] => (" ", 1),
            [b'"', ..] if self.frame().expansion.is_some() => ("\\\"", 1),
            [b'\\', b'"' | b'\\', ..] => (&rest[..2], 2),
            _ => {
                let length = length_while(rest, |byte| !b"`\n\"\\".contains(&byte)).max(1);
                (&rest[..length], length)
            }
        };
        self.write(text);
        self.advance(length);
    }

    fn backtick(&mut self, rest: &str) -> Fallible<()> {
        let start = self.frame().position;
        match rest.as_bytes() {
            [_, b'`', ..] => self.advance(2),
            [_, b'"', ..] => {
                self.is_quoting = !self.is_quoting;
                self.write("\"");
                self.advance(2);
            }
            [_, b'\\', b'`', b'"', ..] => {
                self.write("\\\"");
                self.advance(4);
            }
            _ => {
                let name = &rest[1..][..macro_name_length(&rest[1..])];
                self.advance(1 + name.len());
                self.directive(name, start)?;
            }
        }
        Ok(())
    }
}
