//! How the parser goes on after a mistake, without reporting its consequences.

use super::cursor::Parser;
use crate::source::{Diagnostic, Fallible};
use crate::verilog::syntax::ast::Name;
use crate::verilog::syntax::token::{Kind, Token};

/// A mistake within this many tokens of another is taken to follow from it.
const QUIET_TOKENS: usize = 3;

pub fn ends_unit(spelling: &str) -> bool {
    matches!(
        spelling,
        "endmodule" | "endinterface" | "endpackage" | "endchecker"
    )
}

/// Whether it can only start an item, and so shows that the statements before it have ended.
pub fn starts_item(spelling: &str) -> bool {
    matches!(
        spelling,
        "always"
            | "always_comb"
            | "always_ff"
            | "always_latch"
            | "initial"
            | "function"
            | "task"
            | "generate"
            | "module"
            | "package"
    )
}

impl Parser<'_> {
    pub(super) fn record(&mut self, error: Diagnostic) {
        let position = self.failure.get();
        let is_echo = self
            .last_mistake
            .is_some_and(|last| position < last + QUIET_TOKENS);
        if !is_echo || self.mistakes.is_empty() {
            self.mistakes.push(error);
        }
        self.first_mistake.get_or_insert(position);
        self.last_mistake = Some(position);
    }

    /// Whether the next token ends some block.
    pub(super) fn at_closer(&self) -> bool {
        let is_end = self.next().starts_with("end") || self.next().starts_with("join");
        is_end || self.kind() == Kind::End
    }

    /// One that is missing at the end of a line or a block is taken as read.
    pub(super) fn semicolon(&mut self) -> Fallible<()> {
        if let Err(error) = self.expect(";") {
            let could_start = matches!(self.kind(), Kind::Keyword | Kind::Name | Kind::SystemName);
            if !(self.at_closer() || self.at("else") || could_start && self.starts_line()) {
                return Err(error);
            }
            self.record(error);
        }
        Ok(())
    }

    /// Reads one statement or item, or else records why not and passes over the rest of it.
    pub(super) fn recovering<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Option<T> {
        let start = self.position;
        let error = match read(self) {
            Ok(value) => return Some(value),
            Err(error) => error,
        };
        self.record(error);
        self.skip_rest();
        if self.position == start {
            self.bump();
        }
        None
    }

    fn skip_rest(&mut self) {
        let mut depth = 0;
        while self.kind() != Kind::End && !ends_unit(self.next()) && !starts_item(self.next()) {
            match self.next() {
                "begin" | "case" | "casez" | "casex" | "fork" => depth += 1,
                "end" | "endcase" | "join" | "join_any" | "join_none" if depth > 0 => depth -= 1,
                _ if self.at_closer() => return,
                _ => {}
            }
            let is_last = self.at(";") || self.at_closer();
            self.position = self
                .past_brackets(self.position)
                .unwrap_or(self.position + 1);
            if depth == 0 && is_last && !self.at("else") {
                if self.at(":") && self.is_name_at(self.position + 1) {
                    self.position += 2;
                }
                return;
            }
        }
    }

    /// Reads `(…)`. After a mistake inside, it goes on behind them, and gives nothing.
    pub(super) fn in_parentheses<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<Option<T>> {
        let after = self.past_brackets(self.position);
        self.expect("(")?;
        let inside = read(self).and_then(|value| self.expect(")").map(|()| value));
        match (inside, after) {
            (Ok(value), _) => Ok(Some(value)),
            (Err(error), None) => Err(error),
            (Err(error), Some(after)) => {
                self.record(error);
                self.position = self.position.max(after);
                Ok(None)
            }
        }
    }

    /// Reads the keyword that ends what `opener` began.
    pub(super) fn close(&mut self, closer: &str, opener: Token) {
        if !self.eat(closer) {
            let error = self.unclosed(closer, opener);
            self.record(error);
        }
    }

    pub(super) fn unclosed(&self, closer: &str, opener: Token) -> Diagnostic {
        let place = self.sources.location(opener.span);
        let help = format!("the `{}` at {place} is still open", opener.text);
        self.expected(&format!("`{closer}`")).help(help)
    }

    /// Reads the `: name` that may follow the end of something.
    pub(super) fn end_label(&mut self, name: Option<&Name>) -> Fallible<()> {
        if !self.eat(":") {
            return Ok(());
        }
        let label = self.name()?;
        if let Some(name) = name.filter(|name| name.text != label.text) {
            let message = format!("this ends `{}`, not `{}`", name.text, label.text);
            let error = self.error(label.span, message);
            self.record(error);
        }
        Ok(())
    }
}
