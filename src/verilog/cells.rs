//! The cells that we build ourselves, because Yosys would give their undefined results a value.
//! Its own mapping of memories is also many times slower.

use serde_json::Value;

use super::json::{bus, kind, parameter};
use crate::aig::{Aig, Lit, Reset, Signedness, Word};

/// The input ports and the output port of a cell that takes no time.
pub fn ports(kind: &str) -> Option<(&'static [&'static str], &'static str)> {
    match kind {
        "$_NOT_" | "$_BUF_" => Some((&["A"], "Y")),
        "$_AND_" | "$shiftx" | "$div" | "$mod" => Some((&["A", "B"], "Y")),
        "$memrd" | "$memrd_v2" => Some((&["ADDR"], "DATA")),
        _ => None,
    }
}

/// `value` while `defined` holds, and else anything.
fn or_anything(aig: &mut Aig, defined: Lit, value: Lit) -> Lit {
    let anything = if defined == Lit::TRUE {
        value
    } else {
        aig.input()
    };
    aig.mux(defined, value, anything)
}

/// The output of any cell that has [`ports`] but a memory's, from the bits at its inputs.
pub fn evaluate(aig: &mut Aig, cell: &Value, inputs: &[Vec<Lit>]) -> Vec<Lit> {
    let width = bus(cell, "Y").len();
    let word = |bits: &[Lit], is_signed: bool| {
        Word::new(
            bits.to_vec(),
            if is_signed {
                Signedness::Signed
            } else {
                Signedness::Unsigned
            },
        )
    };
    let is_signed = |name: &str| parameter(cell, name) == 1;
    let (value, defined) = match (kind(cell), inputs) {
        ("$_AND_", [a, b]) => return vec![aig.and(a[0], b[0])],
        ("$shiftx", [a, b]) => {
            // The selection may start below bit 0, so move everything up by its width.
            let distance = aig.add(&word(b, is_signed("B_SIGNED")), &width.into());
            let mut selected =
                |bits: &[Lit]| aig.shift_right(&word(bits, false).shifted_left(width), &distance);
            (selected(a), selected(&vec![Lit::TRUE; a.len()]))
        }
        (operator, [a, b]) => {
            let both_signed = is_signed("A_SIGNED") && is_signed("B_SIGNED");
            let divisor = word(b, both_signed);
            let (quotient, remainder) = aig.divide(&word(a, both_signed), &divisor);
            (
                if operator == "$div" {
                    quotient
                } else {
                    remainder
                },
                word(&[aig.is_nonzero(&divisor)], true),
            )
        }
        (operator, _) => return vec![inputs[0][0].negate_if(operator == "$_NOT_")],
    };
    (0..width)
        .map(|bit| or_anything(aig, defined.bit(bit), value.bit(bit)))
        .collect()
}

pub struct Memory {
    first_address: usize,
    /// The latches of each word.
    pub words: Vec<Vec<Lit>>,
}

impl Memory {
    /// Until it is initialised, it starts with any contents.
    pub fn new(aig: &mut Aig, first_address: usize, size: usize, width: usize) -> Memory {
        Memory {
            first_address,
            words: (0..size)
                .map(|_| (0..width).map(|_| aig.latch(Reset::Free)).collect())
                .collect(),
        }
    }

    fn decode(&self, aig: &mut Aig, address: &[Lit]) -> Vec<Lit> {
        let address = Word::new(address.to_vec(), Signedness::Unsigned);
        (self.first_address..)
            .take(self.words.len())
            .map(|own| aig.equal(&address, &own.into()))
            .collect()
    }

    /// Later calls win.
    pub fn initialise(&self, aig: &mut Aig, cell: &Value) {
        let address = bus(cell, "ADDR")
            .iter()
            .take(usize::BITS as usize)
            .rev()
            .fold(0, |address, bit| 2 * address + usize::from(bit == "1"));
        for (address, data) in
            (address..).zip(bus(cell, "DATA").chunks(parameter(cell, "WIDTH").max(1)))
        {
            let word = address
                .checked_sub(self.first_address)
                .and_then(|position| self.words.get(position));
            for (bit, (&latch, value)) in word.into_iter().flatten().zip(data).enumerate() {
                if bus(cell, "EN")
                    .get(bit)
                    .is_none_or(|enabled| enabled == "1")
                {
                    aig.set_reset(
                        latch,
                        (value == "0" || value == "1").then(|| value == "1").into(),
                    );
                }
            }
        }
    }

    pub fn read(&self, aig: &mut Aig, address: &[Lit]) -> Vec<Lit> {
        let chosen = self.decode(aig, address);
        let in_range = aig.any(chosen.iter().copied());
        let bit = |bit: usize| {
            let masked: Vec<Lit> = self
                .words
                .iter()
                .zip(&chosen)
                .map(|(word, &chosen)| aig.and(word[bit], chosen))
                .collect();
            let value = aig.any(masked);
            or_anything(aig, in_range, value)
        };
        (0..self.words.first().map_or(0, Vec::len))
            .map(bit)
            .collect()
    }

    /// Later calls win.
    pub fn write(&self, aig: &mut Aig, address: &[Lit], data: &[Lit], enables: &[Lit]) {
        for (word, chosen) in self.words.iter().zip(self.decode(aig, address)) {
            for ((&latch, &value), &enabled) in word.iter().zip(data).zip(enables) {
                let (writes, so_far) = (
                    aig.and(chosen, enabled),
                    aig.as_latch(latch.var()).map_or(latch, |latch| latch.next),
                );
                let next = aig.mux(writes, value, so_far);
                aig.set_next(latch, next);
            }
        }
    }
}
