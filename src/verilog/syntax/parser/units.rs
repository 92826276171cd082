//! Modules, interfaces, checkers and packages.

use super::cursor::{Parser, Scope};
use super::ports::port_named;
use super::recovery::ends_unit;
use super::types::is_absent;
use crate::source::{Diagnostic, Fallible};
use crate::verilog::syntax::ast::{
    Attribute, BaseType, Declaration, Item, Port, TypeKeyword, Unit, UnitKind,
};
use crate::verilog::syntax::token::{Kind, Token};

/// What a keyword starts, and the keyword that ends it.
fn unit_kind(spelling: &str) -> Option<(UnitKind, &'static str)> {
    Some(match spelling {
        "module" | "macromodule" => (UnitKind::Module, "endmodule"),
        "interface" => (UnitKind::Interface, "endinterface"),
        "checker" => (UnitKind::Checker, "endchecker"),
        "package" => (UnitKind::Package, "endpackage"),
        "program" => (UnitKind::Other, "endprogram"),
        "primitive" => (UnitKind::Other, "endprimitive"),
        _ => return None,
    })
}

/// Where a unit's ports are listed.
#[derive(PartialEq, Eq)]
enum Ports {
    InHeader,
    /// Yosys takes `(...)` for all that the body declares.
    InBody,
}

fn declared_ports(items: &[Item]) -> Vec<Port> {
    let mut ports = vec![];
    for item in items {
        if let Item::Declaration(Declaration::Variables(group)) = item
            && group.direction.is_some()
        {
            ports.extend(
                group
                    .declarators
                    .iter()
                    .map(|port| port_named(port.name.clone())),
            );
        }
    }
    ports
}

impl Parser<'_> {
    pub(super) fn at_unit(&self) -> bool {
        unit_kind(self.next()).is_some() && self.after_next() != "class"
    }

    /// One that [`at_unit`](Self::at_unit) has found. It fails only if it has no name.
    pub(super) fn unit(&mut self, attributes: Vec<Attribute>) -> Fallible<Unit> {
        let start = self.position;
        let opener = self.bump();
        let (kind, closer) = unit_kind(opener.text).unwrap_or((UnitKind::Module, "endmodule"));
        let lifetime = self.lifetime();
        let offset = opener.span.start() - self.extent.start();
        let mut unit = Unit {
            kind,
            name: self.unit_name()?,
            attributes,
            lifetime,
            ports: vec![],
            items: vec![],
            default_net: self.settings.default_net.at(offset),
            instantiates: vec![],
            mistakes: vec![],
            is_from_library: false,
        };
        if kind == UnitKind::Other {
            self.position = start;
            self.skip_through(closer)?;
            let message = format!("a `{}` is not supported", opener.text);
            let help = format!("`--blackbox {}` leaves it out", unit.name.text);
            unit.mistakes
                .push(Diagnostic::at(unit.name.span, message).help(help));
            return Ok(unit);
        }

        let outer_mistakes = std::mem::take(&mut self.mistakes);
        let outer_instantiates = std::mem::take(&mut self.instantiates);
        let ports = self.recovering(|parser| parser.header(&mut unit));
        let scope = if kind == UnitKind::Package {
            Scope::Closed
        } else {
            Scope::Open
        };
        self.body(scope, &mut unit.items);
        if ports == Some(Ports::InBody) {
            unit.ports = declared_ports(&unit.items);
        }
        self.end_unit(closer, opener);
        if let Err(error) = self.end_label(Some(&unit.name)) {
            self.record(error);
        }
        unit.mistakes = std::mem::replace(&mut self.mistakes, outer_mistakes);
        unit.instantiates = std::mem::replace(&mut self.instantiates, outer_instantiates);
        Ok(unit)
    }

    fn header(&mut self, unit: &mut Unit) -> Fallible<Ports> {
        let mut add = |declaration| unit.items.push(Item::Declaration(declaration));
        while self.at("import") {
            self.declaration(vec![], Scope::Closed, &mut add)?;
        }
        if self.eat("#") {
            let groups = self.in_parentheses(Self::header_parameters)?;
            groups
                .into_iter()
                .flatten()
                .map(Declaration::Parameters)
                .for_each(&mut add);
        }
        if (0..5)
            .map(|offset| self.spelling_at(self.position + offset))
            .eq(["(", ".", ".", ".", ")"])
        {
            self.position += 5;
            self.semicolon()?;
            return Ok(Ports::InBody);
        }
        let mut groups = vec![];
        if self.at("(") && unit.kind == UnitKind::Checker {
            groups = self
                .in_parentheses(Self::formal_arguments)?
                .unwrap_or_default();
            if let Some(first) = groups.first_mut().filter(|first| is_absent(&first.ty)) {
                first.ty.base = BaseType::Keyword(TypeKeyword::Untyped);
            }
            let declarators = groups.iter().flat_map(|group| &group.declarators);
            unit.ports = declarators
                .map(|port| port_named(port.name.clone()))
                .collect();
        } else if self.at("(") && unit.kind != UnitKind::Package {
            (unit.ports, groups) = self.in_parentheses(Self::header_ports)?.unwrap_or_default();
        }
        groups.into_iter().map(Declaration::Variables).for_each(add);
        self.semicolon()?;
        Ok(Ports::InHeader)
    }

    fn body(&mut self, scope: Scope, items: &mut Vec<Item>) {
        loop {
            self.items(scope, items);
            if self.kind() == Kind::End || ends_unit(self.next()) {
                return;
            }
            // After a mistake, the end of some block is often left over.
            if self.mistakes.is_empty() {
                let message = format!("this `{}` ends nothing", self.next());
                let error = self.error(self.span(), message);
                self.record(error);
            }
            self.bump();
            if self.at(":") && self.is_name_at(self.position + 1) {
                self.position += 2;
            }
            self.eat("else");
        }
    }

    fn end_unit(&mut self, closer: &str, opener: Token) {
        if self.eat(closer) {
            return;
        }
        let error = self.unclosed(closer, opener);
        if self.kind() == Kind::End {
            self.unclosed.get_or_insert_with(|| error.clone());
        }
        self.record(error);
        self.bump();
    }
}
