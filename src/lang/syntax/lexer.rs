//! Text to tokens. What a word or a symbol is depends on the mode, and on what stands next to it.

use num_bigint::BigInt;

use super::ast::{NextForm, Overlap, Strength, TemporalOp, Window};
use super::hints;
use super::lookahead::{after_blanks, soft_keyword, starts_targets, starts_word};
use super::token::{
    KEYWORDS, OTHER_DIRECTIVES, PROPERTY_DIRECTIVES, PROPERTY_SYMBOLS, SPECIAL, SYMBOLS, Token,
};
use super::type_names::TypeNames;
use crate::limits;
use crate::source::{Diagnostic, ErrorKind, Fallible, File, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Design,
    /// From a directive to its semicolon, with this many braces open.
    Property(usize),
    /// Inside a `@sere` block, with this many braces open.
    Sere(usize),
    /// Inside the list of `(Point){…}` in a formula or a block, with this many braces open.
    List(usize),
}

pub struct Lexer<'a> {
    file: &'a File,
    rest: &'a str,
    mode: Mode,
    /// The modes that a list, or the sequence of an `ended`, has interrupted. Innermost last.
    outer_modes: Vec<Mode>,
    in_brackets: isize,
    in_parentheses: isize,
    /// The last token, and the one before it.
    previous: [Option<Token>; 2],
    types: &'a TypeNames,
}

impl<'a> Lexer<'a> {
    pub fn new(file: &'a File, types: &'a TypeNames) -> Self {
        Lexer {
            file,
            rest: &file.text,
            mode: Mode::Design,
            outer_modes: vec![],
            in_brackets: 0,
            in_parentheses: 0,
            previous: [None, None],
            types,
        }
    }

    fn offset(&self) -> usize {
        self.file.base + self.file.text.len() - self.rest.len()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let is_there = self.rest.starts_with(prefix);
        if is_there {
            self.take(prefix.len());
        }
        is_there
    }

    fn error(&self, length: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(Span::new(self.offset(), self.offset() + length), message)
    }

    /// Whether the token `back` places before the last one is among `symbols`.
    fn follows(&self, back: usize, symbols: &[&str]) -> bool {
        matches!(self.previous[back], Some(Token::Fixed(symbol)) if symbols.contains(&symbol))
    }

    fn skip_blanks(&mut self) -> Fallible<()> {
        self.rest = after_blanks(self.rest);
        if self.rest.starts_with("/*") {
            return Err(self
                .error(2, "this comment never ends")
                .help("close it with `*/`"));
        }
        Ok(())
    }

    /// The length of the word that starts `skip` bytes ahead, with those bytes.
    fn word_length(&self, skip: usize) -> usize {
        let bytes = self.rest.as_bytes();
        let name_goes_on = |at: usize| {
            let starts_name = |&next: &u8| next.is_ascii_alphabetic() || next == b'_';
            !bytes[0].is_ascii_digit() && bytes.get(at).is_some_and(starts_name)
        };
        let continues = |at: usize| match bytes[at] {
            b'.' => name_goes_on(at + 1),
            // The two colons of `pkg::NAME`.
            b':' if bytes.get(at + 1) == Some(&b':') => name_goes_on(at + 2),
            b':' => at > skip && bytes[at - 1] == b':',
            byte => byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$',
        };
        (skip..bytes.len())
            .find(|&at| !continues(at))
            .unwrap_or(bytes.len())
    }

    fn token(&mut self, first: char) -> Fallible<Token> {
        match first {
            '0'..='9' => self.number(),
            'a'..='z' | 'A'..='Z' | '_' | '$' => Ok(self.word()),
            '@' => self.directive(),
            '.' if let Some(field) = self.field() => Ok(field),
            '`' => {
                let end = self.rest[1..]
                    .find(['`', '\n'])
                    .filter(|&length| length > 0 && self.rest[1 + length..].starts_with('`'));
                let length = end.ok_or_else(|| {
                    self.error(
                        1,
                        "a name in backquotes needs text, and must end on its line",
                    )
                })?;
                Ok(Token::Name(self.take(length + 2)[1..=length].into()))
            }
            _ => self.symbol().ok_or_else(|| self.unexpected(first)),
        }
    }

    fn unexpected(&self, character: char) -> Diagnostic {
        let shown = if character.is_ascii_graphic() {
            character.to_string()
        } else {
            character.escape_debug().to_string()
        };
        let error = self.error(
            character.len_utf8(),
            format!("unexpected character `{shown}`"),
        );
        hints::annotate(error, self.rest)
    }

