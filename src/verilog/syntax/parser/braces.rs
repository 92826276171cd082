//! Concatenations, replications, streams and assignment patterns.

use super::cursor::Parser;
use crate::source::Fallible;
use crate::verilog::syntax::ast::{Expr, ExprKind, Pattern, StreamOrder};

impl Parser<'_> {
    pub(super) fn braces(&mut self) -> Fallible<ExprKind> {
        self.expect("{")?;
        if self.eat("}") {
            return Ok(ExprKind::Unmodelled("an empty queue"));
        }
        let kind = if self.at("<<") || self.at(">>") {
            let order = match self.bump().text {
                "<<" => StreamOrder::Reversed,
                _ => StreamOrder::Forward,
            };
            let slice = if self.at("{") {
                None
            } else {
                Some(Box::new(self.expression()?))
            };
            ExprKind::Stream(order, slice, self.parts()?)
        } else {
            let first = self.expression()?;
            if !self.at("{") {
                return Ok(ExprKind::Concatenation(self.parts_after(first)?));
            }
            ExprKind::Replication(Box::new(first), self.parts()?)
        };
        self.expect("}")?;
        Ok(kind)
    }

    /// `{a, b}`
    fn parts(&mut self) -> Fallible<Vec<Expr>> {
        self.expect("{")?;
        let first = self.expression()?;
        self.parts_after(first)
    }

    fn parts_after(&mut self, first: Expr) -> Fallible<Vec<Expr>> {
        let mut parts = vec![first];
        while self.eat(",") {
            parts.push(self.expression()?);
        }
        self.end_list("}")?;
        Ok(parts)
    }

    pub(super) fn pattern(&mut self) -> Fallible<Pattern> {
        self.expect("'{")?;
        if self.eat("}") {
            return Ok(Pattern::Positional(vec![]));
        }
        let mut key = match self.pattern_key()? {
            Some(count) if self.at("{") => {
                let parts = self.parts()?;
                self.expect("}")?;
                return Ok(Pattern::Replicated(Box::new(count), parts));
            }
            Some(first) if !self.at(":") => {
                return Ok(Pattern::Positional(self.parts_after(first)?));
            }
            key => key,
        };
        let mut members = vec![];
        loop {
            self.expect(":")?;
            members.push((key, self.expression()?));
            if !self.eat(",") {
                self.end_list("}")?;
                return Ok(Pattern::Keyed(members));
            }
            key = self.pattern_key()?;
        }
    }

    fn pattern_key(&mut self) -> Fallible<Option<Expr>> {
        if self.eat("default") {
            return Ok(None);
        }
        self.expression().map(Some)
    }
}
