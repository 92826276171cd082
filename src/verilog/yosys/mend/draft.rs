//! The tokens of a design, as they are being rewritten. Comments are gone from the start.

use std::borrow::Cow;
use std::ops::Range;

use crate::source::{Sources, Span};
use crate::verilog::syntax::{Kind, Token};

#[derive(Clone)]
pub struct Draft<'a> {
    /// In the order of their spans.
    tokens: Vec<Token<'a>>,
    /// What stands in the place of each token.
    pieces: Vec<Piece<'a>>,
}

#[derive(Clone)]
struct Piece<'a> {
    gap_before: &'static str,
    text: Cow<'a, str>,
}

impl<'a> Draft<'a> {
    pub fn new(mut tokens: Vec<Token<'a>>, sources: &Sources) -> Draft<'a> {
        tokens.retain(|token| token.kind != Kind::End);
        let mut pieces = vec![];
        let mut previous: Option<Token> = None;
        for &token in &tokens {
            let gap_before = match previous {
                Some(last) if sources.line(last.span) != sources.line(token.span) => "\n",
                Some(last) if last.span.end() == token.span.start() => "",
                _ => " ",
            };
            let text = match token.text.starts_with('\\') {
                // Only a space ends an escaped name.
                true => format!("{} ", token.text).into(),
                false if token.text.contains('\n') => token.text.replace('\n', " ").into(),
                false => token.text.into(),
            };
            pieces.push(Piece { gap_before, text });
            previous = Some(token);
        }
        Draft { tokens, pieces }
    }

    /// As they were before any change.
    pub fn tokens(&self) -> &[Token<'a>] {
        &self.tokens
    }

    /// The positions of the tokens in `span`.
    pub fn range(&self, span: Span) -> Range<usize> {
        let count_before = |offset| {
            let is_before = |token: &Token| token.span.start() < offset;
            self.tokens.partition_point(is_before)
        };
        count_before(span.start())..count_before(span.end())
    }

    /// The first token from the start of `span` on that is one of `spellings`.
    pub fn next(&self, span: Span, spellings: &[&str]) -> Option<Span> {
        let mut later = self.tokens[self.range(span).start..].iter();
        Some(later.find(|token| spellings.contains(&token.text))?.span)
    }

    /// The last token before `span` that is one of `spellings`.
    pub fn previous(&self, span: Span, spellings: &[&str]) -> Option<Span> {
        let mut earlier = self.tokens[..self.range(span).start].iter();
        Some(earlier.rfind(|token| spellings.contains(&token.text))?.span)
    }

    /// The parenthesis that closes the one at `opening`.
    pub fn closing(&self, opening: Span) -> Span {
        let mut depth = 0;
        let mut later = self.tokens[self.range(opening).start..].iter();
        let closing = later.find(|token| {
            depth += i32::from(token.text == "(") - i32::from(token.text == ")");
            depth == 0
        });
        closing.map_or(opening, |token| token.span)
    }

    /// With the partners of its parentheses, which an expression's span may lack.
    pub fn balanced(&self, span: Span) -> Span {
        let range = self.range(span);
        let (mut open, mut unopened) = (0, 0);
        for token in &self.tokens[range.clone()] {
            match token.text {
                "(" => open += 1,
                ")" if open > 0 => open -= 1,
                ")" => unopened += 1,
                _ => {}
            }
        }
        let first = self.tokens[range.start - unopened].span;
        first.to(self.tokens[range.end - 1 + open].span)
    }

    /// On one line, with the changes so far.
    pub fn text(&self, span: Span) -> String {
        let mut text = String::new();
        for piece in &self.pieces[self.range(self.balanced(span))] {
            if !piece.gap_before.is_empty() && !text.is_empty() {
                text.push(' ');
            }
            text += &piece.text;
        }
        text
    }

    /// As if they had never been there.
    pub fn drop_tokens(&mut self, span: Span) {
        let range = self.range(span);
        self.tokens.drain(range.clone());
        self.pieces.drain(range.clone());
        if let Some(next) = self.pieces.get_mut(range.start) {
            next.gap_before = "\n";
        }
    }

    pub fn remove(&mut self, span: Span) {
        let range = self.range(span);
        for piece in &mut self.pieces[range] {
            piece.text = " ".into();
        }
    }

    pub fn replace(&mut self, span: Span, text: &str) {
        let span = self.balanced(span);
        self.remove(span);
        self.prepend(span, text);
    }

    pub fn prepend(&mut self, span: Span, text: &str) {
        let first = self.range(span).start;
        let piece = &mut self.pieces[first];
        piece.text = format!(" {text} {}", piece.text).into();
    }

    /// Unlike `prepend`, it keeps `text` off a line that `span` has to itself.
    pub fn insert_before(&mut self, span: Span, text: &str) {
        if let Some(last) = self.range(span).start.checked_sub(1) {
            self.append(self.tokens[last].span, text);
        }
    }

    pub fn append(&mut self, span: Span, text: &str) {
        let last = self.range(span).end - 1;
        *self.pieces[last].text.to_mut() += &format!(" {text} ");
    }

    /// Gives `span` a line of its own, by which Yosys's cell for it can be known.
    pub fn isolate(&mut self, span: Span) {
        let range = self.range(span);
        for piece in &mut self.pieces[range.clone()] {
            if piece.gap_before == "\n" {
                piece.gap_before = " ";
            }
        }
        for edge in [range.start, range.end] {
            if let Some(piece) = self.pieces.get_mut(edge) {
                piece.gap_before = "\n";
            }
        }
    }

    /// The whole text, with the user's tokens for each of its lines.
    pub fn render(&self) -> (String, Vec<Span>) {
        let mut text = String::new();
        let mut lines: Vec<Span> = vec![];
        for (token, piece) in self.tokens.iter().zip(&self.pieces) {
            match lines.last_mut() {
                Some(line) if piece.gap_before != "\n" => *line = line.to(token.span),
                _ => lines.push(token.span),
            }
            if !text.is_empty() {
                text += piece.gap_before;
            }
            text += &piece.text;
        }
        (text + "\n", lines)
    }
}
