//! The variables that a query looks at.
//!
//! Invariant: the required variables come first, and with each of them its fan-ins are required.

use varisat::Var;

use crate::sat::solver::SatLit;

pub struct Domain {
    /// The fan-ins of all variables, one after the other.
    fanins: Vec<Var>,
    /// Where each variable's fan-ins start. One more entry marks the end.
    fanin_starts: Vec<u32>,
    is_required: Vec<bool>,
    /// The required variables, then those that only this query reads.
    vars: Vec<Var>,
    required_count: usize,
}

impl Default for Domain {
    fn default() -> Self {
        Domain {
            fanins: vec![],
            fanin_starts: vec![0],
            is_required: vec![],
            vars: vec![],
            required_count: 0,
        }
    }
}

impl Domain {
    pub fn add_variable(&mut self, fanins: &[SatLit]) {
        self.is_required.push(false);
        self.fanins.extend(fanins.iter().map(|lit| lit.var()));
        self.fanin_starts.push(self.fanins.len() as u32);
    }

    pub fn fanin_bytes(&self) -> usize {
        size_of_val(&self.fanins[..])
    }

    pub fn vars(&self) -> &[Var] {
        &self.vars
    }

    pub fn is_required(&self, var: Var) -> bool {
        self.is_required[var.index()]
    }

    pub fn required_count(&self) -> usize {
        self.required_count
    }

    /// How many variables only this query reads.
    pub fn own_count(&self) -> usize {
        self.vars.len() - self.required_count
    }

    /// Adds the cones of `lits` for this query. `open` says whether a variable was outside.
    #[inline(always)]
    pub fn extend(&mut self, lits: &[SatLit], mut open: impl FnMut(Var) -> bool) {
        let mut next = self.vars.len();
        for lit in lits {
            if open(lit.var()) {
                self.vars.push(lit.var());
            }
        }
        while let Some(&var) = self.vars.get(next) {
            next += 1;
            let start = self.fanin_starts[var.index()] as usize;
            let end = self.fanin_starts[var.index() + 1] as usize;
            for &fanin in &self.fanins[start..end] {
                if open(fanin) {
                    self.vars.push(fanin);
                }
            }
        }
    }

    /// Adds the cones of `lits` for good, and hands their variables to `open`.
    pub fn require(&mut self, lits: &[SatLit], mut open: impl FnMut(Var)) {
        debug_assert_eq!(self.own_count(), 0);
        let mut is_required = std::mem::take(&mut self.is_required);
        self.extend(lits, |var| {
            open(var);
            let is_new = !is_required[var.index()];
            is_required[var.index()] = true;
            is_new
        });
        self.is_required = is_required;
        self.required_count = self.vars.len();
    }

    /// Takes out the variables that only the last query read.
    pub fn drain_own(&mut self) -> impl Iterator<Item = Var> + '_ {
        self.vars.drain(self.required_count..)
    }
}
