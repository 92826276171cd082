//! Names for the inputs and latches, by which witnesses outlive a change of their order.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::declarations::Declarations;
use super::json::{Net, bits, public_wires};
use super::translation::Translation;
use crate::aig::{Aig, Lit, Node, Var};
use crate::circuit::NamedLeaves;

/// For those that are no variable's, such as an `x`. No variable has this name.
const OTHERS: &str = "(yosys)";

struct Naming<'a> {
    aig: &'a Aig,
    groups: IndexMap<&'a str, Vec<(usize, Var)>>,
    named: FxHashSet<Var>,
    taken: FxHashSet<(&'a str, usize)>,
}

impl<'a> Naming<'a> {
    /// The first name of a leaf stays.
    fn add(&mut self, name: &'a str, position: usize, lit: Lit) {
        let var = lit.var();
        let is_leaf = matches!(self.aig.node(var), Node::Input(_) | Node::Latch(_));
        let is_new = !self.named.contains(&var);
        if is_leaf && is_new && !lit.is_negated() && self.taken.insert((name, position)) {
            self.named.insert(var);
            self.groups.entry(name).or_default().push((position, var));
        }
    }

    fn add_wires(&mut self, translation: &'a Translation, lit_of: impl Fn(Net) -> Option<Lit>) {
        for (name, wire) in public_wires(translation.module) {
            for (position, bit) in bits(&wire["bits"]).iter().enumerate() {
                if let Some(lit) = bit.as_u64().and_then(&lit_of) {
                    self.add(name, position, lit);
                }
            }
        }
    }
}

pub fn name(translation: &Translation, declarations: &Declarations) -> Vec<NamedLeaves> {
    let wiring = &translation.wiring;
    let mut naming = Naming {
        aig: &translation.aig,
        groups: IndexMap::new(),
        named: FxHashSet::default(),
        taken: FxHashSet::default(),
    };
    for (name, memory) in &wiring.memories {
        let declared = declarations.memory(&translation.module["memories"][name]);
        for (number, word) in memory.words.iter().enumerate() {
            let rank = declared
                .as_ref()
                .map_or(number, |declared| declared.rank(number));
            for (bit, &latch) in word.iter().enumerate() {
                naming.add(name, rank * word.len() + bit, latch);
            }
        }
    }
    // A variable's own leaves come first, and then those of which it is a copy.
    let known = |net| wiring.known.get(&net).copied();
    naming.add_wires(translation, |net| translation.latches.get(&net).copied());
    naming.add_wires(translation, |net| {
        known(net).filter(|_| !wiring.drivers.contains_key(&net))
    });
    naming.add_wires(translation, known);
    let others = translation
        .aig
        .leaves()
        .filter(|var| !naming.named.contains(var));
    let others: Vec<(usize, Var)> = others.enumerate().collect();
    naming.groups.insert(OTHERS, others);

    let groups = naming.groups.into_iter();
    let named = groups.map(|(name, bits)| NamedLeaves {
        name: name.to_owned(),
        bits,
    });
    named.collect()
}
