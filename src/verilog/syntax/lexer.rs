//! From preprocessed text to tokens. It never fails: what is no token is one for the parser to
//! refuse, since that matters only in a unit that is used.

use super::characters::{
    escaped_name_length, gap_length, is_in_word, is_space, length_while, starts_name, string,
    word_length,
};
use super::keywords::Edition;
use super::token::{Kind, Token};
use crate::source::Span;

/// `text` starts at the offset `base`. The last token is `Kind::End`.
pub fn tokens<'a>(
    text: &'a str,
    base: usize,
    edition_at: impl Fn(usize) -> Edition,
) -> Vec<Token<'a>> {
    let mut tokens: Vec<Token> = Vec::with_capacity(text.len() / 8);
    let mut open: Vec<usize> = vec![];
    let mut at = gap_length(text);
    while at < text.len() {
        let rest = &text[at..];
        let innermost = open.last().map(|&index| tokens[index].text);
        let (mut kind, length) = match innermost {
            Some("(*") if rest.starts_with("*)") => (Kind::Symbol, 2),
            _ => measure(rest),
        };
        let word = &rest[..length];
        if kind == Kind::Name && edition_at(at).reserves(word) {
            kind = Kind::Keyword;
        }
        match (word, innermost) {
            ("(" | "[" | "{" | "'{" | "(*", _) => open.push(tokens.len()),
            (")", Some("(")) | ("]", Some("[")) | ("}", Some("{" | "'{")) | ("*)", _) => {
                if let Some(index) = open.pop() {
                    tokens[index].partner = tokens.len() as u32;
                }
            }
            // A bracket that is never closed must not find a partner in the next unit.
            ("endmodule", _) => open.clear(),
            _ => {}
        }
        tokens.push(Token {
            kind,
            text: word,
            span: Span::new(base + at, base + at + length),
            partner: 0,
        });
        at += length;
        at += gap_length(&text[at..]);
    }
    let end = tokens.last().map_or(base, |last| last.span.end());
    tokens.push(Token {
        kind: Kind::End,
        text: "",
        span: Span::new(end, end),
        partner: 0,
    });
    tokens
}

/// The kind and the length of the token with which `text` starts.
fn measure(text: &str) -> (Kind, usize) {
    match *text.as_bytes() {
        [first, ..] if starts_name(first) => (Kind::Name, word_length(text)),
        [b'0'..=b'9', ..] => decimal(text),
        [b'$', second, ..] if is_in_word(second) => (Kind::SystemName, word_length(text)),
        [b'\\', second, ..] if !is_space(second) => (Kind::Name, escaped_name_length(text)),
        [b'\'', ..] => after_apostrophe(text),
        [b'"', ..] => match string(text) {
            string if string.is_closed => (Kind::String, string.length),
            string => (Kind::UnclosedString, string.length),
        },
        // `@(*)` has no attribute.
        [b'(', b'*', ..] if !text[2..].trim_start().starts_with(')') => (Kind::Symbol, 2),
        _ => match symbol_length(text.as_bytes()) {
            Some(length) => (Kind::Symbol, length),
            None => (Kind::Stray, text.ceil_char_boundary(1)),
        },
    }
}

fn symbol_length(bytes: &[u8]) -> Option<usize> {
    Some(match bytes {
        [b'<', b'<', b'<', b'=', ..] | [b'>', b'>', b'>', b'=', ..] => 4,
        [b'<', b'<', b'<' | b'=', ..]
        | [b'>', b'>', b'>' | b'=', ..]
        | [b'=' | b'!', b'=', b'=' | b'?', ..]
        | [b'<', b'-', b'>', ..]
        | [b'-', b'>', b'>', ..]
        | [b'|', b'-' | b'=', b'>', ..]
        | [b'#', b'-' | b'=', b'#', ..] => 3,
        [b'=' | b'!' | b'<' | b'>' | b'&' | b'|' | b'^', b'=', ..]
        | [b'+' | b'-' | b'*' | b'/' | b'%', b'=', ..]
        | [b'+' | b'-' | b':', b':', ..]
        | [b'~', b'&' | b'|' | b'^', ..]
        | [b'^', b'~', ..]
        | [b'-', b'>', ..] => 2,
        [first, second, ..] if first == second && b"<>&|+-*#".contains(first) => 2,
        [b'\\' | b'`', ..] => return None,
        [first, ..] if first.is_ascii_punctuation() => 1,
        _ => return None,
    })
}

fn digits_length(text: &str) -> usize {
    length_while(text, |byte| byte.is_ascii_digit() || byte == b'_')
}

fn decimal(text: &str) -> (Kind, usize) {
    let bytes = text.as_bytes();
    let mut kind = Kind::Integer;
    let mut length = digits_length(text);
    if let [b'.', b'0'..=b'9', ..] = bytes[length..] {
        kind = Kind::Real;
        length += 1 + digits_length(&text[length + 1..]);
    }
    if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] =
        bytes[length..]
    {
        kind = Kind::Real;
        length += 2 + digits_length(&text[length + 2..]);
    }
    let unit = &text[length..][..word_length(&text[length..])];
    match unit {
        "s" | "ms" | "us" | "ns" | "ps" | "fs" | "step" => (Kind::Time, length + unit.len()),
        _ => (kind, length),
    }
}

fn after_apostrophe(text: &str) -> (Kind, usize) {
    let bytes = text.as_bytes();
    let base_at = if let [_, b's' | b'S', ..] = bytes {
        2
    } else {
        1
    };
    match bytes.get(base_at).map(u8::to_ascii_lowercase) {
        Some(base @ (b'b' | b'o' | b'd' | b'h')) => {
            let start = base_at + 1 + length_while(&text[base_at + 1..], is_space);
            let digits = &text[start..];
            // After a decimal digit, a question mark can only be the operator.
            let has_wildcards = base != b'd' || digits.starts_with('?');
            let is_digit = |byte| is_in_word(byte) || has_wildcards && byte == b'?';
            match length_while(digits, is_digit) {
                0 => (Kind::Based, base_at + 1),
                count => (Kind::Based, start + count),
            }
        }
        Some(b'0' | b'1' | b'x' | b'z') if base_at == 1 => (Kind::Fill, 2),
        Some(b'{') if base_at == 1 => (Kind::Symbol, 2),
        _ => (Kind::Symbol, 1),
    }
}
