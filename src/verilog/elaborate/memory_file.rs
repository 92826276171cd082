//! `$readmemh` and `$readmemb` (clause 21.4). The file is read once, and becomes assignments.

use std::path::{Path, PathBuf};

use super::elaborator::Elaborator;
use super::expr::text_of;
use super::fault::{Bound, Fault};
use super::system::SystemCall;
use crate::aig::Lit;
use crate::source::{Diagnostic, ErrorKind, Fallible, Span, decode, read_bytes};
use crate::verilog::design::{Bounds, Expr, Statement, Type};
use crate::verilog::draft::{Bits, X, constant_bits};

/// The words of a memory, in the order in which a file fills them.
struct Words {
    memory: Expr,
    /// Its unpacked dimensions, outermost first. An address in the file is one of the first.
    dimensions: Vec<Bounds>,
    word: Type,
    /// The addresses that are filled, from left to right.
    filled: Bounds,
}

impl<'a> Elaborator<'a> {
    pub(super) fn read_memory(&mut self, call: SystemCall<'a>) -> Bound<Statement> {
        let (scope, span) = (call.scope, call.at_most(4)?.span);
        let name = self.integral(scope, call.argument(0)?)?;
        let unknown = |_| Fault::unmodelled(name.span, "a file whose name is no constant");
        let name = text_of(&self.evaluate(&name).map_err(unknown)?);
        let words = self.words(call)?;
        let digit_bits = if call.name == "$readmemh" { 4 } else { 1 };
        let text = self.memory_text(&name, span);
        // A parameter often decides whether there is a file at all.
        Ok(
            match text.and_then(|text| words.assignments(&name, &text, digit_bits, span)) {
                Ok(assignments) => Statement::block(assignments, span),
                Err(error) => Statement::evaluate(Expr::refused(error, Type::VOID, span)),
            },
        )
    }

    fn words(&mut self, call: SystemCall<'a>) -> Bound<Words> {
        let memory = self.target(call.scope, call.argument(1)?)?;
        let mut dimensions = vec![];
        let mut word = memory.ty.clone();
        while let Some(array) = word.unpacked_array() {
            dimensions.push(array.bounds);
            word = array.element.clone();
        }
        let (Some(&addresses), true) = (dimensions.first(), word.is_integral()) else {
            return Err(Fault::at(
                memory.span,
                "an unpacked array of packed words is needed here",
            ));
        };
        let mut address = |position, default| match call.optional(position) {
            None => Ok(default),
            Some(address) => match self.integer(call.scope, address)? {
                inside if addresses.contains(inside) => Ok(inside),
                outside => Err(Fault::at(
                    address.span,
                    format!("the memory has no address {outside}"),
                )),
            },
        };
        let filled = Bounds {
            left: address(2, addresses.low())?,
            right: address(3, addresses.high())?,
        };
        Ok(Words {
            memory,
            dimensions,
            word,
            filled,
        })
    }

    /// The file is looked for in the working folder, and then beside the source.
    fn memory_text(&self, name: &str, span: Span) -> Fallible<String> {
        let source = Path::new(&self.sources.place(span).file.name);
        let paths: [PathBuf; 2] = [name.into(), source.parent().unwrap_or(source).join(name)];
        let unreadable = |message: String| Diagnostic::at(span, message).of_kind(ErrorKind::File);
        let Some(path) = paths.iter().find(|path| path.is_file()) else {
            return Err(unreadable(format!(
                "there is no file `{name}`, here or beside the source"
            )));
        };
        // With the dot, a file named `-` is not standard input.
        let bytes =
            read_bytes(&Path::new(".").join(path)).map_err(|error| unreadable(error.message))?;
        decode(&bytes).ok_or_else(|| unreadable(format!("`{name}` is not text")))
    }
}

impl Words {
    fn assignments(
        &self,
        name: &str,
        text: &str,
        digit_bits: usize,
        span: Span,
    ) -> Fallible<Vec<Statement>> {
        let row_words = self.memory.ty.width / self.dimensions[0].length() / self.word.width;
        let mut assignments = vec![];
        // Counts the words from the first that is filled.
        let mut next = 0;
        for (line, token) in tokens(text) {
            let wrong =
                |what: &str| Diagnostic::at(span, format!("{name}:{line}: `{token}` {what}"));
            if let Some(address) = token.strip_prefix('@') {
                let address = i64::from_str_radix(&address.replace('_', ""), 16).ok();
                let address = address.filter(|&address| self.filled.contains(address));
                let address = address.ok_or_else(|| wrong("is no address of the memory"))?;
                next = address.abs_diff(self.filled.left) as usize * row_words;
                continue;
            }
            let bits = word_bits(token, digit_bits, self.word.width)
                .ok_or_else(|| wrong("is no number"))?;
            // As in a simulator, words past the end are not loaded.
            if next / row_words < self.filled.length() {
                let target = self
                    .memory
                    .bits(self.offset(next, row_words), self.word.clone());
                let value = Expr::constant(bits, self.word.clone(), span);
                assignments.push(Statement::evaluate(target.assigned(value, span)));
            }
            next += 1;
        }
        Ok(assignments)
    }

    /// Where the word with this count lies. The inner dimensions are filled from low to high.
    fn offset(&self, count: usize, row_words: usize) -> usize {
        let steps = (count / row_words) as i64;
        let address = self.filled.left
            + if self.filled.left <= self.filled.right {
                steps
            } else {
                -steps
            };
        let mut position = self.dimensions[0].position(address) as usize;
        let mut inner_words = row_words;
        for bounds in &self.dimensions[1..] {
            inner_words /= bounds.length();
            let index = bounds.low() + (count / inner_words % bounds.length()) as i64;
            position = position * bounds.length() + bounds.position(index) as usize;
        }
        position * self.word.width
    }
}

/// The words outside comments, each with its line.
fn tokens(mut text: &str) -> Vec<(usize, &str)> {
    let mut tokens = vec![];
    let mut line = 1;
    while let Some(first) = text.chars().next() {
        let past = |closing: &str| {
            text[2..]
                .find(closing)
                .map_or(text.len(), |at| 2 + at + closing.len())
        };
        let length = match first {
            '/' if text.starts_with("//") => past("\n"),
            '/' if text.starts_with("/*") => past("*/"),
            _ if first.is_whitespace() => first.len_utf8(),
            _ => {
                let rest = &text[first.len_utf8()..];
                let end = rest.find(|next: char| next.is_whitespace() || next == '/');
                let length = first.len_utf8() + end.unwrap_or(rest.len());
                tokens.push((line, &text[..length]));
                length
            }
        };
        line += text[..length].matches('\n').count();
        text = &text[length..];
    }
    tokens
}

fn word_bits(token: &str, digit_bits: usize, width: usize) -> Option<Bits> {
    let mut bits = vec![];
    for digit in token.chars().rev().filter(|&digit| digit != '_') {
        match digit {
            'x' | 'X' | 'z' | 'Z' | '?' => bits.extend(vec![X; digit_bits]),
            _ => bits.extend(constant_bits(
                digit.to_digit(1 << digit_bits)?.into(),
                digit_bits,
            )),
        }
    }
    let padding = if *bits.last()? == X { X } else { Lit::FALSE };
    bits.resize(width, padding);
    Some(bits)
}
