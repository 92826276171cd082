//! The design and its monitors as one transition system.

mod finding;
mod problem;

pub use finding::{Argument, Distinct, Finding, Proof};
pub use problem::{Goal, Output, Problem, count_rounds};

use crate::aig::{Aig, Lit, Origin, System};

#[derive(Clone, Debug, Default)]
pub struct Miter {
    pub aig: Aig,
    /// These hold in every cycle of a run that counts.
    pub constraints: Vec<Lit>,
    /// These hold again and again on an endless run that counts.
    pub fairness: Vec<Lit>,
    pub checks: Vec<Check>,
}

/// What makes a run a counterexample to one property, or a match of one cover.
#[derive(Clone, Debug)]
pub struct Check {
    /// The run ends in a cycle in which this holds.
    pub bad: Lit,
    /// Or it is endless, and each of these holds again and again.
    pub justice: Option<Vec<Lit>>,
    /// Holds throughout any counterexample, and never returns once it has fallen.
    pub pending: Option<Lit>,
    pub closure: Closure,
}

/// The latches that must repeat for a loop to close.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Closure {
    Cone,
    AllLatches,
}

impl Check {
    pub fn safety(bad: Lit) -> Check {
        Check {
            bad,
            justice: None,
            pending: None,
            closure: Closure::Cone,
        }
    }

    pub fn liveness(justice: Vec<Lit>) -> Check {
        Check {
            justice: Some(justice),
            ..Check::safety(Lit::FALSE)
        }
    }
}

impl Miter {
    /// All that must hold again and again on a looping counterexample to `check`.
    pub fn recurring(&self, check: &Check) -> Vec<Lit> {
        check
            .justice
            .iter()
            .flat_map(|justice| justice.iter().chain(&self.fairness))
            .copied()
            .collect()
    }

    /// The signals whose cones, with the constraints', decide `check`.
    fn roots(&self, check: &Check) -> Vec<Lit> {
        let mut roots = self.recurring(check);
        roots.push(check.bad);
        roots.extend(check.pending);
        if check.closure == Closure::AllLatches {
            roots.extend(self.aig.latches().iter().map(|latch| latch.var.lit()));
        }
        roots
    }

    /// The latches on which a loop for `check` closes.
    pub fn loop_latches(&self, check: &Check) -> Vec<Lit> {
        let cone = self.aig.cone(
            self.roots(check)
                .into_iter()
                .chain(self.constraints.iter().copied()),
        );
        self.aig
            .latches()
            .iter()
            .filter(|latch| cone[latch.var])
            .map(|latch| latch.var.lit())
            .collect()
    }

    /// The cone of influence of `checks`, with their signals as its outputs.
    pub fn cone(&self, checks: &[Check]) -> (System, Origin) {
        let roots: Vec<Lit> = checks.iter().flat_map(|check| self.roots(check)).collect();
        System::cone_of(&self.aig, &self.constraints, &roots)
    }

    /// The miter that `system` is, if it has the outputs that [`Miter::cone`] gives for `checks`.
    pub fn with_system(&self, checks: &[Check], system: System) -> Miter {
        let mut outputs = system.outputs.as_slice();
        let mut fairness = vec![];
        let checks = checks.iter().map(|check| {
            let own;
            (own, outputs) = outputs.split_at(self.roots(check).len());
            let (recurring, rest) = own.split_at(self.recurring(check).len());
            let justice = check.justice.as_ref().map(|justice| {
                fairness = recurring[justice.len()..].to_vec();
                recurring[..justice.len()].to_vec()
            });
            Check {
                bad: rest[0],
                justice,
                pending: check.pending.map(|_| rest[1]),
                closure: check.closure,
            }
        });
        let checks = checks.collect();
        Miter {
            aig: system.aig,
            constraints: system.constraints,
            fairness,
            checks,
        }
    }
}
