//! Ports that are another name for what they are connected to: interfaces, with their modports,
//! and the untyped arguments of checkers.

use super::ports::Actual;
use std::rc::Rc;

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::named::is_system_call;
use super::scopes::{Connection, Declared, Role, ScopeId, Symbol};
use crate::circuit::Freedom;
use crate::verilog::design::{Expr, ExprKind, ProcessKind, Purity, VariableId};
use crate::verilog::syntax::ast::{self, BaseType, Name, TypeKeyword, UnitKind};

impl<'a> Elaborator<'a> {
    /// What a port means if it is no variable: an interface, or a checker's untyped argument.
    pub(super) fn port_by_reference(
        &mut self,
        scope: ScopeId,
        (variables, declarator): Declared<'a>,
    ) -> Bound<Option<Symbol<'a>>> {
        let name = &declarator.name;
        let is_checker = self
            .scopes
            .as_instance(scope)
            .is_some_and(|instance| instance.unit.kind == UnitKind::Checker);
        let (interface, modport) = match &variables.ty.base {
            BaseType::Keyword(TypeKeyword::Untyped) | BaseType::Unmodelled(_)
                if is_checker && variables.direction.is_some() =>
            {
                let actual = self
                    .port_position(scope, name)
                    .and_then(|position| self.actual(scope, position));
                return match (actual, &declarator.value) {
                    (
                        Some(Actual {
                            connection: Connection::Written(expr),
                            scope,
                            ..
                        }),
                        _,
                    ) => Ok(Some(Symbol::Argument(expr, scope))),
                    (Some(actual), _) => self.meaning_of_actual(&actual).map(Some),
                    (None, Some(default)) if is_system_call(default, "$inferred_clock") => {
                        let outer = self.scopes.as_instance(scope).and_then(|own| own.outer);
                        let clock = self.default_clock(outer.unwrap_or(scope))?;
                        Ok(Some(Symbol::Clock(clock)))
                    }
                    (None, Some(default)) => Ok(Some(Symbol::Argument(default, scope))),
                    (None, None) => Err(Fault::at(
                        name.span,
                        format!("`{}` is not connected", name.text),
                    )),
                };
            }
            BaseType::AnyInterface(modport) => (None, modport.as_ref()),
            BaseType::Named(path) => match self.interface_named(scope, path)? {
                Some((interface, modport)) => (Some(interface), modport),
                None => return Ok(None),
            },
            _ => return Ok(None),
        };
        let Some(position) = self.port_position(scope, name) else {
            return Err(Fault::at(
                name.span,
                "an instance of an interface needs its `()`",
            ));
        };
        let is_top = self
            .scopes
            .as_instance(scope)
            .is_some_and(|instance| instance.outer.is_none());
        let symbol = match (self.actual(scope, position), interface) {
            (Some(actual), _) => {
                self.interface_of(scope, &actual, &declarator.unpacked, interface)?
            }
            (None, Some(interface)) if is_top => {
                self.outside_interface(scope, interface, declarator)?
            }
            _ => {
                return Err(Fault::at(
                    name.span,
                    format!("the interface port `{}` is not connected", name.text),
                ));
            }
        };
        match modport {
            Some(modport) => self.with_modport(symbol, modport).map(Some),
            None => Ok(Some(symbol)),
        }
    }

    /// Whether `scope` is a checker, and the `value` of its port is none of its own variables.
    pub(super) fn is_borrowed(&self, scope: ScopeId, value: &Expr) -> bool {
        let instance = self.scopes.as_instance(scope);
        let is_own = matches!(value.kind, ExprKind::Variable(id)
            if Rc::ptr_eq(&self.design.variable(id).location, &self.scopes[scope].location));
        !is_own && instance.is_some_and(|instance| instance.unit.kind == UnitKind::Checker)
    }

    /// For `bus` or `bus.modport`, if that names no type.
    fn interface_named(
        &mut self,
        scope: ScopeId,
        path: &'a ast::Expr,
    ) -> Bound<Option<(&'a ast::Unit, Option<&'a Name>)>> {
        let (first, modport) = match &path.kind {
            ast::ExprKind::Member(base, modport) => (&**base, Some(modport)),
            _ => (path, None),
        };
        let ast::ExprKind::Name(name) = &first.kind else {
            return Ok(None);
        };
        let unit = self
            .layout
            .units
            .get(&name.text)
            .copied()
            .filter(|unit| unit.kind == UnitKind::Interface);
        let Some(unit) = unit else {
            return Ok(None);
        };
        // A port may have the name of its interface.
        let is_type = matches!(self.lookup(scope, name), Ok(Symbol::Type(_)));
        Ok((!is_type).then_some((unit, modport)))
    }

    fn interface_of(
        &mut self,
        scope: ScopeId,
        actual: &Actual<'a>,
        dimensions: &'a [ast::Dimension],
        wanted: Option<&ast::Unit>,
    ) -> Bound<Symbol<'a>> {
        let span = actual.span();
        let mut rest = vec![self.meaning_of_actual(actual)?];
        let mut interfaces = vec![];
        while let Some(symbol) = rest.pop() {
            let unit = match &symbol {
                Symbol::Scopes(elements) => {
                    rest.extend(elements.values().rev().cloned());
                    continue;
                }
                Symbol::Scope(inner) => self
                    .scopes
                    .instance(*inner)
                    .map(|(_, instance)| instance.unit),
                _ => None,
            };
            let fits = |unit: &ast::Unit| {
                unit.kind == UnitKind::Interface
                    && wanted.is_none_or(|wanted| wanted.name.text == unit.name.text)
            };
            if !unit.is_some_and(fits) {
                let needed = wanted.map_or("an interface".to_owned(), |wanted| {
                    format!("an interface `{}`", wanted.name.text)
                });
                return Err(Fault::at(span, format!("{needed} is needed here")));
            }
            interfaces.push(symbol);
        }
        let bounds = self.all_bounds(scope, dimensions)?;
        let count: usize = bounds.iter().map(|bounds| bounds.length()).product();
        let first = match interfaces.len() {
            given if given == count => 0,
            given if given == count * actual.element.count => count * actual.element.position,
            given => {
                return Err(Fault::at(
                    span,
                    format!("the port takes {count} interfaces, and this has {given}"),
                ));
            }
        };
        self.array_of_scopes(&bounds, &mut |_, _, position| {
            Ok(interfaces[first + position].clone())
        })
    }

    /// A modport of each of an array of interfaces, or a parameter, which they have in common. IEEE
    /// 1800 wants an index for that, but many tools do not.
    pub(super) fn member_of_array(&mut self, array: Symbol<'a>, name: &Name) -> Bound<Symbol<'a>> {
        let mut first = array.clone();
        while let Symbol::Scopes(elements) = &first
            && let Some((_, element)) = elements.first()
        {
            first = element.clone();
        }
        if let Symbol::Scope(first) = first
            && self
                .scopes
                .instance(first)
                .is_some_and(|(_, instance)| instance.unit.kind == UnitKind::Interface)
            && let Symbol::Value(value) = self.member(first, name)?
            && value.purity == Purity::Constant
        {
            return Ok(Symbol::Value(value));
        }
        self.with_modport(array, name)
    }

    /// `bus.modport`, or that of each of an array of them.
    pub(super) fn with_modport(&mut self, symbol: Symbol<'a>, modport: &Name) -> Bound<Symbol<'a>> {
        match symbol {
            Symbol::Scope(interface) => match self.member(interface, modport)? {
                view @ Symbol::Scope(_) => Ok(view),
                _ => Err(Fault::at(
                    modport.span,
                    format!("`{}` is no modport", modport.text),
                )),
            },
            Symbol::Scopes(elements) => {
                let views = elements.iter().map(|(&index, element)| {
                    Ok((index, self.with_modport(element.clone(), modport)?))
                });
                Ok(Symbol::Scopes(Rc::new(views.collect::<Bound<_>>()?)))
            }
            other => Err(self.misfit(modport.span, &other, "an interface")),
        }
    }

    /// Lets a black box drive the interfaces that `symbol` stands for, if any.
    pub(super) fn open_interfaces(&mut self, symbol: &Symbol, cause: &Freedom) {
        match symbol {
            Symbol::Scope(interface) => self
                .layout
                .open_interfaces
                .push((*interface, Some(cause.clone()))),
            Symbol::Scopes(elements) => elements
                .values()
                .for_each(|element| self.open_interfaces(element, cause)),
            _ => {}
        }
    }

    /// Once all variables are known. An initial value does not hold what the outside may drive.
    pub(super) fn free_open_interfaces(&mut self) {
        for (scope, cause) in std::mem::take(&mut self.layout.open_interfaces) {
            let path = &self.scopes[scope].location.path;
            let ids = (0..self.design.variables.len()).map(VariableId);
            let own = ids.filter(|&id| self.design.variable(id).location.path.starts_with(&**path));
            let targets: Vec<Expr> = own.map(|id| self.variable_expr(id)).collect();
            if let Some(span) = targets.first().map(|target| target.span) {
                self.add_process(scope, ProcessKind::FreeIfUndriven(targets, cause), span);
            }
        }
    }

    /// Directions are not enforced, so it differs from its interface only in ports that it renames.
    pub(super) fn modport(
        &mut self,
        interface: ScopeId,
        modport: &'a ast::Modport,
    ) -> Bound<Symbol<'a>> {
        let view = self
            .scopes
            .add_inner(interface, Role::Modport, modport.name.span)?;
        for port in &modport.ports {
            if let (Some(name), Some(inner)) = (&port.name, &port.inner) {
                self.scopes
                    .set(view, name, Ok(Symbol::Alias(inner, interface)));
            }
        }
        Ok(Symbol::Scope(view))
    }
}
