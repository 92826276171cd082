//! Numbers as people write them in tables and options.

use num_bigint::BigInt;

/// Decimal, `0x`, `0b`, `true` or `false`.
pub fn parse_integer(text: &str) -> Option<BigInt> {
    let text = text.trim().to_lowercase().replace('−', "-");
    let (sign, magnitude) = text
        .strip_prefix('-')
        .map_or((1, text.strip_prefix('+').unwrap_or(&text)), |magnitude| {
            (-1, magnitude)
        });
    let (digits, radix) = match (magnitude, magnitude.split_at_checked(2)) {
        ("true", _) => ("1", 2),
        ("false", _) => ("0", 2),
        (_, Some(("0x", digits))) => (digits, 16),
        (_, Some(("0b", digits))) => (digits, 2),
        _ => (magnitude, 10),
    };
    let is_plain = digits.len() <= crate::limits::TYPE_BITS && !digits.starts_with(['-', '+']);
    Some(sign * BigInt::parse_bytes(digits.as_bytes(), radix).filter(|_| is_plain)?)
}
