//! Delays and events.

use super::cursor::Parser;
use crate::source::Fallible;
use crate::verilog::syntax::ast::{Change, Event, Trigger};
use crate::verilog::syntax::token::Kind;

impl Parser<'_> {
    /// Reads `#…`, if that comes next.
    pub(super) fn skip_delay(&mut self) -> Fallible<()> {
        if self.eat("#") {
            self.skip_delay_value()?;
        }
        Ok(())
    }

    pub(super) fn skip_delay_value(&mut self) -> Fallible<()> {
        match self.kind() {
            Kind::Integer => {
                self.bump();
                // In `#1 'h0`, the number is no size.
                if self.kind() == Kind::Based && self.gap().is_empty() {
                    self.bump();
                }
            }
            Kind::Based | Kind::Real | Kind::Time => self.position += 1,
            Kind::Name => {
                self.bump();
                while self.eat("::") || self.eat(".") {
                    self.name()?;
                }
            }
            _ if self.eat("(") => {
                self.list(Self::typical)?;
                self.end_list(")")?;
            }
            _ => return Err(self.expected("a delay")),
        }
        Ok(())
    }

    /// With its `@`.
    pub(super) fn trigger(&mut self) -> Fallible<Trigger> {
        self.expect("@")?;
        if self.eat("*") {
            return Ok(Trigger::Implicit);
        }
        if self.at("(") && self.after_next() == "*" {
            self.position += 2;
            self.expect(")")?;
            return Ok(Trigger::Implicit);
        }
        let mut events = vec![];
        if self.at("(") {
            self.in_parentheses(|parser| parser.events(&mut events))?;
        } else if self.at_name() || self.kind() == Kind::SystemName {
            events.push(Event::any_change(self.nested(Self::operand)?));
        } else {
            return Err(self.expected("`(` or `*`"));
        }
        Ok(Trigger::Events(events))
    }

    /// Whether an edge comes next, perhaps in parentheses.
    pub(super) fn at_edge(&self) -> bool {
        let word = if self.at("(") {
            self.after_next()
        } else {
            self.next()
        };
        matches!(word, "posedge" | "negedge" | "edge")
    }

    /// Events with `or` between them. A comma ends them, as it does an argument.
    pub(super) fn alternative_events(&mut self) -> Fallible<Vec<Event>> {
        let mut events = vec![];
        loop {
            self.add_event(&mut events)?;
            if !self.eat("or") {
                return Ok(events);
            }
        }
    }

    fn events(&mut self, events: &mut Vec<Event>) -> Fallible<()> {
        loop {
            self.add_event(events)?;
            if !self.eat("or") && !self.eat(",") {
                return Ok(());
            }
        }
    }

    fn add_event(&mut self, events: &mut Vec<Event>) -> Fallible<()> {
        // Parentheses around a whole event may hold edges and lists, unlike an expression's.
        let after = self.past_brackets(self.position).filter(|_| self.at("("));
        if after.is_some_and(|after| matches!(self.spelling_at(after), "or" | "," | ")")) {
            self.bump();
            self.nested(|parser| parser.events(events))?;
            return self.expect(")");
        }
        events.push(self.event()?);
        Ok(())
    }

    fn event(&mut self) -> Fallible<Event> {
        let change = match self.next() {
            "posedge" => Change::Rise,
            "negedge" => Change::Fall,
            "edge" => Change::RiseOrFall,
            _ => Change::Any,
        };
        self.position += usize::from(change != Change::Any);
        Ok(Event {
            change,
            signal: self.expression()?,
            condition: self.eat("iff").then(|| self.expression()).transpose()?,
        })
    }
}
