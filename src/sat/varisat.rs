//! varisat behind the solver trait.
//!
//! varisat cannot be interrupted, but it gives up when it cannot write its proof. So it writes one
//! to a sink that counts the bytes as work and fails when told to stop. After that it is spent, and
//! answers every query with [`Stopped`].

use std::io;

use varisat::{ExtendFormula, ProofFormat};

use super::solver::{Answer, SatLit, Solver};
use super::tally::Tally;
use crate::work::{Meter, Stopped, Work};

const WORK_PER_PROOF_BYTE: Work = 20;
/// A model assigns every variable, and writes nothing to the proof for it.
const WORK_PER_MODEL_VALUE: Work = 10;

pub struct Varisat {
    solver: varisat::Solver<'static>,
    meter: Meter,
    spent: bool,
    model: Vec<Option<bool>>,
    tally: Tally,
    /// The last query's own clause is switched on by this literal.
    activation: Option<SatLit>,
}

struct MeteredSink(Meter);

impl io::Write for MeteredSink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.0.spend(bytes.len() as Work * WORK_PER_PROOF_BYTE) {
            Ok(()) => Ok(bytes.len()),
            Err(Stopped) => Err(io::Error::other("stopped")),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Varisat {
    fn retire_activation(&mut self) {
        if let Some(activation) = self.activation.take() {
            self.require(&[!activation]);
        }
    }

    fn search(&mut self, assumptions: &[SatLit]) -> Result<Answer, Stopped> {
        if self.spent {
            return Err(Stopped);
        }
        self.solver.assume(assumptions);
        let Ok(satisfiable) = self.solver.solve() else {
            self.spent = true;
            return Err(Stopped);
        };
        if !satisfiable {
            return Ok(Answer::Unsat);
        }
        self.model.fill(None);
        for lit in self.solver.model().unwrap_or_default() {
            self.model[lit.index()] = Some(lit.is_positive());
        }
        self.meter
            .spend(self.model.len() as Work * WORK_PER_MODEL_VALUE)?;
        Ok(Answer::Sat)
    }
}

impl Solver for Varisat {
    fn new(meter: &Meter) -> Self {
        let mut solver = varisat::Solver::new();
        solver.write_proof(MeteredSink(meter.clone()), ProofFormat::Varisat);
        Varisat {
            solver,
            meter: meter.clone(),
            spent: false,
            model: vec![],
            tally: Tally::default(),
            activation: None,
        }
    }

    fn variable(&mut self, _fanins: &[SatLit]) -> SatLit {
        self.tally.add_variable();
        self.model.push(None);
        self.solver.new_lit()
    }

    fn require(&mut self, clause: &[SatLit]) {
        self.tally.add_clause(clause);
        self.solver.add_clause(clause);
    }

    fn solve(&mut self, assumptions: &[SatLit]) -> Result<Answer, Stopped> {
        self.retire_activation();
        self.search(assumptions)
    }

    fn solve_with(&mut self, assumptions: &[SatLit], clause: &[SatLit]) -> Result<Answer, Stopped> {
        self.retire_activation();
        let activation = self.variable(&[]);
        self.require(&[clause, &[!activation]].concat());
        self.activation = Some(activation);
        self.search(&[&[activation], assumptions].concat())
    }

    fn value(&self, lit: SatLit) -> Option<bool> {
        self.model[lit.index()].map(|value| value == lit.is_positive())
    }

    fn in_core(&self, assumption: SatLit) -> bool {
        self.solver
            .failed_core()
            .is_some_and(|core| core.contains(&assumption))
    }

    fn bytes(&self) -> usize {
        self.tally.bytes
    }
}
