//! Classes of nodes that no simulation has told apart yet.
//!
//! Each *member* of a class is thought to equal its *leader*, which is a literal of the class's
//! first node. So a class can also hold opposites.
//!
//! Invariant: each member's leader is an earlier node that has no leader itself. A split keeps
//! this, because the first member to leave a class leads those that leave with it.

use rustc_hash::FxHashMap;

use crate::aig::sim::{Lanes, Simulator, broadcast};
use crate::aig::{Aig, Lit, Merge, Node, Var, VarMap};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Candidates {
    Latches,
    All,
}

pub struct Classes {
    leaders: VarMap<Option<Lit>>,
    /// The nodes that may have a leader, in order.
    members: Vec<Var>,
}

impl Classes {
    /// One class of constants, with the values that `simulator` has in its first lane.
    pub fn new(aig: &Aig, candidates: Candidates, simulator: &Simulator) -> Classes {
        let mut leaders = aig.map(None);
        let mut members = vec![];
        for (var, node) in aig.nodes().skip(1) {
            if candidates == Candidates::All || matches!(node, Node::Latch(_)) {
                let value = simulator.lanes(var.lit()) & 1 == 1;
                leaders[var] = Some(Lit::from(value));
                members.push(var);
            }
        }
        Classes { leaders, members }
    }

    pub fn leader(&self, var: Var) -> Option<Lit> {
        self.leaders[var]
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// Takes `var` out of its class, because it is too hard to tell whether it belongs there.
    pub fn give_up(&mut self, var: Var) {
        self.leaders[var] = None;
    }

    /// Splits the classes whose members differ in the simulator's cycle, and says whether any did.
    pub fn refine(&mut self, simulator: &Simulator) -> bool {
        // Members stay together if they differ from their old leader in the same lanes.
        let mut new_leaders: FxHashMap<(Var, Lanes), Lit> = FxHashMap::default();
        self.members.retain(|&member| {
            let Some(leader) = self.leaders[member] else {
                return false;
            };
            let difference = simulator.lanes(member.lit()) ^ simulator.lanes(leader);
            if difference == 0 {
                return true;
            }
            // The member, in the polarity in which it was thought to equal the leader's node.
            let aligned = member.lit().negate_if(leader.is_negated());
            let new_leader = *new_leaders
                .entry((leader.var(), difference))
                .or_insert(aligned);
            let is_led = new_leader != aligned;
            self.leaders[member] = is_led.then_some(new_leader.negate_if(leader.is_negated()));
            is_led
        });
        !new_leaders.is_empty()
    }

    pub fn merges(&self) -> Vec<Merge> {
        let mut merges = vec![];
        for &node in &self.members {
            if let Some(into) = self.leaders[node] {
                debug_assert!(into.var() < node && self.leaders[into.var()].is_none());
                merges.push(Merge { node, into });
            }
        }
        merges
    }
}

/// A model's value in every lane, or random ones where the model does not care.
pub fn lanes_from_model(value: Option<bool>, random: &mut fastrand::Rng) -> Lanes {
    value.map_or_else(|| random.u64(..), broadcast)
}
