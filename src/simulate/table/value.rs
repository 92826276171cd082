//! One value for one signal, as a user or a spreadsheet writes it.

use num_bigint::BigInt;

use crate::aig::{Aig, Node, Word};
use crate::circuit::Signal;
use crate::source::parse_integer;

pub fn parse_value(text: &str, signal: &Signal) -> Result<BigInt, String> {
    let members = signal.ty.members();
    let exact = members.iter().find(|(name, _)| **name == *text);
    let named = exact.or_else(|| {
        members
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(text))
    });
    if let Some((_, value)) = named {
        return Ok(value.clone());
    }
    let name = &signal.name;
    // A single bit cannot be a thousand.
    if signal.ty.width > 1 && could_be_thousands(text) {
        return Err(format!(
            "`{text}` could have a decimal mark or a thousands separator; write the plain number"
        ));
    }
    let value = whole_number(text).ok_or_else(|| match members.first() {
        Some((member, _)) => {
            format!("`{name}` needs a number or a name like `{member}`, not `{text}`")
        }
        None => format!("`{name}` needs a whole number, `true` or `false`, not `{text}`"),
    })?;
    // Hexadecimal and binary give the bits, also of a signed input.
    let gives_bits = text.contains(['x', 'X', 'b', 'B']) && value >= BigInt::ZERO;
    let fits = signal.ty.holds(&value) || gives_bits && value.bits() as usize <= signal.ty.width;
    let is_member = members.iter().any(|(_, member)| *member == value);
    if !fits || !is_member && takes_only_members(signal) {
        return Err(format!("{text} does not fit the type of `{name}`"));
    }
    Ok(value)
}

/// In the design language, logic stands between an enum's inputs and its value, and keeps it among
/// the named ones. A Verilog port takes any bits.
fn takes_only_members(signal: &Signal) -> bool {
    !signal.ty.members().is_empty()
        && !signal.free_bits.is_empty()
        && signal.free_bits != signal.word.low_bits(signal.ty.width)
}

/// As `1.000` and `12,500` could, and `0.000` and `1234.000` could not.
fn could_be_thousands(text: &str) -> bool {
    let Some((whole, fraction)) = text.split_once(['.', ',']) else {
        return false;
    };
    let is_digits = |text: &str| text.bytes().all(|digit| digit.is_ascii_digit());
    let whole = whole.trim_start_matches(['+', '-', '−']);
    let is_first_group =
        (1..=3).contains(&whole.len()) && is_digits(whole) && !whole.starts_with('0');
    is_first_group
        && fraction
            .split(['.', ','])
            .all(|group| group.len() == 3 && is_digits(group))
}

/// Also one that a spreadsheet or a script has taken for a real number: `1.0`, `1,00`, `1.20E+01`.
pub fn whole_number(text: &str) -> Option<BigInt> {
    if let Some(plain) = parse_integer(text) {
        return Some(plain);
    }
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, exponent.parse().ok()?),
        None => (text, 0),
    };
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    // If the exponent reaches past the digits, as in `1.23457E+11`, the number has been rounded.
    let (shifted, rest) = fraction.split_at_checked(exponent)?;
    if !rest.bytes().all(|digit| digit == b'0') {
        return None;
    }
    parse_integer(&format!("{whole}{shifted}"))
}

/// Sets the inputs behind `signal` in one cycle's `row`.
pub fn assign(aig: &Aig, signal: &Signal, value: &BigInt, row: &mut [bool]) {
    let wanted_bits = Word::from(value).low_bits(signal.ty.width);
    for (bit, wanted) in signal.free_bits.iter().zip(wanted_bits) {
        if let Node::Input(position) = aig.node(bit.var()) {
            let is_high = wanted.constant() == Some(true);
            row[position as usize] = is_high != bit.is_negated();
        }
    }
}
