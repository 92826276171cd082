//! Handles for nodes, and tables indexed by them.

use std::ops::{Index, IndexMut, Not};

/// A node of an [`Aig`](super::Aig).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);

impl Var {
    pub const fn at(index: usize) -> Var {
        Var(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub const fn lit(self) -> Lit {
        Lit(self.0 << 1)
    }
}

/// A node or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Lit {
    pub const FALSE: Lit = Lit(0);
    pub const TRUE: Lit = Lit(1);

    pub fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    /// Twice the node's index, plus one if negated: AIGER's numbering.
    pub fn code(self) -> usize {
        self.0 as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negate_if(self, negate: bool) -> Lit {
        Lit(self.0 ^ u32::from(negate))
    }

    pub fn is_constant(self) -> bool {
        self.0 < 2
    }

    pub fn constant(self) -> Option<bool> {
        self.is_constant().then_some(self == Lit::TRUE)
    }
}

impl From<bool> for Lit {
    fn from(value: bool) -> Lit {
        Lit(value.into())
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// A value for each node.
#[derive(Clone, Debug)]
pub struct VarMap<T>(Vec<T>);

impl<T: Clone> VarMap<T> {
    pub fn filled(length: usize, value: T) -> Self {
        VarMap(vec![value; length])
    }

    /// Makes room for nodes that were added since.
    pub fn grow(&mut self, length: usize, value: T) {
        if length > self.0.len() {
            self.0.resize(length, value);
        }
    }
}

impl<T> VarMap<T> {
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter()
    }
}

impl VarMap<Lit> {
    /// Where `lit` goes, in a table from nodes to literals.
    pub fn image(&self, lit: Lit) -> Lit {
        self[lit.var()].negate_if(lit.is_negated())
    }

    pub fn images(&self, lits: &[Lit]) -> Vec<Lit> {
        lits.iter().map(|&lit| self.image(lit)).collect()
    }
}

impl<T> FromIterator<T> for VarMap<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        VarMap(values.into_iter().collect())
    }
}

impl<T> Index<Var> for VarMap<T> {
    type Output = T;

    fn index(&self, var: Var) -> &T {
        &self.0[var.index()]
    }
}

impl<T> IndexMut<Var> for VarMap<T> {
    fn index_mut(&mut self, var: Var) -> &mut T {
        &mut self.0[var.index()]
    }
}
