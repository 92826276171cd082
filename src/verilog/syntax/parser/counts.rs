//! The counts of delays and repetitions.

use super::cursor::Parser;
use crate::source::Fallible;
use crate::verilog::syntax::ast::{Count, Expr, ExprKind, Repetition};
use crate::verilog::syntax::literals;
use crate::verilog::syntax::token::Kind;

impl Parser<'_> {
    /// Whether a bracket comes next that starts no select.
    pub(super) fn at_repetition(&self) -> bool {
        self.at("[")
            && match self.after_next() {
                "*" | "=" | "->" => true,
                "+" => self.spelling_at(self.position + 2) == "]",
                _ => false,
            }
    }

    /// One that [`at_repetition`](Self::at_repetition) has found.
    pub(super) fn repetition(&mut self) -> Fallible<(Repetition, Count)> {
        if let Some(count) = self.open_count() {
            return Ok((Repetition::Consecutive, count));
        }
        self.bump();
        let repetition = match self.bump().text {
            "=" => Repetition::Scattered,
            "->" => Repetition::Goto,
            _ => Repetition::Consecutive,
        };
        Ok((repetition, self.rest_of_count()?))
    }

    /// With its `##`.
    pub(super) fn cycle_delay(&mut self) -> Fallible<Count> {
        self.expect("##")?;
        if let Some(count) = self.open_count() {
            return Ok(count);
        }
        if self.at("[") {
            return self.bracketed_count();
        }
        self.nested(Self::delay_primary).map(Count::Exactly)
    }

    pub(super) fn bracketed_count(&mut self) -> Fallible<Count> {
        self.expect("[")?;
        self.rest_of_count()
    }

    /// Reads `[*]` or `[+]`, if that comes next.
    fn open_count(&mut self) -> Option<Count> {
        let after = self.spelling_at(self.position + 2);
        let count = match (self.next(), self.after_next(), after) {
            ("[", "*", "]") => Count::Any,
            ("[", "+", "]") => Count::Some,
            _ => return None,
        };
        self.position += 3;
        Some(count)
    }

    fn rest_of_count(&mut self) -> Fallible<Count> {
        let low = self.expression()?;
        let count = if self.eat(":") {
            Count::Range(low, self.expression()?)
        } else {
            Count::Exactly(low)
        };
        self.expect("]")?;
        Ok(count)
    }

    /// A sequence follows it with nothing in between, so it must not take any of that.
    fn delay_primary(&mut self) -> Fallible<Expr> {
        let token = *self.token();
        let following = *self.token_at(self.position + 1);
        let is_size = following.kind == Kind::Based && following.span.start() == token.span.end();
        match token.kind {
            Kind::Integer if !is_size => {
                let number = literals::integer(token.text, token.span)?;
                self.bump();
                Ok(self.expr_since(token.span, ExprKind::Number(number)))
            }
            Kind::Integer | Kind::Based | Kind::SystemName => self.operand(),
            Kind::Name => {
                let path = self.path()?;
                if !self.at_arguments_before_operand() {
                    return Ok(path);
                }
                self.deepen()?;
                let call = ExprKind::Call(Box::new(path), self.arguments()?);
                Ok(self.expr_since(token.span, call))
            }
            _ if self.at("(") => self.parenthesised(),
            _ => Err(self.expected("a number of cycles")),
        }
    }

    /// Tells `##f(1) a` from `##N (a)`.
    fn at_arguments_before_operand(&self) -> bool {
        let Some(after) = self.past_brackets(self.position).filter(|_| self.at("(")) else {
            return false;
        };
        let token = self.token_at(after);
        matches!(token.kind, Kind::Name | Kind::SystemName | Kind::Integer)
            || matches!(token.spelling(), "(" | "!" | "~")
    }

    /// A name with its dots and selects, and no call.
    pub(super) fn path(&mut self) -> Fallible<Expr> {
        self.nested(|parser| {
            let first = parser.span();
            let kind = parser.scoped_name()?;
            let mut path = parser.expr_since(first, kind);
            loop {
                let kind = match parser.next() {
                    "." => parser.member(path)?,
                    "[" if !parser.at_repetition() => parser.select(path)?,
                    _ => return Ok(path),
                };
                parser.deepen()?;
                path = parser.expr_since(first, kind);
            }
        })
    }
}
