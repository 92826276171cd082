//! Cycles of the unreduced circuit in a fresh varisat, with merged nodes replaced.
//!
//! The cycles are copied on demand into one circuit without latches, in which each signal of each
//! cycle has an *image*.
//!
//! Invariant: each clause in the solver defines an image, was assumed by the caller, or has been
//! proved from those. So whatever is refuted here cannot happen where the assumptions hold.

use rustc_hash::FxHashMap;

use super::rejection::{Rejection, ensure};
use crate::aig::{Aig, Latch, Lit, Node, Var};
use crate::sat::{Answer, Solver, Tseitin, Varisat};
use crate::work::Meter;

/// For each merged node, the earlier signal that is read in its place.
pub type Replacements = FxHashMap<Var, Lit>;

/// The state of cycle 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Beginning {
    Reset,
    Anywhere,
}

/// A node in a cycle, which needs its image before the one that was asked for.
type Missing = (usize, Var);

pub struct Cycles<'a> {
    source: &'a Aig,
    replacements: &'a Replacements,
    beginning: Beginning,
    /// The cycles side by side.
    pub logic: Aig,
    images: FxHashMap<(u32, Var), Lit>,
    /// Many checks never need it, because equal logic has equal images.
    solver: Option<Tseitin<Varisat>>,
    /// Clauses that the solver has not been given yet.
    assumed: Vec<Vec<Lit>>,
    meter: &'a Meter,
}

impl<'a> Cycles<'a> {
    pub fn new(
        source: &'a Aig,
        replacements: &'a Replacements,
        beginning: Beginning,
        meter: &'a Meter,
    ) -> Self {
        // Otherwise a node could stand in for itself.
        debug_assert!(replacements.iter().all(|(&node, into)| into.var() < node));
        Cycles {
            source,
            replacements,
            beginning,
            logic: Aig::default(),
            images: FxHashMap::default(),
            solver: None,
            assumed: vec![],
            meter,
        }
    }

    /// The image of `lit` in `cycle`, reading every merged node as its replacement.
    pub fn at(&mut self, cycle: usize, lit: Lit) -> Lit {
        loop {
            match self.known(cycle, lit) {
                Ok(image) => return image,
                Err(missing) => self.copy(missing),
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
                Err(missing) => self.copy(missing),
            }
        }
    }

    /// Fixes the image of an input or latch that nothing has read yet.
    pub fn pin(&mut self, cycle: usize, leaf: Var, image: Lit) {
        self.images.insert((cycle as u32, leaf), image);
    }

    /// Assumes that one of these images holds.
    pub fn assume(&mut self, clause: Vec<Lit>) {
        self.assumed.push(clause);
    }

    pub fn assume_equal(&mut self, left: Lit, right: Lit) {
        if left != right {
            self.assume(vec![left, !right]);
            self.assume(vec![!left, right]);
        }
    }

    /// Assumes that each of the source's `lits` holds in `cycle`.
    pub fn assume_at(&mut self, cycle: usize, lits: &[Lit]) {
        for image in self.all_at(cycle, lits) {
            self.assume(vec![image]);
        }
    }

    /// Shows that these images cannot hold together.
    pub fn refute(&mut self, images: &[Lit], otherwise: &'static str) -> Result<(), Rejection> {
        let are_opposites = matches!(*images, [left, right] if left == !right);
        if are_opposites || images.contains(&Lit::FALSE) {
            return Ok(());
        }
        let solver = self.solver.get_or_insert_with(|| Tseitin::new(self.meter));
        for clause in self.assumed.drain(..) {
            solver.require(&self.logic, &clause);
        }
        let answer = solver.solve(&self.logic, images)?;
        ensure(answer == Answer::Unsat, otherwise)?;

        // Now that it is proved, it may help with later claims.
        let mut clause: Vec<Lit> = images.iter().map(|&image| !image).collect();
        clause.retain(|&lit| lit != Lit::FALSE);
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

    fn known(&self, cycle: usize, lit: Lit) -> Result<Lit, Missing> {
        match self.images.get(&(cycle as u32, lit.var())) {
            Some(image) => Ok(image.negate_if(lit.is_negated())),
            None => Err((cycle, lit.var())),
        }
    }

    /// Gives a node its image, and before that all the nodes that it reads.
    fn copy(&mut self, node: Missing) {
        // A cone can be far deeper than the call stack.
        let mut stack = vec![node];
        while let Some((cycle, var)) = stack.pop() {
            let image = match self.replacements.get(&var) {
                Some(&replacement) => self.known(cycle, replacement),
                None => self.try_own(cycle, var),
            };
            match image {
                Ok(image) => {
                    let earlier = self.images.insert((cycle as u32, var), image);
                    debug_assert_eq!(earlier, None, "a signal has two images in one cycle");
                }
                Err(missing) => stack.extend([(cycle, var), missing]),
            }
        }
    }

    fn try_own(&mut self, cycle: usize, var: Var) -> Result<Lit, Missing> {
        match self.source.node(var) {
            Node::False => Ok(Lit::FALSE),
            Node::Input(_) => Ok(self.logic.input()),
            Node::And(left, right) => {
                let left = self.known(cycle, left)?;
                let right = self.known(cycle, right)?;
                Ok(self.logic.and(left, right))
            }
            Node::Latch(position) => {
                let latch = self.source.latches()[position as usize];
                match cycle {
                    0 => Ok(self.first_value(latch)),
                    _ => self.known(cycle - 1, latch.next),
                }
            }
        }
    }

    fn first_value(&mut self, latch: Latch) -> Lit {
        match (self.beginning, latch.reset.value()) {
            (Beginning::Reset, Some(value)) => Lit::from(value),
            _ => self.logic.input(),
        }
    }
}
