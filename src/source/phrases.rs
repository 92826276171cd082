//! What the brackets in the text of an expression say of it.

/// Whether it has no operator outside its brackets.
pub fn is_primary(text: &str) -> bool {
    let mut depth = 0;
    text.chars().all(|character| {
        match character {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth -= 1,
            _ => return depth > 0 || character.is_alphanumeric() || "_$.'".contains(character),
        }
        true
    })
}

/// What one pair of parentheses around all of it holds.
pub(super) fn within_parentheses(text: &str) -> Option<&str> {
    let inner = text.strip_prefix('(')?.strip_suffix(')')?;
    let mut depth = 0;
    for byte in inner.bytes() {
        match byte {
            b'(' => depth += 1,
            // As in `(a) && (b)`.
            b')' if depth == 0 => return None,
            b')' => depth -= 1,
            _ => {}
        }
    }
    Some(inner)
}
