//! Connects the ports of an instance.
//!
//! An input or an output is a continuous assignment. An `inout` is one net with what it is
//! connected to.

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::scopes::{Connection, Element, ScopeId, Symbol};
use super::sizing::{converted, sealed};
use crate::circuit::Freedom;
use crate::source::{Diagnostic, Span};
use crate::verilog::design::{Expr, ExprKind, ProcessKind, Purity, Strength, Type};
use crate::verilog::syntax::ast::{self, Direction, Name, Pattern};

/// One port's connection, with where it is written.
pub(super) struct Actual<'a> {
    pub connection: Connection<'a>,
    pub scope: ScopeId,
    pub element: Element,
}

impl Actual<'_> {
    pub(super) fn span(&self) -> Span {
        match &self.connection {
            Connection::Written(expr) => expr.span,
            Connection::Named(name) => name.span,
            Connection::Open => Span::default(),
        }
    }
}

impl<'a> Elaborator<'a> {
    pub(super) fn port_position(&self, scope: ScopeId, name: &Name) -> Option<usize> {
        let ports = &self.scopes.as_instance(scope)?.unit.ports;
        ports
            .iter()
            .position(|port| port.name.as_ref().is_some_and(|own| own.text == name.text))
    }

    /// Whether this declaration of a name stands among the ports.
    pub(super) fn is_in_header(&self, scope: ScopeId, name: &Name) -> bool {
        let last = self
            .scopes
            .as_instance(scope)
            .and_then(|instance| instance.unit.ports.last()?.name.as_ref());
        last.is_some_and(|last| name.order <= last.order)
            && self.port_position(scope, name).is_some()
    }

    /// Whether an instance does not mention this port.
    pub(super) fn is_left_out(&self, scope: ScopeId, name: &Name) -> bool {
        let instance = self
            .scopes
            .as_instance(scope)
            .filter(|instance| instance.outer.is_some());
        let port = instance.zip(self.port_position(scope, name));
        port.is_some_and(|(instance, position)| instance.connections[position].is_none())
    }

