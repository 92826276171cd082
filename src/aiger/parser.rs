//! Parses AIGER 1.9, ASCII or binary.
//!
//! `flussab-aiger` 0.1 would do, but it rejects valid files: it bounds the symbols of bad states,
//! constraints and justice by the number of latches, and their counts by the unused variables.

use std::ops::RangeInclusive;

use super::file::{Code, File, Gate, Latch, SymbolKey};
use crate::aig::Reset;
use crate::limits;
use crate::source::{Diagnostic, ErrorKind, Fallible, decode};

const LONGEST_QUOTE: usize = 60;

/// `bytes` must start with `aig` or `aag`, after any blank lines.
pub fn parse(name: &str, bytes: &[u8]) -> Fallible<File> {
    let mut parser = Parser {
        name,
        rest: bytes,
        line_number: 0,
        line: &[],
        header: Header::default(),
    };
    parser.header = parser.header()?;
    parser.body()
}

#[derive(Clone, Copy, Default)]
struct Header {
    /// Then inputs, latches and gates are numbered in that order, and their own codes are left out.
    is_binary: bool,
    variables: usize,
    inputs: usize,
    latches: usize,
    outputs: usize,
    gates: usize,
    bad: usize,
    constraints: usize,
    justice: usize,
    fairness: usize,
}

impl Header {
    fn has(&self, (section, position): SymbolKey) -> bool {
        let count = match section {
            'i' => self.inputs,
            'l' => self.latches,
            'o' => self.outputs,
            'b' => self.bad,
            'c' => self.constraints,
            'j' => self.justice,
            'f' => self.fairness,
            _ => 0,
        };
        position < count
    }
}

struct Parser<'a> {
    name: &'a str,
    rest: &'a [u8],
    line_number: usize,
    line: &'a [u8],
    header: Header,
}

