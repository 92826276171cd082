//! The asynchronous sets and resets of a process.
//!
//! Of several edges, those whose signals the body reads are such, and the other is the clock. The
//! body is run once for each way in which they can be active, for what they do within the cycle.

use crate::aig::Node;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

use super::netlist::{Netlist, ProcessId};
use crate::aig::{Lit, Reset};
use crate::circuit::Freedom;
use crate::source::{Diagnostic, Fallible};
use crate::verilog::design::Body;
use crate::verilog::draft::Draft;
use crate::verilog::execute::{Cell, Clock, Mode, Observations, Sample};

/// By address.
type Cells = BTreeMap<usize, Cell>;

impl Netlist<'_> {
    /// Takes the edges that are read out of `clocks`. Gives when each is active, in the order in
    /// which they are first read.
    pub(super) fn take_resets(
        &self,
        clocks: &mut Vec<Clock>,
        observations: &Observations,
    ) -> Vec<Lit> {
        let sources: Vec<Lit> = clocks
            .iter()
            .map(|clock| self.draft.source(clock.level))
            .collect();
        let bits = observations
            .reads
            .iter()
            .cloned()
            .flatten()
            .map(Draft::variable_bit);
        let mut resets = vec![];
        for read in bits.chain(observations.conditions.iter().copied()) {
            let source = self.draft.source(read);
            clocks.retain(|clock| {
                let own = self.draft.source(clock.level);
                let is_read = read.var() == clock.level.var()
                    || source.var() == own.var() && !own.is_constant();
                let has_both_edges = sources.contains(&!own) && !own.is_constant();
                let is_reset = is_read && !has_both_edges && clock.condition == Lit::TRUE;
                if is_reset && own != Lit::FALSE && !resets.contains(&own) {
                    resets.push(own);
                }
                !is_reset
            });
        }
        resets
    }

    /// Whether the resets alone decide `cells`, as in a latch that is only set and cleared.
    pub(super) fn only_sets(&self, cells: &[(usize, Cell)], resets: &[Lit]) -> bool {
        let mut rest: Vec<Lit> = cells
            .iter()
            .flat_map(|(_, cell)| [cell.written, cell.value])
            .collect();
        let mut seen = FxHashSet::default();
        while let Some(var) = rest.pop().map(|lit| self.draft.source(lit).var()) {
            match self.draft.node(var) {
                _ if !seen.insert(var) || resets.iter().any(|reset| reset.var() == var) => {}
                Node::And(left, right) => rest.extend([left, right]),
                Node::False => {}
                Node::Input(_) | Node::Latch(_) => return false,
            }
        }
        true
    }

    fn warn_of_load(&mut self, id: ProcessId, address: usize, cell: Cell) {
        // An `x` is any value either way.
        let is_unknown = matches!(self.draft.node(cell.value.var()), Node::Input(_))
            && Draft::address(cell.value.var()) >= self.standings.len();
        if !is_unknown {
            let name = &self.variable_at(address).name;
            let message = format!(
                "a reset loads `{name}` from a signal, which it may or may not follow after the reset's edge"
            );
            self.warn(
                "asynchronous-load",
                Diagnostic::at(self.process(id).span, message),
            );
        }
    }

    /// When a reset loads a value that is no constant. A simulator does so at its edge, and
    /// synthesis for as long as it is active. Either may be chosen, so that a proof holds for both.
    fn loads(&mut self, resets: &[Lit]) -> Lit {
        let (at_edge, is_simulator) = (self.edge_of_any(resets), self.draft.anything());
        self.draft.or(at_edge, !is_simulator)
    }

    /// One that is active in cycle 0 has its edge there.
    pub(super) fn edge_of_any(&mut self, resets: &[Lit]) -> Lit {
        let mut edges = vec![];
        for &reset in resets {
            let before = self.draft.delayed(reset, Reset::Zero);
            edges.push(self.draft.and(reset, !before));
        }
        self.draft.any(edges)
    }

    /// `clocked` are the cells of the body as it stands. Also gives what these runs sample.
    pub(super) fn forced_cells(
        &mut self,
        id: ProcessId,
        body: &Body,
        resets: &[Lit],
        clocked: &[(usize, Cell)],
    ) -> Fallible<(Cells, Vec<Sample>)> {
        let mut forced = Cells::new();
        let mut samples = vec![];
        let mut unfit = vec![];
        let mut loads = None;
        for combination in 1..1_usize << resets.len() {
            let levels = resets.iter().enumerate();
            let assumed: Vec<Lit> = levels
                .map(|(position, reset)| reset.negate_if(combination >> position & 1 == 0))
                .collect();
            let is_active = self.draft.all(assumed.iter().copied());
            if is_active == Lit::FALSE {
                continue;
            }
            let (_, effects) = self.execute(id, Mode::Clocked, |executor| {
                executor.assumed = assumed;
                executor.run(body, Lit::TRUE)
            })?;
            samples.extend(effects.samples);
            for (address, mut cell) in self.store.finish(&mut self.draft) {
                let is_fixed = cell.written == Lit::TRUE && self.draft.is_fixed(cell.value);
                let position = clocked.binary_search_by_key(&address, |&(own, _)| own);
                let ignores_reset = position.is_ok_and(|position| clocked[position].1 == cell);
                if !is_fixed && ignores_reset && !resets.contains(&Lit::TRUE) {
                    unfit.push(address);
                    continue;
                }
                let acts = if is_fixed {
                    is_active
                } else {
                    self.warn_of_load(id, address, cell);
                    let loads = *loads.get_or_insert_with(|| self.loads(resets));
                    self.draft.and(is_active, loads)
                };
                cell.written = self.draft.and(cell.written, acts);
                let earlier = forced.entry(address).or_insert(Cell::UNWRITTEN);
                *earlier = earlier.overlaid(cell, &mut self.draft);
            }
        }
        if !unfit.is_empty() {
            let name = &self.variable_at(unfit[0]).name;
            let message = format!(
                "`{name}` is also assigned at the edge of a reset that does not reset it, which cannot be modelled"
            );
            let help = "move the assignment into the `else` of the reset";
            self.give_up(
                id,
                unfit,
                Diagnostic::at(self.process(id).span, message).help(help),
            );
        }
        Ok((forced, samples))
    }

    fn give_up(&mut self, id: ProcessId, addresses: Vec<usize>, reason: Diagnostic) {
        self.free_bits(
            addresses,
            Freedom::Unmodelled(self.process(id).location.explain(reason)),
        );
    }
}