    /// The field that the next character, a dot, picks, unless it ends a line of a `@sere` block.
    fn field(&mut self) -> Option<Token> {
        let in_block = matches!(self.mode, Mode::Sere(_));
        let name = if in_block {
            &self.rest[1..]
        } else {
            after_blanks(&self.rest[1..])
        };
        if !name.starts_with(|first: char| starts_word(first) && first != '`') {
            return None;
        }
        let start = self.rest.len() - name.len();
        let end = self.word_length(start);
        let word = &self.rest[start..end];
        let after = after_blanks(&self.rest[end..]);
        let starts_line = matches!(word, "atoms" | "Formula")
            || after.starts_with("<-") && !after.starts_with("<->")
            || after.starts_with(['←', '=']) && !after.starts_with("==");
        if in_block && starts_line && self.in_parentheses == 0 {
            return None;
        }
        self.take(end);
        Some(Token::Field(word.into()))
    }

    fn number(&mut self) -> Fallible<Token> {
        let length = self.word_length(0);
        let text = self.rest[..length].replace('_', "").to_ascii_lowercase();
        let (digits, radix) = match text.split_at_checked(2) {
            Some(("0x", digits)) => (digits, 16),
            Some(("0b", digits)) => (digits, 2),
            Some(_) if text.starts_with('0') && text.trim_start_matches('0').len() > 1 => {
                return Err(self
                    .error(length, "a leading zero would mean octal in C")
                    .help("drop it, or write `0x` or `0b`"));
            }
            _ => (&text[..], 10),
        };
        if digits.len() > limits::VALUE_BITS / 4 {
            return Err(self
                .error(
                    length,
                    format!(
                        "this number is past the limit of {} digits",
                        limits::VALUE_BITS / 4
                    ),
                )
                .of_kind(ErrorKind::Limit));
        }
        let help = if digits.ends_with(['u', 'l']) {
            "arithmetic is exact, so a number needs no suffix; for a type, cast it"
        } else {
            "numbers are decimal, or start with `0x` or `0b`"
        };
        let number = BigInt::parse_bytes(digits.as_bytes(), radix)
            .ok_or_else(|| self.error(length, "this is no number").help(help))?;
        self.take(length);
        Ok(Token::Number(number))
    }

    fn directive(&mut self) -> Fallible<Token> {
        let word = &self.rest[..self.word_length(1)];
        let known = || PROPERTY_DIRECTIVES.iter().chain(OTHER_DIRECTIVES).copied();
        let Some(directive) = known().find(|&directive| directive == word) else {
            let error = self
                .error(word.len(), format!("there is no directive `{word}`"))
                .suggest(word, known());
            return Err(hints::annotate(error, self.rest));
        };
        self.take(word.len());
        self.mode = match directive {
            "@sere" => Mode::Sere(0),
            _ if PROPERTY_DIRECTIVES.contains(&directive) => Mode::Property(0),
            _ => Mode::Design,
        };
        Ok(Token::Fixed(directive))
    }

    fn word(&mut self) -> Token {
        let word = self.take(self.word_length(0));
        let is_label = self.follows(0, &["@assert", "@assume", "@cover"])
            && self.rest.trim_start().starts_with(':');
        let defining = [
            "@sequence",
            "@property",
            "@guarantee_sere_invariant",
            "@sere",
            "@pre",
            "@post",
        ];
        if is_label || self.follows(0, &defining) {
            return Token::Name(word.into());
        }
        if let Some(keyword) = KEYWORDS.iter().find(|&&keyword| keyword == word) {
            return Token::Fixed(keyword);
        }
        if self.follows(0, &["enum", "struct"]) {
            self.types.declare(word);
        }
        let keyword = match (self.mode, word) {
            (_, "boolean") => Some(Token::Fixed("bool")),
            (Mode::Sere(1), "atoms") if self.follows(0, &["{", "."]) => Some(Token::Fixed("atoms")),
            (Mode::Sere(1), "Formula") if self.follows(0, &["{", "."]) => {
                Some(Token::Fixed("Formula"))
            }
            (Mode::Property(_) | Mode::Sere(_) | Mode::List(_), "struct")
                if self.precedes_type() =>
            {
                Some(Token::Fixed("struct"))
            }
            (Mode::Property(_), _) => self.property_keyword(word),
            (Mode::Design, _) if !self.types.is_declared(word) => {
                let starts_statement =
                    self.previous[0].is_none() || self.follows(0, &[";", "{", "}", "else", "do"]);
                soft_keyword(word, self.rest, starts_statement).map(Token::Fixed)
            }
            _ => None,
        };
        keyword.unwrap_or_else(|| self.types.token(word))
    }

    fn precedes_type(&self) -> bool {
        let blanks = self.rest.len() - after_blanks(self.rest).len();
        self.types
            .is_declared(&self.rest[blanks..self.word_length(blanks)])
    }

