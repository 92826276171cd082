//! Finds what a name stands for, and resolves its declaration if nothing has yet.

use std::rc::Rc;

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::scopes::{Pending, Role, ScopeId, Scopes, State, Symbol};
use crate::source::{Diagnostic, Text};
use crate::verilog::design::Location;
use crate::verilog::syntax::ast::{self, Lifetime, Name, Order};

impl<'a> Elaborator<'a> {
    pub(super) fn lookup(&mut self, scope: ScopeId, name: &Name) -> Bound<Symbol<'a>> {
        if let Some(home) = self.find(scope, name)? {
            return self.resolve(home, &name.text);
        }
        if let Some(symbol) = self.upward(scope, name)? {
            return Ok(symbol);
        }
        let error = Diagnostic::at(name.span, format!("`{}` is not declared", name.text));
        let mut homes: Vec<ScopeId> = self.scopes.chain(scope).collect();
        let wildcards = homes.iter().flat_map(|&home| &self.scopes[home].wildcards);
        let packages =
            wildcards.filter_map(|package| self.layout.package_scopes.get(&package.text));
        homes.extend(packages.copied().collect::<Vec<_>>());
        Err(self.with_near_name(error, name, &homes))
    }

    fn with_near_name(&self, error: Diagnostic, name: &Name, homes: &[ScopeId]) -> Fault {
        let names = homes
            .iter()
            .flat_map(|&home| self.scopes[home].entries.keys());
        error.suggest(&name.text, names.map(|name| &**name)).into()
    }

    /// The scope that declares `name`. A declaration that stands after the use counts only if no
    /// outer one does: IEEE 1800 forbids such a use, but many tools allow it.
    pub(super) fn find(&mut self, scope: ScopeId, name: &Name) -> Bound<Option<ScopeId>> {
        let mut order = name.order;
        let mut declared_later = None;
        let mut next = Some(scope);
        while let Some(scope) = next {
            if matches!(self.scopes[scope].role, Role::Visitor) {
                order = Order(u32::MAX);
            }
            if let Some(entry) = self.scopes[scope].entries.get(&name.text) {
                if entry.order <= order && !matches!(entry.state, State::Resolving) {
                    return Ok(Some(scope));
                }
                declared_later.get_or_insert(scope);
            }
            if let Some(package) = self.find_imported(scope, name)? {
                return Ok(Some(package));
            }
            next = self.scopes[scope].parent;
        }
        Ok(declared_later)
    }

    fn find_imported(&mut self, scope: ScopeId, name: &Name) -> Bound<Option<ScopeId>> {
        let mut found: Option<(ScopeId, &Name)> = None;
        for position in 0..self.scopes[scope].wildcards.len() {
            let import = self.scopes[scope].wildcards[position];
            let package = self.package(import)?;
            let Some(home) = self.find_in_package(package, name)? else {
                continue;
            };
            match found {
                // An import in a later file does not reach back.
                Some(_) if import.order > name.order => {}
                Some((other, first)) if other != home && scope != Scopes::COMPILATION => {
                    let (first, second, name_text) = (&first.text, &import.text, &name.text);
                    let message = format!("both `{first}` and `{second}` have a `{name_text}`");
                    let help = format!("write `{first}::{name_text}` or `{second}::{name_text}`");
                    return Err(Diagnostic::at(name.span, message).help(help).into());
                }
                _ => found = Some((home, import)),
            }
        }
        Ok(found.map(|(home, _)| home))
    }

    /// What a package imports is its own only if it exports that.
    fn find_in_package(&mut self, package: ScopeId, name: &Name) -> Bound<Option<ScopeId>> {
        let scope = &self.scopes[package];
        let mut origins = match scope
            .entries
            .get(&name.text)
            .map(|entry| entry.imported_from)
        {
            Some(None) => return Ok(Some(package)),
            Some(Some(origin)) => vec![origin],
            None => scope.wildcards.clone(),
        };
        let Role::Package(exports) = &scope.role else {
            return Ok(None);
        };
        let covers = |export: &ast::Import, origin: &Name| {
            export.package.text == origin.text
                && export.name.as_ref().is_none_or(|own| own.text == name.text)
        };
        origins.retain(|origin| {
            exports
                .iter()
                .any(|export| export.is_none_or(|export| covers(export, origin)))
        });
        for origin in origins {
            let origin = self.package(origin)?;
            if let Some(home) = self.deeper(name.span, |this| this.find_in_package(origin, name))? {
                return Ok(Some(home));
            }
        }
        Ok(None)
    }

    /// An instance or a block further up in the hierarchy (clause 23.8).
    pub(super) fn upward(&mut self, mut scope: ScopeId, name: &Name) -> Bound<Option<Symbol<'a>>> {
        while let Some((id, instance)) = self.scopes.instance(scope) {
            if instance.unit.name.text == name.text {
                return Ok(Some(Symbol::Scope(id)));
            }
            let Some(outer) = instance.outer else {
                if &*name.text != "$root" {
                    break;
                }
                let top = instance.unit.name.clone();
                let root = self
                    .scopes
                    .add_inner(Scopes::COMPILATION, Role::Block, name.span)?;
                self.scopes.set(root, &top, Ok(Symbol::Scope(id)));
                return Ok(Some(Symbol::Scope(root)));
            };
            if let Some(home) = self.find(outer, name)?
                && let Ok(found @ (Symbol::Scope(_) | Symbol::Scopes(_) | Symbol::Subroutine(..))) =
                    self.resolve(home, &name.text)
            {
                return Ok(Some(found));
            }
            scope = outer;
        }
        Ok(None)
    }

    /// `package::name`
    pub(super) fn scoped(
        &mut self,
        scope: ScopeId,
        package: &Name,
        name: &Name,
    ) -> Bound<Symbol<'a>> {
        if &*package.text == "$unit" {
            return self.member(Scopes::COMPILATION, name);
        }
        // It may be a class.
        if !self.layout.packages.contains_key(&package.text) && self.find(scope, package)?.is_some()
        {
            self.lookup(scope, package)?;
        }
        let id = self.package(package)?;
        match self.find_in_package(id, name)? {
            Some(home) => self.resolve(home, &name.text),
            None => self.member(id, name),
        }
    }

    /// A name after a dot.
    pub(super) fn member(&mut self, scope: ScopeId, name: &Name) -> Bound<Symbol<'a>> {
        let inner = &self.scopes[scope];
        match (&inner.role, inner.parent) {
            _ if inner.entries.contains_key(&name.text) => self.resolve(scope, &name.text),
            (Role::Modport, Some(interface)) => self.member(interface, name),
            _ => {
                let owner = match inner.location.path.trim_end_matches(['.', ':']) {
                    "" => &self.design.top,
                    path => path,
                };
                let error = Diagnostic::at(name.span, format!("`{owner}` has no `{}`", name.text));
                Err(self.with_near_name(error, name, &[scope]))
            }
        }
    }

    pub(super) fn package(&mut self, name: &Name) -> Bound<ScopeId> {
        if let Some(&scope) = self.layout.package_scopes.get(&name.text) {
            return Ok(scope);
        }
        let Some(&unit) = self.layout.packages.get(&name.text) else {
            let error = Diagnostic::at(
                name.span,
                format!("no file declares the package `{}`", name.text),
            );
            let names = self.layout.packages.keys().map(|name| &**name);
            return Err(error
                .help("give its file too")
                .suggest(&name.text, names)
                .into());
        };
        self.ensure_parsed(&unit.mistakes)?;
        let location = Location {
            path: format!("{}::", name.text).into(),
            former_path: format!("{}::", name.text).into(),
            ..Location::default()
        };
        let role = Role::Package(vec![]);
        let scope = self
            .scopes
            .add(Scopes::COMPILATION, role, Rc::new(location), name.span)?;
        self.scopes[scope].lifetime = unit.lifetime.unwrap_or(Lifetime::Static);
        self.layout.package_scopes.insert(name.text.clone(), scope);
        self.declare_items(scope, &unit.items);
        Ok(scope)
    }

    /// Reports the syntax errors of something that turns out to be used.
    pub(super) fn ensure_parsed(&mut self, mistakes: &[Diagnostic]) -> Bound<()> {
        for mistake in mistakes {
            self.findings.error(mistake.clone());
        }
        mistakes
            .first()
            .map_or(Ok(()), |first| Err(first.clone().into()))
    }

    /// `scope` must declare `name`.
    pub(super) fn resolve(&mut self, scope: ScopeId, name: &Text) -> Bound<Symbol<'a>> {
        let entry = &mut self.scopes[scope].entries[name];
        let span = entry.span;
        if let State::Resolved(symbol) = &entry.state {
            return symbol.clone();
        }
        let State::Pending(pending) = std::mem::replace(&mut entry.state, State::Resolving) else {
            return Err(Fault::at(
                span,
                format!("the declaration of `{name}` needs itself"),
            ));
        };
        let mut symbol = self.deeper(span, |this| match pending {
            Pending::Parameter(parameters, declarator) => {
                this.parameter(scope, parameters, declarator)
            }
            Pending::Variable(first, second) => this.variable(scope, first, second),
            Pending::Type(ty, declarator) => Ok(Symbol::Type(this.declared_type(
                scope,
                ty,
                &declarator.unpacked,
            )?)),
            Pending::Member(ty) => {
                this.data_type(scope, ty)?;
                this.resolve(scope, name)
            }
            Pending::Import(package, name) => this.scoped(scope, package, name),
            Pending::Instance(all, instance, home) => this.instantiate(home, all, instance),
            Pending::Block(block) => Ok(Symbol::Scope(this.block_scope(scope, block, span)?)),
            Pending::Modport(modport) => this.modport(scope, modport),
        });
        if let Err(Fault::Error(error)) = &mut symbol {
            **error = self.scopes[scope].location.explain((**error).clone());
        }
        self.scopes[scope].entries[name].state = State::Resolved(symbol.clone());
        symbol
    }
}
