//! The plain encoding of a circuit, on demand: a variable for each AND or multiplexer.
//!
//! Inputs and latches alike are free variables. The circuit may grow between calls.

use super::solver::{Answer, SatLit, Solver};
use crate::aig::{Aig, Lit, Node, Var, VarMap};
use crate::work::{Meter, Stopped};

pub struct Tseitin<S> {
    pub solver: S,
    encoded: VarMap<Option<SatLit>>,
}

impl<S: Solver> Tseitin<S> {
    pub fn new(meter: &Meter) -> Self {
        let mut solver = S::new(meter);
        let encoded = VarMap::filled(1, Some(!solver.truth()));
        Tseitin { solver, encoded }
    }

    fn known(&self, lit: Lit) -> Option<SatLit> {
        self.encoded[lit.var()].map(|encoded| encoded ^ lit.is_negated())
    }

    /// Encodes the cone of `lit`. It may be very deep, so this does not recurse.
    pub fn lit(&mut self, aig: &Aig, lit: Lit) -> SatLit {
        self.encoded.grow(aig.node_count(), None);
        let mut stack = vec![];
        loop {
            if let Some(encoded) = self.known(lit) {
                return encoded;
            }
            let var = stack.pop().unwrap_or(lit.var());
            if let Err(fanin) = self.encode(aig, var) {
                stack.extend([var, fanin]);
            }
        }
    }

    pub fn lits(&mut self, aig: &Aig, lits: &[Lit]) -> Vec<SatLit> {
        lits.iter().map(|&lit| self.lit(aig, lit)).collect()
    }

    /// Encodes `var`, or names a fan-in that must be encoded first.
    fn encode(&mut self, aig: &Aig, var: Var) -> Result<(), Var> {
        let fanin = |lit: Lit| self.known(lit).ok_or(lit.var());
        let output;
        if let Some([select, when_true, when_false]) = aig.as_mux(var) {
            let select = fanin(select)?;
            let when_true = fanin(when_true)?;
            let when_false = fanin(when_false)?;
            output = self.solver.variable(&[select, when_true, when_false]);
            for (chosen, value) in [(select, when_true), (!select, when_false)] {
                self.solver.define(&[!chosen, !value, output]);
                self.solver.define(&[!chosen, value, !output]);
            }
        } else if let Node::And(left, right) = aig.node(var) {
            let (left, right) = (fanin(left)?, fanin(right)?);
            output = self.solver.variable(&[left, right]);
            self.solver.define(&[!output, left]);
            self.solver.define(&[!output, right]);
            self.solver.define(&[output, !left, !right]);
        } else {
            output = self.solver.variable(&[]);
        }
        self.encoded[var] = Some(output);
        Ok(())
    }

    pub fn require(&mut self, aig: &Aig, clause: &[Lit]) {
        if !clause.contains(&Lit::TRUE) {
            let possible = clause.iter().filter(|lit| !lit.is_constant());
            let clause: Vec<SatLit> = possible.map(|&lit| self.lit(aig, lit)).collect();
            self.solver.require(&clause);
        }
    }

    pub fn require_equal(&mut self, aig: &Aig, left: Lit, right: Lit) {
        if left != right {
            self.require(aig, &[left, !right]);
            self.require(aig, &[!left, right]);
        }
    }

    /// Whether all of `lits` can hold together.
    pub fn solve(&mut self, aig: &Aig, lits: &[Lit]) -> Result<Answer, Stopped> {
        if lits.contains(&Lit::FALSE) {
            return Ok(Answer::Unsat);
        }
        let open = lits.iter().filter(|lit| !lit.is_constant());
        let assumptions: Vec<SatLit> = open.map(|&lit| self.lit(aig, lit)).collect();
        self.solver.solve(&assumptions)
    }

    /// Whether the two can differ.
    pub fn distinguish(&mut self, aig: &Aig, left: Lit, right: Lit) -> Result<Answer, Stopped> {
        if left == right {
            return Ok(Answer::Unsat);
        }
        match self.solve(aig, &[left, !right])? {
            Answer::Sat => Ok(Answer::Sat),
            Answer::Unsat => self.solve(aig, &[!left, right]),
        }
    }

    /// The value in the last model, if it has one.
    pub fn value(&mut self, lit: Lit) -> Option<bool> {
        self.encoded.grow(lit.var().index() + 1, None);
        self.known(lit)
            .and_then(|encoded| self.solver.value(encoded))
    }
}
