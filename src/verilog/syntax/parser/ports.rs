//! The ports of units and modports, and the arguments of subroutines.

use super::cursor::Parser;
use super::types::is_absent;
use crate::source::Fallible;
use crate::verilog::syntax::ast::{
    BaseType, Direction, Expr, ExprKind, Modport, Name, Port, Storage, TypeKeyword, Variables,
};

pub fn port_named(name: Name) -> Port {
    let inner = Expr {
        span: name.span,
        kind: ExprKind::Name(name.clone()),
    };
    Port {
        name: Some(name),
        inner: Some(inner),
    }
}

/// Whether it says nothing, and so goes on with the declaration before it.
fn is_bare(head: &Variables) -> bool {
    head.direction.is_none() && head.storage == Storage::Unsaid && is_absent(&head.ty)
}

impl Parser<'_> {
    /// All that stands before the name of a port or an argument.
    pub(super) fn formal_head(&mut self) -> Fallible<Variables> {
        let attributes = self.attributes()?;
        let (mut head, _) = self.variables_head(attributes)?;
        if is_absent(&head.ty) {
            if self.eat("interface") {
                let modport = self.eat(".").then(|| self.name()).transpose()?;
                head.ty.base = BaseType::AnyInterface(modport);
            } else if self.eat("sequence") || self.eat("property") {
                head.ty.base = BaseType::Keyword(TypeKeyword::Untyped);
            }
        }
        Ok(head)
    }

    /// Reads the name after `head`, and adds it with what it inherits.
    fn add_formal(&mut self, mut head: Variables, groups: &mut Vec<Variables>) -> Fallible<Name> {
        let declarator = self.formal_declarator()?;
        let name = declarator.name.clone();
        if let Some(last) = groups.last_mut() {
            if is_bare(&head) && head.attributes.is_empty() {
                last.declarators.push(declarator);
                return Ok(name);
            }
            if is_bare(&head) {
                head.storage = last.storage;
                head.ty = last.ty.clone();
            }
            head.direction = head.direction.or(last.direction);
        }
        head.declarators.push(declarator);
        groups.push(head);
        Ok(name)
    }

    /// What stands in the parentheses of a function, a task or a checker.
    pub(super) fn formal_arguments(&mut self) -> Fallible<Vec<Variables>> {
        let mut groups = vec![];
        self.each_until(")", |parser| {
            let mut head = parser.formal_head()?;
            if groups.is_empty() {
                head.direction.get_or_insert(Direction::Input);
            }
            parser.add_formal(head, &mut groups).map(drop)
        })?;
        Ok(groups)
    }

    /// What stands in the parentheses of a module or an interface.
    pub(super) fn header_ports(&mut self) -> Fallible<(Vec<Port>, Vec<Variables>)> {
        let mut ports = vec![];
        let mut groups = vec![];
        self.each_until(")", |parser| {
            let head = parser.formal_head()?;
            if groups.is_empty() && is_bare(&head) {
                ports.push(parser.listed_port()?);
            } else if parser.at(".") {
                let message = "a port with both a direction and an expression is not supported";
                return Err(parser.error(parser.span(), message));
            } else {
                ports.push(port_named(parser.add_formal(head, &mut groups)?));
            }
            Ok(())
        })?;
        Ok((ports, groups))
    }

    /// One that is declared elsewhere.
    fn listed_port(&mut self) -> Fallible<Port> {
        if self.at(".") || self.at(",") {
            let argument = self.argument()?;
            return Ok(Port {
                name: argument.name,
                inner: argument.value,
            });
        }
        if !self.at_name() && !self.at("{") {
            return Err(self.expected("the name of a port"));
        }
        let inner = self.target()?;
        Ok(match inner.kind {
            ExprKind::Name(name) => port_named(name),
            _ => Port {
                name: None,
                inner: Some(inner),
            },
        })
    }

    pub(super) fn modport(&mut self) -> Fallible<Modport> {
        let name = self.name()?;
        self.expect("(")?;
        let mut ports = vec![];
        let mut are_signals = true;
        self.each_until(")", |parser| {
            parser.attributes()?;
            if let "input" | "output" | "inout" | "ref" | "import" | "export" | "clocking" =
                parser.next()
            {
                are_signals = !matches!(parser.bump().text, "import" | "export" | "clocking");
            }
            if are_signals {
                ports.push(parser.listed_port()?);
                return Ok(());
            }
            while !matches!(parser.next(), "," | ")" | ";") && !parser.at_closer() {
                parser.skip_token();
            }
            Ok(())
        })?;
        self.bump();
        Ok(Modport { name, ports })
    }
}
