//! Reads AIGER 1.9, ASCII or binary.
//!
//! `flussab-aiger` 0.1 would do, but it rejects valid files: it bounds the symbols of bad states,
//! constraints and justice by the number of latches, and their counts by the unused variables.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::aig::{Aig, Lit, Reset};
use crate::circuit::Role;
use crate::circuit::symbols::SymbolTable;
use crate::limits;
use crate::miter::{Check, Closure};
use crate::property::Kind;
use crate::reader::{Foreign, Onset, OwnCheck};
use crate::source::{Diagnostic, Fallible, decode};

/// A literal in the file's numbering.
type Code = usize;

/// What the outputs are for, in a file with no bad state and no justice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outputs {
    BadStates,
    Signals,
}

/// The file as `read` wants it, if its header says that it is AIGER.
pub fn recognise(bytes: &[u8]) -> Option<Vec<u8>> {
    let has_header = |text: &[u8], magic: &[u8]| {
        text.strip_prefix(magic).is_some_and(|rest| {
            rest.trim_ascii_start()
                .first()
                .is_some_and(u8::is_ascii_digit)
                && rest[0] <= b' '
        })
    };
    if has_header(bytes, b"aig") {
        return Some(bytes.to_vec());
    }
    let text = decode(bytes)?.replace('\u{a0}', " ");
    has_header(text.trim_start().as_bytes(), b"aag").then(|| text.into_bytes())
}

#[derive(Default)]
struct File {
    inputs: Vec<Code>,
    /// Each with its next state and its reset.
    latches: Vec<(Code, Code, Reset)>,
    outputs: Vec<Code>,
    bad: Vec<Code>,
    constraints: Vec<Code>,
    justice: Vec<Vec<Code>>,
    fairness: Vec<Code>,
    gates: Vec<[Code; 3]>,
    /// By section letter and position.
    symbols: FxHashMap<(char, usize), String>,
}

struct Parser<'a> {
    name: &'a str,
    rest: &'a [u8],
    line_number: usize,
    line: &'a [u8],
    largest: Code,
}

