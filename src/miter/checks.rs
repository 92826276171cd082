//! One circuit, and what makes a run of it a counterexample to each property.

use crate::aig::{Aig, Latch, Lit, Origin, System};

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
    /// Those that the check and the constraints read.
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
        match &check.justice {
            Some(justice) => [&justice[..], &self.fairness].concat(),
            None => vec![],
        }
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
    pub fn loop_latches(&self, check: &Check) -> Vec<Latch> {
        let mut roots = self.roots(check);
        roots.extend(&self.constraints);
        let cone = self.aig.cone(roots);
        let latches = self.aig.latches().iter().copied();
        latches.filter(|latch| cone[latch.var]).collect()
    }

    /// The cone of influence of `checks`, with their signals as its outputs.
    pub fn cone(&self, checks: &[Check]) -> (System, Origin) {
        let roots: Vec<Lit> = checks.iter().flat_map(|check| self.roots(check)).collect();
        System::cone_of(&self.aig, &self.constraints, &roots)
    }

    /// The miter that `system` is, if it has the outputs that [`Miter::cone`] gives for `checks`.
    pub fn with_system(&self, checks: &[Check], system: System) -> Miter {
        let mut miter = Miter {
            aig: system.aig,
            constraints: system.constraints,
            ..Miter::default()
        };
        let mut first_output = 0;
        for check in checks {
            // They are read in the order in which `roots` lists them.
            let mut outputs = system.outputs[first_output..].iter().copied();
            let mut justice = None;
            if let Some(signals) = &check.justice {
                justice = Some(outputs.by_ref().take(signals.len()).collect());
                miter.fairness = outputs.by_ref().take(self.fairness.len()).collect();
            }
            let bad = outputs.next().expect("each check has an output");
            let pending = check.pending.and_then(|_| outputs.next());
            miter.checks.push(Check {
                bad,
                justice,
                pending,
                closure: check.closure,
            });
            first_output += self.roots(check).len();
        }
        miter
    }
}
