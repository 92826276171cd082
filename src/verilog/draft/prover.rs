//! Small questions about gates, to which any inputs and latches may have any values.

use crate::aig::{Aig, Lit};
use crate::sat::{Answer, Tseitin, Varisat};
use crate::work::{MILLISECOND, Meter, Work};

/// For all questions together.
const BUDGET: Work = 2000 * MILLISECOND;

pub struct Prover {
    meter: Meter,
    /// There is none once the budget is spent, since a solver that was stopped cannot go on.
    solver: Option<Tseitin<Varisat>>,
}

impl Prover {
    pub fn new() -> Prover {
        let meter = Meter::unsupervised();
        let solver = Some(Tseitin::new(&meter));
        Prover { meter, solver }
    }

    /// Whether `lit` is shown never to hold. `aig` may have grown since the last question.
    pub fn rules_out(&mut self, aig: &Aig, lit: Lit) -> bool {
        let Some(solver) = self.solver.as_mut().filter(|_| !lit.is_constant()) else {
            return lit == Lit::FALSE;
        };
        let budget = BUDGET.saturating_sub(self.meter.spent());
        match self.meter.within(budget, || solver.solve(aig, &[lit])) {
            Ok(Some(answer)) => answer == Answer::Unsat,
            _ => {
                self.solver = None;
                false
            }
        }
    }
}