impl Parser<'_> {
    fn header(&mut self) -> Fallible<Header> {
        self.next_line();
        let expected = "a header of five to nine counts: M I L O A B C J F";
        let mut counts = self.numbers_in(&self.line[3..], 5..=9, expected)?;
        counts.resize(9, 0);
        let header = Header {
            is_binary: self.line.starts_with(b"aig"),
            variables: counts[0],
            inputs: counts[1],
            latches: counts[2],
            outputs: counts[3],
            gates: counts[4],
            bad: counts[5],
            constraints: counts[6],
            justice: counts[7],
            fairness: counts[8],
        };
        if counts.iter().any(|&count| count > limits::AIGER_VARIABLES) {
            let limit = limits::AIGER_VARIABLES;
            return Err(self.error(format!("the header is past the limit of {limit} variables")));
        }
        let defined = header.inputs + header.latches + header.gates;
        if defined > header.variables || header.is_binary && defined != header.variables {
            return Err(
                self.error("the number of variables does not fit the inputs, latches and gates")
            );
        }
        // In a binary file they take no bytes, so its size does not bound them.
        if header.inputs > limits::STATE_BITS {
            let limit = limits::STATE_BITS;
            return Err(self.error(format!("the header is past the limit of {limit} inputs")));
        }
        Ok(header)
    }

    /// Nothing is reserved on the header's word, so a file that lies takes no memory.
    fn body(&mut self) -> Fallible<File> {
        let header = self.header;
        let mut file = File::default();
        for position in 0..header.inputs {
            file.inputs.push(self.input(position)?);
        }
        for position in 0..header.latches {
            file.latches.push(self.latch(position)?);
        }
        file.outputs = self.section(header.outputs, "an output")?;
        file.bad = self.section(header.bad, "a bad state")?;
        file.constraints = self.section(header.constraints, "a constraint")?;
        let mut sizes = vec![];
        for _ in 0..header.justice {
            sizes.extend(self.numbers(1..=1, "the size of a justice property")?);
        }
        for size in sizes {
            file.justice.push(self.section(size, "a justice literal")?);
        }
        file.fairness = self.section(header.fairness, "a fairness constraint")?;
        for position in 0..header.gates {
            file.gates.push(self.gate(position)?);
        }
        while self.next_line() && !self.starts_comment() {
            let (key, name) = self.symbol().ok_or_else(|| {
                self.error("expected the symbol of something that the header counts, or `c`")
            })?;
            file.symbols.insert(key, name);
        }
        Ok(file)
    }

    fn input(&mut self, position: usize) -> Fallible<Code> {
        if self.header.is_binary {
            return Ok(2 * (position + 1));
        }
        Ok(self.codes(1..=1, "an input")?[0])
    }

    fn latch(&mut self, position: usize) -> Fallible<Latch> {
        let mut codes = vec![];
        if self.header.is_binary {
            codes.push(2 * (self.header.inputs + position + 1));
            codes.extend(self.codes(1..=2, "a latch")?);
        } else {
            codes = self.codes(2..=3, "a latch")?;
        }
        let reset = match codes.get(2) {
            None | Some(0) => Reset::Zero,
            Some(1) => Reset::One,
            Some(&code) if code == codes[0] => Reset::Free,
            Some(_) => {
                return Err(
                    self.error("a latch is reset to 0, to 1, or to its own literal for any value")
                );
            }
        };
        Ok(Latch {
            code: codes[0],
            next: codes[1],
            reset,
        })
    }

    fn gate(&mut self, position: usize) -> Fallible<Gate> {
        let Header {
            inputs,
            latches,
            gates,
            ..
        } = self.header;
        if !self.header.is_binary {
            let codes = self.codes(3..=3, "a gate")?;
            return Ok(Gate {
                code: codes[0],
                left: codes[1],
                right: codes[2],
            });
        }
        self.line = &[];
        let code = 2 * (inputs + latches + position + 1);
        if let Some(left) = self.code_below(code)
            && left < code
            && let Some(right) = self.code_below(left)
        {
            return Ok(Gate { code, left, right });
        }
        Err(self.error(format!("gate {position} of {gates} is cut off or damaged")))
    }

    /// Reads its distance from `from`: seven bits to a byte, the lowest first, with the eighth set
    /// in all bytes but the last.
    fn code_below(&mut self, from: Code) -> Option<Code> {
        let length = self.rest.iter().take(5).position(|byte| byte & 0x80 == 0)? + 1;
        let (bytes, rest) = self.rest.split_at(length);
        self.rest = rest;
        let distance = bytes
            .iter()
            .rfold(0, |high, byte| high << 7 | u64::from(byte & 0x7f));
        from.checked_sub(usize::try_from(distance).ok()?)
    }

    /// Some tools put their comment on the line of the `c`. With a digit, it names a constraint.
    fn starts_comment(&self) -> bool {
        self.line[0] == b'c' && !self.line.get(1).is_some_and(u8::is_ascii_digit)
    }

    fn symbol(&self) -> Option<(SymbolKey, String)> {
        let line = decode(self.line)?;
        let (key, name) = line.split_once([' ', '\t'])?;
        let (section, position) = key.split_at_checked(1)?;
        let key = (section.chars().next()?, position.parse().ok()?);
        self.header.has(key).then(|| (key, name.trim().to_owned()))
    }

    /// `count` lines of one literal each.
    fn section(&mut self, count: usize, what: &str) -> Fallible<Vec<Code>> {
        let mut codes = vec![];
        for _ in 0..count {
            codes.extend(self.codes(1..=1, what)?);
        }
        Ok(codes)
    }

    fn codes(&mut self, counts: RangeInclusive<usize>, what: &str) -> Fallible<Vec<Code>> {
        let codes = self.numbers(counts, what)?;
        let largest = 2 * self.header.variables + 1;
        if let Some(code) = codes.iter().find(|&&code| code > largest) {
            return Err(self.error(format!(
                "the literal {code} is above the header's largest, {largest}"
            )));
        }
        Ok(codes)
    }

    /// Those of the next line.
    fn numbers(&mut self, counts: RangeInclusive<usize>, what: &str) -> Fallible<Vec<usize>> {
        if !self.next_line() {
            return Err(self.error(format!("the file ends where its header promises {what}")));
        }
        self.numbers_in(self.line, counts, what)
    }

    fn numbers_in(
        &self,
        text: &[u8],
        counts: RangeInclusive<usize>,
        what: &str,
    ) -> Fallible<Vec<usize>> {
        let words = text
            .split(u8::is_ascii_whitespace)
            .filter(|word| !word.is_empty());
        let numbers: Option<Vec<usize>> = words
            .map(|word| str::from_utf8(word).ok()?.parse().ok())
            .collect();
        match numbers {
            Some(numbers) if counts.contains(&numbers.len()) => Ok(numbers),
            _ => Err(self.error(format!("expected {what}"))),
        }
    }

    /// Moves to the next line that is not blank, if there is one.
    fn next_line(&mut self) -> bool {
        self.line = &[];
        while self.line.is_empty() && !self.rest.is_empty() {
            let line_end = self.rest.iter().position(|&byte| byte == b'\n');
            let (line, rest) = self
                .rest
                .split_at(line_end.map_or(self.rest.len(), |end| end + 1));
            self.line = line.trim_ascii();
            self.rest = rest;
            self.line_number += 1;
        }
        !self.line.is_empty()
    }

    fn error(&self, message: impl std::fmt::Display) -> Diagnostic {
        let mut message = format!("{}:{}: {message}", self.name, self.line_number);
        if !self.line.is_empty() {
            let line = String::from_utf8_lossy(self.line);
            let quote: String = line.chars().take(LONGEST_QUOTE).collect();
            message += &format!(", in `{}`", quote.trim().escape_debug());
        }
        Diagnostic::new(message)
            .in_line(self.name, self.line_number)
            .of_kind(ErrorKind::Syntax)
    }
}