    fn property_keyword(&mut self, word: &str) -> Option<Token> {
        let follows_operand = self.follows(0, &[")", "]"])
            || matches!(self.previous[0], Some(Token::Name(_) | Token::Number(_)));
        Some(match word {
            "always" => Token::Fixed("always"),
            "never" => Token::Fixed("never"),
            "within" => Token::Fixed("within"),
            "eventually" if self.eat("!") => Token::Fixed("eventually!"),
            "to" if follows_operand && self.in_brackets > 0 => Token::Fixed("to"),
            "inf" if self.follows(0, &[":", "to"]) && self.rest.trim_start().starts_with(']') => {
                Token::Fixed("inf")
            }
            "abort" | "sync_abort" | "async_abort" => Token::Temporal(TemporalOp::Abort),
            "until" | "until_" | "before" | "before_" => {
                let strength = self.strength();
                let inclusive = word.ends_with('_')
                    || self.rest.starts_with('_') && self.word_length(0) == 1 && self.eat("_");
                let overlap = if inclusive {
                    Overlap::Inclusive
                } else {
                    Overlap::Exclusive
                };
                let op = if word.starts_with("until") {
                    TemporalOp::Until(strength, overlap)
                } else {
                    TemporalOp::Before(strength, overlap)
                };
                Token::Temporal(op)
            }
            "next" | "next_a" | "next_e" => Token::Next(self.next_form(&word["next".len()..])),
            "next_event" | "next_event_a" | "next_event_e" => {
                Token::NextEvent(self.next_form(&word["next_event".len()..]))
            }
            _ => return None,
        })
    }

    fn strength(&mut self) -> Strength {
        if self.eat("!") {
            Strength::Strong
        } else {
            Strength::Weak
        }
    }

    fn next_form(&mut self, suffix: &str) -> NextForm {
        let window = match suffix {
            "_a" => Window::All,
            "_e" => Window::Any,
            _ => Window::One,
        };
        NextForm {
            window,
            strength: self.strength(),
        }
    }

    /// The mode inside the braces that open next, if it is not the one around them.
    fn mode_of_braces(&self) -> Option<Mode> {
        match (self.mode, &self.previous[1]) {
            (Mode::Property(_) | Mode::Sere(_), Some(Token::TypeName(_)))
                if self.follows(0, &[")"]) =>
            {
                Some(Mode::List(0))
            }
            (Mode::Property(_), _) => None,
            (_, Some(Token::Name(name))) if &**name == "ended" && self.follows(0, &["("]) => {
                Some(Mode::Property(0))
            }
            _ => None,
        }
    }

    fn symbol(&mut self) -> Option<Token> {
        if self.mode == Mode::Sere(1)
            && self.follows(1, &["{", "."])
            && (self.eat("<-") || self.eat("←"))
        {
            return Some(Token::Fixed("<-"));
        }
        if self.mode == Mode::Design && self.in_brackets == 0 && starts_targets(self.rest) {
            self.take(1);
            return Some(Token::TargetsBrace);
        }
        if self.rest.starts_with('{')
            && let Some(inner) = self.mode_of_braces()
        {
            self.outer_modes
                .push(std::mem::replace(&mut self.mode, inner));
        }
        let property_symbols = if matches!(self.mode, Mode::Property(_)) {
            PROPERTY_SYMBOLS
        } else {
            &[]
        };
        let special = property_symbols
            .iter()
            .chain(SPECIAL)
            .find(|(symbol, _)| self.eat(symbol));
        let token = special.map(|(_, token)| token.clone());
        let token = token.or_else(|| {
            SYMBOLS
                .iter()
                .find(|symbol| self.eat(symbol))
                .map(|symbol| Token::Fixed(symbol))
        })?;
        self.in_brackets += match token {
            Token::Fixed("[" | "[*" | "[=" | "[->") => 1,
            Token::Fixed("]") => -1,
            _ => 0,
        };
        self.in_parentheses += match token {
            Token::Fixed("(") => 1,
            Token::Fixed(")") => -1,
            _ => 0,
        };
        self.mode = match (self.mode, &token) {
            (Mode::Property(1), Token::Fixed("}")) => {
                self.outer_modes.pop().unwrap_or(Mode::Property(0))
            }
            (Mode::List(1), Token::Fixed("}")) => self.outer_modes.pop().unwrap_or(Mode::Design),
            (Mode::List(open), Token::Fixed("{")) => Mode::List(open + 1),
            (Mode::List(open), Token::Fixed("}")) => Mode::List(open - 1),
            (Mode::Property(open), Token::SequenceBrace) => Mode::Property(open + 1),
            (Mode::Property(0), Token::Fixed(";" | "}")) => Mode::Design,
            (Mode::Sere(0 | 1), Token::Fixed("}")) => Mode::Design,
            (Mode::Sere(open), Token::Fixed("{")) => Mode::Sere(open + 1),
            (Mode::Sere(open), Token::Fixed("}")) => Mode::Sere(open - 1),
            (Mode::Property(open), Token::Fixed("}")) => Mode::Property(open - 1),
            (mode, _) => mode,
        };
        Some(token)
    }
}

impl Iterator for Lexer<'_> {
    type Item = Fallible<(usize, Token, usize)>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Err(error) = self.skip_blanks() {
            return Some(Err(error));
        }
        let (start, first) = (self.offset(), self.rest.chars().next()?);
        Some(self.token(first).map(|token| {
            self.previous = [Some(token.clone()), self.previous[0].take()];
            (start, token, self.offset())
        }))
    }
}
