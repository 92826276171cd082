//! What the engines are asked: can an output rise?

use std::borrow::Cow;

use super::checks::{Check, Miter};
use super::liveness::{Snapshot, round};
use crate::aig::{Lit, Origin, Size, System};

/// A position among a system's outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Output(usize);

impl Output {
    pub fn of(self, system: &System) -> Lit {
        system.outputs[self.0]
    }
}

/// One check, as outputs of the problem's system.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    /// Rises in the last cycle of a counterexample, finite or looping.
    pub refuted: Output,
    /// Rises in the last cycle of a finite one.
    pub bad: Output,
    /// For liveness: rises whenever all the recurring signals have held since it last rose.
    pub round: Option<Output>,
    /// For liveness: the first of the recurring signals.
    pub waiting: Option<Output>,
    /// See [`Check::pending`].
    pub pending: Option<Output>,
}

#[derive(Debug)]
pub struct Problem {
    pub system: System,
    /// Leads back to the miter.
    pub origin: Origin,
    pub goals: Vec<Goal>,
    /// The checks' own signals, without what the translation added.
    monitored: Vec<Output>,
}

impl Problem {
    pub fn new(miter: &Miter, checks: &[Check]) -> Problem {
        // Only liveness adds to the circuit.
        let mut aig = Cow::Borrowed(&miter.aig);
        let mut snapshot = None;
        let mut goals = vec![];
        let mut monitored = vec![];
        let mut outputs = vec![];
        let mut output = |lit: Lit| {
            outputs.push(lit);
            Output(outputs.len() - 1)
        };
        for check in checks {
            let bad = output(check.bad);
            let mut goal = Goal {
                refuted: bad,
                bad,
                round: None,
                waiting: None,
                pending: check.pending.map(&mut output),
            };
            monitored.push(bad);
            if check.justice.is_some() {
                let aig = aig.to_mut();
                let recurring = miter.recurring(check);
                let snapshot = snapshot.get_or_insert_with(|| Snapshot::new(aig));
                let closes = snapshot.loop_closes(aig, &miter.loop_latches(check), &recurring);
                let waiting = recurring.first().copied().unwrap_or(Lit::TRUE);
                goal.refuted = output(aig.or(check.bad, closes));
                goal.round = Some(output(round(aig, &recurring)));
                goal.waiting = Some(output(waiting));
                for signal in recurring {
                    monitored.push(output(signal));
                }
            }
            goals.push(goal);
        }
        let (system, origin) = System::cone_of(&aig, &miter.constraints, &outputs);
        Problem {
            system,
            origin,
            goals,
            monitored,
        }
    }

    /// This problem with one of its goals, as a circuit that comes from no other.
    pub fn alone(&self, goal: usize) -> Problem {
        Problem {
            system: self.system.clone(),
            origin: Origin::identity(&self.system.aig),
            goals: vec![self.goals[goal]],
            monitored: self.monitored.clone(),
        }
    }

    /// The size of the checks' cone in `system`, which is this problem's or a reduction of it.
    pub fn size_in(&self, system: &System) -> Size {
        let has_liveness = self.goals.iter().any(|goal| goal.round.is_some());
        if !has_liveness {
            return system.aig.size();
        }
        let roots: Vec<Lit> = self.monitored.iter().map(|root| root.of(system)).collect();
        let (cone, _) = system.cone(&roots);
        cone.aig.size()
    }
}
