//! A circuit in which an input may be a placeholder for a value that is not known yet.
//!
//! Invariant: no gate reads [`X`] or [`Z`]. Those two only mark a digit of a constant, so that it
//! can still act as a wildcard or leave a net floating. If they were ordinary inputs, hashing would
//! make `'x ^ 'x` zero. [`Draft::settle`] gives each use of one an input of its own.

use std::ops::{Deref, DerefMut};

use rustc_hash::FxHashMap;

use crate::aig::{Aig, Lit, Node, Reset, Var, VarMap};
use crate::source::{Span, Text};

/// The least significant first.
pub type Bits = Vec<Lit>;

pub const X: Lit = Var::at(1).lit();
pub const Z: Lit = Var::at(2).lit();
/// The global clock. Every step is an edge of it.
pub const STEP: Lit = Var::at(3).lit();
const FIRST_VARIABLE_BIT: usize = 4;

pub fn is_marker(lit: Lit) -> bool {
    lit == X || lit == Z
}

/// What one driver puts on a net.
#[derive(Clone, Copy)]
pub struct Drive {
    pub floats: Lit,
    /// While it does not float.
    pub value: Lit,
}

impl Drive {
    pub const FLOATING: Drive = Drive {
        floats: Lit::TRUE,
        value: Lit::FALSE,
    };
}

/// The text for which nameless inputs and latches were made.
#[derive(Clone, Default)]
pub struct Owner {
    pub scope: Text,
    pub span: Option<Span>,
    pub leaves: Vec<Var>,
}

pub struct Draft {
    aig: Aig,
    /// What each placeholder stands for. Later nodes have no entry.
    definitions: VarMap<Option<Lit>>,
    defined_nodes: usize,
    /// The placeholders that are `z` at times.
    tristates: FxHashMap<Lit, Drive>,
    /// Placeholders for whether a bit of a variable floats, each with that bit.
    promises: Vec<(Lit, Lit)>,
    variable_bits: usize,
    former_owners: Vec<Owner>,
    owner: Owner,
    first_cycle: Option<Lit>,
}

impl Draft {
    /// With a placeholder for each bit of the design's variables.
    pub fn new(variable_bits: usize) -> Draft {
        let mut draft = Draft::bare();
        for _ in 1..FIRST_VARIABLE_BIT + variable_bits {
            draft.aig.input();
        }
        draft.variable_bits = variable_bits;
        draft.owner.leaves.push(STEP.var());
        draft
    }

    /// With no nodes at all, and so with no markers. Only gates and definitions may be added.
    pub(super) fn bare() -> Draft {
        Draft {
            aig: Aig::default(),
            definitions: VarMap::filled(0, None),
            defined_nodes: 0,
            tristates: FxHashMap::default(),
            promises: vec![],
            variable_bits: 0,
            former_owners: vec![],
            owner: Owner::default(),
            first_cycle: None,
        }
    }

    /// The placeholder of a variable's bit, by its address among all of them.
    pub fn variable_bit(address: usize) -> Lit {
        Var::at(FIRST_VARIABLE_BIT + address).lit()
    }

    /// The inverse. The result is past all variables if `var` belongs to none.
    pub fn address(var: Var) -> usize {
        var.index().wrapping_sub(FIRST_VARIABLE_BIT)
    }

    pub fn into_aig(self) -> Aig {
        self.aig
    }

    pub fn placeholder(&mut self) -> Lit {
        self.aig.input()
    }

    pub fn define(&mut self, placeholder: Lit, value: Lit) {
        let value = match value {
            X => self.anything(),
            Z => self.tristate(Drive::FLOATING),
            _ => value,
        };
        self.stand_for(placeholder, value);
    }

    /// As [`Draft::define`], for a value that is no marker.
    pub(super) fn stand_for(&mut self, placeholder: Lit, value: Lit) {
        self.defined_nodes = self.aig.node_count();
        self.definitions.grow(self.defined_nodes, None);
        let earlier = self.definitions[placeholder.var()].replace(value);
        debug_assert!(earlier.is_none(), "a placeholder has one meaning");
    }

