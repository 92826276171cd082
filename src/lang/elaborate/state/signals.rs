//! The registers and wires, one entry for each scalar.
//!
//! Code reads a signal through placeholders. They are defined once start-up has given a register
//! its first value, or the cycle has given a wire its only one.

use super::domains::Domains;
use super::draft::Draft;
use super::store::Store;
use crate::aig::{Lit, Reset, Word};
use crate::circuit::{Role, ScalarType, Signal, SignalId};
use crate::source::Span;

pub struct Declared {
    pub signal: Signal,
    /// Where it is declared, unless it is imported.
    pub span: Option<Span>,
    /// Its value before anything assigns it.
    unassigned: Word,
}

struct Register {
    id: SignalId,
    bits: Vec<RegisterBit>,
}

struct RegisterBit {
    latch: Lit,
    /// The placeholder that the cycles read.
    visible: Lit,
    /// The input for its value before start-up.
    unset: Lit,
}

#[derive(Default)]
pub struct Signals {
    entries: Vec<Declared>,
    registers: Vec<Register>,
    /// How many of the registers have their resets.
    started: usize,
    /// The registers and wires as a cycle reads them.
    cycle_start: Store,
    /// Of all that are declared.
    pub bits: usize,
    /// Leaves the placeholders undefined, so that every signal is an input.
    is_detached: bool,
}

/// Any value of `ty`, and the inputs that pick it. An enum takes only the values that it names.
pub fn any_value(draft: &mut Draft, ty: &ScalarType) -> (Word, Vec<Lit>) {
    let bits = draft.new_inputs(ty.width);
    let word = Word::new(bits.clone(), ty.signedness);
    let Some((_, fallback)) = ty.members().first() else {
        return (word, bits);
    };
    let members = ty.members().iter();
    let named: Vec<Lit> = members
        .map(|(_, member)| draft.equal(&word, &member.into()))
        .collect();
    let is_named = draft.any(named);
    (draft.select(is_named, &word, &fallback.into()), bits)
}

impl Signals {
    pub fn detached() -> Signals {
        Signals {
            is_detached: true,
            ..Signals::default()
        }
    }

    pub fn entries(&self) -> &[Declared] {
        &self.entries
    }

    pub fn cycle_start(&self) -> &Store {
        &self.cycle_start
    }

    pub fn next_id(&self) -> SignalId {
        SignalId(self.entries.len())
    }

    pub fn ids(&self) -> impl Iterator<Item = SignalId> + use<> {
        (0..self.entries.len()).map(SignalId)
    }

    /// The wires that the program declares.
    pub fn wires(&self) -> Vec<SignalId> {
        let is_wire = |entry: &Declared| entry.signal.role == Role::Wire && entry.span.is_some();
        self.ids()
            .filter(|id| is_wire(&self.entries[id.0]))
            .collect()
    }

    pub fn unassigned(&self, id: SignalId) -> &Word {
        &self.entries[id.0].unassigned
    }

    /// The placeholders through which it is read.
    pub fn visible_bits(&self, id: SignalId) -> Vec<Lit> {
        let signal = &self.entries[id.0].signal;
        signal.word.low_bits(signal.ty.width)
    }

    fn add(&mut self, entry: Declared, values: &mut Store) {
        self.cycle_start.push(entry.signal.word.clone());
        values.push(entry.unassigned.clone());
        self.entries.push(entry);
        debug_assert_eq!(
            values.end(),
            self.entries.len(),
            "each signal has its place in the store"
        );
    }

    /// Adds a signal whose bits are in the draft already.
    pub fn import(&mut self, signal: Signal, values: &mut Store) {
        let unassigned = signal.word.clone();
        self.add(
            Declared {
                signal,
                span: None,
                unassigned,
            },
            values,
        );
    }

    pub fn declare(
        &mut self,
        draft: &mut Draft,
        (name, span): (String, Span),
        role: Role,
        ty: &ScalarType,
        values: &mut Store,
    ) {
        let (unassigned, mut free_bits) = any_value(draft, ty);
        let visible = draft.new_inputs(ty.width);
        let word = Word::new(visible.clone(), ty.signedness);
        if role == Role::Register {
            let mut bits = vec![];
            for (visible, unset) in visible.into_iter().zip(free_bits.drain(..)) {
                bits.push(RegisterBit {
                    latch: draft.latch(Reset::Free),
                    visible,
                    unset,
                });
            }
            self.registers.push(Register {
                id: self.next_id(),
                bits,
            });
        }
        let signal = Signal {
            name,
            role,
            ty: ty.clone(),
            word,
            free_bits,
        };
        self.add(
            Declared {
                signal,
                span: Some(span),
                unassigned,
            },
            values,
        );
    }

    /// Makes `values` the resets of the registers that have none yet. From here on, the store holds
    /// their values for the next cycle.
    pub fn start_registers(&mut self, draft: &mut Draft, domains: &Domains, values: &mut Store) {
        for register in &self.registers[self.started..] {
            let first = domains.clock(domains.of_signal(register.id)).first;
            let value = values.get(register.id.0);
            for (position, bit) in register.bits.iter().enumerate() {
                let current = bit.start_at(draft, value.bit(position), first);
                if !self.is_detached {
                    draft.define(bit.visible, current);
                }
            }
            values.set(register.id.0, self.cycle_start.get(register.id.0).clone());
        }
        self.started = self.registers.len();
    }

    /// Makes `values`, which a cycle has left, the wires' values and the registers' next ones.
    pub fn connect(&mut self, draft: &mut Draft, values: &Store) {
        for register in &self.registers {
            let next = values.get(register.id.0);
            for (position, bit) in register.bits.iter().enumerate() {
                draft.set_next(bit.latch, next.bit(position));
            }
        }
        for id in self.wires() {
            let value = values.get(id.0);
            if value == self.unassigned(id) {
                self.entries[id.0].signal.role = Role::Input;
            }
            if !self.is_detached {
                for (position, visible) in self.visible_bits(id).into_iter().enumerate() {
                    draft.define(visible, value.bit(position));
                }
            }
        }
    }
}

impl RegisterBit {
    /// Gives its value in any cycle.
    fn start_at(&self, draft: &mut Draft, initial: Lit, first: Lit) -> Lit {
        if initial == self.unset {
            draft.define(self.unset, self.latch);
            self.latch
        } else if initial.is_constant() {
            draft.set_reset(self.latch, initial.constant().into());
            self.latch
        } else {
            // A latch cannot start at a function of other bits, so cycle 0 bypasses it.
            draft.set_reset(self.latch, Reset::Zero);
            draft.mux(first, initial, self.latch)
        }
    }
}
