//! Cut rewriting: a gate is replaced by another circuit over one of its cuts if that frees more
//! gates than it adds, counting the gates that are there already as free.
//!
//! Invariant: a new node's count is its live readers, plus the readers of the old nodes that map to
//! it and are not copied yet. A node with count 0 is dead, and does not count as a reader.

use super::recipes::{MAX_LEAVES, Recipe, Recipes};
use crate::aig::cuts::{Cut, Cuts};
use crate::aig::truth::Truth;
use crate::aig::{Aig, Lit, Node, Origin, System, Var, VarMap};
use crate::work::{Meter, Stopped};

const CUTS_PER_GATE: usize = 6;
const MAX_ROUNDS: usize = 3;

/// `system` must list its inputs and latches before its gates.
pub fn rewrite(system: &System, meter: &Meter) -> Result<(System, Origin), Stopped> {
    let mut recipes = Recipes::default();
    let mut best = (system.clone(), Origin::leaves_only(&system.aig));
    for _ in 0..MAX_ROUNDS {
        let before = best.0.aig.node_count();
        let littered = rewrite_once(&best.0, &mut recipes, meter)?;
        let (trimmed, origin) = littered.cone(&littered.outputs);
        best = (
            trimmed,
            origin
                .then(&Origin::leaves_only(&littered.aig))
                .then(&best.1),
        );
        if best.0.aig.node_count() * 10 > before * 9 {
            break;
        }
    }
    Ok(best)
}

fn rewrite_once(system: &System, recipes: &mut Recipes, meter: &Meter) -> Result<System, Stopped> {
    let fanouts = system.fanouts();
    let cuts = Cuts::new(MAX_LEAVES, CUTS_PER_GATE);
    let mut new = Rewriter {
        aig: Aig::default(),
        counts: VarMap::filled(1, 0),
        cuts,
        recipes,
        stack: vec![],
    };
    let mut images = system.aig.map(Lit::FALSE);
    for (var, node) in system.aig.nodes().skip(1) {
        let readers = fanouts[var] as i32;
        images[var] = match node {
            Node::And(left, right) => {
                new.copy_gate(images.image(left), images.image(right), readers)
            }
            Node::Latch(position) => new.aig.latch(system.aig.latches()[position as usize].reset),
            _ => new.aig.input(),
        };
        new.counts.grow(new.aig.node_count(), 0);
        meter.spend(150)?;
    }
    for latch in system.aig.latches() {
        new.aig
            .set_next(images[latch.var], images.image(latch.next));
    }
    Ok(System {
        aig: new.aig,
        constraints: images.images(&system.constraints),
        outputs: images.images(&system.outputs),
    })
}

struct Rewriter<'a> {
    aig: Aig,
    counts: VarMap<i32>,
    cuts: Cuts,
    recipes: &'a mut Recipes,
    stack: Vec<(Var, i32)>,
}

impl Rewriter<'_> {
    fn and(&mut self, left: Lit, right: Lit) -> Lit {
        let known = self.aig.node_count();
        let gate = self.aig.and(left, right);
        if self.aig.node_count() > known {
            self.counts.grow(known + 1, 0);
            // A cut through a node with one reader frees less than the cut behind that node.
            let counts = &self.counts;
            let blocked = |cut: &Cut| {
                cut.leaves()
                    .iter()
                    .map(|&leaf| if counts[leaf] == 1 { 2.0 } else { 1.0 })
                    .sum()
            };
            self.cuts.add(&self.aig, gate.var(), blocked);
        }
        gate
    }

    /// Changes the count of `var`, and returns how many gates came to life or died.
    fn reference(&mut self, var: Var, change: i32) -> usize {
        let mut toggled = 0;
        self.stack.push((var, change));
        while let Some((var, change)) = self.stack.pop() {
            let Node::And(left, right) = self.aig.node(var) else {
                continue;
            };
            let was_dead = self.counts[var] == 0;
            self.counts[var] += change;
            if was_dead != (self.counts[var] == 0) {
                toggled += 1;
                self.stack.extend([
                    (left.var(), change.signum()),
                    (right.var(), change.signum()),
                ]);
            }
        }
        toggled
    }

    fn copy_gate(&mut self, left: Lit, right: Lit, readers: i32) -> Lit {
        let gate = self.and(left, right);
        self.reference(gate.var(), readers);
        self.reference(left.var(), -1);
        self.reference(right.var(), -1);
        if !matches!(self.aig.node(gate.var()), Node::And(..)) || self.counts[gate.var()] != readers
        {
            return gate;
        }
        let cuts = self.cuts.of(gate.var()).to_vec();
        let gains = cuts
            .iter()
            .map(|cut| (self.gain(gate.var(), readers, cut), cut));
        let Some((1.., cut)) = gains.max_by_key(|&(gain, _)| gain) else {
            return gate;
        };
        let replacement = self.build(cut.table(), cut.leaves());
        self.reference(replacement.var(), readers);
        self.reference(gate.var(), -readers);
        replacement.negate_if(gate.is_negated())
    }

    fn gain(&mut self, gate: Var, readers: i32, cut: &Cut) -> usize {
        let revived: usize = cut
            .leaves()
            .iter()
            .map(|&leaf| self.reference(leaf, 1))
            .sum();
        let freed = self.reference(gate, -readers);
        let mut added = revived;
        self.price(cut.table(), cut.leaves(), &mut added, freed);
        self.reference(gate, readers);
        cut.leaves()
            .iter()
            .for_each(|&leaf| _ = self.reference(leaf, -1));
        freed.saturating_sub(added)
    }

    /// Adds the gates that `table` would need to `added`, up to `enough`. Gives its node if it has one.
    fn price(
        &mut self,
        table: Truth,
        leaves: &[Var],
        added: &mut usize,
        enough: usize,
    ) -> Option<Lit> {
        if *added >= enough {
            return None;
        }
        match self.recipes.of(table) {
            Recipe::False => Some(Lit::FALSE),
            Recipe::Variable(position) => Some(leaves[position].lit()),
            Recipe::Not(inner) => self.price(inner, leaves, added, enough).map(|lit| !lit),
            Recipe::And(left, right) => {
                let parts = self
                    .price(left, leaves, added, enough)
                    .zip(self.price(right, leaves, added, enough));
                let existing = parts.and_then(|(left, right)| self.aig.find_and(left, right));
                *added += usize::from(existing.is_none_or(|gate| self.counts[gate.var()] == 0));
                existing
            }
        }
    }

    fn build(&mut self, table: Truth, leaves: &[Var]) -> Lit {
        match self.recipes.of(table) {
            Recipe::False => Lit::FALSE,
            Recipe::Variable(position) => leaves[position].lit(),
            Recipe::Not(inner) => !self.build(inner, leaves),
            Recipe::And(left, right) => {
                let (left, right) = (self.build(left, leaves), self.build(right, leaves));
                self.and(left, right)
            }
        }
    }
}