    pub(super) fn actual(&self, scope: ScopeId, position: usize) -> Option<Actual<'a>> {
        let instance = self.scopes.as_instance(scope)?;
        Some(Actual {
            connection: instance.connections[position]
                .clone()
                .filter(|given| !matches!(given, Connection::Open))?,
            scope: instance.outer?,
            element: instance.element,
        })
    }

    pub(super) fn meaning_of_actual(&mut self, actual: &Actual<'a>) -> Bound<Symbol<'a>> {
        match &actual.connection {
            Connection::Written(expr) => self.meaning(actual.scope, expr),
            Connection::Named(name) => match self.lookup(actual.scope, name)? {
                Symbol::Alias(expr, home) => self.meaning(home, expr),
                Symbol::Argument(expr, home) => self.meaning_of_argument(home, expr),
                symbol => Ok(symbol),
            },
            Connection::Open => unreachable!("an open port has no actual"),
        }
    }

    pub(super) fn connect_ports(&mut self, scope: ScopeId) {
        let Some(unit) = self.scopes.as_instance(scope).map(|instance| instance.unit) else {
            return;
        };
        for (position, port) in unit.ports.iter().enumerate() {
            if let Some(inner) = &port.inner {
                let connected = self.connect(scope, inner, self.actual(scope, position));
                self.attempt(scope, connected);
            }
        }
    }

    fn connect(
        &mut self,
        scope: ScopeId,
        inner: &'a ast::Expr,
        actual: Option<Actual<'a>>,
    ) -> Bound<()> {
        let symbol = match &inner.kind {
            ast::ExprKind::Name(name) => self.member(scope, name),
            _ => self
                .visitor(scope, inner.span)
                .and_then(|visitor| self.meaning(visitor, inner)),
        };
        let is_blackbox = self
            .scopes
            .as_instance(scope)
            .is_some_and(|instance| instance.is_blackbox);
        let formal = match symbol {
            // A checker's untyped argument that `.*` connects is that value itself.
            Ok(Symbol::Value(value)) if self.is_borrowed(scope, &value) => return Ok(()),
            Ok(Symbol::Value(formal)) => sealed(formal),
            Ok(interfaces @ (Symbol::Scope(_) | Symbol::Scopes(_))) if is_blackbox => {
                let cause = black_box(&self.scopes[scope].location.path);
                self.open_interfaces(&interfaces, &cause);
                return Ok(());
            }
            Ok(Symbol::Scope(interface)) => {
                let port = format!(
                    "{}{}.",
                    self.scopes[scope].location.path,
                    self.sources.text(inner.span)
                );
                self.design
                    .interface_ports
                    .push((port, self.scopes[interface].location.path.clone()));
                return Ok(());
            }
            // What such a port would drive is left undriven.
            Ok(_) | Err(Fault::Unmodelled(_)) => return Ok(()),
            Err(error) => return Err(error),
        };
        let mut direction = None;
        formal.for_each_root(&mut |root| {
            if let ExprKind::Variable(id) = root.kind {
                direction = direction.or(self.design.variable(id).port);
            }
        });
        let direction = direction
            .ok_or_else(|| Fault::at(inner.span, "this port is declared with no direction"))?;
        if direction != Direction::Output {
            self.ensure_assignable(&formal)?;
        }
        if direction != Direction::Input && is_blackbox {
            let cause = black_box(&self.scopes[scope].location.path);
            self.add_process(
                scope,
                ProcessKind::Free(vec![formal.clone()], cause),
                inner.span,
            );
        }
        let Some(actual) = actual else {
            return Ok(());
        };
        let connected = self.connect_value(formal.clone(), direction, &actual);
        if let (Err(Fault::Unmodelled(reason)), Connection::Written(text)) =
            (&connected, &actual.connection)
        {
            let mut reach = match direction {
                Direction::Input => self.reach_of_exprs(actual.scope, [*text].into_iter()),
                _ => self.reach_of_target(actual.scope, text),
            };
            if direction != Direction::Output {
                formal.for_each_root(&mut |root| reach.targets.push(root.clone()));
            }
            self.give_up(actual.scope, reach, (**reason).clone(), text.span);
        } else {
            self.attempt(actual.scope, connected);
        }
        Ok(())
    }

    fn connect_value(
        &mut self,
        formal: Expr,
        direction: Direction,
        actual: &Actual<'a>,
    ) -> Bound<()> {
        let (scope, span) = (actual.scope, actual.span());
        let outer = match (&actual.connection, direction) {
            (
                Connection::Written(ast::Expr {
                    kind: ast::ExprKind::Pattern(None, Pattern::Positional(parts)),
                    ..
                }),
                Direction::Output,
            ) => self.pattern_target(scope, parts, &formal.ty, span)?,
            (Connection::Written(text), Direction::Output) => self.target(scope, text)?,
            (Connection::Written(text), _) => self.operand(scope, text, Some(&formal.ty))?,
            _ => {
                let symbol = self.meaning_of_actual(actual)?;
                self.value_of(scope, symbol, span)?
            }
        };
        let outer = share_of(outer, &formal.ty, actual.element)?;
        self.warn_of_lost_bits(&formal, direction, &outer, scope);
        if direction != Direction::Inout
            && outer.ty.width == formal.ty.width
            && self.net_of(&outer).and(self.net_of(&formal)).is_some()
        {
            let process = self.design.processes.len();
            self.layout
                .net_ports
                .push((process, [outer.clone(), formal.clone()]));
        }
        match (direction, self.ensure_assignable(&outer)) {
            (Direction::Output, assignable) => {
                if !matches!(outer.kind, ExprKind::Reversal(..)) {
                    assignable?;
                }
                let value = converted(Expr { span, ..formal }, &outer.ty)?;
                self.drive(scope, outer, value, Strength::Strong, span);
            }
            (Direction::Inout | Direction::Ref, Ok(())) => {
                let shared = Type::unsigned(outer.ty.width.min(formal.ty.width));
                let kind = ProcessKind::Join(outer.bits(0, shared.clone()), formal.bits(0, shared));
                self.add_process(scope, kind, span);
            }
            _ => {
                let value = converted(outer, &formal.ty)?;
                self.drive(scope, formal, value, Strength::Strong, span);
            }
        }
        Ok(())
    }

    /// A checker that is bound with too narrow a port checks less than it seems to.
    fn warn_of_lost_bits(
        &mut self,
        formal: &Expr,
        direction: Direction,
        outer: &Expr,
        scope: ScopeId,
    ) {
        let (inside, outside) = (formal.ty.width, outer.ty.width);
        let loses_bits = if direction == Direction::Input {
            inside < outside
        } else {
            outside < inside
        };
        if loses_bits && matches!(outer.root().kind, ExprKind::Variable(_)) {
            let warning = Diagnostic::at(
                outer.span,
                format!("the port has {inside} bits and this has {outside}, so some are lost"),
            );
            self.findings
                .warn("port-width", self.scopes[scope].location.explain(warning));
        }
    }

    /// The directions of its ports are not known, so it drives what nothing else does.
    pub(super) fn free_connections(&mut self, scope: ScopeId, instance: &'a ast::Instance) {
        let cause = black_box(&format!(
            "{}{}",
            self.scopes[scope].location.path, instance.name.text
        ));
        let mut targets = vec![];
        for value in instance
            .connections
            .iter()
            .flat_map(|connection| &connection.value)
        {
            targets.append(&mut self.reach_of_target(scope, value).targets);
            match self.meaning(scope, value) {
                Ok(symbol) => self.open_interfaces(&symbol, &cause),
                Err(Fault::Unmodelled(_)) => {}
                mistake => _ = self.attempt(scope, mistake),
            }
        }
        let kind = ProcessKind::FreeIfUndriven(targets, Some(cause));
        self.add_process(scope, kind, instance.name.span);
    }
}

fn black_box(path: &str) -> Freedom {
    Freedom::Asked(format!("the black box `{}`", path.trim_end_matches('.')))
}

/// What one of an array of instances gets of a connection: all of it, or its own slice.
pub(super) fn share_of(outer: Expr, formal: &Type, element: Element) -> Bound<Expr> {
    let is_sliced = outer.ty.width == formal.width * element.count;
    if element.count == 1 && outer.ty.is_unpacked() == formal.is_unpacked()
        || outer.ty.width == formal.width && !is_sliced
    {
        return Ok(outer);
    }
    let position = element.count - 1 - element.position;
    match outer.ty.unpacked_array() {
        _ if is_sliced => Ok(sealed(outer).bits(position * formal.width, formal.clone())),
        Some(array) if array.bounds.length() == element.count => {
            Ok(outer.bits(position * array.element.width, array.element.clone()))
        }
        _ if outer.purity == Purity::Constant || element.count == 1 => Ok(outer),
        _ => {
            let (ours, all) = (formal.width, formal.width * element.count);
            let message = format!(
                "an array of instances needs {ours} or {all} bits here, and this has {}",
                outer.ty.width
            );
            Err(Diagnostic::at(outer.span, message).into())
        }
    }
}
