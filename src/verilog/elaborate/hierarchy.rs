//! Lays out the instances, depth first, and notes what is to be typed once all are there.

use super::elaborator::{Elaborator, Job};
use super::fault::{Bound, Fault};
use super::scopes::{Role, ScopeId, Symbol};
use crate::source::{Diagnostic, Span, Text};
use crate::verilog::syntax::ast::{self, Declaration, Item, UnitKind};

impl<'a> Elaborator<'a> {
    pub(super) fn expand_instances(&mut self) {
        while let Some(scope) = self.layout.unexpanded.pop()
            && !self.findings.must_stop()
        {
            let Some(instance) = self.scopes.as_instance(scope) else {
                continue;
            };
            let (unit, is_blackbox) = (instance.unit, instance.is_blackbox);
            let waiting = self.layout.unexpanded.len();
            self.layout.jobs.push_back((scope, Job::Ports));
            if !is_blackbox {
                self.expand(scope, &unit.items);
            }
            self.layout.unexpanded[waiting..].reverse();
        }
    }

    /// Their names have been declared in `scope`.
    pub(super) fn expand(&mut self, scope: ScopeId, items: &'a [Item]) {
        for item in items {
            if self.findings.must_stop() {
                return;
            }
            let expanded = self.expand_item(scope, item);
            self.attempt(scope, expanded);
        }
    }

    fn expand_item(&mut self, scope: ScopeId, item: &'a Item) -> Bound<()> {
        match item {
            Item::Declaration(declaration) => self.resolve_all(scope, declaration),
            Item::Instances(instances) => self.expand_instantiation(scope, instances, scope),
            Item::Generate(generate) => return self.generate(scope, generate),
            Item::Defparam(assign) => return self.defparam(scope, assign),
            Item::Bind(bind) => self.layout.binds.push((scope, bind)),
            Item::Unit(unit) if self.is_its_own_instance(scope, unit) => {
                let error = Diagnostic::at(
                    unit.name.span,
                    "a nested module or program that nothing instantiates is not supported",
                );
                return Err(error.help("instantiate it by name").into());
            }
            Item::Message(message) => return self.elaboration_message(scope, message),
            Item::Assign(_)
            | Item::Alias(_)
            | Item::Gate(_)
            | Item::Process(_)
            | Item::Assertion(_)
            | Item::Skipped(_) => {
                self.layout.jobs.push_back((scope, Job::Item(item)));
            }
            _ => {}
        }
        let may_be_new_nets = match item {
            Item::Assign(assign) => std::slice::from_ref(&assign.target),
            Item::Alias(nets) => nets,
            Item::Gate(gate) => &gate.terminals,
            _ => &[][..],
        };
        may_be_new_nets
            .iter()
            .try_for_each(|net| self.declare_implicit(scope, net))
    }

    /// A nested module without ports is instantiated unasked (clause 23.4).
    fn is_its_own_instance(&self, scope: ScopeId, nested: &ast::Unit) -> bool {
        let outer = self
            .scopes
            .instance(scope)
            .map(|(_, instance)| instance.unit);
        let is_used = outer.is_some_and(|outer| {
            outer
                .instantiates
                .iter()
                .any(|name| name.text == nested.name.text)
        });
        matches!(nested.kind, UnitKind::Module | UnitKind::Other)
            && nested.ports.is_empty()
            && !is_used
    }

    /// They are declared in `scope`, and their connections are read in `home`.
    pub(super) fn expand_instantiation(
        &mut self,
        scope: ScopeId,
        all: &'a ast::Instances,
        home: ScopeId,
    ) {
        for instance in &all.instances {
            // A misspelt name in a `bind` or in `.name` must not become a net that nothing drives.
            for connection in instance.connections.iter().filter(|_| scope == home) {
                let is_short = |value: &&ast::Expr| {
                    connection
                        .name
                        .as_ref()
                        .is_some_and(|name| name.span == value.span)
                };
                if let Some(value) = connection.value.as_ref().filter(|value| !is_short(value)) {
                    let declared = self.declare_implicit(scope, value);
                    self.attempt(scope, declared);
                }
            }
            let made = self.resolve(scope, &instance.name.text);
            self.attempt(scope, made);
        }
    }

