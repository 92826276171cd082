//! Lists of arguments, and attributes.

use super::cursor::Parser;
use crate::source::Fallible;
use crate::verilog::syntax::ast::{Argument, Attribute, Expr, ExprKind};
use crate::verilog::syntax::token::Kind;

impl Parser<'_> {
    /// Reads the bracket after the last element of a list.
    pub(super) fn end_list(&mut self, closer: &str) -> Fallible<()> {
        if self.eat(closer) {
            Ok(())
        } else {
            Err(self.expected(&format!("`,` or `{closer}`")))
        }
    }

    /// Reads elements up to `closer`, which stays. There may be none, and a comma may end them.
    pub(super) fn each_until(
        &mut self,
        closer: &str,
        mut element: impl FnMut(&mut Self) -> Fallible<()>,
    ) -> Fallible<()> {
        while !self.at(closer) {
            element(self)?;
            if !self.eat(",") && !self.at(closer) {
                return Err(self.expected(&format!("`,` or `{closer}`")));
            }
        }
        Ok(())
    }

    /// With their parentheses.
    pub(super) fn arguments(&mut self) -> Fallible<Vec<Argument>> {
        self.expect("(")?;
        let mut arguments = vec![];
        self.each_until(")", |parser| {
            arguments.push(parser.argument()?);
            Ok(())
        })?;
        self.bump();
        Ok(arguments)
    }

    pub(super) fn argument(&mut self) -> Fallible<Argument> {
        if !self.eat(".") {
            let value = self.argument_value()?;
            return Ok(Argument { name: None, value });
        }
        let name = Some(self.name()?);
        self.expect("(")?;
        let value = self.argument_value()?;
        self.expect(")")?;
        Ok(Argument { name, value })
    }

    pub(super) fn argument_value(&mut self) -> Fallible<Option<Expr>> {
        match self.next() {
            "," | ")" => Ok(None),
            "@" | "posedge" | "negedge" | "edge" => {
                let first = self.span();
                while !matches!(self.next(), "," | ")" | ";") && self.kind() != Kind::End {
                    self.skip_token();
                }
                Ok(Some(
                    self.expr_since(first, ExprKind::Unmodelled("an event")),
                ))
            }
            _ => self.typical().map(Some),
        }
    }

    pub(super) fn attributes(&mut self) -> Fallible<Vec<Attribute>> {
        let mut attributes = vec![];
        while self.eat("(*") {
            self.each_until("*)", |parser| {
                let is_keyword = parser.kind() == Kind::Keyword;
                let name = if is_keyword {
                    parser.bump_as_name()
                } else {
                    parser.name()?
                };
                let value = parser.value()?;
                attributes.push(Attribute { name, value });
                Ok(())
            })?;
            self.bump();
        }
        Ok(attributes)
    }

    pub(super) fn past_attributes(&self, mut position: usize) -> usize {
        while self.spelling_at(position) == "(*"
            && let Some(after) = self.past_brackets(position)
        {
            position = after;
        }
        position
    }

    /// `= value`, if that comes next.
    pub(super) fn value(&mut self) -> Fallible<Option<Expr>> {
        self.eat("=").then(|| self.typical()).transpose()
    }
}
