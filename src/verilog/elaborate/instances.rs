//! Makes the scope of an instance, or those of an array of them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::arguments::match_up;
use super::elaborator::{Elaborator, Job};
use super::fault::{Bound, Fault};
use super::scopes::{Connection, Element, Instance, Role, ScopeId, Scopes, Symbol};
use super::types::span_of;
use super::variables::is_on;
use crate::limits;
use crate::source::{Diagnostic, Text};
use crate::verilog::design::{Bounds, Location};
use crate::verilog::syntax::ast::{self, Declaration, Item, Lifetime, Name, UnitKind};

/// Makes one element of an array, from its indices as text and its position from the left.
type ElementMaker<'m, 'a> = dyn FnMut(&mut Elaborator<'a>, &str, usize) -> Bound<Symbol<'a>> + 'm;

impl<'a> Elaborator<'a> {
    pub(super) fn instantiate(
        &mut self,
        outer: ScopeId,
        all: &'a ast::Instances,
        instance: &'a ast::Instance,
    ) -> Bound<Symbol<'a>> {
        let Some((unit, home)) = self.instantiated_unit(outer, all)? else {
            return self.missing_unit(outer, &all.unit, instance);
        };
        let is_blackbox = self.is_blackbox(unit);
        if !is_blackbox || unit.kind == UnitKind::Other {
            self.ensure_parsed(&unit.mistakes)?;
        }
        let overrides = overrides(unit, all)?;
        let connections = self.connections(outer, unit, instance)?;
        let bounds = self.all_bounds(outer, &instance.dimensions)?;
        let count = bounds.iter().map(|bounds| bounds.length()).product();
        let is_bound =
            (self.layout.binds.iter()).any(|(_, bind)| std::ptr::eq(&bind.instances, all));
        self.array_of_scopes(&bounds, &mut |this, indices, position| {
            let mut location = this.scopes[outer]
                .location
                .instance(&format!("{}{indices}", instance.name.text));
            location.only_checks |= is_bound || unit.kind == UnitKind::Checker;
            let made = Instance {
                outer: Some(outer),
                overrides: overrides.clone(),
                connections: connections.clone(),
                element: Element { position, count },
                is_blackbox,
                ..Instance::unconnected(unit, instance.name.span)
            };
            this.add_instance(home, made, location).map(Symbol::Scope)
        })
    }

    /// For a port of the top module. Nothing outside drives it, so its nets are free.
    pub(super) fn outside_interface(
        &mut self,
        top: ScopeId,
        unit: &'a ast::Unit,
        port: &'a ast::Declarator,
    ) -> Bound<Symbol<'a>> {
        self.ensure_parsed(&unit.mistakes)?;
        let bounds = self.all_bounds(top, &port.unpacked)?;
        self.array_of_scopes(&bounds, &mut |this, indices, _| {
            let made = Instance {
                outer: Some(top),
                ..Instance::unconnected(unit, port.name.span)
            };
            let location = Location::default().instance(&format!("{}{indices}", port.name.text));
            let scope = this.add_instance(Scopes::COMPILATION, made, location)?;
            this.layout.open_interfaces.push((scope, None));
            Ok(Symbol::Scope(scope))
        })
    }

    /// `home` is the scope that declares its unit.
    pub(super) fn add_instance(
        &mut self,
        home: ScopeId,
        instance: Instance<'a>,
        location: Location,
    ) -> Bound<ScopeId> {
        let (unit, span) = (instance.unit, instance.span);
        let location = Rc::new(location);
        let scope = self
            .scopes
            .add(home, Role::Instance(Box::new(instance)), location, span)?;
        self.scopes[scope].lifetime = unit.lifetime.unwrap_or(Lifetime::Static);
        self.declare_items(scope, &unit.items);
        self.layout.instances.push(scope);
        self.layout.unexpanded.push(scope);
        Ok(scope)
    }

    pub(super) fn is_blackbox(&mut self, unit: &ast::Unit) -> bool {
        self.is_asked_blackbox(&unit.name.text) || has_blackbox_attribute(unit)
    }

    /// With the scope that declares it.
    pub(super) fn instantiated_unit(
        &mut self,
        scope: ScopeId,
        all: &ast::Instances,
    ) -> Bound<Option<(&'a ast::Unit, ScopeId)>> {
        let Some(package) = &all.package else {
            return Ok(self.unit_named(scope, &all.unit));
        };
        match self.scoped(scope, package, &all.unit)? {
            Symbol::Unit(unit, home) => Ok(Some((unit, home))),
            other => Err(self.misfit(all.unit.span, &other, "a checker")),
        }
    }

    /// One in the text around it hides the others.
    fn unit_named(&mut self, scope: ScopeId, name: &Name) -> Option<(&'a ast::Unit, ScopeId)> {
        let own = self
            .scopes
            .chain(scope)
            .find_map(|home| self.scopes[home].entries.get(&name.text)?.as_unit());
        let global = self
            .layout
            .units
            .get(&name.text)
            .map(|&unit| (unit, Scopes::COMPILATION));
        own.or(global).or_else(|| {
            let package = self.find(scope, name).ok()??;
            self.scopes[package].entries.get(&name.text)?.as_unit()
        })
    }

    fn missing_unit(
        &mut self,
        outer: ScopeId,
        name: &Name,
        instance: &'a ast::Instance,
    ) -> Bound<Symbol<'a>> {
        if self.is_asked_blackbox(&name.text) {
            if let Some(wildcard) = &instance.wildcard {
                return Err(Fault::at(
                    wildcard.span,
                    format!(
                        "no file declares `{}`, so its ports are not known",
                        name.text
                    ),
                ));
            }
            self.layout
                .jobs
                .push_back((outer, Job::UnknownBox(instance)));
            return self
                .scopes
                .add_inner(outer, Role::Block, name.span)
                .map(Symbol::Scope);
        }
        let error = Diagnostic::at(
            name.span,
            format!("no file declares the module `{}`", name.text),
        );
        let help = format!(
            "give its file or `-y FOLDER`, or free its outputs with `(* blackbox *)` or `--blackbox {}`",
            name.text
        );
        let names = self.layout.units.keys().map(|name| &**name);
        Err(error.suggest(&name.text, names).more_help(&help).into())
    }

    fn connections(
        &mut self,
        outer: ScopeId,
        unit: &'a ast::Unit,
        instance: &'a ast::Instance,
    ) -> Bound<Vec<Option<Connection<'a>>>> {
        let nameless = Name {
            text: "".into(),
            ..instance.name.clone()
        };
        let names: Vec<&Name> = unit
            .ports
            .iter()
            .map(|port| port.name.as_ref().unwrap_or(&nameless))
            .collect();
        let given = match_up(&names, &instance.connections, "port", instance.name.span)?;
        let mut connections = vec![];
        for (name, argument) in names.into_iter().zip(given) {
            connections.push(match (argument, &instance.wildcard) {
                (
                    Some(ast::Argument {
                        value: Some(value), ..
                    }),
                    _,
                ) => Some(Connection::Written(value)),
                (Some(argument), _) => argument.name.as_ref().map(|_| Connection::Open),
                (None, None) => None,
                (None, Some(wildcard)) => {
                    let outside = Name {
                        text: name.text.clone(),
                        ..wildcard.clone()
                    };
                    let is_missing = self.find(outer, &outside)?.is_none();
                    (!is_missing || !has_default(unit, name)).then_some(Connection::Named(outside))
                }
            });
        }
        Ok(connections)
    }

    /// Those of an array of instances.
    pub(super) fn all_bounds(
        &mut self,
        scope: ScopeId,
        dimensions: &'a [ast::Dimension],
    ) -> Bound<Vec<Bounds>> {
        let mut all = vec![];
        let mut count = 1_usize;
        for dimension in dimensions {
            let bounds = self.bounds(scope, dimension)?;
            count = count.saturating_mul(bounds.length());
            if count > limits::SCOPES || all.len() >= limits::STRUCT_NESTING {
                let message = format!(
                    "this is past the limit of {} instances, or of {} dimensions",
                    limits::SCOPES,
                    limits::STRUCT_NESTING
                );
                return Err(Diagnostic::past_limit(span_of(dimension), message).into());
            }
            all.push(bounds);
        }
        Ok(all)
    }

    /// With no bounds it is the one element itself.
    pub(super) fn array_of_scopes(
        &mut self,
        bounds: &[Bounds],
        make: &mut ElementMaker<'_, 'a>,
    ) -> Bound<Symbol<'a>> {
        self.rows_of_scopes(bounds, "", 0, make)
    }

    fn rows_of_scopes(
        &mut self,
        bounds: &[Bounds],
        indices: &str,
        row: usize,
        make: &mut ElementMaker<'_, 'a>,
    ) -> Bound<Symbol<'a>> {
        let Some((outer, inner)) = bounds.split_first() else {
            return make(self, indices, row);
        };
        let elements = outer
            .indices()
            .zip(row * outer.length()..)
            .map(|(index, row)| {
                Ok((
                    index,
                    self.rows_of_scopes(inner, &format!("{indices}[{index}]"), row, make)?,
                ))
            });
        Ok(Symbol::Scopes(Rc::new(elements.collect::<Bound<_>>()?)))
    }
}

