//! A macro: how its definition is read, and how its arguments are put in.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::arguments;
use crate::source::{Span, Text};
use crate::verilog::syntax::characters::{
    comment, is_case_pragma, is_in_word, length_while, starts_name, string, word_length,
};

pub type Macros = FxHashMap<Text, Rc<Macro>>;

pub struct Macro {
    pub name: Text,
    /// There is none if no file defines it.
    pub span: Option<Span>,
    /// There are none if it has no parentheses.
    pub formals: Option<Vec<Formal>>,
    /// The predefined macro without which it would not be defined like this.
    pub selector: Option<&'static str>,
    body: Rc<str>,
    /// What is replaced in the body, in order.
    holes: Vec<(Range<usize>, Hole)>,
}

pub struct Formal {
    pub name: String,
    pub default: Option<String>,
}

enum Hole {
    Argument(usize),
    /// Two backticks.
    Paste,
}

pub fn is_check(word: &str) -> bool {
    matches!(
        word,
        "assert" | "assume" | "restrict" | "cover" | "$error" | "$fatal"
    )
}

/// The text up to a line end that has no backslash before it, without comments, and its length.
pub fn logical_line(text: &str) -> (String, usize) {
    let mut line = String::new();
    let mut is_quoting = false;
    let mut at = 0;
    loop {
        let rest = &text[at..];
        if let Some(comment) = comment(rest).filter(|_| !is_quoting) {
            let words = &rest[..comment.length];
            let is_block = words.starts_with("/*");
            if is_block && !comment.is_closed {
                // The caller's next step finds it.
                return (line, at);
            }
            line.push_str(if is_block && is_case_pragma(words) {
                words
            } else {
                " "
            });
            let continued = words.trim_ascii_end().strip_suffix('\\');
            at += continued.map_or(words.len(), str::len);
            continue;
        }
        let length = match rest.as_bytes() {
            [] | [b'\n', ..] => return (line, at),
            [b'\\', ..] => {
                let blanks = length_while(&rest[1..], |byte| byte == b' ' || byte == b'\t');
                if matches!(rest.as_bytes().get(1 + blanks), None | Some(b'\n')) {
                    line.push('\n');
                    at = text.len().min(at + blanks + 2);
                    continue;
                }
                opaque_name_length(rest)
            }
            [b'`', b'\\', b'`', b'"', ..] => 4,
            [b'`', b'`', ..] => 2,
            [b'`', b'"', ..] => {
                is_quoting = !is_quoting;
                2
            }
            [b'"', ..] if !is_quoting => string(rest).length,
            _ => length_while(rest, |byte| !b"\n\\`\"/".contains(&byte)).max(1),
        };
        line.push_str(&rest[..length]);
        at += length;
    }
}

/// Of an escaped name up to any backtick, from where it is put together like other text.
fn opaque_name_length(text: &str) -> usize {
    1 + length_while(&text[1..], |byte| {
        byte != b'`' && byte != b'\\' && byte > b' '
    })
}

impl Macro {
    /// One that no file defines.
    pub fn given(name: &str, value: &str) -> Macro {
        Macro {
            name: name.into(),
            span: None,
            formals: None,
            selector: None,
            body: value.into(),
            holes: vec![],
        }
    }

    /// `line` is what follows the name. The error is a message.
    pub fn parse(name: &str, span: Span, line: &str) -> Result<Macro, String> {
        let (formals, body) = if line.starts_with('(') {
            let Some((list, length)) = arguments::split(line) else {
                return Err(format!(
                    "the arguments of the macro `{name}` lack their `)`"
                ));
            };
            (Some(formals(&list)?), &line[length..])
        } else {
            (None, line)
        };
        // An escaped name at the end needs its space.
        let body = format!("{body} ");
        let body = arguments::trimmed(&body);
        Ok(Macro {
            holes: holes(body, formals.as_deref().unwrap_or_default()),
            span: Some(span),
            formals,
            ..Macro::given(name, body)
        })
    }

