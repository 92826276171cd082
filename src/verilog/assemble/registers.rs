//! Builds the flip-flops, those of `$past` among them, once it is known when they tick.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clocks::Schedule;
use super::netlist::{Netlist, ProcessId, Standing, Update};
use super::ticks::Tick;
use crate::aig::{Lit, Reset};
use crate::verilog::draft::{Draft, Drive};
use crate::verilog::execute::{Cell, Sample};

/// Latches and inputs that many bits share.
#[derive(Default)]
pub struct Sampler {
    delays: FxHashMap<Lit, Lit>,
    /// For each process, whether it loses where an earlier one writes the same bit at once.
    yields: FxHashMap<ProcessId, Lit>,
}

impl Sampler {
    /// `lit` in the step before. It means nothing in step 0, in which there is no edge.
    pub fn before(&mut self, draft: &mut Draft, lit: Lit) -> Lit {
        let lit = draft.settle(lit);
        if lit.is_constant() {
            return lit;
        }
        let signal = draft.source(lit);
        let positive = signal.var().lit();
        let delayed = *self
            .delays
            .entry(positive)
            .or_insert_with(|| draft.delayed(positive, Reset::Zero));
        delayed.negate_if(signal.is_negated())
    }

    /// What a write does at the start of the cycle, and what at its end.
    fn landings(&mut self, draft: &mut Draft, cell: Cell, tick: Tick) -> [Cell; 2] {
        match tick {
            Tick::After(ticks) => {
                let written = draft.and(ticks, cell.written);
                [Cell::UNWRITTEN, Cell { written, ..cell }]
            }
            Tick::Before(ticks) => {
                let (written, value) = (
                    self.before(draft, cell.written),
                    self.before(draft, cell.value),
                );
                let written = draft.and(ticks, written);
                [Cell { written, value }, Cell::UNWRITTEN]
            }
        }
    }

    /// Connects a latch, of which `held` is the value, and gives the register's value.
    fn register(
        &mut self,
        draft: &mut Draft,
        writers: &[Update],
        (latch, held): (Lit, Lit),
        schedule: &Schedule,
    ) -> Lit {
        let mut cells = [Cell::UNWRITTEN; 3];
        for writer in writers {
            let [at_start, at_end] =
                self.landings(draft, writer.cell, schedule.tick(writer.process));
            for (all, own) in cells.iter_mut().zip([at_start, writer.forced, at_end]) {
                *all = self.race(draft, *all, own, writer.process);
            }
        }
        let [at_start, forced, at_end] = cells;
        let value = applied(draft, at_start, held);
        let value = applied(draft, forced, value);
        let next = applied(draft, at_end, value);
        draft.set_next(latch, next);
        value
    }

    /// Of two processes that write one bit at once, either may be the later.
    fn race(
        &mut self,
        draft: &mut Draft,
        earlier: Cell,
        mut later: Cell,
        process: ProcessId,
    ) -> Cell {
        if draft.and(earlier.written, later.written) != Lit::FALSE && earlier.value != later.value {
            let yields = *self
                .yields
                .entry(process)
                .or_insert_with(|| draft.anything());
            let loses = draft.and(earlier.written, yields);
            later.written = draft.and(later.written, !loses);
        }
        earlier.overlaid(later, draft)
    }
}

fn applied(draft: &mut Draft, cell: Cell, old: Lit) -> Lit {
    let value = draft.choose(cell.written, cell.value, old);
    draft.settle(value)
}

