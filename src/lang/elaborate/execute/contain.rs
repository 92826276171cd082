//! Says what a *cut*, an unrolling that was not enough, can have made wrong.
//!
//! In the cycle of the reset the registers hold anything, so a loop may need any number of turns.
//! Its cut is *contained* if all that the missing turns could assign is marked as suspect. It then
//! counts in that cycle only if a suspect value leaks.

use rustc_hash::FxHashSet;

use super::super::state::{HazardMark, HistoryMark, Variable};
use super::super::types::Type;
use super::executor::Executor;
use crate::aig::{Lit, Word};
use crate::lang::syntax::ast::{ExprKind, Function, Scope, Statement, StatementKind};

/// The moment before a loop or a call.
#[derive(Clone, Copy)]
pub struct CutMark {
    hazards: HazardMark,
    history: HistoryMark,
}

impl<'a> Executor<'a> {
    pub fn cut_mark(&self) -> CutMark {
        CutMark {
            hazards: self.hazards.mark(),
            history: self.history.mark(),
        }
    }

    pub fn contain_loop(&mut self, statement: &Statement, before: CutMark) {
        if !self.may_contain(before) {
            return;
        }
        // A missing turn could have skipped what follows the loop. That is left to the call.
        if statement.contains(|kind| matches!(kind, StatementKind::Return(_))) {
            return;
        }
        let Some(cut) = self.contain(before) else {
            return;
        };
        for name in statement.assigned_names() {
            if let Some(variable) = self.scopes.find(name, Scope::Innermost).cloned() {
                self.suspect_variable(&variable, cut);
            }
        }
        self.suspect_globals(self.callees(statement), cut);
    }

    pub fn contain_call(
        &mut self,
        function: &'a Function,
        ty: &Type,
        result: &mut [Word],
        before: CutMark,
    ) {
        if !self.may_contain(before) {
            return;
        }
        let Some(cut) = self.contain(before) else {
            return;
        };
        if function.result.is_none() {
            return self.suspect_globals(vec![function], cut);
        }
        for (word, scalar) in result.iter_mut().zip(ty.scalars()) {
            *word = self.hazards.suspect(&mut self.draft, word, scalar, cut);
        }
    }

    /// Whether there can be a cut since `before` that is for us to contain.
    fn may_contain(&self, before: CutMark) -> bool {
        // A missing turn would have had latches of its own for `prev`.
        let has_looked_back = self.history.mark() != before.history;
        // Inside a function with a result, only the outermost result matters.
        let is_inner = self.unrolling.is_pure();
        self.runs_during_reset()
            && self.hazards.mark() != before.hazards
            && !is_inner
            && !has_looked_back
    }

    /// When there is a cut since `before`, if there can be one.
    fn contain(&mut self, before: CutMark) -> Option<Lit> {
        let cut = self.hazards.contain(&mut self.draft, before.hazards);
        (cut != Lit::FALSE).then_some(cut)
    }

    /// The functions that `statement` calls for their effect.
    fn callees(&self, statement: &Statement) -> Vec<&'a Function> {
        let mut functions = vec![];
        statement.walk(&mut |inner| {
            if let StatementKind::Call(call) = &inner.kind
                && let ExprKind::Call(name, _) = &call.kind
            {
                functions.extend(self.scopes.function(&name.text));
            }
        });
        functions
    }

    /// Those that `functions` assign, or any that they call.
    fn suspect_globals(&mut self, mut functions: Vec<&'a Function>, cut: Lit) {
        let mut seen = FxHashSet::default();
        while let Some(function) = functions.pop() {
            let is_new = seen.insert(function.name.span);
            let Some(body) = function.body.as_ref().filter(|_| is_new) else {
                continue;
            };
            for name in body.assigned_names() {
                if let Some(global) = self.scopes.global(name).cloned() {
                    self.suspect_variable(&global, cut);
                }
            }
            functions.extend(self.callees(body));
        }
    }

    fn suspect_variable(&mut self, variable: &Variable, cut: Lit) {
        let Some(first) = variable.storage.slot() else {
            return;
        };
        if variable.read_only.is_some() {
            return;
        }
        for (offset, ty) in variable.ty.scalars().enumerate() {
            let slot = first.plus(offset);
            let value = self.control.path.get(slot);
            let suspect = self.hazards.suspect(&mut self.draft, value, ty, cut);
            self.control.path.set(slot, suspect);
        }
    }
}
