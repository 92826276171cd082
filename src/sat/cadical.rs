//! CaDiCaL behind the solver trait, for deep bounded model checking.

use super::solver::{Answer, SatLit, Solver};
use super::tally::Tally;
use crate::work::{Meter, Stopped, Work};

/// CaDiCaL asks whether to stop about once for each ten decisions.
const WORK_PER_POLL: Work = 2000;

pub struct Cadical {
    solver: cadical::Solver<Poll>,
    variables: usize,
    tally: Tally,
    /// The last query's own clause is switched on by this literal.
    activation: Option<SatLit>,
}

struct Poll(Meter);

impl cadical::Callbacks for Poll {
    fn terminate(&mut self) -> bool {
        self.0.spend(WORK_PER_POLL).is_err()
    }
}

fn dimacs(lit: &SatLit) -> i32 {
    lit.to_dimacs() as i32
}

impl Solver for Cadical {
    fn new(meter: &Meter) -> Self {
        let mut solver = cadical::Solver::new();
        solver.set_callbacks(Some(Poll(meter.clone())));
        Cadical {
            solver,
            variables: 0,
            tally: Tally::default(),
            activation: None,
        }
    }

    fn variable(&mut self, _fanins: &[SatLit]) -> SatLit {
        self.tally.add_variable();
        self.variables += 1;
        SatLit::from_index(self.variables - 1, true)
    }

    fn require(&mut self, clause: &[SatLit]) {
        self.tally.add_clause(clause);
        self.solver.add_clause(clause.iter().map(dimacs));
    }

    fn solve(&mut self, assumptions: &[SatLit]) -> Result<Answer, Stopped> {
        if let Some(activation) = self.activation.take() {
            self.require(&[!activation]);
        }
        let satisfiable = self
            .solver
            .solve_with(assumptions.iter().map(dimacs))
            .ok_or(Stopped)?;
        Ok(if satisfiable {
            Answer::Sat
        } else {
            Answer::Unsat
        })
    }

    fn solve_with(&mut self, assumptions: &[SatLit], clause: &[SatLit]) -> Result<Answer, Stopped> {
        let activation = self.variable(&[]);
        self.require(&[clause, &[!activation]].concat());
        let answer = self.solve(&[&[activation], assumptions].concat());
        self.activation = Some(activation);
        answer
    }

    fn value(&self, lit: SatLit) -> Option<bool> {
        self.solver.value(dimacs(&lit))
    }

    fn in_core(&self, assumption: SatLit) -> bool {
        self.solver.failed(dimacs(&assumption))
    }

    fn bytes(&self) -> usize {
        self.tally.bytes
    }
}
