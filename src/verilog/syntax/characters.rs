//! The lengths of words, strings and comments, on which the preprocessor and the lexer agree.
//!
//! Each function takes text that starts with the thing that it measures.

pub fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$'
}

pub fn starts_name(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// `accepts` must treat all bytes outside ASCII alike, so that no character is cut.
pub fn length_while(text: &str, accepts: impl Fn(u8) -> bool) -> usize {
    let end = text.bytes().position(|byte| !accepts(byte));
    end.unwrap_or(text.len())
}

pub fn word_length(text: &str) -> usize {
    length_while(text, is_in_word)
}

/// With its backslash, and without the space that ends it.
pub fn escaped_name_length(text: &str) -> usize {
    length_while(text, |byte| !is_space(byte))
}

pub fn macro_name_length(text: &str) -> usize {
    if text.starts_with('\\') {
        escaped_name_length(text)
    } else {
        word_length(text)
    }
}

/// Without the line's end.
pub fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

/// Something that needs a closing mark. One that lacks it has a length all the same.
#[derive(Clone, Copy)]
pub struct Delimited {
    pub length: usize,
    pub is_closed: bool,
}

pub fn string(text: &str) -> Delimited {
    let quotes = if text.starts_with("\"\"\"") {
        "\"\"\""
    } else {
        "\""
    };
    let bytes = text.as_bytes();
    let mut at = quotes.len();
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'\\' => at += 2,
            b'\n' if quotes.len() == 1 => break,
            b'"' if bytes[at..].starts_with(quotes.as_bytes()) => {
                return Delimited {
                    length: at + quotes.len(),
                    is_closed: true,
                };
            }
            _ => at += 1,
        }
    }
    Delimited {
        length: at.min(text.len()),
        is_closed: false,
    }
}

/// There is none if `text` does not start with a comment.
pub fn comment(text: &str) -> Option<Delimited> {
    let (length, is_closed) = match text.as_bytes() {
        [b'/', b'/', ..] => (line_length(text), true),
        [b'/', b'*', ..] => match text[2..].find("*/") {
            Some(inside) => (inside + 4, true),
            None => (text.len(), false),
        },
        _ => return None,
    };
    Some(Delimited { length, is_closed })
}

/// Of spaces, and of comments that are closed.
pub fn gap_length(text: &str) -> usize {
    let mut at = length_while(text, is_space);
    while let Some(comment) = comment(&text[at..]).filter(|comment| comment.is_closed) {
        at += comment.length;
        at += length_while(&text[at..], is_space);
    }
    at
}

/// Whether a comment tells synthesis something about the arms of a `case`.
pub fn is_case_pragma(comment: &str) -> bool {
    let words = comment[2..].trim_start();
    let is_for_synthesis = words.starts_with("synopsys") || words.starts_with("synthesis");
    is_for_synthesis && (words.contains("full_case") || words.contains("parallel_case"))
}
