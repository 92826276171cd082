//! Lists of arguments, and attributes.

use super::cursor::Parser;
use crate::source::Fallible;
use crate::verilog::syntax::ast::{Argument, Attribute, Declarator, Expr, ExprKind};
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
        if matches!(self.next(), "," | ")") {
            return Ok(None);
        }
        self.actual().map(Some)
    }

    /// A value, or what a sequence, a property or a checker takes beside those.
    fn actual(&mut self) -> Fallible<Expr> {
        let first = self.span();
        let mut after_clock = self.position + 1;
        after_clock = self.past_brackets(after_clock).unwrap_or(after_clock + 1);
        let events = match self.next() {
            "@" if matches!(self.spelling_at(after_clock), "," | ")") => {
                self.nested(Self::clock)?
            }
            _ if self.at_edge() => self.nested(Self::alternative_events)?,
            _ => {
                let value = self.expression_or_formula()?;
                return self.typical_after(value);
            }
        };
        Ok(self.expr_since(first, ExprKind::Events(events)))
    }

    /// The name of a formal argument, with its default.
    pub(super) fn formal_declarator(&mut self) -> Fallible<Declarator> {
        Ok(Declarator {
            name: self.name()?,
            unpacked: self.dimensions()?,
            value: self.eat("=").then(|| self.actual()).transpose()?,
        })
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
