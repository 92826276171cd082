//! The bits of local variables, as gates read them.
//!
//! Each bit is a *placeholder*: an input of the circuit that stands for whatever the thread at hand
//! has assigned to it. No monitor ever reads one, because `locals` replaces them all.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::aig::{Aig, Lit, Node, Var};

/// What some placeholders stand for.
pub type Valuation = BTreeMap<Var, Lit>;

/// Some placeholders, with what is known of the gates that read them.
pub struct Bits {
    placeholders: BTreeSet<Var>,
    /// The design is large and the Booleans are rebuilt often, so it is searched only once.
    depends: FxHashMap<Var, bool>,
}

impl Bits {
    pub fn new(placeholders: impl IntoIterator<Item = Var>) -> Bits {
        Bits {
            placeholders: placeholders.into_iter().collect(),
            depends: FxHashMap::default(),
        }
    }

    pub fn all(&self) -> &BTreeSet<Var> {
        &self.placeholders
    }

    /// Whether `root` reads a placeholder in this cycle.
    pub fn are_read_by(&mut self, aig: &Aig, root: Lit) -> bool {
        let Some(&oldest) = self.placeholders.first() else {
            return false;
        };
        let mut stack = vec![root.var()];
        while let Some(&var) = stack.last() {
            let depends = match aig.node(var) {
                Node::And(left, right) if var > oldest => {
                    let known = [left, right].map(|lit| self.depends.get(&lit.var()));
                    match known {
                        [Some(&one), Some(&other)] => one || other,
                        [None, _] => {
                            stack.push(left.var());
                            continue;
                        }
                        [_, None] => {
                            stack.push(right.var());
                            continue;
                        }
                    }
                }
                _ => self.placeholders.contains(&var),
            };
            self.depends.insert(var, depends);
            stack.pop();
        }
        self.depends[&root.var()]
    }

    /// The nodes between the placeholders and `roots`, both included, in topological order.
    fn cone(&mut self, aig: &Aig, roots: impl IntoIterator<Item = Lit>) -> Vec<Var> {
        let mut stack: Vec<Lit> = roots.into_iter().collect();
        let mut seen = FxHashSet::default();
        while let Some(lit) = stack.pop() {
            if self.are_read_by(aig, lit)
                && seen.insert(lit.var())
                && let Node::And(left, right) = aig.node(lit.var())
            {
                stack.extend([left, right]);
            }
        }
        let mut cone = Vec::from_iter(seen);
        cone.sort_unstable();
        cone
    }

    /// The placeholders that `roots` read.
    pub fn read_by(&mut self, aig: &Aig, roots: impl IntoIterator<Item = Lit>) -> Vec<Var> {
        let mut cone = self.cone(aig, roots);
        cone.retain(|var| self.placeholders.contains(var));
        cone
    }

    /// Rebuilds `roots` over `valuation`. A placeholder that it does not name stays.
    pub fn substitute(
        &mut self,
        aig: &mut Aig,
        roots: impl IntoIterator<Item = Lit>,
        valuation: &Valuation,
    ) -> Images {
        let mut images = Images(FxHashMap::default());
        if valuation.is_empty() {
            return images;
        }
        for var in self.cone(aig, roots) {
            let image = match aig.node(var) {
                Node::And(left, right) => aig.and(images.of(left), images.of(right)),
                _ => valuation.get(&var).copied().unwrap_or(var.lit()),
            };
            images.0.insert(var, image);
        }
        images
    }
}

/// What [`Bits::substitute`] has made of its roots.
pub struct Images(FxHashMap<Var, Lit>);

impl Images {
    pub fn of(&self, lit: Lit) -> Lit {
        match self.0.get(&lit.var()) {
            Some(image) => image.negate_if(lit.is_negated()),
            None => lit,
        }
    }
}
