//! The value that `-D` gives a parameter, in Verilog.

use num_bigint::BigInt;

use crate::source::{Diagnostic, ErrorKind, Fallible, parse_integer};

/// For Yosys, which takes only numbers.
pub fn literal(name: &str, value: &str) -> Fallible<String> {
    let is_in_literal =
        |character: char| character.is_ascii_alphanumeric() || "'_".contains(character);
    if value.contains('\'') && value.chars().all(is_in_literal) {
        return Ok(value.to_owned());
    }
    let Some(number) = parse_integer(value) else {
        return Err(Diagnostic::new(format!(
            "the parameter `{name}` needs a number, not `{value}`"
        ))
        .of_kind(ErrorKind::Usage));
    };
    Ok(plain_number(&number))
}

/// It has at least 32 bits, and is signed like an `integer`.
pub fn plain_number(number: &BigInt) -> String {
    let width = (number.bits() + 1).max(32);
    let twos_complement = number & ((BigInt::from(1) << width) - 1);
    format!("{width}'sh{twos_complement:x}")
}
