//! Cut rewriting: a gate is replaced by another circuit over one of its cuts if that frees more
//! gates than it adds, counting the gates that are there already as free.
//!
//! Invariant: a new node's count is its live readers, plus the readers of the old nodes that map to
//! it and are not copied yet. A node with count 0 is dead, and does not count as a reader.

use super::recipes::{MAX_LEAVES, Recipe, Recipes};
use crate::aig::cuts::{Cut, Cuts};
use crate::aig::truth::Truth;
use crate::aig::{Aig, Lit, Node, Origin, System, Var, VarMap};
use crate::work::{Meter, Stopped, Work};

/// The pairs of cuts to combine grow with the square of this.
const CUTS_PER_GATE: usize = 6;
const MAX_ROUNDS: usize = 3;
const WORK_PER_NODE: Work = 150;

/// `system` must list its inputs and latches before its gates.
pub fn rewrite(system: &System, meter: &Meter) -> Result<(System, Origin), Stopped> {
    let mut recipes = Recipes::default();
    let mut best = system.clone();
    let mut origin = Origin::leaves_only(&system.aig);
    for _ in 0..MAX_ROUNDS {
        let before = best.aig.node_count();
        // The gates that were replaced are still in it.
        let littered = rewrite_once(&best, &mut recipes, meter)?;
        let (trimmed, to_littered) = littered.cone(&littered.outputs);
        let to_best = to_littered.then(&Origin::leaves_only(&littered.aig));
        origin = to_best.then(&origin);
        best = trimmed;
        // After a round that saves less than a tenth, another is not worth its time.
        if best.aig.node_count() * 10 > before * 9 {
            break;
        }
    }
    Ok((best, origin))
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
        meter.spend(WORK_PER_NODE)?;
    }
    for latch in system.aig.latches() {
        new.aig
            .set_next(images[latch.var], images.image(latch.next));
    }
    let rewritten = System {
        aig: new.aig,
        constraints: images.images(&system.constraints),
        outputs: images.images(&system.outputs),
    };
    debug_assert!(
        rewritten
            .roots()
            .all(|root| is_alive(&rewritten.aig, &new.counts, root.var()))
    );
    Ok(rewritten)
}

/// Only gates are counted. The other nodes never die.
fn is_alive(aig: &Aig, counts: &VarMap<i32>, var: Var) -> bool {
    !matches!(aig.node(var), Node::And(..)) || counts[var] > 0
}

struct Rewriter<'a> {
    aig: Aig,
    counts: VarMap<i32>,
    cuts: Cuts,
    recipes: &'a mut Recipes,
    /// The changes that [`Rewriter::reference`] has yet to make.
    stack: Vec<(Var, i32)>,
}

impl Rewriter<'_> {
    fn and(&mut self, left: Lit, right: Lit) -> Lit {
        let known = self.aig.node_count();
        let gate = self.aig.and(left, right);
        if self.aig.node_count() > known {
            self.counts.grow(known + 1, 0);
            // A cut through a node with one reader frees less than the cut behind that node.
            let leaf_cost = |&leaf: &Var| if self.counts[leaf] == 1 { 2.0 } else { 1.0 };
            let cost = |cut: &Cut| cut.leaves().iter().map(leaf_cost).sum();
            self.cuts.add(&self.aig, gate.var(), cost);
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
            debug_assert!(self.counts[var] >= 0);
            if was_dead != (self.counts[var] == 0) {
                toggled += 1;
                // Each fan-in gains or loses this one reader.
                let step = change.signum();
                self.stack.extend([(left.var(), step), (right.var(), step)]);
            }
        }
        toggled
    }

    /// The image of a gate that has so many `readers`, and whose fan-ins have these images.
    fn copy_gate(&mut self, left: Lit, right: Lit, readers: i32) -> Lit {
        let gate = self.and(left, right);
        self.reference(gate.var(), readers);
        // The old gate is copied now, and no longer counts as a reader.
        self.reference(left.var(), -1);
        self.reference(right.var(), -1);

        // A node that has other readers would stay anyway.
        let is_gate = matches!(self.aig.node(gate.var()), Node::And(..));
        if !is_gate || self.counts[gate.var()] != readers {
            return gate;
        }
        let Some(cut) = self.best_cut(gate.var(), readers) else {
            return gate;
        };
        let replacement = self.build(cut.table(), cut.leaves());
        self.reference(replacement.var(), readers);
        self.reference(gate.var(), -readers);
        replacement.negate_if(gate.is_negated())
    }

    /// The last of the cuts that save most, if any saves a gate.
    fn best_cut(&mut self, gate: Var, readers: i32) -> Option<Cut> {
        let mut best = None;
        let mut best_gain = 1;
        for position in 0..self.cuts.of(gate).len() {
            let cut = self.cuts.of(gate)[position];
            let gain = self.gain(gate, readers, &cut);
            if gain >= best_gain {
                best = Some(cut);
                best_gain = gain;
            }
        }
        best
    }

    /// How many gates are saved if `gate` is built anew over `cut`. It leaves the counts as they
    /// were.
    fn gain(&mut self, gate: Var, readers: i32, cut: &Cut) -> usize {
        // The leaves are held alive, so that only what lies between them and the gate dies.
        let mut added = 0;
        for &leaf in cut.leaves() {
            added += self.reference(leaf, 1);
        }
        let freed = self.reference(gate, -readers);
        self.price(cut.table(), cut.leaves(), &mut added, freed);

        self.reference(gate, readers);
        for &leaf in cut.leaves() {
            self.reference(leaf, -1);
        }
        freed.saturating_sub(added)
    }

    /// Adds the gates that `table` would need to `added`, up to `enough`. Gives its node if it has
    /// one.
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
                let left = self.price(left, leaves, added, enough);
                let right = self.price(right, leaves, added, enough);
                let existing = match (left, right) {
                    (Some(left), Some(right)) => self.aig.find_and(left, right),
                    _ => None,
                };
                // A dead gate costs as much as a new one.
                if existing.is_none_or(|gate| self.counts[gate.var()] == 0) {
                    *added += 1;
                }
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
