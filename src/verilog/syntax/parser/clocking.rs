//! Clocking blocks, and the defaults of assertions.

use super::cursor::{Parser, Scope};
use super::ports::port_named;
use crate::source::Fallible;
use crate::verilog::syntax::ast::{Clocking, ClockingRole, Item};

/// When a clocking block samples its inputs.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Skew {
    /// `#1step`, as an assertion does.
    JustBefore,
    Other,
}

impl Parser<'_> {
    /// What starts with `clocking`, `default` or `global`.
    pub(super) fn clocking_item(&mut self, items: &mut Vec<Item>) -> Fallible<()> {
        let (start, span) = (self.position, self.span());
        let role = if self.eat("default") {
            ClockingRole::Default
        } else if self.eat("global") {
            ClockingRole::Global
        } else {
            ClockingRole::Plain
        };
        if role == ClockingRole::Default && self.eat("disable") {
            self.expect("iff")?;
            items.push(Item::DefaultDisable(self.boolean()?));
            return self.semicolon();
        }
        if !self.at("clocking") {
            return Err(self.expected("`clocking` or `disable iff`"));
        }
        let opener = self.bump();
        let name = self.optional_name();
        if let Some(name) = &name
            && role == ClockingRole::Default
            && self.eat(";")
        {
            items.push(Item::DefaultClocking(name.clone()));
            return Ok(());
        }
        let mut block = Clocking {
            role,
            name,
            events: vec![],
            signals: vec![],
            items: vec![],
            span,
        };
        if let Err(error) = self.nested(|parser| parser.clocking_contents(&mut block)) {
            self.record(error);
            self.skip_up_to("endclocking");
        }
        self.close("endclocking", opener);
        self.end_label(block.name.as_ref())?;
        items.push(Item::Clocking(Box::new(block)));
        items.extend(self.clocking_outputs(start));
        Ok(())
    }

    /// What the block from `start` on may drive is not modelled.
    fn clocking_outputs(&mut self, start: usize) -> Option<Item> {
        let drives = |at| {
            matches!(self.spelling_at(at), "output" | "inout")
                && self.spelling_at(at - 1) != "local"
        };
        let has_outputs = (start + 1..self.position).any(drives);
        has_outputs.then(|| self.skipped_item("a clocking block with outputs", start, None))
    }

    fn clocking_contents(&mut self, block: &mut Clocking) -> Fallible<()> {
        block.events = self.clock()?;
        self.semicolon()?;
        let mut default_skew = Skew::JustBefore;
        while !self.at_closer() {
            let attributes = self.attributes()?;
            match self.next() {
                "sequence" | "property" => block.items.extend(self.named()?),
                "let" => {
                    let add = |declaration| block.items.push(Item::Declaration(declaration));
                    self.declaration(attributes, Scope::Closed, add)?;
                }
                "default" => {
                    self.bump();
                    if self.eat("input") {
                        default_skew = self.skew()?.unwrap_or(default_skew);
                    }
                    if self.eat("output") {
                        self.skew()?;
                    }
                    self.semicolon()?;
                }
                _ => self.clocking_signals(block)?,
            }
        }
        if default_skew == Skew::Other {
            for (_, sampled) in &mut block.signals {
                *sampled = None;
            }
        }
        Ok(())
    }

    fn clocking_signals(&mut self, block: &mut Clocking) -> Fallible<()> {
        if !matches!(self.next(), "input" | "output" | "inout") {
            return Err(self.expected("`input`, `output`, a sequence or a property"));
        }
        let is_input = self.eat("input") || self.eat("inout");
        let is_sampled = is_input && self.skew()? != Some(Skew::Other);
        if self.eat("output") {
            self.skew()?;
        }
        block.signals.extend(self.list(|parser| {
            let name = parser.name()?;
            let value = parser.value()?.or(port_named(name.clone()).inner);
            Ok((name, value.filter(|_| is_sampled)))
        })?);
        self.semicolon()
    }

    fn skew(&mut self) -> Fallible<Option<Skew>> {
        let start = self.position;
        if self.at("#") && self.token_at(start + 1).text == "1step" {
            self.position += 2;
            return Ok(Some(Skew::JustBefore));
        }
        self.position += usize::from(matches!(self.next(), "posedge" | "negedge" | "edge"));
        self.skip_delay()?;
        Ok((self.position > start).then_some(Skew::Other))
    }
}