    /// Whether it writes a check, itself or by way of a macro for which `writes_check` holds.
    pub fn has_check(&self, writes_check: impl Fn(&str) -> bool) -> bool {
        let mut rest = &*self.body;
        while let Some(&first) = rest.as_bytes().first() {
            let length = match first {
                b'"' => string(rest).length,
                b'`' => 1 + word_length(&rest[1..]),
                _ => word_length(rest).max(rest.ceil_char_boundary(1)),
            };
            let word = &rest[..length];
            if is_check(word) || word.strip_prefix('`').is_some_and(&writes_check) {
                return true;
            }
            rest = &rest[length..];
        }
        false
    }

    /// At least the length of its text, given a value for each formal.
    pub fn size(&self, values: &[&str]) -> usize {
        let sizes = self.holes.iter().map(|(_, hole)| match *hole {
            Hole::Argument(index) => values[index].len(),
            Hole::Paste => 0,
        });
        self.body.len() + sizes.sum::<usize>()
    }

    pub fn text(&self, values: &[&str], macros: &Macros) -> Rc<str> {
        if self.holes.is_empty() {
            return self.body.clone();
        }
        let mut text = String::with_capacity(self.size(values));
        let mut copied = 0;
        for (range, hole) in &self.holes {
            text.push_str(&self.body[copied..range.start]);
            copied = range.end;
            match *hole {
                Hole::Argument(index) => text.push_str(values[index]),
                // The mark may end the macro's name or go on with it. Its use decides.
                Hole::Paste if ends_with_macro(&text, macros) => text.push_str("``"),
                Hole::Paste => {}
            }
        }
        text.push_str(&self.body[copied..]);
        text.into()
    }
}

fn ends_with_macro(text: &str, macros: &Macros) -> bool {
    /// The least that clause 5.6 lets a tool allow.
    const LONGEST_NAME: usize = 1024;
    let last_bytes = text.bytes().rev().take(LONGEST_NAME);
    let length = last_bytes.take_while(|&byte| is_in_word(byte)).count();
    let (before, name) = text.split_at(text.len() - length);
    before.ends_with('`') && !before.ends_with("``") && macros.contains_key(name)
}

fn formals(list: &[String]) -> Result<Vec<Formal>, String> {
    if matches!(list, [only] if only.is_empty()) {
        return Ok(vec![]);
    }
    let formal = |text: &String| {
        let (name, rest) = text.split_at(word_length(text));
        let default = rest.trim_start().strip_prefix('=');
        if !name.bytes().next().is_some_and(starts_name) || default.is_none() && !rest.is_empty() {
            return Err(format!("expected the name of an argument, found `{text}`"));
        }
        Ok(Formal {
            name: name.to_owned(),
            default: default.map(|default| arguments::trimmed(default).to_owned()),
        })
    };
    list.iter().map(formal).collect()
}

fn holes(body: &str, formals: &[Formal]) -> Vec<(Range<usize>, Hole)> {
    let names = formals.iter().map(|formal| formal.name.as_str());
    let indices: FxHashMap<&str, usize> = names.zip(0..).collect();
    let mut holes = vec![];
    let mut is_quoting = false;
    let mut at = 0;
    while at < body.len() {
        let rest = &body[at..];
        at += match rest.as_bytes() {
            [b'`', b'\\', b'`', b'"', ..] => 4,
            [b'`', b'`', ..] => {
                holes.push((at..at + 2, Hole::Paste));
                2
            }
            [b'`', b'"', ..] => {
                is_quoting = !is_quoting;
                2
            }
            [b'"', ..] if !is_quoting => string(rest).length,
            [b'\\', ..] if !is_quoting => opaque_name_length(rest),
            // The base of a number is no argument.
            [b'\'', b'b' | b'o' | b'd' | b'h', ..] if word_length(&rest[1..]) == 1 => 2,
            &[first, ..] if is_in_word(first) => {
                let length = word_length(rest);
                if let Some(&index) = indices.get(&rest[..length]) {
                    holes.push((at..at + length, Hole::Argument(index)));
                }
                length
            }
            _ => rest.ceil_char_boundary(1),
        };
    }
    holes
}
