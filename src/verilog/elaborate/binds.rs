//! `bind`: instances that are written in one place, and stand in another (clause 23.11).

use rustc_hash::FxHashSet;

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::scopes::{ScopeId, Site, Symbol};
use crate::source::Diagnostic;
use crate::verilog::syntax::ast::{self, Item};

impl<'a> Elaborator<'a> {
    /// Lays out the hierarchy. What is bound may hold more targets and more `bind`s.
    pub(super) fn expand_with_binds(&mut self) {
        let mut applied = FxHashSet::default();
        loop {
            self.expand_instances();
            let before = applied.len();
            for (home, bind) in self.layout.binds.clone() {
                let targets = self.bind_targets(home, bind);
                for target in self.attempt(home, targets).unwrap_or_default() {
                    if !self.findings.must_stop() && applied.insert(Site::new(target, bind)) {
                        let bound = self.bind_into(target, bind);
                        self.attempt(target, bound);
                    }
                }
            }
            // The last is expanded first.
            self.layout.unexpanded.reverse();
            if applied.len() == before {
                break;
            }
        }
        for (home, bind) in self.layout.binds.clone() {
            if self
                .bind_targets(home, bind)
                .is_ok_and(|targets| targets.is_empty())
            {
                self.warn_of_unused_bind(bind, "the design has no instance of its target");
            }
        }
    }

    fn bind_targets(&mut self, home: ScopeId, bind: &'a ast::Bind) -> Bound<Vec<ScopeId>> {
        let unit = match &bind.target.kind {
            ast::ExprKind::Name(name) => self.layout.units.get(&name.text).copied(),
            _ => None,
        };
        let paths = match unit {
            Some(unit) if bind.only.is_empty() => {
                let is_target = |&scope: &ScopeId| {
                    self.scopes
                        .as_instance(scope)
                        .is_some_and(|instance| std::ptr::eq(instance.unit, unit))
                };
                return Ok(self
                    .layout
                    .instances
                    .iter()
                    .copied()
                    .filter(is_target)
                    .collect());
            }
            Some(_) => &bind.only[..],
            None => std::slice::from_ref(&bind.target),
        };
        let mut targets = vec![];
        for path in paths {
            match self.meaning(home, path)? {
                Symbol::Scope(target) if self.scopes.as_instance(target).is_some() => {
                    targets.push(target)
                }
                _ => {
                    return Err(Fault::at(
                        path.span,
                        "a module or an instance is needed here",
                    ));
                }
            }
        }
        Ok(targets)
    }

    fn bind_into(&mut self, target: ScopeId, bind: &'a ast::Bind) -> Bound<()> {
        let home = self.visitor(target, bind.target.span)?;
        self.declare_instances(target, &bind.instances, home);
        self.expand_instantiation(target, &bind.instances, home);
        Ok(())
    }

    /// A simulator would run such a module beside the top.
    pub(super) fn warn_of_binds_in(&mut self, unused: &'a ast::Unit) {
        for bind in binds_among(&unused.items) {
            self.warn_of_unused_bind(
                bind,
                &format!(
                    "it stands in `{}`, which the design does not use",
                    unused.name.text
                ),
            );
        }
    }

    fn warn_of_unused_bind(&mut self, bind: &ast::Bind, reason: &str) {
        let warning = Diagnostic::at(
            bind.target.span,
            format!("this `bind` adds nothing: {reason}"),
        );
        self.findings.warn("unused-bind", warning);
    }
}

pub(super) fn binds_among(items: &[Item]) -> Vec<&ast::Bind> {
    let mut binds = vec![];
    let mut lists = vec![items];
    while let Some(items) = lists.pop() {
        for item in items {
            match item {
                Item::Bind(bind) => binds.push(&**bind),
                Item::Generate(generate) => {
                    lists.extend(generate.blocks().into_iter().map(|block| &block.items[..]))
                }
                _ => {}
            }
        }
    }
    binds
}

/// Whether it does nothing but bind.
pub(super) fn only_binds(unit: &ast::Unit) -> bool {
    !unit.items.is_empty() && unit.items.iter().all(|item| matches!(item, Item::Bind(_)))
}
