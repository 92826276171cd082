//! Latches that never leave their reset value, found by three-valued simulation.

use crate::aig::{Aig, Lit, Merge, Node, Var, VarMap};

/// Starts from the reset state with unknown inputs, and spreads "unknown" until nothing changes.
pub fn constant_latches(aig: &Aig) -> Vec<Merge> {
    let mut values: VarMap<Option<bool>> = aig.map(None);
    let mut readers = Readers {
        last: aig.map(None),
        links: vec![],
    };
    for (var, node) in aig.nodes() {
        values[var] = match node {
            Node::False => Some(false),
            Node::Input(_) => None,
            Node::Latch(position) => aig.latches()[position as usize].reset.value(),
            Node::And(..) => recompute(aig, &values, var),
        };
        if values[var].is_some() {
            match node {
                Node::And(left, right) => [left, right]
                    .into_iter()
                    .for_each(|fanin| readers.add(fanin, var)),
                Node::Latch(position) => readers.add(aig.latches()[position as usize].next, var),
                Node::False | Node::Input(_) => {}
            }
        }
    }
    let mut doubtful: Vec<Var> = aig.latches().iter().map(|latch| latch.var).collect();
    while let Some(var) = doubtful.pop() {
        if values[var].is_some() && recompute(aig, &values, var) != values[var] {
            values[var] = None;
            doubtful.extend(readers.of(var));
        }
    }
    let merge = |node: Var| {
        values[node].map(|value| Merge {
            node,
            into: value.into(),
        })
    };
    aig.latches()
        .iter()
        .filter_map(|latch| merge(latch.var))
        .collect()
}

/// A gate's value, or a latch's next one.
fn recompute(aig: &Aig, values: &VarMap<Option<bool>>, var: Var) -> Option<bool> {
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
    last: VarMap<Option<u32>>,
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
