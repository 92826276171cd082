//! Instances of units and of gates, and `bind`.

use super::cursor::Parser;
use super::ports::port_named;
use super::variables::Strength;
use crate::source::Fallible;
use crate::verilog::syntax::ast::{Argument, Bind, Gate, Instance, Instances, Item};
use crate::verilog::syntax::token::Kind;

pub fn is_gate(spelling: &str) -> bool {
    matches!(
        spelling,
        "and"
            | "nand"
            | "or"
            | "nor"
            | "xor"
            | "xnor"
            | "buf"
            | "not"
            | "bufif0"
            | "bufif1"
            | "notif0"
            | "notif1"
            | "pullup"
            | "pulldown"
            | "nmos"
            | "pmos"
            | "cmos"
            | "rnmos"
            | "rpmos"
            | "rcmos"
            | "tran"
            | "tranif0"
            | "tranif1"
            | "rtran"
            | "rtranif0"
            | "rtranif1"
    )
}

impl Parser<'_> {
    /// Whether instances come next, and not a declaration.
    pub(super) fn at_instances(&self) -> bool {
        if !matches!(self.kind(), Kind::Name | Kind::SystemName) {
            return false;
        }
        let mut position = self.position + 1;
        if self.spelling_at(position) == "::" {
            position += 2;
        }
        let has_parameters = self.spelling_at(position) == "#";
        let name = self.past_class_parameters(position);
        if !self.is_name_at(name) {
            return has_parameters && self.spelling_at(name) != "::";
        }
        self.spelling_at(self.past_dimensions(name + 1)) == "("
    }

    /// The same among statements, where only a checker can stand, and so no `#`.
    pub(super) fn at_checkers(&self) -> bool {
        self.at_name() && self.after_next() != "#" && self.at_instances()
    }

    pub(super) fn instances(&mut self) -> Fallible<Instances> {
        let mut unit = self.unit_name()?;
        let mut package = None;
        if self.eat("::") {
            self.shared.referenced.insert(unit.text.clone());
            package = Some(std::mem::replace(&mut unit, self.name()?));
        }
        self.shared.referenced.insert(unit.text.clone());
        self.instantiates.push(unit.clone());
        self.all_instantiated.push(unit.clone());
        let mut parameters = vec![];
        if self.eat("#") {
            if self.eat("(") {
                self.each_until(")", |parser| {
                    parameters.push(parser.connection_value()?);
                    Ok(())
                })?;
                self.bump();
            } else {
                let value = Some(self.nested(Self::operand)?);
                parameters.push(Argument { name: None, value });
            }
        }
        let instances = self.list(Self::instance)?;
        self.semicolon()?;
        Ok(Instances {
            package,
            unit,
            parameters,
            instances,
        })
    }

    fn instance(&mut self) -> Fallible<Instance> {
        let name = self
            .optional_name()
            .ok_or_else(|| self.expected("the instance's name"))?;
        let mut instance = Instance {
            name,
            dimensions: self.dimensions()?,
            connections: vec![],
            wildcard: None,
        };
        self.expect("(")?;
        self.each_until(")", |parser| parser.connection(&mut instance))?;
        self.bump();
        Ok(instance)
    }

    fn connection(&mut self, instance: &mut Instance) -> Fallible<()> {
        self.attributes()?;
        let is_named = self.at(".");
        let first = instance.connections.first();
        let are_named = first.map(|first| first.name.is_some());
        let are_named = are_named.or(instance.wildcard.as_ref().map(|_| true));
        // Macros leave stray commas among named connections, and many tools allow them.
        if are_named == Some(true) && self.at(",") {
            return Ok(());
        }
        if are_named.is_some_and(|are_named| are_named != is_named) {
            let message = "ports are connected either all by name or all by position";
            return Err(self.error(self.span(), message));
        }
        if is_named && self.after_next() == "*" {
            self.bump();
            instance.wildcard = Some(self.bump_as_name());
        } else {
            instance.connections.push(self.connection_value()?);
        }
        Ok(())
    }

    /// An argument, or `.name` alone.
    fn connection_value(&mut self) -> Fallible<Argument> {
        if !self.at(".") || self.spelling_at(self.position + 2) == "(" {
            return self.argument();
        }
        self.bump();
        let port = port_named(self.name()?);
        Ok(Argument {
            name: port.name,
            value: port.inner,
        })
    }

    pub(super) fn gates(&mut self, items: &mut Vec<Item>) -> Fallible<()> {
        let keyword = self.bump_as_name();
        let has_strength = self.strength()? == Strength::Other;
        self.skip_delay()?;
        items.extend(self.list(|parser| {
            let first = parser.span();
            parser.optional_name();
            let dimensions = parser.dimensions()?;
            parser.expect("(")?;
            let terminals = parser.list(Self::expression)?;
            parser.end_list(")")?;
            Ok(Item::Gate(Box::new(Gate {
                keyword: keyword.clone(),
                dimensions,
                terminals,
                has_strength,
                span: parser.since(first),
            })))
        })?);
        self.semicolon()
    }

    pub(super) fn bind(&mut self) -> Fallible<Bind> {
        self.expect("bind")?;
        let target = self.target()?;
        let only = if self.eat(":") {
            self.list(Self::target)?
        } else {
            vec![]
        };
        Ok(Bind {
            target,
            only,
            instances: self.instances()?,
        })
    }
}
