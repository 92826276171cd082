//! Classes of nodes that no simulation has told apart yet.
//!
//! Invariant: each member's leader is an earlier node that has no leader itself.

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
        let is_candidate = |node| candidates == Candidates::All || matches!(node, Node::Latch(_));
        let members: Vec<Var> = aig
            .nodes()
            .skip(1)
            .filter(|&(_, node)| is_candidate(node))
            .map(|(var, _)| var)
            .collect();
        let mut leaders = aig.map(None);
        members
            .iter()
            .for_each(|&var| leaders[var] = Some(Lit::from(simulator.lanes(var.lit()) & 1 == 1)));
        Classes { leaders, members }
    }

    pub fn leader(&self, var: Var) -> Option<Lit> {
        self.leaders[var]
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    pub fn give_up(&mut self, var: Var) {
        self.leaders[var] = None;
    }

    /// Splits the classes whose members differ in the lanes `valid`, and says whether any did.
    pub fn refine(&mut self, simulator: &Simulator, valid: Lanes) -> bool {
        let mut new_leaders: FxHashMap<(Var, Lanes), Lit> = FxHashMap::default();
        self.members.retain(|&member| {
            let Some(leader) = self.leaders[member] else {
                return false;
            };
            let difference = (simulator.lanes(member.lit()) ^ simulator.lanes(leader)) & valid;
            if difference != 0 {
                let aligned = member.lit().negate_if(leader.is_negated());
                let new_leader = *new_leaders
                    .entry((leader.var(), difference))
                    .or_insert(aligned);
                self.leaders[member] =
                    (new_leader != aligned).then(|| new_leader.negate_if(leader.is_negated()));
            }
            self.leaders[member].is_some()
        });
        !new_leaders.is_empty()
    }

    pub fn merges(&self) -> Vec<Merge> {
        self.members
            .iter()
            .filter_map(|&node| {
                Some(Merge {
                    node,
                    into: self.leaders[node]?,
                })
            })
            .collect()
    }
}

/// A model's value in every lane, or random ones where the model does not care.
pub fn lanes_from_model(value: Option<bool>, random: &mut fastrand::Rng) -> Lanes {
    value.map_or_else(|| random.u64(..), broadcast)
}
