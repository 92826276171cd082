//! Gives each file the clock that it names.

use super::super::state::{Clock, DomainId};
use super::executor::Executor;
use crate::lang::syntax::Program;
use crate::lang::syntax::ast::{Expr, ExprKind, Item};
use crate::property::Edge;
use crate::source::{Diagnostic, Fallible};

impl Executor<'_> {
    /// The design must be imported, and nothing else declared yet.
    pub fn assign_clocks(&mut self, program: &Program) -> Fallible<()> {
        if program.reset.is_some() {
            self.clock.start_after_reset(&mut self.draft);
            self.domains.set_clock(self.clock);
        }
        for file in &program.files {
            let domain = match file.iter().find_map(Item::as_clock) {
                Some(signal) => self.domain_of(signal, program)?,
                None => DomainId::GLOBAL,
            };
            self.domains.of_files.push(domain);
        }
        Ok(())
    }

    /// Executes what follows under the clock of `domain`.
    pub fn enter_domain(&mut self, domain: DomainId) {
        let next = self.signals.next_id();
        self.domains
            .enter(domain, &self.draft, next, &mut self.history);
        self.clock = self.domains.clock(domain);
        self.hazards.clock = self.clock.edge;
    }

    fn domain_of(&mut self, signal: &Expr, program: &Program) -> Fallible<DomainId> {
        let is_declared = |name: &str| {
            let mut declarations = program.items().flat_map(Item::declarations);
            declarations.any(|declared| *declared.name.text == *name)
        };
        let is_own = signal.contains(&mut |part| match &part.kind {
            ExprKind::Name(name, _) => is_declared(name),
            kind => matches!(kind, ExprKind::Call(..)),
        });
        if is_own {
            let message = "a clock must be a signal of the design";
            return Err(Diagnostic::at(signal.span, message));
        }
        let value = self.scalar(signal)?;
        let width = value.ty.map_or(value.word.width(), |ty| ty.width);
        if width > 1 || value.is_fixed {
            let message = "a clock must be a signal of one bit";
            return Err(Diagnostic::at(signal.span, message));
        }
        let level = value.word.bit(0);
        let is_same = |clock: Clock| clock.edge.is_some_and(|edge| edge.level == level);
        if let Some(known) = self.domains.find(is_same) {
            return Ok(known);
        }
        let edge = Edge::rising(&mut self.draft, level, signal.span);
        let global = self.clock;
        let domain = self.domains.add(global);
        self.enter_domain(domain);
        self.domains.set_clock(global.under(&mut self.draft, edge));
        self.enter_domain(DomainId::GLOBAL);
        Ok(domain)
    }
}
