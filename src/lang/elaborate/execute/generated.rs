//! Names of an imported design that have an index inside, such as `lane[i].valid`.

use std::rc::Rc;

use super::super::state::Variable;
use super::executor::Executor;
use crate::lang::syntax::GAP;
use crate::lang::syntax::ast::{Expr, ExprKind};
use crate::source::{Diagnostic, Fallible};

impl Executor<'_> {
    /// The variable, if `expr` is a name with gaps and an index for each of them.
    pub fn generated(&mut self, expr: &Expr) -> Fallible<Option<Rc<Variable>>> {
        let mut indices = vec![];
        let mut base = expr;
        while let ExprKind::Index(parts) = &base.kind {
            indices.push(&parts[1]);
            base = &parts[0];
        }
        let ExprKind::Name(pattern, scope) = &base.kind else {
            return Ok(None);
        };
        if pattern.matches(GAP).count() != indices.len()
            || self.scopes.find(pattern, *scope).is_some()
        {
            return Ok(None);
        }
        let mut name = pattern.to_string();
        for index in indices.into_iter().rev() {
            let Some(number) = self.scalar(index)?.word.constant() else {
                let error = Diagnostic::at(index.span, "an index inside a name must be a constant");
                return Err(error.help("a `for` around the directive makes one for each index"));
            };
            name = name.replacen(GAP, &format!("[{number}]"), 1);
        }
        match self.scopes.global(&name) {
            Some(variable) => Ok(Some(variable.clone())),
            None => Err(Diagnostic::at(
                expr.span,
                format!("`{name}` is not declared"),
            )),
        }
    }
}
