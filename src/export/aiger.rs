//! Writes AIGER 1.9.

use super::exported::{Exported, Layout};
use crate::aig::{Aig, Latch, Lit, Reset, VarMap};
use crate::miter::Check;

/// The counts M, I, L, O and A. Those after them are left out while they are 0.
const REQUIRED_COUNTS: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Ascii,
    Binary,
}

/// A liveness property that cannot also fail in finite time has no bad state.
pub fn has_bad_state(check: &Check) -> bool {
    check.justice.is_none() || check.bad != Lit::FALSE
}

pub fn write(exported: &Exported, format: Format) -> Vec<u8> {
    let miter = &exported.miter;
    let aig = &miter.aig;
    let mut bad = vec![];
    let mut justice = vec![];
    for (check, name) in miter.checks.iter().zip(&exported.names) {
        if has_bad_state(check) {
            bad.push((check.bad, name));
        }
        if let Some(lits) = &check.justice {
            justice.push((lits, name));
        }
    }
    let (outputs, bad_states, bad_section) = match exported.layout {
        Layout::Outputs => (bad.len(), 0, 'o'),
        Layout::Sections => (0, bad.len(), 'b'),
    };

    let mut writer = Writer::new(aig, format);
    let size = aig.size();
    writer.header(&[
        aig.node_count() - 1,
        size.inputs,
        size.latches,
        outputs,
        size.ands,
        bad_states,
        miter.constraints.len(),
        justice.len(),
        miter.fairness.len(),
    ]);
    if format == Format::Ascii {
        writer.section(aig.inputs().iter().map(|input| input.lit()));
    }
    for latch in aig.latches() {
        writer.latch(latch);
    }
    writer.section(bad.iter().map(|&(lit, _)| lit));
    writer.section(miter.constraints.iter().copied());
    for (lits, _) in &justice {
        writer.line(&[lits.len()]);
    }
    for (lits, _) in &justice {
        writer.section(lits.iter().copied());
    }
    writer.section(miter.fairness.iter().copied());
    for (gate, left, right) in aig.gates() {
        writer.gate(gate.lit(), left, right);
    }

    let symbols = &exported.symbols;
    writer.symbols('i', aig.inputs().iter().map(|input| symbols.get(input)));
    writer.symbols(
        'l',
        aig.latches().iter().map(|latch| symbols.get(&latch.var)),
    );
    writer.symbols(bad_section, bad.iter().map(|&(_, name)| Some(name)));
    writer.symbols('j', justice.iter().map(|&(_, name)| Some(name)));
    writer.bytes
}

struct Writer {
    format: Format,
    /// The binary format wants the inputs first, then the latches, then the gates.
    numbers: VarMap<usize>,
    bytes: Vec<u8>,
}

impl Writer {
    fn new(aig: &Aig, format: Format) -> Writer {
        let mut numbers = aig.map(0);
        let gates = aig.gates().map(|(gate, ..)| gate);
        for (number, var) in (1..).zip(aig.leaves().chain(gates)) {
            numbers[var] = number;
        }
        Writer {
            format,
            numbers,
            bytes: vec![],
        }
    }

    fn code(&self, lit: Lit) -> usize {
        2 * self.numbers[lit.var()] + usize::from(lit.is_negated())
    }

    fn line(&mut self, numbers: &[usize]) {
        let words: Vec<String> = numbers.iter().map(usize::to_string).collect();
        self.bytes.extend(words.join(" ").bytes());
        self.bytes.push(b'\n');
    }

    fn header(&mut self, mut counts: &[usize]) {
        while counts.len() > REQUIRED_COUNTS
            && let [rest @ .., 0] = counts
        {
            counts = rest;
        }
        self.bytes.extend(match self.format {
            Format::Ascii => b"aag ",
            Format::Binary => b"aig ",
        });
        self.line(counts);
    }

    fn section(&mut self, lits: impl Iterator<Item = Lit>) {
        for lit in lits {
            self.line(&[self.code(lit)]);
        }
    }

    fn latch(&mut self, latch: &Latch) {
        let own = self.code(latch.var.lit());
        let mut fields = vec![];
        if self.format == Format::Ascii {
            fields.push(own);
        }
        fields.push(self.code(latch.next));
        match latch.reset {
            Reset::Zero => {}
            Reset::One => fields.push(1),
            Reset::Free => fields.push(own),
        }
        self.line(&fields);
    }

    fn gate(&mut self, gate: Lit, left: Lit, right: Lit) {
        let own = self.code(gate);
        let larger = self.code(left).max(self.code(right));
        let smaller = self.code(left).min(self.code(right));
        match self.format {
            Format::Ascii => self.line(&[own, larger, smaller]),
            Format::Binary => {
                self.distance(own - larger);
                self.distance(larger - smaller);
            }
        }
    }

    /// Seven bits to a byte, the lowest first, with the eighth set in all bytes but the last.
    fn distance(&mut self, mut rest: usize) {
        while rest >= 0x80 {
            self.bytes.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        self.bytes.push(rest as u8);
    }

    fn symbols<'a>(&mut self, section: char, names: impl Iterator<Item = Option<&'a String>>) {
        for (position, name) in names.enumerate() {
            if let Some(name) = name {
                self.bytes
                    .extend(format!("{section}{position} {name}\n").bytes());
            }
        }
    }
}
