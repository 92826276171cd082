//! Assertions.

use super::cursor::Parser;
use crate::source::Fallible;
use crate::verilog::syntax::ast::{Assertion, AssertionKeyword, Claim, Expr, Name, Statement};
use crate::verilog::syntax::token::Kind;

impl Parser<'_> {
    pub(super) fn assertion(&mut self, label: Option<Name>) -> Fallible<Assertion> {
        let opener = self.bump();
        let first = label.as_ref().map_or(opener.span, |label| label.span);
        let keyword = match opener.text {
            "assume" => AssertionKeyword::Assume,
            "restrict" => AssertionKeyword::Restrict,
            "cover" => AssertionKeyword::Cover,
            _ => AssertionKeyword::Assert,
        };
        let claim = if opener.text == "expect" {
            self.claimed_formula()?;
            Claim::Expect
        } else if self.eat("property") {
            Claim::Property(self.claimed_formula()?)
        } else if keyword == AssertionKeyword::Cover && self.eat("sequence") {
            Claim::Sequence(self.claimed_formula()?)
        } else {
            self.skip_deferral()?;
            Claim::Immediate(self.condition()?)
        };
        Ok(Assertion {
            label,
            keyword,
            claim,
            span: self.since(first),
            actions: self.actions(keyword)?,
        })
    }

    fn skip_deferral(&mut self) -> Fallible<()> {
        if !self.eat("final") && self.eat("#") {
            if self.kind() != Kind::Integer || self.token().text != "0" {
                return Err(self.expected("`0`"));
            }
            self.bump();
        }
        Ok(())
    }

    fn claimed_formula(&mut self) -> Fallible<Expr> {
        let after = self.past_brackets(self.position);
        self.expect("(")?;
        let formula = self.formula();
        let closed = formula.and_then(|formula| self.expect(")").map(|()| formula));
        // An `always` or a `case` in the rest of it starts nothing.
        closed.inspect_err(|_| self.position = self.position.max(after.unwrap_or(0)))
    }

    pub(super) fn actions(&mut self, keyword: AssertionKeyword) -> Fallible<Vec<Statement>> {
        // After a bare semicolon, an `else` belongs to an `if` around the assertion.
        if self.at(";") || self.at_closer() || keyword == AssertionKeyword::Restrict {
            self.semicolon()?;
            return Ok(vec![]);
        }
        let mut actions = vec![];
        if !self.at("else") {
            actions.push(self.statement()?);
        }
        if keyword != AssertionKeyword::Cover && self.eat("else") {
            actions.push(self.statement()?);
        }
        Ok(actions)
    }
}