impl Parser<'_> {
    fn error(&self, message: impl std::fmt::Display) -> Diagnostic {
        let line: String = String::from_utf8_lossy(self.line)
            .chars()
            .take(60)
            .collect();
        let quoted = if line.is_empty() {
            line
        } else {
            format!(", in `{}`", line.trim().escape_debug())
        };
        Diagnostic::new(format!(
            "{}:{}: {message}{quoted}",
            self.name, self.line_number
        ))
    }

    /// Moves to the next line that is not blank.
    fn next_line(&mut self) -> bool {
        self.line = &[];
        while self.line.is_empty() && !self.rest.is_empty() {
            let length = self
                .rest
                .iter()
                .position(|&byte| byte == b'\n')
                .unwrap_or(self.rest.len());
            self.line = self.rest[..length].trim_ascii();
            self.rest = self.rest.get(length + 1..).unwrap_or_default();
            self.line_number += 1;
        }
        !self.line.is_empty()
    }

    fn numbers_in(
        &self,
        text: &[u8],
        counts: std::ops::RangeInclusive<usize>,
        what: &str,
    ) -> Fallible<Vec<usize>> {
        let words = text
            .split(u8::is_ascii_whitespace)
            .filter(|word| !word.is_empty());
        let numbers: Option<Vec<usize>> = words
            .map(|word| str::from_utf8(word).ok()?.parse().ok())
            .collect();
        numbers
            .filter(|numbers| counts.contains(&numbers.len()))
            .ok_or_else(|| self.error(format!("expected {what}")))
    }

    fn numbers(
        &mut self,
        counts: std::ops::RangeInclusive<usize>,
        what: &str,
    ) -> Fallible<Vec<usize>> {
        if !self.next_line() {
            return Err(self.error(format!("the file ends where its header promises {what}")));
        }
        self.numbers_in(self.line, counts, what)
    }

    fn codes(
        &mut self,
        counts: std::ops::RangeInclusive<usize>,
        what: &str,
    ) -> Fallible<Vec<Code>> {
        let codes = self.numbers(counts, what)?;
        match codes.iter().find(|&&code| code > self.largest) {
            Some(code) => Err(self.error(format!(
                "the literal {code} is above the header's largest, {}",
                self.largest
            ))),
            None => Ok(codes),
        }
    }

    fn section(&mut self, count: usize, what: &str) -> Fallible<Vec<Code>> {
        (0..count)
            .map(|_| Ok(self.codes(1..=1, what)?[0]))
            .collect()
    }

    fn delta(&mut self, from: Code) -> Option<Code> {
        let length = self.rest.iter().take(5).position(|byte| byte & 0x80 == 0)? + 1;
        let delta = self.rest[..length]
            .iter()
            .rev()
            .fold(0u64, |delta, byte| delta << 7 | u64::from(byte & 0x7f));
        self.rest = &self.rest[length..];
        from.checked_sub(usize::try_from(delta).ok()?)
    }

    fn file(&mut self) -> Fallible<File> {
        self.next_line();
        let is_binary = self.line.starts_with(b"aig");
        let mut header = self.numbers_in(
            &self.line[3..],
            5..=9,
            "a header of five to nine counts: M I L O A B C J F",
        )?;
        header.resize(9, 0);
        let [
            variables,
            inputs,
            latches,
            outputs,
            gates,
            bad,
            constraints,
            justice,
            fairness,
        ] = header[..]
        else {
            unreachable!()
        };
        if header.iter().any(|&count| count > limits::AIGER_VARIABLES) {
            return Err(self.error(format!(
                "the header is past the limit of {} variables",
                limits::AIGER_VARIABLES
            )));
        }
        if inputs + latches + gates > variables
            || is_binary && inputs + latches + gates != variables
        {
            return Err(
                self.error("the number of variables does not fit the inputs, latches and gates")
            );
        }
        if inputs > limits::STATE_BITS {
            return Err(self.error(format!(
                "the header is past the limit of {} inputs",
                limits::STATE_BITS
            )));
        }
        self.largest = 2 * variables + 1;

        let input_codes = if is_binary {
            (1..=inputs).map(|input| 2 * input).collect()
        } else {
            self.section(inputs, "an input")?
        };
        let mut file = File {
            inputs: input_codes,
            ..File::default()
        };
        for position in 0..latches {
            let mut codes = self.codes(if is_binary { 1..=2 } else { 2..=3 }, "a latch")?;
            if is_binary {
                codes.insert(0, 2 * (inputs + position + 1));
            }
            let reset = match codes.get(2) {
                None | Some(0) => Reset::Zero,
                Some(1) => Reset::One,
                Some(&code) if code == codes[0] => Reset::Free,
                Some(_) => {
                    return Err(self.error(
                        "a latch is reset to 0, to 1, or to its own literal for any value",
                    ));
                }
            };
            file.latches.push((codes[0], codes[1], reset));
        }
        file.outputs = self.section(outputs, "an output")?;
        file.bad = self.section(bad, "a bad state")?;
        file.constraints = self.section(constraints, "a constraint")?;
        let sizes = (0..justice)
            .map(|_| Ok(self.numbers(1..=1, "the size of a justice property")?[0]))
            .collect::<Fallible<Vec<_>>>()?;
        file.justice = sizes
            .into_iter()
            .map(|size| self.section(size, "a justice literal"))
            .collect::<Fallible<_>>()?;
        file.fairness = self.section(fairness, "a fairness constraint")?;
        for position in 0..gates {
            file.gates.push(if is_binary {
                self.line = &[];
                let gate = 2 * (inputs + latches + position + 1);
                let fanins = self
                    .delta(gate)
                    .filter(|&left| left < gate)
                    .and_then(|left| Some([gate, left, self.delta(left)?]));
                fanins.ok_or_else(|| {
                    self.error(format!("gate {position} of {gates} is cut off or damaged"))
                })?
            } else {
                let codes = self.codes(3..=3, "a gate")?;
                [codes[0], codes[1], codes[2]]
            });
        }
        while self.next_line() && self.line != b"c" {
            let line = decode(self.line).unwrap_or_default();
            let symbol = line.split_once([' ', '\t']).and_then(|(key, name)| {
                let section = key.chars().next().filter(char::is_ascii)?;
                let count = [
                    inputs,
                    latches,
                    outputs,
                    bad,
                    constraints,
                    justice,
                    fairness,
                ]["ilobcjf".find(section)?];
                Some((
                    (
                        section,
                        key[1..].parse().ok().filter(|&position| position < count)?,
                    ),
                    name.trim().to_owned(),
                ))
            });
            match symbol {
                Some((key, name)) => _ = file.symbols.insert(key, name),
                // Some tools put their comment on the line of the `c`.
                None if self.line[0] == b'c' && !self.line[1].is_ascii_digit() => break,
                None => {
                    return Err(self
                        .error("expected the symbol of something that the header counts, or `c`"));
                }
            }
        }
        Ok(file)
    }
}

#[derive(Clone, Copy)]
enum Definition {
    Missing,
    Gate(u32),
    InProgress(u32),
    Known(Lit),
}

/// Builds the gates in an order that suits them, which ASCII files need not give.
struct Builder<'a> {
    file: &'a File,
    aig: Aig,
    definitions: Vec<Definition>,
}

