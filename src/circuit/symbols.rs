//! From the names of bits and words in another tool's file to variables that properties can read.

use std::collections::BTreeMap;

use indexmap::IndexMap;

use crate::aig::{Aig, Lit, Signedness, Word};
use crate::circuit::{Flavour, Imported, ImportedVariable, Numbering, Role, ScalarType, Signal};

#[derive(Default)]
pub struct SymbolTable {
    /// The first of two bits with the same name is kept.
    bits: IndexMap<String, (Lit, Role)>,
}

/// `x` and 3, for `x[3]`.
fn split_index(name: &str) -> Option<(&str, usize)> {
    let (base, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((
        base,
        index
            .parse::<u32>()
            .ok()
            .filter(|number| !base.is_empty() && number.to_string() == index)? as usize,
    ))
}

/// Things named `x[i]`, by `x` and then by `i`. The others stand alone, under index 0.
fn by_base<'a, T>(
    named: impl Iterator<Item = (&'a str, T)>,
) -> IndexMap<(&'a str, Indexing), BTreeMap<usize, T>> {
    let mut groups: IndexMap<_, BTreeMap<usize, T>> = IndexMap::new();
    for (name, item) in named {
        let (key, index) = split_index(name)
            .map_or(((name, Indexing::Plain), 0), |(base, index)| {
                ((base, Indexing::Indexed), index)
            });
        groups.entry(key).or_default().insert(index, item);
    }
    groups
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Indexing {
    Plain,
    Indexed,
}

/// The first index, if the indices have no gap.
fn first_of_run<T>(group: &BTreeMap<usize, T>) -> Option<usize> {
    let (&first, &last) = (group.keys().next()?, group.keys().next_back()?);
    (last - first + 1 == group.len()).then_some(first)
}

pub fn signal(name: &str, role: Role, bits: Vec<Lit>, ty: ScalarType) -> Signal {
    let free_bits = if role == Role::Input {
        bits.clone()
    } else {
        vec![]
    };
    Signal {
        name: name.to_owned(),
        role,
        word: Word::new(bits, ty.signedness),
        ty,
        free_bits,
    }
}

impl SymbolTable {
    /// A symbol may hold several names, and `!x` for a bit that is stored inverted.
    pub fn add_aliases(&mut self, line: &str, lit: Lit, role: Role) {
        for alias in line.split_whitespace() {
            let (name, lit) = alias
                .strip_prefix('!')
                .map_or((alias, lit), |name| (name, !lit));
            self.bits.entry(name.to_owned()).or_insert((lit, role));
        }
    }

    /// Where a latch `x` starts at any value, Yosys's `-zinit` and our own export reset it to 0 and
    /// read the input `init:x` in its place in cycle 0. Makes `x` mean that too.
    pub fn apply_initial_inputs(&mut self, aig: &mut Aig) {
        let initial = self.bits.iter().filter_map(|(name, &(input, _))| {
            Some((self.bits.get_index_of(name.strip_prefix("init:")?)?, input))
        });
        let mut started = None;
        for (position, input) in initial.collect::<Vec<_>>() {
            let started = *started.get_or_insert_with(|| aig.delay(Lit::TRUE));
            self.bits[position].0 = aig.mux(started, self.bits[position].0, input);
        }
    }

    /// `x[0]`, `x[1]`… form the integer `x`, unless one is missing or `x` is a name already.
    pub fn into_design(self, aig: Aig) -> Imported {
        let mut signals = vec![];
        for ((base, indexing), bits) in by_base(
            self.bits
                .iter()
                .map(|(name, bit)| (name.as_str(), (name, *bit))),
        ) {
            match first_of_run(&bits)
                .filter(|_| indexing == Indexing::Indexed && !self.bits.contains_key(base))
            {
                Some(lowest) => {
                    let flavour = Flavour::Integer(Numbering {
                        lowest: lowest as i64,
                        reversed: false,
                    });
                    let ty = ScalarType {
                        width: bits.len(),
                        signedness: Signedness::Unsigned,
                        flavour,
                    };
                    let role = bits
                        .values()
                        .map(|(_, (_, role))| *role)
                        .max()
                        .unwrap_or(Role::Wire);
                    signals.push(signal(
                        base,
                        role,
                        bits.values().map(|(_, (lit, _))| *lit).collect(),
                        ty,
                    ));
                }
                None => {
                    signals.extend(bits.values().map(|(name, (lit, role))| {
                        signal(name, *role, vec![*lit], ScalarType::BOOL)
                    }))
                }
            }
        }
        design(aig, &signals)
    }
}

/// Each signal is a variable, and words named `m[0]`, `m[1]`… also form the array `m`.
pub fn design(aig: Aig, signals: &[Signal]) -> Imported {
    let mut design = Imported {
        aig,
        ..Imported::default()
    };
    let groups = by_base(signals.iter().map(|signal| (signal.name.as_str(), signal)));
    for (&(base, indexing), group) in &groups {
        let start = design.signals.len();
        for &signal in group.values() {
            let position = design.signals.len();
            design.variables.push(ImportedVariable {
                name: signal.name.as_str().into(),
                first_signal: position,
                indices: vec![],
            });
            design.signals.push(signal.clone());
        }
        let is_array = indexing == Indexing::Indexed
            && !groups.contains_key(&(base, Indexing::Plain))
            && group
                .values()
                .all(|signal| signal.ty == design.signals[start].ty);
        if let Some(first) = first_of_run(group).filter(|_| is_array) {
            design.variables.push(ImportedVariable {
                name: base.into(),
                first_signal: start,
                indices: std::iter::once(first..first + group.len()).collect(),
            });
        }
    }
    design
}
