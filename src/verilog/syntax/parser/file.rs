//! A whole text: its units, and the items outside them.

use super::cursor::{Parser, Scope};
use super::recovery::ends_unit;
use crate::source::{Diagnostic, Fallible};
use crate::verilog::syntax::ast::{Compilation, Expr, Item, Unit};
use crate::verilog::syntax::keywords::Dialect;
use crate::verilog::syntax::token::Kind;

/// A unit is read once more for each keyword that it uses as a name.
const MOST_FREED_KEYWORDS: usize = 32;

/// One reading of a unit.
struct Attempt {
    unit: Fallible<Unit>,
    /// The positions of its first mistake, and after it.
    first_mistake: Option<usize>,
    end: usize,
    unclosed: Option<Diagnostic>,
}

fn may_stand_outside(item: &Item) -> bool {
    matches!(
        item,
        Item::Declaration(_)
            | Item::Subroutine(_)
            | Item::Bind(_)
            | Item::Named(_)
            | Item::Skipped(_)
            | Item::Export(_)
    )
}

impl<'a> Parser<'a> {
    /// Gives the mistakes outside units.
    pub fn file(mut self, dialect: Dialect, compilation: &mut Compilation) -> Vec<Diagnostic> {
        while self.kind() != Kind::End {
            let start = self.position;
            if let Err(error) = self.outer_item(dialect, compilation) {
                self.record(error);
                self.skip_to_unit(start);
            }
        }
        self.mistakes
    }

    /// Reads all the text as one expression.
    pub fn lone_expression(mut self) -> Fallible<Expr> {
        let expr = self.expression()?;
        if self.kind() != Kind::End {
            return Err(self.expected("an operator or the end"));
        }
        self.mistakes.into_iter().next().map_or(Ok(expr), Err)
    }

    fn outer_item(&mut self, dialect: Dialect, compilation: &mut Compilation) -> Fallible<()> {
        let attributes = self.attributes()?;
        if self.at_unit() {
            let mut unit = self.outer_unit(dialect)?;
            unit.attributes = attributes;
            compilation.units.push(unit);
            return Ok(());
        }
        let start = self.position;
        let mut items = vec![];
        let outcome = self.item(Scope::Closed, &mut items);
        if outcome.is_err() && self.failure.get() == start || !items.iter().all(may_stand_outside) {
            let end = std::mem::replace(&mut self.position, start);
            let error = self.expected("a module, a package or a declaration");
            self.position = end;
            let word = self.token_at(start).text;
            return Err(error.suggest(word, ["module", "package", "interface"]));
        }
        compilation.items.extend(items);
        outcome
    }

    fn skip_to_unit(&mut self, start: usize) {
        self.position = self.position.max(start + 1).min(self.tokens.len() - 1);
        while self.kind() != Kind::End && !self.at_unit() {
            if ends_unit(self.bump().spelling()) {
                if self.eat(":") {
                    self.optional_name();
                }
                return;
            }
        }
    }

    /// While a keyword is to blame for its first mistake, it tries that as a name.
    fn outer_unit(&mut self, dialect: Dialect) -> Fallible<Unit> {
        let start = self.position;
        let mut best = self.attempt(start);
        for _ in 0..MOST_FREED_KEYWORDS {
            let Some(mistake) = best.first_mistake else {
                break;
            };
            let Some(keyword) = self.suspect(start, mistake, dialect) else {
                break;
            };
            let freed = self.free(keyword, start, best.end);
            let attempt = self.attempt(start);
            if attempt.first_mistake.is_some_and(|next| next <= mistake) {
                for position in freed {
                    self.tokens[position].kind = Kind::Keyword;
                }
                break;
            }
            best = attempt;
        }
        self.position = best.end;
        match best.unclosed {
            // It may have swallowed other units, so it matters even if it is not used.
            Some(error) => {
                let mistakes = best.unit.map(|unit| unit.mistakes).unwrap_or_default();
                self.mistakes
                    .extend(mistakes.into_iter().filter(|other| *other != error));
                self.last_mistake = None;
                Err(error)
            }
            None => best.unit.map(|mut unit| {
                self.review(&mut unit, start..best.end);
                unit
            }),
        }
    }

    fn attempt(&mut self, start: usize) -> Attempt {
        self.position = start;
        self.first_mistake = None;
        self.last_mistake = None;
        self.all_instantiated.clear();
        let mut unit = self.nested(|parser| parser.unit(vec![]));
        if let Ok(unit) = &mut unit {
            unit.instantiates = std::mem::take(&mut self.all_instantiated);
        }
        Attempt {
            first_mistake: self
                .first_mistake
                .or(unit.is_err().then(|| self.failure.get())),
            unit,
            end: self.position,
            unclosed: self.unclosed.take(),
        }
    }

    /// The last keyword that could be a name in the statement that has the `mistake`.
    fn suspect(&self, start: usize, mistake: usize, dialect: Dialect) -> Option<&'a str> {
        let earlier = (start + 1..mistake)
            .rev()
            .take_while(|&at| self.spelling_at(at) != ";");
        let is_suspect = |&position: &usize| {
            let token = self.token_at(position);
            token.kind == Kind::Keyword
                && self.stands_as_name(position)
                && dialect.may_be_name(token.text)
        };
        let found = std::iter::once(mistake).chain(earlier).find(is_suspect);
        found.map(|position| self.token_at(position).text)
    }

    /// Whether the tokens around `position` are those around a name that is declared, or around
    /// the name of a module.
    fn stands_as_name(&self, position: usize) -> bool {
        let after = self.spelling_at(position + 1);
        let is_instantiated =
            self.is_name_at(position + 1) && self.spelling_at(position + 2) == "(";
        matches!(
            after,
            "," | ";" | ")" | "}" | "=" | "<=" | "[" | "(" | "#" | "." | ":"
        ) || matches!(
            self.spelling_at(position.saturating_sub(1)),
            "." | ":" | "="
        ) || is_instantiated
    }

    /// Makes `keyword` a name in the unit at `start`, which reaches at least to `known_end`.
    /// Gives the positions that changed.
    fn free(&mut self, keyword: &str, start: usize, known_end: usize) -> Vec<usize> {
        let mut freed = vec![];
        for (position, token) in self.tokens.iter_mut().enumerate().skip(start + 1) {
            if token.spelling() == keyword {
                token.kind = Kind::Name;
                freed.push(position);
            }
            if position + 1 >= known_end && ends_unit(token.spelling()) {
                break;
            }
        }
        freed
    }
}
