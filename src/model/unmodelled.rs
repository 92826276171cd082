//! Refuses a verdict that would depend on logic which the reader could not model.
//!
//! Free inputs stand in for such logic. They do no harm while nothing that is checked reads them.

use rustc_hash::FxHashMap;

use super::loaded::{Model, PropertyId};
use crate::aig::{Aig, Lit, Node, Var, VarMap};
use crate::circuit::Freedom;
use crate::source::{Diagnostic, Error};

impl Model {
    /// Neither the assumptions nor the properties `ids` may depend on such logic.
    pub(crate) fn ensure_modelled(&self, ids: &[PropertyId]) -> Result<(), Error> {
        let mut stand_ins = FxHashMap::default();
        for freed in &self.freed {
            if let Freedom::Unmodelled(error) = &freed.cause {
                stand_ins.extend(freed.inputs.iter().map(|&input| (input, error)));
            }
        }
        if stand_ins.is_empty() {
            return Ok(());
        }
        let miter = &self.miter;
        let mut search = ConeSearch {
            aig: &miter.aig,
            stand_ins,
            visited: miter.aig.map(false),
            causes: vec![],
            errors: vec![],
        };
        for (assumption, &constraint) in self.assumptions.iter().zip(&miter.constraints) {
            let reader = format!("the assumption `{}`", assumption.name);
            search.visit(vec![constraint], &reader);
        }
        search.visit(miter.fairness.clone(), "a fairness assumption");
        for &id in ids {
            let check = self.check_of(id);
            let mut roots = miter.recurring(check);
            roots.push(check.bad);
            search.visit(roots, &format!("`{}`", self.property(id).name));
        }
        if search.errors.is_empty() {
            return Ok(());
        }
        Err(Error::located(&search.errors, &self.sources))
    }
}

/// Visits each node once, so a cause is told with the first reader that depends on it.
struct ConeSearch<'a> {
    aig: &'a Aig,
    stand_ins: FxHashMap<Var, &'a Diagnostic>,
    visited: VarMap<bool>,
    /// One for each of the errors.
    causes: Vec<&'a Diagnostic>,
    errors: Vec<Diagnostic>,
}

impl ConeSearch<'_> {
    fn visit(&mut self, mut stack: Vec<Lit>, reader: &str) {
        while let Some(var) = stack.pop().map(Lit::var) {
            if std::mem::replace(&mut self.visited[var], true) {
                continue;
            }
            match self.aig.node(var) {
                Node::And(left, right) => stack.extend([left, right]),
                Node::Latch(position) => stack.push(self.aig.latches()[position as usize].next),
                Node::Input(_) => self.note(var, reader),
                Node::False => {}
            }
        }
    }

    fn note(&mut self, input: Var, reader: &str) {
        if let Some(&cause) = self.stand_ins.get(&input)
            && !self.causes.contains(&cause)
        {
            let mut error = cause.clone();
            error.message += &format!(", and {reader} depends on it");
            self.causes.push(cause);
            self.errors.push(error);
        }
    }
}
