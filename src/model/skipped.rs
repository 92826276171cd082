//! Assertions and assumptions that cannot be modelled: errors, or with `--skip-unsupported` entries
//! of their own.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::loaded::{Model, PropertyId};
use super::stories::Monitored;
use super::unmodelled::{SKIP_HELP, Taint};
use crate::aig::Lit;
use crate::miter::Check;
use crate::property::Kind;
use crate::source::{Diagnostic, Error, Warning};

impl Model {
    /// One place in the text gets one error, however many instances it has.
    pub(super) fn refuse_unsupported(&self) -> Result<(), Error> {
        let mut told = FxHashSet::default();
        let reasons = self.properties.iter().flat_map(|each| &each.unsupported);
        let errors: Vec<Diagnostic> = reasons
            .filter(|reason| told.insert(reason.span))
            .map(|reason| reason.clone().more_help(SKIP_HELP))
            .collect();
        match errors.is_empty() {
            true => Ok(()),
            false => Err(Error::located(&errors, &self.sources)),
        }
    }

    /// Takes out all that depends on logic which is not modelled, and warns of each assumption that
    /// is gone.
    pub(super) fn skip_unsupported(&mut self) {
        if let Some(taint) = Taint::of(&self.miter.aig, &self.freed) {
            self.skip_tainted(&taint);
        }
        let warning = |id| self.left_out(id, "a failure may be none of the design's");
        let warnings: Vec<Warning> = self.skipped_assumptions().flat_map(warning).collect();
        self.warnings.extend(warnings);
    }

    fn skip_tainted(&mut self, taint: &Taint) {
        let miter = Arc::make_mut(&mut self.miter);
        for (property, check) in self.properties.iter_mut().zip(&mut miter.checks) {
            let roots = check.justice.iter().flatten().chain([&check.bad]);
            // Every proof rests on the unwinding assertions.
            if let Some(reason) = taint.cause(roots).filter(|_| !property.is_unwinding()) {
                property.skip(reason);
                *check = Check::safety(Lit::FALSE);
            }
        }
        for (assumption, constraint) in self.assumptions.iter().zip(&mut miter.constraints) {
            let fairness = &mut miter.fairness[assumption.fairness.clone()];
            if let Some(reason) = taint.cause(fairness.iter().chain([&*constraint])) {
                *constraint = Lit::TRUE;
                fairness.fill(Lit::TRUE);
                let mut entry = Monitored::new(assumption.name.clone(), Kind::Assume);
                entry.skip(reason);
                self.properties.push(entry);
                miter.checks.push(Check::safety(Lit::FALSE));
            }
        }
    }

    pub(crate) fn skipped_assumptions(&self) -> impl Iterator<Item = PropertyId> {
        let ids = self.ids();
        ids.filter(|&id| self.property(id).kind == Kind::Assume)
    }

    /// Takes those that are unsupported out of `ids`, and gives a warning for each that has none yet.
    pub(crate) fn keep_supported(&self, ids: &mut Vec<PropertyId>) -> Vec<Warning> {
        let skipped = ids.extract_if(.., |id| self.property(*id).unsupported.is_some());
        skipped
            .filter(|&id| self.property(id).kind != Kind::Assume)
            .flat_map(|id| self.left_out(id, "nothing checks it"))
            .collect()
    }

    fn left_out(&self, id: PropertyId, consequence: &str) -> Option<Warning> {
        let Monitored { name, kind, .. } = self.property(id);
        let mut warning = self.property(id).unsupported.clone()?;
        let what = match kind {
            Kind::Assume => format!("the assumption `{name}`"),
            _ => format!("`{name}`"),
        };
        warning.message = format!("{what} is left out, so {consequence}: {}", warning.message);
        Some(warning.into_warning("unsupported", &self.sources))
    }
}
