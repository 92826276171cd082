//! The cells that take no time. Beside the gates, these are the ones that we build ourselves,
//! because Yosys would give their undefined results a value.

use serde_json::Value;

use super::json::{bus, kind, parameter};
use crate::aig::{Aig, Lit, Signedness, Word};

/// The input ports and the output port of such a cell.
pub fn ports(kind: &str) -> Option<(&'static [&'static str], &'static str)> {
    match kind {
        "$_NOT_" | "$_BUF_" => Some((&["A"], "Y")),
        "$_AND_" | "$shiftx" | "$div" | "$mod" => Some((&["A", "B"], "Y")),
        "$memrd" | "$memrd_v2" => Some((&["ADDR"], "DATA")),
        _ => None,
    }
}

/// `value` while `defined` holds, and else anything.
pub fn or_anything(aig: &mut Aig, defined: Lit, value: Lit) -> Lit {
    if defined == Lit::TRUE {
        return value;
    }
    let anything = aig.input();
    aig.mux(defined, value, anything)
}

/// A result, with the bits of it that are defined.
struct Partial {
    value: Word,
    defined: Word,
}

/// The output of any cell that has [`ports`] but a memory's, from the bits at its inputs.
pub fn evaluate(aig: &mut Aig, cell: &Value, inputs: &[Vec<Lit>]) -> Vec<Lit> {
    let Partial { value, defined } = match (kind(cell), inputs) {
        ("$_AND_", [left, right]) => return vec![aig.and(left[0], right[0])],
        ("$shiftx", [bits, start]) => selection(aig, cell, bits, start),
        (_, [dividend, divisor]) => division(aig, cell, dividend, divisor),
        (gate, _) => return vec![inputs[0][0].negate_if(gate == "$_NOT_")],
    };
    (0..bus(cell, "Y").len())
        .map(|bit| or_anything(aig, defined.bit(bit), value.bit(bit)))
        .collect()
}

fn word(bits: &[Lit], is_signed: bool) -> Word {
    let signedness = if is_signed {
        Signedness::Signed
    } else {
        Signedness::Unsigned
    };
    Word::new(bits.to_vec(), signedness)
}

/// `bits[start +: width]`, which is undefined outside `bits`.
fn selection(aig: &mut Aig, cell: &Value, bits: &[Lit], start: &[Lit]) -> Partial {
    let width = bus(cell, "Y").len();
    let start = word(start, parameter(cell, "B_SIGNED") == 1);
    // The selection may start below bit 0, so move everything up by its width.
    let distance = aig.add(&start, &width.into());
    let mut selected =
        |bits: &[Lit]| aig.shift_right(&word(bits, false).shifted_left(width), &distance);
    Partial {
        value: selected(bits),
        defined: selected(&vec![Lit::TRUE; bits.len()]),
    }
}

fn division(aig: &mut Aig, cell: &Value, dividend: &[Lit], divisor: &[Lit]) -> Partial {
    let is_signed = parameter(cell, "A_SIGNED") == 1 && parameter(cell, "B_SIGNED") == 1;
    let divisor = word(divisor, is_signed);
    let (quotient, remainder) = aig.divide(&word(dividend, is_signed), &divisor);
    let value = if kind(cell) == "$div" {
        quotient
    } else {
        remainder
    };
    // As a sign, the one bit stands for all.
    let defined = word(&[aig.is_nonzero(&divisor)], true);
    Partial { value, defined }
}