    /// Makes a placeholder an input, and gives the meaning that it had.
    pub fn undefine(&mut self, placeholder: Lit) -> Option<Lit> {
        self.definition(placeholder.var())?;
        self.definitions[placeholder.var()].take()
    }

    pub fn definition(&self, var: Var) -> Option<Lit> {
        if var.index() < self.defined_nodes {
            self.definitions[var]
        } else {
            None
        }
    }

    /// The end of the chain of placeholders from `lit`, as far as they are defined yet.
    pub fn source(&self, lit: Lit) -> Lit {
        self.chain(lit).last().unwrap_or(lit)
    }

    /// Whether it is a constant, as far as the definitions so far tell.
    pub fn is_fixed(&self, lit: Lit) -> bool {
        self.source(lit).is_constant()
    }

    /// `lit` and its definitions. A circle is cut off; linking will report it.
    fn chain(&self, lit: Lit) -> impl Iterator<Item = Lit> {
        let next = |lit: &Lit| Some(self.definition(lit.var())?.negate_if(lit.is_negated()));
        // Brent's method: the landmark moves on at each power of two, and so ends up in any circle.
        let mut landmark = None;
        let links = std::iter::successors(Some(lit), next).zip(1_usize..);
        links.map_while(move |(link, count)| {
            if landmark == Some(link) {
                return None;
            }
            if count.is_power_of_two() {
                landmark = Some(link);
            }
            Some(link)
        })
    }

    /// Marks the nodes that `roots` need within the cycle.
    pub fn cone_in_cycle(&self, mut roots: Vec<Lit>) -> VarMap<bool> {
        let mut is_needed = self.aig.map(false);
        while let Some(var) = roots.pop().map(Lit::var) {
            if !std::mem::replace(&mut is_needed[var], true) {
                match self.aig.node(var) {
                    Node::And(left, right) => roots.extend([left, right]),
                    _ => roots.extend(self.definition(var)),
                }
            }
        }
        is_needed
    }

    /// From now on, nameless inputs and latches belong to this text.
    pub fn work_for(&mut self, scope: &Text, span: Span) {
        let next = Owner {
            scope: scope.clone(),
            span: Some(span),
            leaves: vec![],
        };
        let former = std::mem::replace(&mut self.owner, next);
        if !former.leaves.is_empty() {
            self.former_owners.push(former);
        }
    }

    pub fn owners(&self) -> impl Iterator<Item = &Owner> {
        self.former_owners.iter().chain([&self.owner])
    }

    /// Any value, in each cycle.
    pub fn anything(&mut self) -> Lit {
        let input = self.aig.input();
        self.owner.leaves.push(input.var());
        input
    }

    /// A latch that belongs to no variable.
    pub fn nameless_latch(&mut self, reset: Reset) -> Lit {
        let latch = self.aig.latch(reset);
        self.owner.leaves.push(latch.var());
        latch
    }

    /// `signal` one cycle later.
    pub fn delayed(&mut self, signal: Lit, reset: Reset) -> Lit {
        let latch = self.nameless_latch(reset);
        self.aig.set_next(latch, signal);
        latch
    }

    pub fn first_cycle(&mut self) -> Lit {
        let first = match self.first_cycle {
            Some(first) => first,
            None => !self.delayed(Lit::TRUE, Reset::Zero),
        };
        *self.first_cycle.insert(first)
    }

    /// A literal that a gate may read.
    pub fn settle(&mut self, lit: Lit) -> Lit {
        if is_marker(lit) {
            self.anything()
        } else if self.may_float(lit) {
            // What an operator makes of `z` is `x`, even if the operator needs no gate.
            self.definition(lit.var()).unwrap_or(lit)
        } else {
            lit
        }
    }

    pub fn settled(&mut self, mut bits: Bits) -> Bits {
        for bit in &mut bits {
            *bit = self.settle(*bit);
        }
        bits
    }

