//! Small cuts: sets of nodes that determine a gate, with the gate's function of them.

use super::graph::{Aig, Node};
use super::lit::{Lit, Var};
use super::sim::broadcast;
use super::truth::{self, Truth, VARIABLES};

pub const MAX_LEAVES: usize = 5;

/// The leaves are sorted, and the function depends on each of them.
#[derive(Clone, Copy, Debug)]
pub struct Cut {
    /// The low half of the table, which the high half repeats.
    rows: u32,
    leaves: [Var; MAX_LEAVES],
    /// A bit for each leaf's index modulo 16, to reject large unions quickly.
    signature: u16,
    length: u8,
}

impl Cut {
    /// The node as its own only leaf.
    fn trivial(var: Var) -> Cut {
        Cut {
            rows: VARIABLES[0] as u32,
            leaves: [var; MAX_LEAVES],
            signature: signature_bit(var),
            length: 1,
        }
    }

    pub fn table(&self) -> Truth {
        Truth::from(self.rows) << 32 | Truth::from(self.rows)
    }

    pub fn leaves(&self) -> &[Var] {
        &self.leaves[..self.length as usize]
    }

    fn has_leaves_of(&self, other: &Cut) -> bool {
        self.signature == other.signature && self.leaves() == other.leaves()
    }

    fn negate_if(mut self, negate: bool) -> Cut {
        self.rows ^= broadcast(negate) as u32;
        self
    }

    /// The cut of the conjunction, if it has at most `limit` leaves.
    fn and(&self, other: &Cut, limit: usize) -> Option<Cut> {
        let signature = self.signature | other.signature;
        if signature.count_ones() as usize > limit {
            return None;
        }
        let mut union = Cut {
            rows: 0,
            leaves: Default::default(),
            signature,
            length: 0,
        };
        // Merge the two sorted lists.
        let (mut left, mut right) = (self.leaves(), other.leaves());
        while let Some(&leaf) = left.first().into_iter().chain(right.first()).min() {
            if union.length as usize == limit {
                return None;
            }
            union.leaves[union.length as usize] = leaf;
            union.length += 1;
            left = left.strip_prefix(&[leaf]).unwrap_or(left);
            right = right.strip_prefix(&[leaf]).unwrap_or(right);
        }
        union.rows = (self.table_over(&union) & other.table_over(&union)) as u32;
        if self.signature & other.signature != 0 {
            // A leaf that both sides read may cancel out.
            union.drop_unused_leaves();
        }
        Some(union)
    }

    /// The same function, with each variable moved up to its leaf's place in `wider`.
    fn table_over(&self, wider: &Cut) -> Truth {
        let mut table = self.table();
        let mut to = wider.length as usize;
        for (from, leaf) in self.leaves().iter().enumerate().rev() {
            to -= 1;
            while wider.leaves[to] != *leaf {
                to -= 1;
            }
            table = truth::swap(table, from, to);
        }
        table
    }

    fn drop_unused_leaves(&mut self) {
        let mut kept = 0;
        self.signature = 0;
        for position in 0..self.length as usize {
            if truth::depends_on(self.table(), position) {
                self.rows = truth::swap(self.table(), kept, position) as u32;
                self.leaves[kept] = self.leaves[position];
                self.signature |= signature_bit(self.leaves[kept]);
                kept += 1;
            }
        }
        self.length = kept as u8;
    }
}

fn signature_bit(var: Var) -> u16 {
    1 << (var.index() % 16)
}

/// The best few cuts of each gate, computed in topological order.
pub struct Cuts {
    max_leaves: usize,
    per_gate: usize,
    cuts: Vec<Cut>,
    /// Where each node's cuts start in `cuts`; one more entry marks the end.
    starts: Vec<usize>,
    /// The cuts of the gate in hand, with their costs. It is kept to spare allocations.
    ranked: Vec<(f32, Cut)>,
}

impl Cuts {
    pub fn new(max_leaves: usize, per_gate: usize) -> Cuts {
        Cuts {
            max_leaves,
            per_gate,
            cuts: vec![],
            starts: vec![0],
            ranked: vec![],
        }
    }

    /// The cuts of `var`, cheapest first, without the trivial one.
    pub fn of(&self, var: Var) -> &[Cut] {
        &self.cuts[self.starts[var.index()]..self.starts[var.index() + 1]]
    }

    /// Computes the cuts of `gate`, which must come after all gates seen so far.
    pub fn add(&mut self, aig: &Aig, gate: Var, mut cost: impl FnMut(&Cut) -> f32) {
        let Node::And(left, right) = aig.node(gate) else {
            return;
        };
        self.starts.resize(gate.index() + 1, self.cuts.len());
        let mut ranked = std::mem::take(&mut self.ranked);
        for left_cut in self.of_fanin(left) {
            for right_cut in self.of_fanin(right) {
                let Some(cut) = left_cut.and(&right_cut, self.max_leaves) else {
                    continue;
                };
                if ranked.iter().any(|(_, known)| known.has_leaves_of(&cut)) {
                    continue;
                }
                let cost = cost(&cut);
                // Of two cuts that cost the same, the one with fewer leaves is better.
                let rank = ranked
                    .partition_point(|(known, other)| (*known, other.length) <= (cost, cut.length));
                if rank < self.per_gate {
                    ranked.truncate(self.per_gate - 1);
                    ranked.insert(rank, (cost, cut));
                }
            }
        }
        self.cuts.extend(ranked.drain(..).map(|(_, cut)| cut));
        self.starts.push(self.cuts.len());
        self.ranked = ranked;
    }

    fn of_fanin(&self, fanin: Lit) -> impl Iterator<Item = Cut> + '_ {
        let proper = self.of(fanin.var()).iter().copied();
        let cuts = proper.chain([Cut::trivial(fanin.var())]);
        cuts.map(move |cut| cut.negate_if(fanin.is_negated()))
    }
}