impl Builder<'_> {
    fn define(&mut self, code: Code, definition: Definition) -> Result<(), String> {
        if code / 2 >= self.definitions.len() {
            self.definitions.resize(code / 2 + 1, Definition::Missing);
        }
        match std::mem::replace(&mut self.definitions[code / 2], definition) {
            Definition::Missing if code.is_multiple_of(2) => Ok(()),
            _ if code < 2 || code % 2 == 1 => Err(format!(
                "the literal {code} is defined, but only even ones from 2 can be"
            )),
            _ => Err(format!("the literal {code} is defined twice")),
        }
    }

    fn known(&self, code: Code) -> Result<Lit, Code> {
        match self.definitions.get(code / 2) {
            Some(Definition::Known(lit)) => Ok(lit.negate_if(code % 2 == 1)),
            _ => Err(code),
        }
    }

    fn lit(&mut self, code: Code) -> Result<Lit, String> {
        let (mut stack, mut wanted) = (vec![], self.known(code).err());
        loop {
            if let Some(code) = wanted.take() {
                match self.definitions.get(code / 2) {
                    Some(&Definition::Gate(gate)) => {
                        self.definitions[code / 2] = Definition::InProgress(gate)
                    }
                    Some(Definition::InProgress(_)) => {
                        return Err(format!("the gate {} depends on itself", code & !1));
                    }
                    _ => return Err(format!("the literal {code} is used, but not defined")),
                }
                stack.push(code / 2);
            }
            let Some(&variable) = stack.last() else {
                return self
                    .known(code)
                    .map_err(|code| format!("the literal {code} is not defined"));
            };
            if let Definition::InProgress(gate) = self.definitions[variable] {
                let [_, left, right] = self.file.gates[gate as usize];
                match self
                    .known(left)
                    .and_then(|left| Ok((left, self.known(right)?)))
                {
                    Ok((left, right)) => {
                        self.definitions[variable] = Definition::Known(self.aig.and(left, right))
                    }
                    Err(missing) => wanted = Some(missing),
                }
            } else {
                stack.pop();
            }
        }
    }

    fn lits(&mut self, codes: &[Code]) -> Result<Vec<Lit>, String> {
        codes.iter().map(|&code| self.lit(code)).collect()
    }

    fn build(mut self, outputs: Outputs) -> Result<Foreign, String> {
        let file = self.file;
        for &code in &file.inputs {
            let input = self.aig.input();
            self.define(code, Definition::Known(input))?;
        }
        for &(code, _, reset) in &file.latches {
            let latch = self.aig.latch(reset);
            self.define(code, Definition::Known(latch))?;
        }
        file.gates
            .iter()
            .zip(0..)
            .try_for_each(|(&[code, ..], position)| {
                self.define(code, Definition::Gate(position))
            })?;
        file.gates
            .iter()
            .try_for_each(|&[code, ..]| self.lit(code).map(drop))?;
        for &(code, next, _) in &file.latches {
            let (latch, next) = (self.lit(code)?, self.lit(next)?);
            self.aig.set_next(latch, next);
        }

        let mut table = SymbolTable::default();
        let latches: Vec<Code> = file.latches.iter().map(|&(code, ..)| code).collect();
        for (section, role, codes) in [
            ('i', Role::Input, &file.inputs),
            ('l', Role::Register, &latches),
            ('o', Role::Wire, &file.outputs),
        ] {
            for (position, lit) in self.lits(codes)?.into_iter().enumerate() {
                file.symbols
                    .get(&(section, position))
                    .into_iter()
                    .for_each(|line| table.add_aliases(line, lit, role));
            }
        }

        let mut taken = FxHashSet::default();
        let mut name = |section: char, position: usize| {
            let fallback = format!("{section}{position}");
            let name = file.symbols.get(&(section, position)).unwrap_or(&fallback);
            if taken.insert(name.clone()) {
                name.clone()
            } else {
                format!("{name}#{fallback}")
            }
        };
        let outputs_are_bad =
            outputs == Outputs::BadStates && file.bad.is_empty() && file.justice.is_empty();
        let mut foreign = Foreign {
            fairness: self.lits(&file.fairness)?,
            ..Foreign::default()
        };
        for (position, bad) in self
            .lits(if outputs_are_bad {
                &file.outputs
            } else {
                &file.bad
            })?
            .into_iter()
            .enumerate()
        {
            foreign.checks.push(OwnCheck {
                name: name('b', position),
                kind: Kind::Assert,
                check: Check::safety(bad),
                onset: Onset::AfterReset,
            });
        }
        for (position, justice) in file.justice.iter().enumerate() {
            let check = Check {
                closure: Closure::AllLatches,
                ..Check::liveness(self.lits(justice)?)
            };
            foreign.checks.push(OwnCheck {
                name: name('j', position),
                kind: Kind::Assert,
                check,
                onset: Onset::AfterReset,
            });
        }
        foreign.constraints = self
            .lits(&file.constraints)?
            .into_iter()
            .enumerate()
            .map(|(position, lit)| (name('c', position), lit))
            .collect();
        // A witness must fit the file's own latches if that is the whole input, so none is added then.
        if outputs == Outputs::Signals {
            table.apply_initial_inputs(&mut self.aig);
        }
        foreign.design = table.into_design(self.aig);
        Ok(foreign)
    }
}

/// `bytes` must come from [`recognise`].
pub fn read(name: &str, bytes: &[u8], outputs: Outputs) -> Fallible<Foreign> {
    let file = Parser {
        name,
        rest: bytes,
        line_number: 0,
        line: &[],
        largest: 0,
    }
    .file()?;
    let builder = Builder {
        file: &file,
        aig: Aig::default(),
        definitions: vec![Definition::Known(Lit::FALSE)],
    };
    builder
        .build(outputs)
        .map_err(|message| Diagnostic::new(format!("{name}: {message}")))
}
