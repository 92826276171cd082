//! Runs the processes that have no clock.

use rustc_hash::FxHashSet;

use super::netlist::{Netlist, ProcessId, Standing, Update};
use crate::aig::{Lit, Reset};
use crate::circuit::Freedom;
use crate::source::{Diagnostic, Fallible};
use crate::verilog::design::{Body, CheckKind, Expr};
use crate::verilog::draft::{Bits, Draft, X};
use crate::verilog::execute::{Cell, Effects, Mode, Observations};

impl Netlist<'_> {
    /// The address of each bit of a target whose indices are constants.
    pub(super) fn addresses(
        &mut self,
        id: ProcessId,
        target: &Expr,
    ) -> Fallible<Vec<Option<usize>>> {
        let (addresses, _) =
            self.execute(id, Mode::Continuous, |executor| executor.addresses(target))?;
        Ok(addresses)
    }

    pub(super) fn join(&mut self, id: ProcessId, one: &Expr, other: &Expr) -> Fallible<()> {
        for pair in self
            .addresses(id, one)?
            .into_iter()
            .zip(self.addresses(id, other)?)
        {
            if let (Some(one), Some(other)) = pair {
                let (one, other) = (self.net_of(one), self.net_of(other));
                if one != other {
                    self.joins.insert(one.max(other), one.min(other));
                }
            }
        }
        Ok(())
    }

    /// Frees the bits of `targets` that have no meaning yet.
    pub(super) fn free(
        &mut self,
        id: ProcessId,
        targets: &[Expr],
        cause: &Freedom,
    ) -> Fallible<()> {
        let mut addresses = vec![];
        for target in targets {
            addresses.extend(self.addresses(id, target)?.into_iter().flatten());
        }
        self.free_bits(addresses, cause.clone());
        Ok(())
    }

    pub(super) fn force(
        &mut self,
        id: ProcessId,
        targets: &[Expr],
        cause: &Freedom,
    ) -> Fallible<()> {
        for target in targets {
            let addresses = self.addresses(id, target)?;
            self.shared.forced.extend(addresses.into_iter().flatten());
        }
        self.free(id, targets, cause)
    }

    pub(super) fn free_bits(&mut self, addresses: Vec<usize>, cause: Freedom) {
        let mut inputs = vec![];
        for address in addresses {
            let net = self.net_of(address);
            if matches!(self.standings[net], Standing::Open | Standing::Freed) {
                self.standings[net] = Standing::Freed;
                inputs.push(Draft::variable_bit(net));
            }
        }
        self.freed.push((inputs, cause));
    }

    /// All such processes share one store, so a later one sees what an earlier has assigned.
    pub(super) fn run_at_start(&mut self, id: ProcessId, body: &Body, mode: Mode) -> Fallible<()> {
        let mark = self.store.mark();
        let (_, mut effects) = self.execute(id, mode, |executor| {
            executor.effects.observations = Some(Observations::default());
            executor.run(body, Lit::TRUE)
        })?;
        for (slot, cell) in self.store.changes_since(mark) {
            let address = slot % self.standings.len();
            self.initial[address].get_or_insert((Lit::FALSE, id));
            if matches!(mode, Mode::Declaration) {
                self.shared
                    .declared
                    .insert(address, self.draft.or_anything(cell.written, cell.value));
            }
        }
        for (&address, read) in &effects.early_reads {
            // What it has before this block assigns it is not what it has in cycle 0.
            let value = if read.is_stale {
                X
            } else {
                Draft::variable_bit(address)
            };
            self.draft.define(read.placeholder, value);
        }
        let read = effects.observations.take().unwrap_or_default().reads;
        if let (Mode::Declaration, Some(first)) = (mode, read.first()) {
            let name = &self.variable_at(first.start).name;
            let message = format!(
                "this is only an initial value, and `{name}` has none yet, so it is any value"
            );
            let help = "to follow a signal, declare a `wire`, or write `assign`";
            self.warn(
                "initial-value",
                Diagnostic::at(self.process(id).span, message).help(help),
            );
        }
        self.keep(id, effects);
        Ok(())
    }

    /// So far, only who gives each initial value has been noted.
    pub(super) fn finish_start(&mut self) {
        let givers = std::mem::replace(&mut self.initial, vec![None; self.standings.len()]);
        for (address, cell) in self.store.finish(&mut self.draft) {
            let value = self.draft.or_anything(cell.written, cell.value);
            let net = self.net_of(address);
            self.initial[net] = givers[address].map(|(_, giver)| (value, giver));
        }
    }

    pub(super) fn run_continuous(&mut self, id: ProcessId, body: &Body) -> Fallible<()> {
        let (_, effects) = self.execute(id, Mode::Continuous, |executor| {
            executor.run(body, Lit::TRUE)
        })?;
        let cells = self.store.finish(&mut self.draft);
        if cells.iter().any(|(_, cell)| cell.written != Lit::TRUE) {
            let message = "the target of a continuous assignment needs constant indices";
            return Err(Diagnostic::at(self.process(id).span, message)
                .help("assign it in an `always_comb` block"));
        }
        self.add_updates(id, cells);
        self.keep(id, effects);
        Ok(())
    }

    fn add_updates(&mut self, process: ProcessId, cells: Vec<(usize, Cell)>) {
        for (address, cell) in cells {
            self.updates.push(Update {
                address: self.net_of(address),
                process,
                cell,
                forced: Cell::UNWRITTEN,
            });
        }
    }

    pub(super) fn run_combinational(
        &mut self,
        id: ProcessId,
        body: &Body,
        listed: Option<&[Expr]>,
    ) -> Fallible<()> {
        let mode = Mode::Combinational(&body.summary.assigned);
        let (_, mut effects) = self.execute(id, mode, |executor| {
            executor.effects.observations = listed.map(|_| Observations::default());
            executor.run(body, Lit::TRUE)
        })?;
        let mut cells = self.store.finish(&mut self.draft);
        self.define_early_reads(&effects);
        if let Some((listed, observations)) = listed.zip(effects.observations.take()) {
            let runs = self.runs_with(id, listed, &observations, &cells)?;
            for (_, cell) in &mut cells {
                cell.written = self.draft.and(cell.written, runs);
            }
            for each in effects
                .checks
                .iter_mut()
                .filter(|each| each.check.kind == CheckKind::Assume)
            {
                each.when = self.draft.and(each.when, runs);
            }
        }
        self.add_updates(id, cells);
        self.keep(id, effects);
        Ok(())
    }

    /// A block that reads a bit before it assigns it gets the old value from a simulator, and the
    /// new one from synthesis. Either may be chosen here, so that a proof holds for both.
    fn define_early_reads(&mut self, effects: &Effects) {
        let mut choice = None;
        for (&address, read) in &effects.early_reads {
            let mut value = Draft::variable_bit(address);
            if read.is_stale {
                let is_old = *choice.get_or_insert_with(|| self.draft.anything());
                let old = self.draft.delayed(value, Reset::Free);
                value = self.draft.mux(is_old, old, value);
                let name = &self.variable_at(address).name;
                let message = format!(
                    "`{name}` is read before this block assigns it, so it may have its old value or its new one"
                );
                self.warn(
                    "read-before-write",
                    Diagnostic::at(read.span, message).help("assign it first"),
                );
            }
            self.draft.define(read.placeholder, value);
        }
    }

    /// When a block with a list of signals runs. A simulator lets it sleep through a change of one
    /// that is not listed, and synthesis does not. Again either may be chosen.
    fn runs_with(
        &mut self,
        id: ProcessId,
        listed: &[Expr],
        observations: &Observations,
        own: &[(usize, Cell)],
    ) -> Fallible<Lit> {
        let (values, _) = self.execute(id, Mode::Continuous, |executor| {
            listed
                .iter()
                .map(|signal| executor.operand(signal))
                .collect::<Fallible<Vec<Bits>>>()
        })?;
        let values: Bits = values.concat();
        let watched: FxHashSet<_> = values
            .iter()
            .map(|&bit| self.draft.source(bit).var())
            .collect();
        let is_missed = |&address: &usize| {
            let source = self.draft.source(Draft::variable_bit(address));
            let is_own = own.binary_search_by_key(&address, |&(own, _)| own).is_ok();
            !is_own && !source.is_constant() && !watched.contains(&source.var())
        };
        let Some(missed) = observations.reads.iter().cloned().flatten().find(is_missed) else {
            return Ok(Lit::TRUE);
        };
        let name = &self.variable_at(missed).name;
        let message = format!(
            "this block reads `{name}` and does not wait for it, so it may or may not follow a change"
        );
        self.warn(
            "sensitivity",
            Diagnostic::at(self.process(id).span, message).help("write `always @*`"),
        );
        let mut reasons = vec![self.draft.first_cycle(), !self.draft.anything()];
        for bit in values {
            let before = self.draft.delayed(bit, Reset::Zero);
            reasons.push(self.draft.xor(bit, before));
        }
        Ok(self.draft.any(reasons))
    }
}
