//! The list in parentheses after a macro's name, where it is defined or used.

use crate::verilog::syntax::characters::{comment, escaped_name_length, is_space, string};

/// `text` starts with `(`. Gives the arguments, each on one line and without comments, and the
/// length of the list. There is none if the list is not closed.
pub fn split(text: &str) -> Option<(Vec<String>, usize)> {
    let mut arguments = vec![];
    let mut argument = String::new();
    let mut depth = 0usize;
    let mut at = 1;
    loop {
        let rest = &text[at..];
        let first = *rest.as_bytes().first()?;
        if let Some(comment) = comment(rest) {
            argument.push(' ');
            at += comment.length;
            continue;
        }
        if depth == 0 && matches!(first, b',' | b')') {
            arguments.push(trimmed(&argument).to_owned());
            argument.clear();
            at += 1;
            if first == b')' {
                return Some((arguments, at));
            }
            continue;
        }
        match first {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        let length = match first {
            b'"' => string(rest).length,
            b'\\' => escaped_name_length(rest),
            b'`' if rest.starts_with("`\"") => quotation_length(rest),
            _ => rest.ceil_char_boundary(1),
        };
        argument.push_str(if first == b'\n' { " " } else { &rest[..length] });
        at += length;
    }
}

/// Of `` `"…`" ``, or of all of `text` if that is not closed.
fn quotation_length(text: &str) -> usize {
    let mut ends = text.match_indices("`\"").skip(1);
    let end = ends.find(|&(at, _)| !text[..at].ends_with("`\\"));
    end.map_or(text.len(), |(at, _)| at + 2)
}

/// Without the spaces around it, but for one that ends an escaped name.
pub fn trimmed(text: &str) -> &str {
    let text = text.trim_ascii_start();
    let bare = text.trim_ascii_end();
    let mut last_word = bare
        .bytes()
        .rev()
        .take_while(|&byte| !is_space(byte) && byte != b'"');
    if bare.len() < text.len() && last_word.any(|byte| byte == b'\\') {
        &text[..=bare.len()]
    } else {
        bare
    }
}
