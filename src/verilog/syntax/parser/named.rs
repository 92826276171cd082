//! Declarations of sequences and properties.

use super::cursor::Parser;
use super::recovery::ends_unit;
use super::types::{is_absent, starts_type};
use crate::source::Fallible;
use crate::verilog::syntax::ast::{Direction, Formal, Item, Level, Name, Named};
use crate::verilog::syntax::token::Kind;

impl Parser<'_> {
    /// There is none if it has a mistake, which is then recorded.
    pub(super) fn named(&mut self) -> Fallible<Option<Item>> {
        let opener = self.bump();
        let (level, closer) = match opener.text {
            "sequence" => (Level::Sequence, "endsequence"),
            _ => (Level::Property, "endproperty"),
        };
        let name = self.name()?;
        let named = match self.named_contents(level, name.clone()) {
            Ok(named) => Some(Item::Named(Box::new(named))),
            Err(error) => {
                self.record(error);
                self.skip_up_to(closer);
                None
            }
        };
        if !self.at(closer) {
            let error = self.unclosed(closer, opener);
            self.record(error);
            self.skip_up_to(closer);
        }
        self.eat(closer);
        self.end_label(Some(&name))?;
        Ok(named)
    }

    /// After a mistake, so that the rest of a declaration is not taken for items.
    pub(super) fn skip_up_to(&mut self, closer: &str) {
        while !self.at(closer) && self.kind() != Kind::End && !ends_unit(self.next()) {
            self.bump();
        }
    }

    fn named_contents(&mut self, level: Level, name: Name) -> Fallible<Named> {
        let mut formals = vec![];
        if self.eat("(") {
            self.each_until(")", |parser| {
                formals.push(parser.temporal_formal(formals.last())?);
                Ok(())
            })?;
            self.bump();
        }
        self.semicolon()?;
        let mut locals = vec![];
        while self.at_local_variables() {
            locals.push(self.variables(vec![])?.0);
        }
        let body = self.formula()?;
        if !self.at_closer() {
            self.expect(";")?;
        }
        Ok(Named {
            level,
            name,
            formals,
            locals,
            body,
        })
    }

    fn at_local_variables(&self) -> bool {
        let is_cast = self.after_next() == "'";
        self.at("var") || starts_type(self.next()) && !is_cast || self.at_named_type()
    }

    fn temporal_formal(&mut self, previous: Option<&Formal>) -> Fallible<Formal> {
        self.attributes()?;
        let start = self.position;
        let is_local = self.eat("local");
        let direction = match self.next() {
            "output" if is_local => Some(Direction::Output),
            "inout" if is_local => Some(Direction::Inout),
            "input" => Some(Direction::Input),
            _ => None,
        };
        self.position += usize::from(direction.is_some());
        let ty = if matches!(self.next(), "untyped" | "sequence" | "property" | "event") {
            self.bump();
            None
        } else {
            Some(self.optional_type()?).filter(|ty| !is_absent(ty))
        };
        if is_local && ty.is_none() {
            return Err(self.expected("the type of a `local` argument"));
        }
        let (local, ty) = match previous {
            Some(previous) if self.position == start => (previous.local, previous.ty.clone()),
            _ => (is_local.then(|| direction.unwrap_or(Direction::Input)), ty),
        };
        Ok(Formal {
            local,
            ty,
            declarator: self.formal_declarator()?,
        })
    }
}