pub(super) fn has_blackbox_attribute(unit: &ast::Unit) -> bool {
    unit.attributes
        .iter()
        .any(|attribute| &*attribute.name.text == "blackbox" && is_on(attribute))
}

fn declarations(unit: &ast::Unit) -> impl Iterator<Item = &Declaration> {
    unit.items.iter().filter_map(|item| match item {
        Item::Declaration(declaration) => Some(declaration),
        _ => None,
    })
}

fn has_default(unit: &ast::Unit, port: &Name) -> bool {
    declarations(unit).any(|declaration| match declaration {
        Declaration::Variables(variables) if variables.direction == Some(ast::Direction::Input) => {
            variables
                .declarators
                .iter()
                .any(|each| each.name.text == port.text && each.value.is_some())
        }
        _ => false,
    })
}

fn overrides<'a>(
    unit: &ast::Unit,
    all: &'a ast::Instances,
) -> Bound<FxHashMap<Text, &'a ast::Expr>> {
    if all.parameters.is_empty() {
        return Ok(FxHashMap::default());
    }
    let declarators = declarations(unit).flat_map(|declaration| match declaration {
        Declaration::Parameters(parameters) if parameters.is_overridable => {
            &parameters.declarators[..]
        }
        _ => &[],
    });
    let names: Vec<&Name> = declarators.map(|declarator| &declarator.name).collect();
    let given = match_up(&names, &all.parameters, "parameter", all.unit.span)?;
    let pairs = names.into_iter().zip(given);
    Ok(pairs
        .filter_map(|(name, given)| Some((name.text.clone(), given?.value.as_ref()?)))
        .collect())
}
