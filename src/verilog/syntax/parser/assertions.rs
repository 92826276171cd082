//! Assertions. The text of a concurrent one is skipped.

use super::cursor::Parser;
use crate::source::Fallible;
use crate::verilog::syntax::ast::{Assertion, AssertionKeyword, Claim, Name, Statement};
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
        let is_property = self.eat("property");
        let is_sequence = !is_property && self.eat("sequence") || opener.text == "expect";
        let claim = if is_sequence || is_property && self.at_temporal_parentheses() {
            self.skip_brackets()?;
            Claim::Concurrent
        } else if is_property {
            Claim::Boolean(self.condition()?)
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

    /// Whether parentheses come next that hold more than an expression can.
    fn at_temporal_parentheses(&self) -> bool {
        let after = self.past_brackets(self.position).unwrap_or(0);
        (self.position..after).any(|position| match self.spelling_at(position) {
            "@" | "##" | "|->" | "|=>" | "#-#" | "#=#" | "disable" | "if" | "case" | "not"
            | "implies" | "iff" | "intersect" | "within" | "throughout" | "first_match"
            | "strong" | "weak" | "nexttime" | "s_nexttime" | "always" | "s_always"
            | "eventually" | "s_eventually" | "until" | "s_until" | "until_with"
            | "s_until_with" | "accept_on" | "reject_on" | "sync_accept_on" | "sync_reject_on" => {
                true
            }
            // After a dot they are methods of an array.
            "and" | "or" => self.spelling_at(position - 1) != ".",
            "[" => match self.spelling_at(position + 1) {
                "*" | "=" | "->" => true,
                "+" => self.spelling_at(position + 2) == "]",
                _ => false,
            },
            _ => false,
        })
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
