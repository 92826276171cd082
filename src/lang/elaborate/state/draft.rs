//! A circuit in which an input may be a placeholder for a value that is not known yet.

use std::ops::{Deref, DerefMut};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::aig::{Aig, Lit, Node, Reset, Var};

pub struct Draft {
    aig: Aig,
    /// What each placeholder stands for.
    definitions: FxHashMap<Var, Lit>,
    /// Inputs and latches that the model has for some purposes only. They are numbered after the
    /// others, so that those have the same positions in every model.
    late: FxHashSet<Var>,
}

/// How far back a cone goes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// To the nearest placeholders.
    Gates,
    /// Through placeholders, to the inputs and latches.
    Cycle,
    /// Through latches too.
    Run,
}

impl Draft {
    pub fn new(aig: Aig) -> Draft {
        Draft {
            aig,
            definitions: FxHashMap::default(),
            late: FxHashSet::default(),
        }
    }

    /// The circuit as it is, for a draft that has no placeholders.
    pub fn into_aig(self) -> Aig {
        debug_assert!(self.definitions.is_empty());
        self.aig
    }

    pub fn new_inputs(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.aig.input()).collect()
    }

    /// It is a free input until it is defined.
    pub fn placeholder(&mut self) -> Lit {
        self.aig.input()
    }

    pub fn define(&mut self, placeholder: Lit, value: Lit) {
        let earlier = self.definitions.insert(placeholder.var(), value);
        debug_assert!(earlier.is_none(), "a placeholder has one meaning");
    }

    /// Stands for `value`, though nothing can tell until the draft is linked.
    pub fn opaque(&mut self, value: Lit) -> Lit {
        let placeholder = self.placeholder();
        self.define(placeholder, value);
        placeholder
    }

    pub fn definition(&self, var: Var) -> Option<Lit> {
        self.definitions.get(&var).copied()
    }

    /// A value that the solver picks once for the whole run.
    pub fn guess(&mut self) -> Lit {
        let latch = self.aig.latch(Reset::Free);
        self.late.insert(latch.var());
        latch
    }

    /// Makes all inputs late but the first `count`.
    pub fn postpone_inputs(&mut self, count: usize) {
        self.late.extend(&self.aig.inputs()[count..]);
    }

    pub fn is_late(&self, var: Var) -> bool {
        self.late.contains(&var)
    }

    pub fn cone(
        &self,
        roots: impl IntoIterator<Item = Lit>,
        reach: Reach,
    ) -> IndexSet<Var, FxBuildHasher> {
        let mut cone = IndexSet::default();
        let mut stack: Vec<Lit> = roots.into_iter().collect();
        while let Some(var) = stack.pop().map(Lit::var) {
            if !cone.insert(var) {
                continue;
            }
            match self.aig.node(var) {
                Node::And(left, right) => stack.extend([left, right]),
                Node::Input(_) if reach >= Reach::Cycle => stack.extend(self.definition(var)),
                Node::Latch(position) if reach == Reach::Run => {
                    stack.push(self.aig.latches()[position as usize].next)
                }
                Node::False | Node::Input(_) | Node::Latch(_) => {}
            }
        }
        cone
    }
}

impl Deref for Draft {
    type Target = Aig;

    fn deref(&self) -> &Aig {
        &self.aig
    }
}

impl DerefMut for Draft {
    fn deref_mut(&mut self) -> &mut Aig {
        &mut self.aig
    }
}
