//! The values of numbers and strings.

use num_bigint::BigUint;

use super::ast::{Digit, Number};
use crate::aig::Signedness;
use crate::limits;
use crate::source::{Diagnostic, ErrorKind, Fallible, Span};

/// Of a number without a size.
const LEAST_WIDTH: usize = 32;

fn malformed(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::at(span, message).of_kind(ErrorKind::Syntax)
}

fn too_wide(span: Span) -> Diagnostic {
    let limit = limits::LITERAL_WIDTH;
    Diagnostic::past_limit(
        span,
        format!("this number is wider than the limit of {limit} bits"),
    )
}

/// Decimal digits alone.
pub fn integer(text: &str, span: Span) -> Fallible<Number> {
    let mut digits = decimal_digits(text, span)?;
    // One more for the sign, so that a large number stays positive.
    digits.resize(LEAST_WIDTH.max(digits.len() + 1), Digit::Zero);
    Ok(Number {
        digits,
        signedness: Signedness::Signed,
        is_sized: false,
    })
}

/// `text` starts with its apostrophe.
pub fn based(size: Option<&str>, text: &str, span: Span) -> Fallible<Number> {
    let (signedness, text) = match text[1..].strip_prefix(['s', 'S']) {
        Some(rest) => (Signedness::Signed, rest),
        None => (Signedness::Unsigned, &text[1..]),
    };
    let written = text[1..].trim_start();
    if written.bytes().all(|byte| byte == b'_') {
        return Err(malformed(span, "this number has no digits"));
    }
    let mut digits = match text.as_bytes()[0].to_ascii_lowercase() {
        b'b' => binary_digits(written, 1, "a binary", span)?,
        b'o' => binary_digits(written, 3, "an octal", span)?,
        b'h' => binary_digits(written, 4, "a hexadecimal", span)?,
        _ => match written.trim_end_matches('_').as_bytes() {
            &[only] if let Some(digit) = unknown(only) => vec![digit],
            _ => decimal_digits(written, span)?,
        },
    };
    let padding = match digits.last() {
        Some(&unknown @ (Digit::X | Digit::Z)) => unknown,
        _ => Digit::Zero,
    };
    let width = match size {
        Some(size) => size.replace('_', "").parse().unwrap_or(usize::MAX),
        None => {
            let highest = digits.iter().rposition(|&digit| digit != Digit::Zero);
            LEAST_WIDTH.max(highest.map_or(0, |highest| highest + 1))
        }
    };
    if width == 0 {
        return Err(malformed(span, "a number needs at least one bit"));
    }
    if width > limits::LITERAL_WIDTH {
        return Err(too_wide(span));
    }
    digits.resize(width, padding);
    Ok(Number {
        digits,
        signedness,
        is_sized: size.is_some(),
    })
}

/// `'0`, `'1`, `'x` or `'z`.
pub fn fill(text: &str) -> Digit {
    let letter = text.as_bytes()[1];
    unknown(letter).unwrap_or(bit(letter == b'1'))
}

fn unknown(letter: u8) -> Option<Digit> {
    match letter {
        b'x' | b'X' => Some(Digit::X),
        b'z' | b'Z' | b'?' => Some(Digit::Z),
        _ => None,
    }
}

fn bit(is_set: bool) -> Digit {
    if is_set { Digit::One } else { Digit::Zero }
}

fn not_a_digit(letter: u8, base: &str, span: Span) -> Diagnostic {
    malformed(
        span,
        format!("`{}` is not {base} digit", char::from(letter)),
    )
}

/// Each letter of `text` stands for `bits` of them.
fn binary_digits(text: &str, bits: usize, base: &str, span: Span) -> Fallible<Vec<Digit>> {
    let mut digits = Vec::with_capacity(text.len() * bits);
    for letter in text.bytes().rev().filter(|&letter| letter != b'_') {
        if let Some(digit) = unknown(letter) {
            digits.extend(std::iter::repeat_n(digit, bits));
        } else if let Some(value) = char::from(letter).to_digit(1 << bits) {
            digits.extend((0..bits).map(|place| bit(value >> place & 1 == 1)));
        } else {
            return Err(not_a_digit(letter, base, span));
        }
    }
    Ok(digits)
}

/// As many as the value needs.
fn decimal_digits(text: &str, span: Span) -> Fallible<Vec<Digit>> {
    let mut digits = Vec::with_capacity(LEAST_WIDTH);
    if let Ok(value) = text.parse::<u64>() {
        let width = u64::BITS - value.leading_zeros();
        digits.extend((0..width).map(|place| bit(value >> place & 1 == 1)));
        return Ok(digits);
    }
    let mut values = vec![];
    for letter in text.bytes().filter(|&letter| letter != b'_') {
        if !letter.is_ascii_digit() {
            return Err(not_a_digit(letter, "a decimal", span));
        }
        values.push(letter - b'0');
    }
    if values.len() > limits::DECIMAL_DIGITS {
        let limit = limits::DECIMAL_DIGITS;
        let message = format!("this number has more decimal digits than the limit of {limit}");
        return Err(Diagnostic::past_limit(span, message).help("write it in hexadecimal"));
    }
    let value = BigUint::from_radix_be(&values, 10).unwrap_or_default();
    digits.extend((0..value.bits()).map(|place| bit(value.bit(place))));
    Ok(digits)
}

pub fn real(text: &str, span: Span) -> Fallible<f64> {
    let value = text.replace('_', "").parse::<f64>().ok();
    let finite = value.filter(|value| value.is_finite());
    finite.ok_or_else(|| malformed(span, "this number is too large for a `real`"))
}

/// `text` has its quotes.
pub fn string(text: &str) -> Vec<u8> {
    let quotes = if text.starts_with("\"\"\"") { 3 } else { 1 };
    let mut rest = &text.as_bytes()[quotes..text.len() - quotes];
    let mut bytes = Vec::with_capacity(rest.len());
    loop {
        let (byte, length) = match *rest {
            [] => return bytes,
            [b'\\', b'\n', ..] => (None, 2),
            [b'\\', b'0'..=b'7', ..] => {
                let (code, length) = character_code(&rest[1..], 8, 3);
                (Some(code), 1 + length)
            }
            [b'\\', b'x', digit, ..] if digit.is_ascii_hexdigit() => {
                let (code, length) = character_code(&rest[2..], 16, 2);
                (Some(code), 2 + length)
            }
            [b'\\', letter, ..] => (Some(escaped(letter)), 2),
            [byte, ..] => (Some(byte), 1),
        };
        bytes.extend(byte);
        rest = &rest[length..];
    }
}

/// The value of up to `most` digits, and their count.
fn character_code(text: &[u8], radix: u32, most: usize) -> (u8, usize) {
    let values = text
        .iter()
        .map_while(|&letter| char::from(letter).to_digit(radix));
    let add = |(code, count), value| (code * radix + value, count + 1);
    let (code, count) = values.take(most).fold((0, 0), add);
    (code as u8, count)
}

fn escaped(letter: u8) -> u8 {
    match letter {
        b'n' => b'\n',
        b't' => b'\t',
        b'r' => b'\r',
        b'v' => 0x0b,
        b'f' => 0x0c,
        b'a' => 0x07,
        other => other,
    }
}
