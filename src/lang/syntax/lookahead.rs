//! Looks at the text ahead, where a token depends on what follows it.

/// `text` from its first token on, or from a comment that never ends.
pub fn after_blanks(mut text: &str) -> &str {
    let is_blank =
        |character: char| character.is_whitespace() || "\u{feff}\u{200b}".contains(character);
    loop {
        text = text.trim_start_matches(is_blank);
        if text.starts_with("//") {
            text = text.split_once('\n').map_or("", |(_, rest)| rest);
        } else if let Some((_, rest)) = text
            .strip_prefix("/*")
            .and_then(|comment| comment.split_once("*/"))
        {
            text = rest;
        } else {
            return text;
        }
    }
}

pub fn starts_word(character: char) -> bool {
    character.is_ascii_alphabetic() || "_$`".contains(character)
}

/// Whether `text` starts as `{carry, sum} = …` does. A block is never followed by `=`.
pub fn starts_targets(text: &str) -> bool {
    let Some(mut rest) = text.strip_prefix('{') else {
        return false;
    };
    let mut open_brackets = 0;
    loop {
        let mut characters = after_blanks(rest).chars();
        let first = characters.next();
        rest = characters.as_str();
        match first {
            None => return false,
            Some('[') => open_brackets += 1,
            Some(']') => open_brackets -= 1,
            Some('`') => rest = rest.split_once('`').map_or("", |(_, rest)| rest),
            // An index may hold braces of its own.
            Some(_) if open_brackets > 0 => {}
            Some('{' | ';') => return false,
            Some('}') => {
                let next = after_blanks(rest);
                return next.starts_with('=') && !next.starts_with("==");
            }
            Some(_) => {}
        }
    }
}

/// `word`, if it is a keyword before `rest`. These words are keywords only before something that
/// cannot follow a name, so programs may still have them for names.
pub fn soft_keyword(word: &str, rest: &str, starts_statement: bool) -> Option<&'static str> {
    let keyword = ["typedef", "struct", "do"]
        .into_iter()
        .find(|&keyword| keyword == word)?;
    let next = after_blanks(rest);
    let after = |symbol: &str| next.strip_prefix(symbol).map(after_blanks);
    let is_keyword = match keyword {
        _ if next.starts_with(starts_word) => true,
        "struct" => next.starts_with('{'),
        "do" => {
            let has_empty_body = after(";").is_some_and(|rest| rest.starts_with("while"));
            let steps = after("++")
                .or(after("--"))
                .is_some_and(|rest| rest.starts_with(starts_word));
            next.starts_with(['{', '@']) || steps || starts_statement && has_empty_body
        }
        _ => false,
    };
    is_keyword.then_some(keyword)
}