    pub fn may_float(&self, lit: Lit) -> bool {
        lit == Z || !self.tristates.is_empty() && self.tristates.contains_key(&lit)
    }

    /// A multiplexer that lets `z` through. `condition` must be settled.
    pub fn choose(&mut self, condition: Lit, when_true: Lit, when_false: Lit) -> Lit {
        if condition == Lit::TRUE || when_true == when_false {
            return when_true;
        }
        if condition == Lit::FALSE {
            return when_false;
        }
        if !self.may_float(when_true) && !self.may_float(when_false) {
            let (when_true, when_false) = (self.settle(when_true), self.settle(when_false));
            return self.aig.mux(condition, when_true, when_false);
        }
        let (taken, other) = (
            self.promised_drive(when_true),
            self.promised_drive(when_false),
        );
        let floats = self.aig.mux(condition, taken.floats, other.floats);
        let value = self.aig.mux(condition, taken.value, other.value);
        self.tristate(Drive { floats, value })
    }

    /// The value whose condition holds. No two hold at once, and if none does, any result will do.
    pub fn choose_among(&mut self, options: &[(Lit, Lit)]) -> Lit {
        let Some((&(_, last), earlier)) = options.split_last() else {
            return Lit::FALSE;
        };
        if options.len() <= 2 || options.iter().any(|&(_, value)| self.may_float(value)) {
            return earlier.iter().rfold(last, |later, &(condition, value)| {
                self.choose(condition, value, later)
            });
        }
        let mut terms = Vec::with_capacity(options.len());
        for &(condition, value) in options {
            let value = self.settle(value);
            terms.push(self.aig.and(condition, value));
        }
        self.aig.any(terms)
    }

    /// `value` while `is_defined` holds, and else anything.
    pub fn or_anything(&mut self, is_defined: Lit, value: Lit) -> Lit {
        self.choose(is_defined, value, X)
    }

    /// Reads as any value while it floats.
    pub fn tristate(&mut self, drive: Drive) -> Lit {
        let placeholder = self.placeholder();
        let value = self.or_anything(!drive.floats, drive.value);
        self.define(placeholder, value);
        self.tristates.insert(placeholder, drive);
        placeholder
    }

    /// Lets the nets that a placeholder drives know when it floats.
    pub fn declare_tristate(&mut self, placeholder: Lit, drive: Drive) {
        self.tristates.insert(placeholder, drive);
    }

    /// As [`Draft::drive_of`], for a value that may come from a net whose drivers are not known
    /// yet.
    fn promised_drive(&mut self, lit: Lit) -> Drive {
        let mut drive = self.drive_of(lit);
        if drive.floats == Lit::FALSE
            && !lit.is_negated()
            && Draft::address(lit.var()) < self.variable_bits
        {
            drive.floats = self.placeholder();
            self.promises.push((drive.floats, lit));
        }
        drive
    }

    /// Once all nets are defined.
    pub fn keep_promises(&mut self) {
        for (floats, net) in std::mem::take(&mut self.promises) {
            let drive = self.drive_of(net);
            self.define(floats, drive.floats);
        }
    }

    /// A `z` that has passed a gate is taken for a driven value, of which nothing is known.
    pub fn drive_of(&mut self, lit: Lit) -> Drive {
        if lit == Z {
            return Drive::FLOATING;
        }
        let mut aliases = self.chain(lit).take_while(|alias| !alias.is_negated());
        let known = aliases.find_map(|alias| self.tristates.get(&alias).copied());
        drop(aliases);
        known.unwrap_or_else(|| Drive {
            floats: Lit::FALSE,
            value: self.settle(lit),
        })
    }
}

impl Deref for Draft {
    type Target = Aig;

    fn deref(&self) -> &Aig {
        &self.aig
    }
}

impl DerefMut for Draft {
    fn deref_mut(&mut self) -> &mut Aig {
        &mut self.aig
    }
}
