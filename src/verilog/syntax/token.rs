//! The tokens of preprocessed text.

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Keyword,
    /// An operator or punctuation.
    Symbol,
    /// Plain or escaped.
    Name,
    /// `$clog2`
    SystemName,
    /// Decimal digits, which may be the size of what follows.
    Integer,
    /// `'shff`, without a size.
    Based,
    /// `'0`, `'1`, `'x` or `'z`.
    Fill,
    Real,
    /// `10ns`
    Time,
    String,
    UnclosedString,
    /// A character that starts no token.
    Stray,
    /// After the last.
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
    /// For an opening bracket, the index of the one that closes it, or 0.
    pub partner: u32,
}

impl<'a> Token<'a> {
    /// The text of a keyword or a symbol. That of any other token is empty here.
    pub fn spelling(&self) -> &'a str {
        match self.kind {
            Kind::Keyword | Kind::Symbol => self.text,
            _ => "",
        }
    }

    /// For messages.
    pub fn described(&self) -> String {
        const LONGEST: usize = 40;
        match self.kind {
            Kind::End => "the end of the text".to_owned(),
            Kind::String => "a string".to_owned(),
            Kind::UnclosedString => "a string that lacks its closing quote".to_owned(),
            Kind::Stray if !self.text.bytes().all(|byte| byte.is_ascii_graphic()) => {
                let code = self.text.chars().next().map_or(0, u32::from);
                format!("the character U+{code:04X}")
            }
            _ => match self.text.char_indices().nth(LONGEST) {
                Some((cut, _)) => format!("`{}…`", &self.text[..cut]),
                None => format!("`{}`", self.text),
            },
        }
    }
}
