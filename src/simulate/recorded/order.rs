//! What each node of the circuit is computed from, and in which order that is done.

use rustc_hash::FxHashSet;

use super::binding::{Binding, Slot};
use crate::aig::{Lit, Node, Reset, Var, VarMap};
use crate::circuit::{Role, Signal};
use crate::model::Model;

#[derive(Clone, Copy)]
pub enum Rule {
    False,
    And(Lit, Lit),
    /// Nothing but the recording can tell its value.
    Free,
    /// A bit of a signal, which the design computes so.
    Tapped(Lit),
    /// Whether this node is `x` or `z`, if it is recorded.
    Probe(Var),
    Latch {
        next: Lit,
        reset: Reset,
        owner: Owner,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Design,
    /// It goes back to its first value whenever the properties start again.
    Monitor,
}

impl Rule {
    pub fn reads(self) -> [Option<Var>; 2] {
        match self {
            Rule::False | Rule::Free => [None, None],
            Rule::Probe(watched) => [Some(watched), None],
            Rule::And(left, right) => [Some(left.var()), Some(right.var())],
            Rule::Tapped(source) | Rule::Latch { next: source, .. } => [Some(source.var()), None],
        }
    }
}

/// Where a leaf's value is recorded.
#[derive(Clone, Copy)]
pub struct Feed {
    pub slot: Slot,
    pub is_negated: bool,
}

pub struct Wiring {
    pub rules: VarMap<Rule>,
    pub feeds: VarMap<Option<Feed>>,
}

/// The nodes that a recording of `signal` speaks of.
pub fn recorded_bits(signal: &Signal) -> Vec<Lit> {
    if signal.role == Role::Input && signal.free_bits.len() == signal.ty.width {
        return signal.free_bits.clone();
    }
    signal.word.low_bits(signal.ty.width)
}

impl Wiring {
    pub fn new(model: &Model, binding: &Binding) -> Wiring {
        let aig = &model.miter.aig;
        let mut feeds = aig.map(None);
        // Where several signals are one node, an input has the first say.
        let mut bound: Vec<_> = binding.signals.iter().collect();
        bound.sort_by_key(|(id, _)| model.signals[id.0].role);
        for (id, slots) in bound {
            for (bit, &slot) in recorded_bits(&model.signals[id.0]).into_iter().zip(slots) {
                if let (Some(slot), Node::Input(_) | Node::Latch(_)) = (slot, aig.node(bit.var())) {
                    let is_negated = bit.is_negated();
                    feeds[bit.var()].get_or_insert(Feed { slot, is_negated });
                }
            }
        }

        let named = model.leaves.iter().flat_map(|leaves| &leaves.bits);
        let of_design: FxHashSet<Var> = named.map(|&(_, leaf)| leaf).collect();
        let rule = |(var, node): (Var, Node)| match node {
            Node::False => Rule::False,
            Node::And(left, right) => Rule::And(left, right),
            Node::Input(_) => Rule::Free,
            Node::Latch(position) => {
                let latch = aig.latches()[position as usize];
                let is_of_design = of_design.contains(&var) || feeds[var].is_some();
                Rule::Latch {
                    next: latch.next,
                    reset: latch.reset,
                    owner: if is_of_design {
                        Owner::Design
                    } else {
                        Owner::Monitor
                    },
                }
            }
        };
        let mut rules: VarMap<Rule> = aig.nodes().map(rule).collect();
        for tap in &model.taps {
            rules[tap.input] = Rule::Tapped(tap.computed);
        }
        for probe in &model.probes {
            // A port of a bound checker is only another name.
            let mut watched = probe.computed.var();
            while let (Rule::Tapped(source), None) = (rules[watched], feeds[watched]) {
                watched = source.var();
            }
            rules[probe.input] = Rule::Probe(watched);
        }
        Wiring { rules, feeds }
    }

    /// The nodes whose values `roots` need in any cycle, unless a recorded value is `x`.
    pub fn cone(&self, roots: impl Iterator<Item = Var>) -> Vec<Var> {
        self.sorted(roots, |var| self.feeds[var].is_none())
    }

    /// Each node that is not recorded comes after what it reads. Only a latch on a loop, which no
    /// recorded value breaks, comes before its next value.
    pub fn order(&self) -> Vec<Var> {
        let across_cycles = self.cone((0..self.rules.iter().count()).map(Var::at));
        self.sorted(across_cycles.into_iter(), |var| {
            self.feeds[var].is_none() && !matches!(self.rules[var], Rule::Latch { .. })
        })
    }

    /// Depth first, and without recursion. Only the nodes that `looks_behind` lead to others.
    fn sorted(
        &self,
        roots: impl Iterator<Item = Var>,
        looks_behind: impl Fn(Var) -> bool,
    ) -> Vec<Var> {
        let mut is_seen: VarMap<bool> = self.rules.iter().map(|_| false).collect();
        let mut order = vec![];
        let mut stack = vec![];
        for root in roots {
            if !std::mem::replace(&mut is_seen[root], true) {
                stack.push(root);
            }
            while let Some(&var) = stack.last() {
                let mut reads = self.rules[var].reads().into_iter().flatten();
                match reads.find(|&read| !is_seen[read] && looks_behind(var)) {
                    Some(read) => {
                        is_seen[read] = true;
                        stack.push(read);
                    }
                    None => order.extend(stack.pop()),
                }
            }
        }
        order
    }
}
