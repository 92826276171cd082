//! Runs a process that waits for edges.

use super::netlist::{Netlist, ProcessId, Update};
use crate::aig::Lit;
use crate::limits;
use crate::source::{Diagnostic, Fallible, Span};
use crate::verilog::design::{Body, Edge};
use crate::verilog::draft::{Draft, STEP};
use crate::verilog::execute::{Cell, Clock, Effects, Mode, Observations, OwnEdge};

impl Netlist<'_> {
    pub(super) fn run_clocked(
        &mut self,
        id: ProcessId,
        body: &Body,
        edges: &[Edge],
    ) -> Fallible<()> {
        let mut clocks = self.clocks_of(id, edges)?;
        let (mut cells, mut effects) = self.run_at_edge(id, body, &clocks)?;
        // If parameters leave it nothing to do, its clock is none of the design's.
        if cells.is_empty() && !effects.has_checks() {
            self.clocks.insert(id, vec![]);
            self.keep(id, effects);
            return Ok(());
        }
        let observations = effects.observations.take().unwrap_or_default();
        let mut resets = self.take_resets(&mut clocks, &observations);
        clocks.retain(|clock| edges.len() == 1 || !self.draft.source(clock.level).is_constant());

        let span = self.process(id).span;
        // In `if (rst) … else if (clk) …` the body reads its clock too, and last.
        let is_only_sets = |this: &Self| !effects.has_checks() && this.only_sets(&cells, &resets);
        if clocks.is_empty()
            && !is_only_sets(self)
            && let Some(level) = resets.pop()
        {
            clocks.push(Clock {
                level,
                condition: Lit::TRUE,
            });
            (cells, effects) = self.run_at_edge(id, body, &clocks)?;
        }
        if let Some(span) = effects.reads_own_clock {
            let message = "this reads the clock of its own process, which may have its level from before the edge or after it";
            self.warn("reads-clock", Diagnostic::at(span, message));
        }
        if clocks.len() > 1 && self.own_edge(&clocks).is_none() {
            let reads = observations
                .reads
                .into_iter()
                .flatten()
                .map(Draft::variable_bit);
            self.with_several_clocks.push((id, reads.collect()));
        }
        if resets.len() > limits::ASYNCHRONOUS_SIGNALS {
            let limit = limits::ASYNCHRONOUS_SIGNALS;
            return Err(Diagnostic::past_limit(
                span,
                format!("this is past the limit of {limit} asynchronous signals"),
            ));
        }

        let (mut forced, samples) = self.forced_cells(id, body, &resets, &cells)?;
        // Stored witnesses have their flip-flops in this order.
        effects.samples.splice(..0, samples);
        let add = |this: &mut Self, address, cell, forced| {
            let address = this.net_of(address);
            this.updates.push(Update {
                address,
                process: id,
                cell,
                forced,
            });
        };
        for (address, cell) in cells {
            add(
                self,
                address,
                cell,
                forced.remove(&address).unwrap_or(Cell::UNWRITTEN),
            );
        }
        for (address, forced) in forced {
            add(self, address, Cell::UNWRITTEN, forced);
        }
        self.clocks.insert(id, clocks);
        if !resets.is_empty() && !effects.checks.is_empty() {
            self.resets.insert(id, resets);
        }
        self.keep(id, effects);
        Ok(())
    }

    fn run_at_edge(
        &mut self,
        id: ProcessId,
        body: &Body,
        clocks: &[Clock],
    ) -> Fallible<(Vec<(usize, Cell)>, Effects)> {
        let own_edge = self.own_edge(clocks);
        let (_, effects) = self.execute(id, Mode::Clocked, |executor| {
            executor.effects.observations = (clocks.len() > 1).then(Observations::default);
            executor.own_edge = own_edge;
            executor.run(body, Lit::TRUE)
        })?;
        Ok((self.store.finish(&mut self.draft), effects))
    }

    /// What the clocks are, if they are edges of one signal.
    fn own_edge(&self, clocks: &[Clock]) -> Option<OwnEdge> {
        let levels: Vec<Lit> = clocks
            .iter()
            .map(|clock| self.draft.source(clock.level))
            .collect();
        let &first = levels
            .first()
            .filter(|first| !first.is_constant() && **first != STEP)?;
        if levels.iter().any(|level| level.var() != first.var()) {
            None
        } else if levels.contains(&!first) {
            Some(OwnEdge::Both(first.var()))
        } else {
            Some(OwnEdge::RiseOf(first))
        }
    }

    /// A process that reads one of its edges only through other logic is a race in a simulator, and
    /// was most likely meant to be reset by it.
    pub(super) fn refuse_hidden_resets(&mut self) {
        for (id, reads) in std::mem::take(&mut self.with_several_clocks) {
            let is_read = self.draft.cone_in_cycle(reads);
            let mut clocks = self.clocks[&id].iter();
            if clocks.any(|clock| is_read[self.draft.source(clock.level).var()]) {
                let process = self.process(id);
                self.error(process.location.explain(unclear_clock(process.span)));
            }
        }
    }

    fn clocks_of(&mut self, id: ProcessId, edges: &[Edge]) -> Fallible<Vec<Clock>> {
        let span = self.process(id).span;
        let (clocks, _) =
            self.execute(id, Mode::Clocked, |executor| executor.clocks(edges, span))?;
        Ok(clocks)
    }
}

fn unclear_clock(span: Span) -> Diagnostic {
    Diagnostic::at(
        span,
        "the clock of this process cannot be told from its resets",
    )
    .help("test each asynchronous signal itself in an `if`, and not the clock")
}
