//! Enters the names that a scope's items declare. None is resolved yet.

use super::elaborator::Elaborator;
use super::enums::member_names;
use super::fault::Fault;
use super::scopes::{DefaultClock, Entry, Pending, Role, ScopeId, Scopes, State, Symbol};
use crate::source::Diagnostic;
use crate::verilog::syntax::ast::{self, BaseType, Declaration, Item, Name, Order, StatementKind};

impl<'a> Elaborator<'a> {
    pub(super) fn declare_items(&mut self, scope: ScopeId, items: &'a [Item]) {
        for item in items {
            match item {
                Item::Declaration(declaration) => self.declare(scope, declaration),
                Item::Export(export) => {
                    if let Role::Package(exports) = &mut self.scopes[scope].role {
                        exports.push(export.as_ref());
                    }
                }
                Item::Genvars(names) => {
                    for name in names {
                        self.enter_symbol(scope, name, Symbol::Genvar);
                    }
                }
                Item::Subroutine(subroutine) => {
                    self.enter_symbol(
                        scope,
                        &subroutine.name,
                        Symbol::Subroutine(subroutine, scope),
                    );
                }
                Item::Instances(instances) => self.declare_instances(scope, instances, scope),
                Item::Modport(modport) => {
                    self.enter(
                        scope,
                        &modport.name,
                        State::Pending(Pending::Modport(modport)),
                    );
                }
                Item::Process(process) => self.declare_blocks(scope, &process.body),
                Item::Named(named) => {
                    self.enter_symbol(scope, &named.name, Symbol::Named(named, scope));
                }
                Item::Clocking(block) => {
                    let declared = self.declare_clocking(scope, block);
                    self.attempt(scope, declared);
                }
                Item::DefaultClocking(name) => {
                    let set = self.set_default_clock(scope, DefaultClock::Named(name), name.span);
                    self.attempt(scope, set);
                }
                Item::DefaultDisable(condition) => {
                    let set = self.set_default_disable(scope, condition);
                    self.attempt(scope, set);
                }
                Item::Unit(unit) => self.enter_symbol(scope, &unit.name, Symbol::Unit(unit, scope)),
                Item::Skipped(skipped) => {
                    for name in &skipped.declares {
                        let fault = match Fault::unmodelled(skipped.span, skipped.what) {
                            fault if skipped.check.is_some() => {
                                fault.into_diagnostic().help("it holds a check").into()
                            }
                            fault => fault,
                        };
                        self.scopes.set(scope, name, Err(fault));
                    }
                }
                _ => {}
            }
        }
    }

    /// Their connections are read in `home`.
    pub(super) fn declare_instances(
        &mut self,
        scope: ScopeId,
        all: &'a ast::Instances,
        home: ScopeId,
    ) {
        for instance in &all.instances {
            let pending = Pending::Instance(all, instance, home);
            self.enter(scope, &instance.name, State::Pending(pending));
        }
    }

    pub(super) fn declare(&mut self, scope: ScopeId, declaration: &'a Declaration) {
        match declaration {
            Declaration::Variables(variables) => {
                self.declare_members(scope, &variables.ty);
                for declarator in &variables.declarators {
                    self.declare_variable(scope, variables, declarator);
                }
            }
            Declaration::Parameters(parameters) => {
                if let Some(ty) = &parameters.ty {
                    self.declare_members(scope, ty);
                }
                for declarator in &parameters.declarators {
                    let pending = Pending::Parameter(parameters, declarator);
                    self.enter(scope, &declarator.name, State::Pending(pending));
                }
            }
            Declaration::Type(ty, declarator) => {
                self.declare_members(scope, ty);
                let pending = Pending::Type(ty, declarator);
                self.enter(scope, &declarator.name, State::Pending(pending));
            }
            Declaration::Import(import) => match &import.name {
                // Importing a name twice is no mistake.
                Some(name) if self.has_import(scope, &import.package, name) => {}
                Some(name) => {
                    self.enter(
                        scope,
                        name,
                        State::Pending(Pending::Import(&import.package, name)),
                    );
                }
                None => self.scopes[scope].wildcards.push(&import.package),
            },
            Declaration::Let(definition) => {
                self.enter_symbol(scope, &definition.name, Symbol::Let(definition, scope));
            }
        }
    }

