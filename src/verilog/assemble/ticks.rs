//! The cycles in which a clock ticks.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::aig::{Lit, Reset};
use crate::verilog::draft::Draft;
use crate::verilog::execute::Clock;

/// When the clock of a process has its edge.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Tick {
    /// At the end of each cycle in which this holds.
    After(Lit),
    /// At the start of each step in which this holds. It samples the step before.
    Before(Lit),
}

impl Tick {
    pub const ALWAYS: Tick = Tick::After(Lit::TRUE);
    pub const NEVER: Tick = Tick::After(Lit::FALSE);
}

/// What a clock turns out to be, once constants have spread.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    Stopped,
    Step,
    /// An input of the draft, or its negation.
    Input(Lit),
    /// The first of the clocks that are this logic.
    Derived(Lit),
}

/// Builds the ticks. The same edges get the same one, under whatever names.
pub struct Ticker {
    pub sources: IndexMap<Lit, Source>,
    /// One for each source.
    pub levels: IndexMap<Source, Lit>,
    pub counts_steps: bool,
    /// If there are some, they stand for the edges.
    pub enables: IndexMap<Source, Lit>,
    pub delays: FxHashMap<Lit, Lit>,
    pub made: FxHashMap<Vec<(Source, Lit)>, Tick>,
}

impl Ticker {
    /// Whether all of them are clocks of the design.
    pub fn knows(&self, clocks: &[Clock]) -> bool {
        let mut sources = clocks.iter().map(|clock| self.sources[&clock.level]);
        sources.all(|source| source == Source::Stopped || self.levels.contains_key(&source))
    }

    pub fn tick(&mut self, draft: &mut Draft, clocks: &[Clock]) -> Tick {
        let mut clocks: Vec<(Source, Lit)> = (clocks.iter())
            .map(|clock| (self.sources[&clock.level], clock.condition))
            .filter(|(source, _)| *source != Source::Stopped)
            .collect();
        let has_edges = clocks.iter().any(|(source, _)| *source != Source::Step);
        let tick = if !self.enables.is_empty() {
            let edges = clocks.iter().map(|(source, condition)| {
                let enable = self.enables.get(source).copied();
                draft.and(enable.unwrap_or(Lit::TRUE), *condition)
            });
            let edges: Vec<Lit> = edges.collect();
            Tick::After(draft.any(edges))
        } else if self.counts_steps && has_edges {
            let edges: Vec<Lit> = (clocks.iter())
                .map(|(source, condition)| self.edge(draft, self.levels[source], *condition))
                .collect();
            Tick::Before(draft.any(edges))
        } else {
            Tick::After(draft.any(clocks.iter().map(|&(_, condition)| condition)))
        };
        for (_, condition) in &mut clocks {
            *condition = draft.source(*condition);
        }
        *self.made.entry(clocks).or_insert(tick)
    }

    /// There is none in step 0.
    fn edge(&mut self, draft: &mut Draft, level: Lit, condition: Lit) -> Lit {
        // Both edges of a clock share one latch.
        let signal = level.var().lit();
        let before =
            *(self.delays.entry(signal)).or_insert_with(|| draft.delayed(signal, Reset::Zero));
        let has_begun = !draft.first_cycle();
        let was_allowed = match condition {
            Lit::TRUE => has_begun,
            _ => draft.delayed(condition, Reset::Zero),
        };
        draft.all([level, !before.negate_if(level.is_negated()), was_allowed])
    }
}
