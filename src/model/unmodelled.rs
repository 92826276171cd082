//! Refuses a verdict that would depend on logic which the reader could not model.
//!
//! Free inputs stand in for such logic. They do no harm while nothing that is checked reads them.

use rustc_hash::FxHashMap;

use super::loaded::{Model, PropertyId};
use crate::aig::{Aig, Lit, Node, Var, VarMap};
use crate::circuit::{Freed, Freedom};
use crate::source::{Diagnostic, Error};

pub(super) const SKIP_HELP: &str = "`--skip-unsupported` checks the rest without it";

impl Model {
    /// Neither the assumptions nor the properties `ids` may depend on such logic.
    pub(crate) fn ensure_modelled(&self, ids: &[PropertyId]) -> Result<(), Error> {
        let stand_ins = stand_ins(&self.freed);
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

fn stand_ins(freed: &[Freed]) -> FxHashMap<Var, &Diagnostic> {
    let mut stand_ins = FxHashMap::default();
    for freed in freed {
        if let Freedom::Unmodelled(error) = &freed.cause {
            stand_ins.extend(freed.inputs.iter().map(|&input| (input, error)));
        }
    }
    stand_ins
}

/// For each node, one piece of such logic that it depends on.
pub(super) struct Taint {
    causes: Vec<Diagnostic>,
    /// A position among those.
    of_nodes: VarMap<Option<usize>>,
}

impl Taint {
    /// There is none if all is modelled.
    pub fn of(aig: &Aig, freed: &[Freed]) -> Option<Taint> {
        let mut causes = vec![];
        let mut rest = vec![];
        for freed in freed {
            if let Freedom::Unmodelled(error) = &freed.cause {
                rest.extend(freed.inputs.iter().map(|&input| (input, causes.len())));
                causes.push(error.clone());
            }
        }
        if rest.is_empty() {
            return None;
        }
        let mut readers: VarMap<Vec<Var>> = aig.map(vec![]);
        for (var, left, right) in aig.gates() {
            readers[left.var()].push(var);
            readers[right.var()].push(var);
        }
        for latch in aig.latches() {
            readers[latch.next.var()].push(latch.var);
        }
        let mut of_nodes = aig.map(None);
        while let Some((var, cause)) = rest.pop() {
            if of_nodes[var].is_none() {
                of_nodes[var] = Some(cause);
                rest.extend(readers[var].iter().map(|&reader| (reader, cause)));
            }
        }
        Some(Taint { causes, of_nodes })
    }

    /// Why what reads `roots` cannot be modelled, if it cannot.
    pub fn cause<'a>(&self, mut roots: impl Iterator<Item = &'a Lit>) -> Option<Diagnostic> {
        let position = roots.find_map(|root| self.of_nodes[root.var()])?;
        let mut reason = self.causes[position].clone();
        reason.message += ", and it depends on that";
        Some(reason)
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
            self.errors.push(error.more_help(SKIP_HELP));
        }
    }
}
