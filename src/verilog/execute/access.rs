//! Reads and writes the bits of a place.

use std::rc::Rc;

use super::effects::{Addresses, EarlyRead, NotedWrite};
use super::executor::{Executor, Mode, View};
use super::place::{Place, Root, Use, Window};
use super::store::Cell;
use crate::aig::Lit;
use crate::source::{Diagnostic, Fallible, Span};
use crate::verilog::design::{Expr, ExprKind, VariableId};
use crate::verilog::draft::{Bits, Draft, X};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Landing {
    AtOnce,
    /// Non-blocking.
    Scheduled,
}

/// The left side of an assignment, with its indices evaluated.
pub(super) enum Target {
    Place(Place),
    /// The least significant first, each with its width.
    Parts(Vec<(usize, Target)>),
    Reversal(Box<Target>, usize),
}

/// `{<< size {bits}}`
pub(super) fn reversed(bits: &[Lit], size: usize) -> Bits {
    bits.chunks(size).rev().flatten().copied().collect()
}

impl Executor<'_> {
    pub(super) fn read(&mut self, expr: &Expr) -> Fallible<Bits> {
        let place = self.locate(expr, Use::Read)?;
        let mut bits = self.gather(&place)?;
        // The digits of a parameter may be wildcards. What is out of range or unset is none.
        if !(matches!(place.root, Root::Value(_)) && place.is_whole()) {
            bits = self.without_x(bits);
        }
        if let Some(notes) = &mut self.effects.journal
            && expr.ty.is_integral()
            && self.view == View::Current
            && matches!(expr.root().kind, ExprKind::Variable(_))
        {
            notes.readings.push((expr.clone(), bits.clone()));
        }
        Ok(bits)
    }

    /// What is out of range is `x`.
    pub(super) fn gather(&mut self, place: &Place) -> Fallible<Bits> {
        if let [window] = &place.windows[..]
            && window.when == Lit::TRUE
        {
            return self.read_window(place, window);
        }
        let mut rows = Vec::with_capacity(place.windows.len());
        for window in &place.windows {
            rows.push(self.read_window(place, window)?);
        }
        let is_inside = match place.is_total {
            true => Lit::TRUE,
            false => self
                .draft
                .any(place.windows.iter().map(|window| window.when)),
        };
        let mut bits = Vec::with_capacity(place.width);
        for position in 0..place.width {
            let windows = place.windows.iter().zip(&rows);
            let options: Vec<_> = windows.map(|(at, row)| (at.when, row[position])).collect();
            let value = self.draft.choose_among(&options);
            bits.push(self.draft.or_anything(is_inside, value));
        }
        Ok(bits)
    }

    fn read_window(&mut self, place: &Place, window: &Window) -> Fallible<Bits> {
        let mut bits = vec![X; place.width];
        let covered = window.covered(place.width);
        if covered.is_empty() {
            return Ok(bits);
        }
        let first = window.bit(covered.start);
        let row = &mut bits[covered];
        match place.root {
            Root::Value(ref value) => row.copy_from_slice(&value[first..first + row.len()]),
            Root::Local(slot) => {
                for (bit, slot) in row.iter_mut().zip(slot + first..) {
                    let cell = self.store.get(slot);
                    *bit = self.draft.or_anything(cell.written, cell.value);
                }
                if matches!(self.view, View::Sampled(floor) if slot < floor)
                    && !self.attempt_locals.contains_key(&slot)
                {
                    ensure_fixed(row, place.span)?;
                }
            }
            Root::Variable(id) => {
                let first = self.design.variable(id).address + first;
                self.read_variable(id, first..first + row.len(), row, place.span);
            }
        }
        Ok(bits)
    }

    fn read_variable(&mut self, id: VariableId, addresses: Addresses, row: &mut [Lit], span: Span) {
        if let Some(reads) = &mut self.check_reads {
            reads.push(addresses.clone());
        }
        let is_current = self.view == View::Current || self.is_fixed_counter(id);
        let mut is_from_outside = false;
        for (bit, address) in row.iter_mut().zip(addresses.clone()) {
            let cell = match is_current && !self.shared.forced.contains(&address) {
                true => self.store.get(address),
                false => Cell::UNWRITTEN,
            };
            if cell.written == Lit::TRUE {
                *bit = cell.value;
                continue;
            }
            is_from_outside = true;
            let outside = self.outside_value(id, address, span);
            *bit = self.draft.choose(cell.written, cell.value, outside);
        }
        if is_from_outside {
            self.shared.read.insert(id);
            if let Some(observations) = &mut self.effects.observations {
                observations.reads.push(addresses);
            }
        }
    }

    /// An unrolled loop's counter stands for a number, also in `$past(x[i])`.
    fn is_fixed_counter(&self, id: VariableId) -> bool {
        let mut addresses = self.design.variable(id).addresses();
        self.control.counters.contains(&id)
            && addresses.all(|address| self.store.get(address).value.is_constant())
    }

    /// The value of a bit while this process has not assigned it.
    fn outside_value(&mut self, id: VariableId, address: usize, span: Span) -> Lit {
        match (self.view, self.mode) {
            (View::Prehistory, _) => match self.shared.declared.get(&address) {
                Some(&declared) => declared,
                None => *(self.shared.prehistory.entry(address))
                    .or_insert_with(|| self.draft.anything()),
            },
            (_, Mode::Declaration) => X,
            (View::Current, Mode::Combinational(own) | Mode::Initial(own))
                if own.binary_search(&id).is_ok() =>
            {
                let reached = self.reached();
                let read = self.effects.early_reads.entry(address);
                let read = read.or_insert_with(|| EarlyRead {
                    placeholder: self.draft.placeholder(),
                    when: reached,
                    span,
                    is_stale: false,
                });
                read.when = self.draft.or(read.when, reached);
                // At time 0 nothing runs it again once its own `<=` has landed.
                let is_scheduled =
                    self.store.get(self.store.scheduled(address)).written != Lit::FALSE;
                read.is_stale |= is_scheduled && matches!(self.mode, Mode::Initial(_));
                read.placeholder
            }
            _ => {
                let bit = self.under_assumptions(Draft::variable_bit(address));
                self.around_own_edge(bit, span)
            }
        }
    }

    pub(super) fn target(&mut self, expr: &Expr) -> Fallible<Target> {
        Ok(match &expr.kind {
            ExprKind::Concatenation(parts) => {
                let mut targets = vec![];
                for part in parts.iter().rev() {
                    targets.push((part.ty.width, self.target(part)?));
                }
                Target::Parts(targets)
            }
            ExprKind::Reversal(inner, size) => Target::Reversal(self.target(inner)?.into(), *size),
            _ => Target::Place(self.locate(expr, Use::Write)?),
        })
    }

    /// The address of each bit of a target whose indices are constants. One out of range has none.
    pub fn addresses(&mut self, expr: &Expr) -> Fallible<Vec<Option<usize>>> {
        if let ExprKind::Concatenation(parts) = &expr.kind {
            let parts = parts.iter().rev().map(|part| self.addresses(part));
            return Ok(parts.collect::<Fallible<Vec<_>>>()?.concat());
        }
        let place = self.locate(expr, Use::Write)?;
        let mut addresses = vec![None; place.width];
        for window in &place.windows {
            let (Root::Variable(id), Lit::TRUE) = (&place.root, window.when) else {
                return Err(Diagnostic::at(
                    expr.span,
                    "a signal with constant indices is needed here",
                ));
            };
            for position in window.covered(place.width) {
                addresses[position] =
                    Some(self.design.variable(*id).address + window.bit(position));
            }
        }
        Ok(addresses)
    }

    pub(super) fn read_target(&mut self, target: &Target) -> Fallible<Bits> {
        match target {
            Target::Place(place) => self.gather(place),
            Target::Parts(parts) => {
                let mut bits = vec![];
                for (_, part) in parts {
                    bits.extend(self.read_target(part)?);
                }
                Ok(bits)
            }
            Target::Reversal(inner, size) => Ok(reversed(&self.read_target(inner)?, *size)),
        }
    }

    /// `span` is the assignment's.
    pub(super) fn write(&mut self, target: &Target, bits: &[Lit], landing: Landing, span: Span) {
        match target {
            Target::Place(place) => self.scatter(place, bits, landing, span),
            Target::Parts(parts) => {
                let mut start = 0;
                for (width, part) in parts {
                    self.write(part, &bits[start..start + width], landing, span);
                    start += width;
                }
            }
            Target::Reversal(inner, size) => {
                // Unpacking undoes packing, so a short slice is at the other end.
                let bits: Bits = bits.rchunks(*size).flatten().copied().collect();
                self.write(inner, &bits, landing, span);
            }
        }
    }

    fn scatter(&mut self, place: &Place, bits: &[Lit], landing: Landing, span: Span) {
        let id = match place.root {
            Root::Value(_) => unreachable!("only variables are assigned"),
            Root::Variable(id) => id,
            Root::Local(first) => {
                for window in &place.windows {
                    for position in window.covered(place.width) {
                        self.overlay(first + window.bit(position), window.when, bits[position]);
                    }
                }
                return;
            }
        };
        // All who read the variable must see the same value for an `x`.
        let bits = self.without_x(bits.to_vec());
        let first = self.design.variable(id).address;
        for window in &place.windows {
            for position in window.covered(place.width) {
                let address = first + window.bit(position);
                self.write_bit(address, window.when, bits[position], landing);
            }
        }
        self.note_writes(first, place, span);
    }

    fn overlay(&mut self, slot: usize, written: Lit, value: Lit) {
        let cell = self.store.get(slot);
        let cell = cell.overlaid(Cell { written, value }, self.draft);
        self.store.set(slot, cell);
    }

    fn write_bit(&mut self, address: usize, when: Lit, value: Lit, landing: Landing) {
        let slot = match landing {
            Landing::AtOnce => address,
            Landing::Scheduled => self.store.scheduled(address),
        };
        let early = self.effects.early_reads.get(&address);
        let old = early.map_or(Draft::variable_bit(address), |read| read.placeholder);
        let acts_in_cycle = matches!(self.mode, Mode::Combinational(_)) || !self.assumed.is_empty();
        // `q = q` keeps a value. It must not count as a write, or a latch would need itself.
        if value == old && acts_in_cycle && self.store.get(address).written == Lit::FALSE {
            let mut cell = self.store.get(slot);
            cell.written = self.draft.and(cell.written, !when);
            self.store.set(slot, cell);
            return;
        }
        if early.is_some() && (landing == Landing::AtOnce || matches!(self.mode, Mode::Initial(_)))
        {
            let reached = self.reached();
            let read = &mut self.effects.early_reads[&address];
            read.is_stale |= self.draft.and(read.when, reached) != Lit::FALSE;
        }
        self.overlay(slot, when, value);
    }

    fn note_writes(&mut self, first: usize, place: &Place, span: Span) {
        let Some(notes) = &mut self.effects.journal else {
            return;
        };
        let readings: Rc<[_]> = notes.readings.as_slice().into();
        let reached = self.draft.and(self.control.caller, self.control.path);
        for window in &place.windows {
            let covered = window.covered(place.width);
            if !covered.is_empty() {
                let start = first + window.bit(covered.start);
                notes.writes.push(NotedWrite {
                    addresses: start..start + covered.len(),
                    span,
                    happens: self.draft.and(reached, window.when),
                    readings: readings.clone(),
                });
            }
        }
    }
}

/// An automatic variable has no past. A loop's counter needs none.
fn ensure_fixed(bits: &[Lit], span: Span) -> Fallible<()> {
    if bits.iter().all(|bit| bit.is_constant()) {
        return Ok(());
    }
    let message = "an automatic variable or an argument has no past";
    Err(Diagnostic::at(span, message).help("sample a variable of the module"))
}
