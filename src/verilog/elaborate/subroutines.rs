//! Types a function or a task, at its first call.

use std::rc::Rc;

use super::elaborator::{Elaborator, Formal, Signature};
use super::fault::{Bound, Fault};
use super::routine::{Jump, Routine, RoutineKind};
use super::scopes::{Role, ScopeId, Site, Symbol};
use crate::verilog::design::{Function, FunctionId, Statement, StatementKind};
use crate::verilog::syntax::ast::{self, Direction, Name, Order};

impl<'a> Elaborator<'a> {
    pub(super) fn signature(
        &mut self,
        home: ScopeId,
        subroutine: &'a ast::Subroutine,
    ) -> Bound<Rc<Signature<'a>>> {
        let site = Site::new(home, subroutine);
        if let Some(known) = self.made.signatures.get(&site) {
            return known.clone();
        }
        let caller = std::mem::replace(&mut self.routine, Routine::new(RoutineKind::Subroutine));
        let formula = self.formula.take();
        let errors_before = self.findings.count;
        let mut signature = self.deeper(subroutine.name.span, |this| {
            this.subroutine(home, subroutine)
        });
        self.routine = caller;
        self.formula = formula;
        // Its body has gaps then, and what it computes would only mislead.
        if let Some(error) = self
            .findings
            .latest
            .as_ref()
            .filter(|_| self.findings.count > errors_before)
        {
            signature = Err(error.clone().into());
        }
        self.made.signatures.insert(site, signature.clone());
        signature
    }

    fn subroutine(
        &mut self,
        home: ScopeId,
        subroutine: &'a ast::Subroutine,
    ) -> Bound<Rc<Signature<'a>>> {
        self.ensure_parsed(&subroutine.mistakes)?;
        let name = &subroutine.name;
        let scope = self.scopes.add_inner(home, Role::Subroutine, name.span)?;
        self.scopes[scope].lifetime = subroutine.lifetime.unwrap_or(self.scopes[home].lifetime);
        // The types of old-style arguments may read the parameters and types of the body.
        self.declare_in_block(scope, &subroutine.body);
        let result = self.data_type(scope, &subroutine.result)?;
        let result = self.routine.local(result, name.span)?;
        let mut unset = vec![result.clone()];
        if result.ty.width > 0 && !self.scopes[scope].entries.contains_key(&name.text) {
            let inner = Name {
                order: Order::default(),
                ..name.clone()
            };
            self.scopes
                .set(scope, &inner, Ok(Symbol::Value(result.clone())));
        }
        self.routine.result = Some(result.clone());
        let formals = self.formals(scope, &subroutine.arguments)?;
        let outputs = formals
            .iter()
            .filter(|formal| formal.direction == Direction::Output);
        unset.extend(outputs.map(|formal| formal.local.clone()));

        let id = FunctionId(self.design.functions.len());
        self.design.functions.push(None);
        let signature = Rc::new(Signature {
            id,
            formals,
            result: result.ty.clone(),
            has_references: subroutine
                .arguments
                .iter()
                .any(|variables| variables.direction == Some(Direction::Ref)),
        });
        // The body may call it.
        self.made
            .signatures
            .insert(Site::new(home, subroutine), Ok(signature.clone()));
        let lifetime = self.scopes[scope].lifetime;
        let mut statements: Vec<Statement> = unset
            .into_iter()
            .map(|local| local.unset(lifetime))
            .collect();
        statements.push(self.subroutine_body(scope, subroutine, &signature)?);
        let body = self.body(Statement::block(statements, name.span));
        self.design.functions[id.0] = Some(Function { body, result });
        Ok(signature)
    }

    fn formals(
        &mut self,
        scope: ScopeId,
        arguments: &'a [ast::Variables],
    ) -> Bound<Vec<Formal<'a>>> {
        let mut formals = vec![];
        for variables in arguments {
            let direction = match variables.direction {
                Some(direction) if !variables.is_const => direction,
                _ => Direction::Input,
            };
            for declarator in &variables.declarators {
                let ty = self.declared_type(scope, &variables.ty, &declarator.unpacked)?;
                let local = self.routine.local(ty, declarator.name.span)?;
                self.enter_symbol(scope, &declarator.name, Symbol::Value(local.clone()));
                formals.push(Formal {
                    declarator,
                    direction,
                    local,
                });
            }
        }
        Ok(formals)
    }

    fn subroutine_body(
        &mut self,
        scope: ScopeId,
        subroutine: &'a ast::Subroutine,
        signature: &Signature,
    ) -> Bound<Statement> {
        let span = subroutine.name.span;
        if subroutine.is_foreign {
            let outputs = signature
                .formals
                .iter()
                .filter(|formal| formal.direction != Direction::Input);
            let outputs = outputs.map(|formal| formal.local.clone());
            let targets = outputs.chain(self.routine.result.clone()).collect();
            let reason = Fault::unmodelled(span, "a DPI function").into_diagnostic();
            let kind = StatementKind::Spoil(targets, Box::new(reason));
            return Ok(Statement { kind, span });
        }
        self.routine
            .open_exit(Jump::Disable(subroutine.name.text.clone()));
        self.routine.open_exit(Jump::Return);
        let body = self.block_contents(scope, &subroutine.body, span);
        let body = self.routine.close_exit(body);
        self.routine.close_exit(body)
    }
}
