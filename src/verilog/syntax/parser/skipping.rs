//! Passing over what is not modelled, while noting what it could do.

use super::cursor::Parser;
use super::expressions::{assigns, is_operator};
use super::recovery::ends_unit;
use crate::source::Fallible;
use crate::verilog::syntax::ast::{AssertionKeyword, Item, Name, Skipped, StatementKind};
use crate::verilog::syntax::token::Kind;

impl Parser<'_> {
    /// A bracket goes with all up to its partner.
    pub(super) fn skip_token(&mut self) {
        match self.past_brackets(self.position) {
            Some(after) => self.position = after,
            None => _ = self.bump(),
        }
    }

    pub(super) fn skip_brackets(&mut self) -> Fallible<()> {
        self.position = match self.past_brackets(self.position) {
            Some(after) => after,
            None if matches!(self.next(), "(" | "[" | "{") => {
                let message = format!("this `{}` is never closed", self.next());
                return Err(self.error(self.span(), message));
            }
            None => return Err(self.expected("`(`")),
        };
        Ok(())
    }

    pub(super) fn skip_through_semicolon(&mut self) -> Fallible<()> {
        while !self.at(";") && !self.at_closer() {
            self.skip_token();
        }
        self.semicolon()
    }

    /// Reads the keyword that comes next, all up to its `closer`, and the label after that.
    pub(super) fn skip_through(&mut self, closer: &str) -> Fallible<()> {
        let start = self.position;
        let opener = self.bump();
        let mut depth = 1;
        while depth > 0 {
            let word = self.next();
            if self.kind() == Kind::End || ends_unit(word) {
                let error = self.unclosed(closer, opener);
                // The opener may have been meant as a name.
                self.first_mistake.get_or_insert(start);
                return Err(error);
            }
            let before = self.spelling_at(self.position - 1);
            let opens = match (closer, word) {
                ("endclass", "class") => {
                    before != "typedef"
                        && self.spelling_at(self.position.saturating_sub(2)) != "typedef"
                }
                ("join", "fork") => before != "wait" && before != "disable",
                ("endcase", "case" | "casez" | "casex" | "randcase") => true,
                ("endsequence", "randsequence") => true,
                _ => false,
            };
            depth += usize::from(opens);
            depth -= usize::from(word.starts_with(closer));
            self.bump();
        }
        if self.eat(":") && !self.eat("new") {
            self.name()?;
        }
        Ok(())
    }

    pub(super) fn skipped_statement(&mut self) -> Fallible<StatementKind> {
        let start = self.position;
        let (what, closer) = match self.next() {
            "fork" => ("`fork`", Some("join")),
            "randcase" => ("`randcase`", Some("endcase")),
            "randsequence" => ("`randsequence`", Some("endsequence")),
            "case" | "casez" | "casex" => ("`matches`", Some("endcase")),
            "wait" => ("`wait fork`", None),
            "disable" => ("`disable fork`", None),
            "wait_order" => ("`wait_order`", None),
            _ => ("`->`", None),
        };
        if let Some(closer) = closer {
            self.skip_through(closer)?;
        } else if self.eat("wait_order") {
            self.skip_brackets()?;
            self.actions(AssertionKeyword::Assert)?;
        } else {
            self.skip_through_semicolon()?;
        }
        Ok(StatementKind::Skipped(self.skipped(what, start, None)))
    }

    /// Reads an item that is skipped, if one comes next.
    pub(super) fn unmodelled_item(&mut self) -> Fallible<Option<Item>> {
        let start = self.position;
        if self.after_next() == "class" && matches!(self.next(), "virtual" | "interface") {
            self.bump();
        }
        let keyword = self.position;
        let what = match self.next() {
            "class" => {
                self.skip_through("endclass")?;
                "a class"
            }
            "covergroup" => {
                self.skip_through("endgroup")?;
                "a covergroup"
            }
            "config" => {
                self.skip_through("endconfig")?;
                "a configuration"
            }
            "constraint" => {
                while !self.at("{") && !self.at_closer() {
                    self.bump();
                }
                self.skip_brackets()?;
                "a constraint"
            }
            "import" | "export" if self.token_at(start + 1).kind == Kind::String => {
                self.skip_through_semicolon()?;
                "a DPI function"
            }
            "nettype" => {
                self.skip_through_semicolon()?;
                "a `nettype`"
            }
            "interconnect" => {
                self.skip_through_semicolon()?;
                "an `interconnect`"
            }
            _ => return Ok(None),
        };
        let name = match self.spelling_at(keyword) {
            "class" | "covergroup" => (keyword..self.position).find(|&at| self.is_name_at(at)),
            "import" | "nettype" | "interconnect" => self.last_declared(keyword),
            _ => None,
        };
        Ok(Some(self.skipped_item(what, start, name)))
    }

    /// The position of the last name before the arguments or the end of what was just read.
    fn last_declared(&self, mut position: usize) -> Option<usize> {
        let mut name = None;
        while position < self.position && !matches!(self.spelling_at(position), "(" | "with") {
            if self.is_name_at(position) {
                name = Some(position);
            }
            position = self.past_brackets(position).unwrap_or(position + 1);
        }
        name
    }

    /// It runs when a simulation ends, and ours never does. Only a check in it is worth a word.
    pub(super) fn final_block(&mut self) -> Fallible<Option<Item>> {
        let start = self.position;
        self.bump();
        self.statement()?;
        let mut skipped = self.skipped("a check in a `final` block", start, None);
        skipped.mentions.clear();
        Ok(skipped.check.take().map(|_| Item::Skipped(skipped)))
    }

    /// For all from `start` on, with the position of the name that it declares.
    pub(super) fn skipped_item(
        &mut self,
        what: &'static str,
        start: usize,
        name: Option<usize>,
    ) -> Item {
        Item::Skipped(self.skipped(what, start, name))
    }

    fn skipped(&mut self, what: &'static str, start: usize, name: Option<usize>) -> Box<Skipped> {
        let tokens = &self.tokens[start..self.position];
        let check = tokens.iter().find(|token| match token.kind {
            Kind::SystemName => matches!(token.text, "$error" | "$fatal"),
            _ => matches!(
                token.spelling(),
                "assert" | "assume" | "restrict" | "cover" | "expect"
            ),
        });
        let check = check.map(|token| token.span);
        let only_reads = matches!(self.spelling_at(start), "covergroup" | "import" | "config");
        let mut mentions = vec![];
        if !only_reads {
            mentions.extend((start + 1..self.position).filter_map(|at| self.mention(at, start)));
        }
        Box::new(Skipped {
            what,
            span: self.token_at(start).span,
            declares: name.map(|name| self.name_at(name)).into_iter().collect(),
            mentions,
            check,
        })
    }

    /// The dotted name that starts at `start`, unless it is plainly only read there.
    /// `construct` is the start of all that is skipped.
    fn mention(&mut self, start: usize, construct: usize) -> Option<Vec<Name>> {
        let before = self.spelling_at(start - 1);
        let is_name = self.is_name_at(start) || self.token_at(start).text == "$root";
        if !is_name || matches!(before, "." | "::") {
            return None;
        }
        let mut parts = vec![start];
        let mut end = self.past_dimensions(start + 1);
        while matches!(self.spelling_at(end), "." | "::") && self.is_name_at(end + 1) {
            parts.push(end + 1);
            end = self.past_dimensions(end + 2);
        }
        let after = self.spelling_at(end);
        let is_changed = assigns(after).is_some() || matches!(after, "<=" | "++" | "--" | "(");
        let is_operand = is_operator(before) && !before.starts_with("->") || is_operator(after);
        // There, `output a = b` drives `b`.
        let is_clocking = matches!(self.spelling_at(construct), "default" | "clocking");
        let is_tested = matches!(before, "posedge" | "negedge")
            || before == "=" && !is_clocking
            || before == "("
                && after == ")"
                && matches!(
                    self.spelling_at(start.saturating_sub(2)),
                    "if" | "while" | "wait" | "repeat" | "case" | "@"
                );
        let is_only_read = !is_changed && (is_operand || is_tested);
        (!is_only_read).then(|| parts.into_iter().map(|part| self.name_at(part)).collect())
    }
}
