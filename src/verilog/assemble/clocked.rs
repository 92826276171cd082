//! Runs a process that waits for edges.
//!
//! Of several edges, those whose signals the body reads are asynchronous sets and resets, and the
//! other is the clock. The body is run once as it stands, for what the clock does, and once more for
//! each way in which the asynchronous signals can be active, for what they do within the cycle.

use std::collections::BTreeMap;

use super::netlist::{Clock, Netlist, Observed, ProcessId, Update};
use crate::aig::{Lit, Reset};
use crate::circuit::Freedom;
use crate::limits;
use crate::source::{Diagnostic, Fallible, Span};
use crate::verilog::design::{Body, Edge};
use crate::verilog::draft::{Draft, STEP};
use crate::verilog::execute::{Cell, Mode, Observations, OwnEdge};
use crate::verilog::syntax::ast::Change;

/// By address.
type Cells = BTreeMap<usize, Cell>;

impl Netlist<'_> {
    pub(super) fn run_clocked(
        &mut self,
        id: ProcessId,
        body: &Body,
        edges: &[Edge],
    ) -> Fallible<()> {
        let mut clocks = self.clocks_of(id, edges)?;
        let own_edge = self.own_edge(&clocks);
        let (_, mut effects) = self.execute(id, Mode::Clocked, |executor| {
            executor.effects.observations = (edges.len() > 1).then(Observations::default);
            executor.own_edge = own_edge;
            executor.run(body, Lit::TRUE)
        })?;
        let cells = self.store.finish(&mut self.draft);
        // If parameters leave it nothing to do, its clock is none of the design's.
        if cells.is_empty() && effects.checks.is_empty() {
            self.clocks.insert(id, vec![]);
            self.keep(id, effects);
            return Ok(());
        }
        let observations = effects.observations.take().unwrap_or_default();
        let resets = self.take_resets(&mut clocks, &observations);
        clocks.retain(|clock| edges.len() == 1 || !self.draft.source(clock.level).is_constant());

        let span = self.process(id).span;
        if clocks.is_empty() && !resets.is_empty() && !effects.checks.is_empty() {
            return Err(unclear_clock(span));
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

        let mut forced = self.forced_cells(id, body, &resets, &cells, !clocks.is_empty())?;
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
        self.keep(id, effects);
        Ok(())
    }

    /// What the clocks are, if they are edges of one signal.
    fn own_edge(&self, clocks: &[Clock]) -> Option<OwnEdge> {
        let levels: Vec<Lit> = clocks
            .iter()
            .map(|clock| self.draft.source(clock.level))
            .collect();
        let &first = levels.first().filter(|first| !first.is_constant())?;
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

    fn give_up(&mut self, id: ProcessId, addresses: Vec<usize>, reason: Diagnostic) {
        self.free_bits(
            addresses,
            Freedom::Unmodelled(self.process(id).location.explain(reason)),
        );
    }

    fn clocks_of(&mut self, id: ProcessId, edges: &[Edge]) -> Fallible<Vec<Clock>> {
        let (clocks, effects) = self.execute(id, Mode::Clocked, |executor| {
            let mut clocks = vec![];
            for edge in edges {
                let level = executor.operand(&edge.signal)?[0];
                let condition = edge
                    .condition
                    .as_ref()
                    .map_or(Ok(Lit::TRUE), |test| executor.truth(test))?;
                let levels = match edge.change {
                    Change::Rise | Change::Any => vec![level],
                    Change::Fall if level == STEP => vec![level],
                    Change::Fall => vec![!level],
                    Change::RiseOrFall => vec![level, !level],
                };
                clocks.extend(levels.into_iter().map(|level| Clock { level, condition }));
            }
            Ok(clocks)
        })?;
        if !effects.samples.is_empty() {
            return Err(Diagnostic::at(
                self.process(id).span,
                "`$past` and its kin cannot stand in an event control",
            ));
        }
        Ok(clocks)
    }

    /// Takes the edges that are read out of `clocks`. Gives when each is active.
    fn take_resets(&mut self, clocks: &mut Vec<Clock>, observations: &Observations) -> Vec<Lit> {
        let bits = observations
            .reads
            .iter()
            .cloned()
            .flatten()
            .map(Draft::variable_bit);
        let mut is_read = vec![false; clocks.len()];
        let sources: Vec<Lit> = clocks
            .iter()
            .map(|clock| self.draft.source(clock.level))
            .collect();
        for read in bits.chain(observations.conditions.iter().copied()) {
            let source = self.draft.source(read);
            for (position, clock) in clocks.iter().enumerate() {
                is_read[position] |= read.var() == clock.level.var()
                    || source.var() == sources[position].var() && !source.is_constant();
            }
        }
        let mut resets = vec![];
        for (position, clock) in std::mem::take(clocks).into_iter().enumerate() {
            let has_both_edges =
                sources.contains(&!sources[position]) && !sources[position].is_constant();
            if !is_read[position] || has_both_edges || clock.condition != Lit::TRUE {
                clocks.push(clock);
            } else if sources[position] != Lit::FALSE && !resets.contains(&sources[position]) {
                resets.push(sources[position]);
            }
        }
        resets
    }

    /// `clocked` are the cells of the body as it stands.
    fn forced_cells(
        &mut self,
        id: ProcessId,
        body: &Body,
        resets: &[Lit],
        clocked: &[(usize, Cell)],
        has_clock: bool,
    ) -> Fallible<Cells> {
        let mut forced = Cells::new();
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
            let samples = effects.samples;
            self.observed
                .extend((!samples.is_empty()).then(|| Observed {
                    process: id,
                    checks: vec![],
                    hazards: vec![],
                    samples,
                }));
            for (address, mut cell) in self.store.finish(&mut self.draft) {
                let is_fixed = cell.written == Lit::TRUE && self.draft.is_fixed(cell.value);
                let position = clocked.binary_search_by_key(&address, |&(own, _)| own);
                if !is_fixed
                    && (!has_clock
                        || position.is_ok_and(|position| clocked[position].1 == cell)
                            && !resets.contains(&Lit::TRUE))
                {
                    unfit.push(address);
                    continue;
                }
                let acts = if is_fixed {
                    is_active
                } else {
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
        Ok(forced)
    }

    /// When a reset loads a value that is no constant. A simulator does so at its edge, and
    /// synthesis for as long as it is active. Either may be chosen, so that a proof holds for both.
    fn loads(&mut self, resets: &[Lit]) -> Lit {
        let mut reasons = vec![!self.draft.anything()];
        for &reset in resets {
            let before = self.draft.delayed(reset, Reset::Zero);
            reasons.push(self.draft.and(reset, !before));
        }
        self.draft.any(reasons)
    }
}

fn unclear_clock(span: Span) -> Diagnostic {
    Diagnostic::at(
        span,
        "the clock of this process cannot be told from its resets",
    )
    .help("test each asynchronous signal itself in an `if`, and not the clock")
}