impl Netlist<'_> {
    /// A register that may be assigned `z` gets a second flip-flop, for whether it floats. The
    /// buses that it drives must know of that before it is built.
    pub(super) fn promise_floating_registers(&mut self) {
        for position in 0..self.updates.len() {
            let Update {
                address,
                cell,
                forced,
                ..
            } = self.updates[position];
            let initial = self.initial[address].map_or(Lit::FALSE, |(value, _)| value);
            if [cell.value, forced.value, initial]
                .into_iter()
                .any(|value| self.draft.may_float(value))
                && !self.floating.contains_key(&address)
            {
                let (floats, value) = (self.draft.placeholder(), self.draft.placeholder());
                self.draft
                    .declare_tristate(Draft::variable_bit(address), Drive { floats, value });
                self.floating.insert(address, Drive { floats, value });
            }
        }
    }

    pub(super) fn define_registers(&mut self, schedule: &Schedule, sampler: &mut Sampler) {
        let updates = std::mem::take(&mut self.updates);
        let mut working_for = None;
        for writers in updates.chunk_by(|one, other| one.address == other.address) {
            let Update {
                address, process, ..
            } = writers[0];
            if working_for.replace(process) != Some(process) {
                let process = self.process(process);
                self.draft.work_for(&process.location.path, process.span);
            }
            let value = match self.floating.get(&address) {
                Some(&promised) => self.floating_register(writers, promised, schedule, sampler),
                None => {
                    let state = self.state_of(address);
                    sampler.register(&mut self.draft, writers, state, schedule)
                }
            };
            self.define(address, value, Standing::Register);
        }
    }

    fn floating_register(
        &mut self,
        writers: &[Update],
        promised: Drive,
        schedule: &Schedule,
        sampler: &mut Sampler,
    ) -> Lit {
        let initial = self.initial[writers[0].address].map(|(value, _)| self.draft.drive_of(value));
        let parts: [fn(Drive) -> Lit; 2] = [|drive| drive.floats, |drive| drive.value];
        for part in parts {
            let mut writers = writers.to_vec();
            for cell in writers
                .iter_mut()
                .flat_map(|writer| [&mut writer.cell, &mut writer.forced])
            {
                cell.value = part(self.draft.drive_of(cell.value));
            }
            let reset = self.reset_for(initial.map(part));
            let latch = self.draft.nameless_latch(reset);
            let held = initial.map_or(latch, |initial| self.starting_at(part(initial), latch));
            let value = sampler.register(&mut self.draft, &writers, (latch, held), schedule);
            self.draft.define(part(promised), value);
        }
        self.draft.or_anything(!promised.floats, promised.value)
    }

    pub(super) fn define_samples(&mut self, schedule: &Schedule, sampler: &mut Sampler) {
        let mut unclaimed: FxHashSet<Lit> = self.shared.prehistory.values().copied().collect();
        let mut made = FxHashMap::default();
        for position in 0..self.observed.len() {
            let id = self.observed[position].process;
            self.draft
                .work_for(&self.process(id).location.path, self.process(id).span);
            for sample in std::mem::take(&mut self.observed[position].samples) {
                let key = (
                    schedule.tick_of(sample.clock, id),
                    self.draft.source(sample.input),
                    sample.enable,
                    sample.initial,
                );
                let output = *made
                    .entry(key)
                    .or_insert_with(|| self.flip_flop(&sample, key.0, sampler, &mut unclaimed));
                self.draft.define(sample.output, output);
            }
        }
    }

    fn flip_flop(
        &mut self,
        sample: &Sample,
        tick: Tick,
        sampler: &mut Sampler,
        unclaimed: &mut FxHashSet<Lit>,
    ) -> Lit {
        // A value from before cycle 0 is read only in that cycle, so it can be a latch's first.
        let is_own_start = unclaimed.remove(&sample.initial);
        let reset = self.reset_for((!is_own_start).then_some(sample.initial));
        let latch = self.draft.nameless_latch(reset);
        let held = if is_own_start {
            self.draft.define(sample.initial, latch);
            latch
        } else {
            self.starting_at(sample.initial, latch)
        };
        let cell = Cell {
            written: sample.enable,
            value: sample.input,
        };
        let [at_start, at_end] = sampler.landings(&mut self.draft, cell, tick);
        let output = applied(&mut self.draft, at_start, held);
        let next = applied(&mut self.draft, at_end, output);
        self.draft.set_next(latch, next);
        output
    }
}
