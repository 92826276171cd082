//! Cycles of the unreduced circuit in a fresh varisat, with merged nodes replaced.

use rustc_hash::FxHashMap;

use super::{Rejection, ensure};
use crate::aig::{Aig, Lit, Node, Var};
use crate::sat::{Answer, Solver, Tseitin, Varisat};
use crate::work::Meter;

pub type Replacements = FxHashMap<Var, Lit>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Beginning {
    Reset,
    Anywhere,
}

pub struct Cycles<'a> {
    source: &'a Aig,
    replacements: &'a Replacements,
    origin: Beginning,
    /// The cycles side by side, as one circuit without latches.
    pub logic: Aig,
    images: FxHashMap<(u32, Var), Lit>,
    solver: Option<Tseitin<Varisat>>,
    /// Clauses that the solver has not been given yet. Many checks never need it.
    assumed: Vec<Vec<Lit>>,
    meter: &'a Meter,
}

impl<'a> Cycles<'a> {
    pub fn new(
        source: &'a Aig,
        replacements: &'a Replacements,
        origin: Beginning,
        meter: &'a Meter,
    ) -> Self {
        let (logic, images) = Default::default();
        Cycles {
            source,
            replacements,
            origin,
            logic,
            images,
            solver: None,
            assumed: vec![],
            meter,
        }
    }

    fn known(&self, cycle: usize, lit: Lit) -> Result<Lit, (usize, Var)> {
        let image = self
            .images
            .get(&(cycle as u32, lit.var()))
            .ok_or((cycle, lit.var()))?;
        Ok(image.negate_if(lit.is_negated()))
    }

    /// The node's own logic, or a node that it needs first.
    fn try_own(&mut self, cycle: usize, var: Var) -> Result<Lit, (usize, Var)> {
        Ok(match self.source.node(var) {
            Node::False => Lit::FALSE,
            Node::Input(_) => self.logic.input(),
            Node::And(left, right) => {
                let (left, right) = (self.known(cycle, left)?, self.known(cycle, right)?);
                self.logic.and(left, right)
            }
            Node::Latch(position) => match self.source.latches()[position as usize] {
                latch if cycle > 0 => self.known(cycle - 1, latch.next)?,
                latch => (latch
                    .reset
                    .value()
                    .filter(|_| self.origin == Beginning::Reset))
                .map_or_else(|| self.logic.input(), Lit::from),
            },
        })
    }

    /// `lit` in `cycle`, reading every merged node as its replacement.
    pub fn at(&mut self, cycle: usize, lit: Lit) -> Lit {
        let mut stack = vec![];
        loop {
            let (at, var) = match stack.pop().map_or_else(|| self.known(cycle, lit), Err) {
                Ok(image) => return image,
                Err(missing) => missing,
            };
            let image = match self.replacements.get(&var) {
                Some(&replacement) => self.known(at, replacement),
                None => self.try_own(at, var),
            };
            match image {
                Ok(image) => _ = self.images.insert((at as u32, var), image),
                Err(missing) => stack.extend([(at, var), missing]),
            }
        }
    }

    pub fn all_at(&mut self, cycle: usize, lits: &[Lit]) -> Vec<Lit> {
        lits.iter().map(|&lit| self.at(cycle, lit)).collect()
    }

    /// What `var` computes in `cycle` before it is replaced.
    pub fn own(&mut self, cycle: usize, var: Var) -> Lit {
        loop {
            match self.try_own(cycle, var) {
                Ok(own) => return own,
                Err((at, missing)) => _ = self.at(at, missing.lit()),
            }
        }
    }

    /// Fixes the image of an input or latch that nothing has read yet.
    pub fn pin(&mut self, cycle: usize, leaf: Var, image: Lit) {
        self.images.insert((cycle as u32, leaf), image);
    }

    pub fn assume(&mut self, clause: Vec<Lit>) {
        self.assumed.push(clause);
    }

    pub fn assume_equal(&mut self, left: Lit, right: Lit) {
        if left != right {
            self.assumed
                .extend([vec![left, !right], vec![!left, right]]);
        }
    }

    /// Assumes that each of the source's `lits` holds in `cycle`.
    pub fn assume_at(&mut self, cycle: usize, lits: &[Lit]) {
        self.all_at(cycle, lits)
            .into_iter()
            .for_each(|lit| self.assume(vec![lit]));
    }

    /// Shows that `lits` cannot hold together, and remembers that.
    pub fn refute(&mut self, lits: &[Lit], otherwise: &'static str) -> Result<(), Rejection> {
        if lits.contains(&Lit::FALSE) || matches!(lits, [left, right] if *left == !*right) {
            return Ok(());
        }
        let solver = self.solver.get_or_insert_with(|| Tseitin::new(self.meter));
        self.assumed
            .drain(..)
            .for_each(|clause| solver.require(&self.logic, &clause));
        ensure(solver.solve(&self.logic, lits)? == Answer::Unsat, otherwise)?;
        let clause: Vec<Lit> = lits
            .iter()
            .map(|&lit| !lit)
            .filter(|&lit| lit != Lit::FALSE)
            .collect();
        let clause = solver.lits(&self.logic, &clause);
        solver.solver.require(&clause);
        Ok(())
    }

    pub fn prove_equal(
        &mut self,
        left: Lit,
        right: Lit,
        otherwise: &'static str,
    ) -> Result<(), Rejection> {
        self.refute(&[left, !right], otherwise)?;
        self.refute(&[!left, right], otherwise)
    }
}