    fn has_import(&self, scope: ScopeId, package: &Name, name: &Name) -> bool {
        let origin = self.scopes[scope]
            .entries
            .get(&name.text)
            .and_then(|entry| entry.imported_from);
        origin.is_some_and(|origin| origin.text == package.text)
    }

    fn declare_variable(
        &mut self,
        scope: ScopeId,
        variables: &'a ast::Variables,
        declarator: &'a ast::Declarator,
    ) {
        let declared = (variables, declarator);
        if let Some(entry) = self.scopes[scope].entries.get_mut(&declarator.name.text)
            && let State::Pending(Pending::Variable(first, second @ None)) = &mut entry.state
            && first.0.direction.is_some() != variables.direction.is_some()
        {
            *second = Some(match variables.direction {
                Some(_) => std::mem::replace(first, declared),
                None => declared,
            });
            return;
        }
        self.enter(
            scope,
            &declarator.name,
            State::Pending(Pending::Variable(declared, None)),
        );
    }

    /// The members of the enums in a type belong to the scope around it.
    pub(super) fn declare_members(&mut self, scope: ScopeId, ty: &'a ast::DataType) {
        match &ty.base {
            BaseType::Aggregate(aggregate) => {
                for (field, _) in &aggregate.fields {
                    self.declare_members(scope, field);
                }
            }
            BaseType::Enum(definition) => {
                for member in &definition.members {
                    for name in self
                        .attempt(scope, member_names(member))
                        .unwrap_or_default()
                    {
                        self.enter(scope, &name, State::Pending(Pending::Member(ty)));
                    }
                }
            }
            _ => {}
        }
    }

    /// The outermost named blocks of a process, which hierarchical names may lead into.
    pub(super) fn declare_blocks(&mut self, scope: ScopeId, statement: &'a ast::Statement) {
        match &statement.kind {
            StatementKind::Block(block) => match &block.name {
                // Many tools let a block have the name of a signal.
                Some(name) if self.scopes[scope].entries.contains_key(&name.text) => {}
                Some(_) if block.declarations.is_empty() => {}
                Some(name) => self.enter(scope, name, State::Pending(Pending::Block(block))),
                None if block.declarations.is_empty() => {
                    for inner in &block.statements {
                        self.declare_blocks(scope, inner);
                    }
                }
                None => {}
            },
            StatementKind::OnEvent(_, inner) => self.declare_blocks(scope, inner),
            _ => {}
        }
    }

    pub(super) fn enter_symbol(&mut self, scope: ScopeId, name: &Name, symbol: Symbol<'a>) {
        self.enter(scope, name, State::Resolved(Ok(symbol)));
    }

    pub(super) fn enter(&mut self, scope: ScopeId, name: &Name, state: State<'a>) {
        if let Some(earlier) = self.scopes[scope].entries.get(&name.text)
            && !matches!(earlier.state, State::Pending(Pending::Block(_)))
        {
            let (first, again) = (
                self.sources.location(earlier.span),
                self.sources.location(name.span),
            );
            // Each of several files may include one header.
            if scope != Scopes::COMPILATION || first != again {
                let error = Diagnostic::at(name.span, format!("`{}` is declared twice", name.text));
                let error = error.help(format!("the first declaration is at {first}"));
                self.attempt::<()>(scope, Err(error.into()));
            }
            return;
        }
        let is_visible_throughout = matches!(
            state,
            State::Resolved(Ok(Symbol::Subroutine(..) | Symbol::Named(..)))
                | State::Pending(Pending::Instance(..))
        );
        let imported_from = match state {
            State::Pending(Pending::Import(package, _)) => Some(package),
            _ => None,
        };
        let entry = Entry {
            state,
            imported_from,
            span: name.span,
            order: if is_visible_throughout {
                Order::default()
            } else {
                name.order
            },
        };
        self.scopes[scope].entries.insert(name.text.clone(), entry);
    }
}
