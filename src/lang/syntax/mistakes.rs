//! Syntax errors in words: what would have made sense, and what the user may have meant.

use lalrpop_util::ParseError;

use super::hints;
use super::token::Token;
use crate::source::{Diagnostic, ErrorKind, File, Span};

pub fn describe(error: ParseError<usize, Token, Diagnostic>, file: &File) -> Diagnostic {
    let is_type_name = matches!(
        error,
        ParseError::UnrecognizedToken {
            token: (_, Token::TypeName(_), _),
            ..
        }
    );
    let (start, end, expected) = match error {
        ParseError::User { error } => return error.of_kind(ErrorKind::Syntax),
        ParseError::UnrecognizedToken {
            token: (start, _, end),
            expected,
        } => (start, end, expected),
        ParseError::ExtraToken {
            token: (start, _, end),
        } => (start, end, vec![]),
        ParseError::InvalidToken { location } => (location, location, vec![]),
        ParseError::UnrecognizedEof { location, expected } => {
            let end = location.max(file.base);
            (end, end, expected)
        }
    };
    let expected: Vec<&str> = expected
        .iter()
        .map(|quoted| quoted.trim_matches('"'))
        .collect();
    let before = &file.text[..start - file.base];
    let found = &file.text[start - file.base..end - file.base];
    let shown = match found {
        "" => "the end of the text".to_owned(),
        _ if is_type_name => format!("the type `{found}`"),
        _ => format!("`{found}`"),
    };
    let message = match summarise(&expected) {
        Some(expected) => format!("expected {expected}, found {shown}"),
        None => format!("did not expect {shown} here"),
    };
    let error = Diagnostic::at(Span::new(start, end), message).of_kind(ErrorKind::Syntax);
    with_help(error, &expected, before, found)
}

/// A later help replaces an earlier one, so the surest come last.
fn with_help(mut error: Diagnostic, expected: &[&str], before: &str, found: &str) -> Diagnostic {
    let starts_line = before[before.trim_end().len()..].contains('\n');
    if starts_line && expected.contains(&";") {
        error = error.help("is a `;` missing at the end of the line before?");
    }
    if matches!(
        found,
        "next" | "always" | "never" | "until" | "before" | "abort" | "within"
    ) {
        error = error.help(format!(
            "`{found}` is a keyword in properties; put a signal of that name in backquotes"
        ));
    }
    let in_block = expected.contains(&"while") && !expected.contains(&"typedef");
    let defines_type = found == "{"
        && before
            .trim_end()
            .ends_with(|last: char| last.is_alphanumeric())
        && expected.contains(&"type name");
    if in_block && found == "typedef" || defines_type {
        error = error.help("define each type at the top level, on its own");
    }
    let is_letter = |character: char| character.is_ascii_alphanumeric() || character == '_';
    let last_word = before
        .trim_end()
        .rsplit(|character| !is_letter(character))
        .next();
    let last_word = last_word.unwrap_or_default();
    let starts_declaration = !last_word.is_empty() && found.starts_with(char::is_alphabetic);
    if starts_declaration && expected.contains(&"operator=") && !starts_line {
        error = error.help(format!(
            "`{last_word}` is no type, or is defined further down"
        ));
    }
    if found == "=" && expected.contains(&"==") {
        error = error.help("write `==` to compare, and `->` for an implication");
    }
    error = hints::annotate(error, found);
    hints::annotate(error, last_word)
}

/// A few words for the tokens that the grammar expected.
fn summarise(expected: &[&str]) -> Option<String> {
    let has = |token: &str| expected.contains(&token);
    let mut choices: Vec<String> = if has("while") && has("if") {
        vec!["a statement".into()]
    } else if has("number") {
        vec!["an expression".into()]
    } else if has("bool") && !has("name") {
        vec!["a type".into()]
    } else if has("operator=") {
        vec!["an assignment".into()]
    } else if has("/") {
        // An expression could go on, but that is seldom what is missing. `>` closes only a width,
        // where no comparison can stand.
        let in_width = !has("<");
        let closers = [";", ")", "]", "}", ".", ",", ":", ">"].into_iter();
        closers
            .filter(|&closer| has(closer) && (closer != ">" || in_width))
            .take(2)
            .map(name_of)
            .collect()
    } else {
        // Where any name will do, a type's or a concatenation of names is not worth a mention.
        let named = expected
            .iter()
            .filter(|&&token| !matches!(token, "type name" | "targets {") || !has("name"));
        named.map(|token| name_of(token)).collect()
    };
    let last = choices.pop()?;
    if choices.is_empty() {
        return Some(last);
    }
    Some(format!("{} or {last}", choices.join(", ")))
}

fn name_of(token: &str) -> String {
    match token {
        "name" | "type name" | "field" => format!("a {token}"),
        "targets {" | "sequence {" => "`{`".to_owned(),
        _ => format!("`{token}`"),
    }
}