    /// Finds the mistakes in a declaration that nothing may use.
    pub(super) fn resolve_all(&mut self, scope: ScopeId, declaration: &'a Declaration) {
        let declarators = match declaration {
            Declaration::Variables(variables) => &variables.declarators[..],
            Declaration::Parameters(parameters) => &parameters.declarators,
            Declaration::Type(_, declarator) => std::slice::from_ref(declarator),
            Declaration::Import(import) => {
                let package = self.package(&import.package);
                self.attempt(scope, package);
                return;
            }
            Declaration::Let(_) => return,
        };
        for declarator in declarators {
            match self.resolve(scope, &declarator.name.text) {
                Err(Fault::Unmodelled(reason))
                    if matches!(declaration, Declaration::Variables(_)) =>
                {
                    self.findings.passed_over.push(*reason);
                }
                Err(Fault::Unmodelled(_)) => {}
                resolved => _ = self.attempt(scope, resolved),
            }
        }
    }

    /// It must be seen before its parameter is needed, so it cannot lead up and down again to an
    /// earlier instance. One that is left over is an error.
    fn defparam(&mut self, scope: ScopeId, assign: &'a ast::Assign) -> Bound<()> {
        let mut names = vec![];
        let first = self.path_of(scope, &assign.target, &mut names)?;
        let own = self
            .scopes
            .chain(scope)
            .find(|&home| self.scopes[home].entries.contains_key(&first.text));
        let path = match (own, self.upward(scope, first)?) {
            (None, Some(Symbol::Scope(above))) => format!(
                "{}{}",
                self.scopes[above].location.path,
                names[1..].join(".")
            ),
            _ => format!(
                "{}{}",
                self.scopes[own.unwrap_or(scope)].location.path,
                names.join(".")
            ),
        };
        if self
            .layout
            .defparams
            .insert(path, (scope, assign))
            .is_some()
        {
            return Err(Fault::at(
                assign.span,
                "another `defparam` sets this parameter too",
            ));
        }
        Ok(())
    }

    /// A simulator would run such a module beside the top.
    pub(super) fn warn_of_defparams_in(&mut self, unused: &ast::Unit) {
        for item in &unused.items {
            if let Item::Defparam(assign) = item
                && self
                    .sources
                    .text(assign.target.span)
                    .starts_with(&format!("{}.", self.design.top))
            {
                let message = format!(
                    "this `defparam` sets nothing: the design does not use `{}`",
                    unused.name.text
                );
                self.findings.warn(
                    "unused-defparam",
                    Diagnostic::at(assign.target.span, message),
                );
            }
        }
    }

    /// Adds each step of a dotted name to `names`, with its indices. Gives the first.
    fn path_of(
        &mut self,
        scope: ScopeId,
        expr: &'a ast::Expr,
        names: &mut Vec<String>,
    ) -> Bound<&'a ast::Name> {
        match &expr.kind {
            ast::ExprKind::Name(name) => {
                names.push(name.text.to_string());
                Ok(name)
            }
            ast::ExprKind::Member(base, name) => {
                let first = self.path_of(scope, base, names)?;
                names.push(name.text.to_string());
                Ok(first)
            }
            ast::ExprKind::Index(operands) => {
                let first = self.path_of(scope, &operands[0], names)?;
                let index = self.integer(scope, &operands[1])?;
                *names.last_mut().expect("it has a base") += &format!("[{index}]");
                Ok(first)
            }
            _ => Err(Fault::at(
                expr.span,
                "the name of a parameter is needed here",
            )),
        }
    }

    pub(super) fn visitor(&mut self, scope: ScopeId, span: Span) -> Bound<ScopeId> {
        self.scopes.add_inner(scope, Role::Visitor, span)
    }

    /// Whether `--blackbox` names it.
    pub(super) fn is_asked_blackbox(&mut self, unit: &Text) -> bool {
        let is_asked = self.settings.blackboxes.iter().any(|name| **name == **unit);
        if is_asked {
            self.layout.used_blackboxes.insert(unit.clone());
        }
        is_asked
    }
}
