//! Latches that never leave their reset value, found by three-valued simulation.
//!
//! Invariant: a node with a known value would get that value again from those that it reads, or
//! else it is in the list of doubtful nodes. When that list is empty, the known values hold for
//! ever.

use crate::aig::{Aig, Lit, Merge, Node, Var, VarMap};

/// `None` is unknown.
type Values = VarMap<Option<bool>>;

/// Starts from the reset state with unknown inputs, and spreads "unknown" until nothing changes.
pub fn constant_latches(aig: &Aig) -> Vec<Merge> {
    let (mut values, readers) = at_reset(aig);
    let mut doubtful: Vec<Var> = aig.latches().iter().map(|latch| latch.var).collect();
    while let Some(var) = doubtful.pop() {
        if values[var].is_some() && recompute(aig, &values, var) != values[var] {
            values[var] = None;
            doubtful.extend(readers.of(var));
        }
    }
    let mut merges = vec![];
    for latch in aig.latches() {
        if let Some(value) = values[latch.var] {
            debug_assert_eq!(recompute(aig, &values, latch.var), Some(value));
            merges.push(Merge {
                node: latch.var,
                into: value.into(),
            });
        }
    }
    merges
}

/// The values in cycle 0, and the readers among the nodes that have one.
fn at_reset(aig: &Aig) -> (Values, Readers) {
    let mut values = aig.map(None);
    let mut readers = Readers {
        last: aig.map(None),
        links: vec![],
    };
    for (var, node) in aig.nodes() {
        match node {
            Node::False => values[var] = Some(false),
            Node::Input(_) => {}
            Node::Latch(position) => {
                let latch = aig.latches()[position as usize];
                values[var] = latch.reset.value();
                if values[var].is_some() {
                    readers.add(latch.next, var);
                }
            }
            Node::And(left, right) => {
                values[var] = recompute(aig, &values, var);
                if values[var].is_some() {
                    readers.add(left, var);
                    readers.add(right, var);
                }
            }
        }
    }
    (values, readers)
}

/// A gate's value, or a latch's next one.
fn recompute(aig: &Aig, values: &Values, var: Var) -> Option<bool> {
    let value = |lit: Lit| values[lit.var()].map(|value| value != lit.is_negated());
    match aig.node(var) {
        Node::And(left, right) if value(left) == Some(false) || value(right) == Some(false) => {
            Some(false)
        }
        Node::And(left, right) => value(left).and(value(right)),
        _ => value(aig.as_latch(var)?.next),
    }
}

/// For each node, a linked list of the nodes that read it.
struct Readers {
    /// The position of each node's latest link.
    last: VarMap<Option<u32>>,
    /// A reader, and the position of the link before it.
    links: Vec<(Var, Option<u32>)>,
}

impl Readers {
    fn add(&mut self, read: Lit, reader: Var) {
        let earlier = self.last[read.var()].replace(self.links.len() as u32);
        self.links.push((reader, earlier));
    }

    fn of(&self, var: Var) -> impl Iterator<Item = Var> + '_ {
        let link = |position: Option<u32>| position.map(|position| self.links[position as usize]);
        std::iter::successors(link(self.last[var]), move |&(_, earlier)| link(earlier))
            .map(|(reader, _)| reader)
    }
}
