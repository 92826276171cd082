//! Decides what a cycle is, and says in which cycles each process ticks.
//!
//! With one edge of one input, a cycle is that edge, and the clock is no part of the circuit. With
//! anything more a cycle is one step of a global clock, and an edge is a change between two steps.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::netlist::{Netlist, ProcessId, Standing};
use super::ticks::{Source, Tick, Ticker};
use crate::aig::{Lit, Reset, Signedness, Var};
use crate::circuit::{Slope, Timing};
use crate::reader::View;
use crate::source::{Diagnostic, ErrorKind, Fallible, Text};
use crate::verilog::design::Origin;
use crate::verilog::draft::{Draft, Linker, STEP, constant_bits};
use crate::verilog::execute::{Clock, ClockingId};
use crate::verilog::lower::Booleans;

pub struct Schedule {
    pub timing: Timing,
    /// Of the first clock.
    pub slope: Slope,
    /// The inputs that are clocks and no signals.
    pub hidden: Vec<Lit>,
    /// For exported monitors, the input that stands for each edge, and the level that rises.
    pub enables: Vec<(Lit, Lit)>,
    ticks: FxHashMap<ProcessId, Tick>,
    /// There is none for one that is no clock of the design.
    clockings: Vec<Option<Tick>>,
}

impl Schedule {
    /// A process without a clock ticks in every cycle.
    pub fn tick(&self, process: ProcessId) -> Tick {
        self.ticks.get(&process).copied().unwrap_or(Tick::ALWAYS)
    }

    pub fn clocking(&self, id: ClockingId) -> Option<Tick> {
        self.clockings[id.0]
    }

    /// For what may have a clock of its own.
    pub fn tick_of(&self, own: Option<ClockingId>, process: ProcessId) -> Tick {
        let own = own.and_then(|own| self.clocking(own));
        own.unwrap_or_else(|| self.tick(process))
    }
}

impl Netlist<'_> {
    /// `--clock`. The clock is low for the first half of each period.
    pub(super) fn make_clocks_regular(&mut self) -> Fallible<()> {
        for (name, period) in &self.request.verilog.clock_periods {
            let inputs = || {
                self.design
                    .variables
                    .iter()
                    .filter(|variable| variable.origin == Origin::Outside && variable.ty.width == 1)
            };
            let input = inputs().find(|input| {
                *input.name == **name && self.standings[input.address] == Standing::Open
            });
            let Some(input) = input else {
                let error = Diagnostic::new(format!(
                    "`--clock {name}` needs an input of one bit, which no other option sets"
                ));
                return Err(error
                    .of_kind(ErrorKind::Usage)
                    .suggest(name, inputs().map(|input| &*input.name)));
            };
            self.draft.work_for(&input.name, input.span);
            let width = period.next_power_of_two().ilog2() as usize;
            let count: Vec<Lit> = (0..width)
                .map(|_| self.draft.nameless_latch(Reset::Zero))
                .collect();
            let number = |value: usize| constant_bits(value as i128, width);
            let is_last = self.draft.are_equal(&count, &number(period - 1));
            let next = self.draft.sum(&count, &number(1));
            for (&latch, next) in count.iter().zip(next) {
                let next = self.draft.and(next, !is_last);
                self.draft.set_next(latch, next);
            }
            let is_low =
                self.draft
                    .is_less(&count, &number(period.div_ceil(2)), Signedness::Unsigned);
            self.define(input.address, !is_low, Standing::Wire);
        }
        Ok(())
    }

    /// The flip-flops must still be placeholders.
    pub(super) fn schedule(&mut self) -> Schedule {
        let sources = self.clock_sources();
        let mut distinct: IndexMap<Source, Lit> = IndexMap::new();
        for Clock { level, .. } in self.design_clocks() {
            if sources[&level] != Source::Stopped {
                distinct.entry(sources[&level]).or_insert(level);
            }
        }
        let inputs = distinct.keys().filter_map(|source| match source {
            Source::Input(input) => Some(input.var().lit()),
            _ => None,
        });
        let inputs: Vec<Lit> = inputs.collect();
        let mut reason = self.need_for_steps(&distinct, &inputs);
        if let Some((reason, (_, &last))) = reason
            .as_mut()
            .zip(distinct.last().filter(|_| distinct.len() > 1))
        {
            let waiting = self
                .clocks
                .iter()
                .filter(|(_, clocks)| clocks.iter().any(|clock| clock.level == last));
            let process = waiting.map(|(&id, _)| id).min();
            let mut clockings = self.shared.clockings.iter();
            let clocking =
                clockings.find(|(clocks, _)| clocks.iter().any(|clock| clock.level == last));
            let span = process.map(|id| self.process(id).span);
            if let Some(span) = span.or(clocking.and_then(|(_, &span)| span)) {
                *reason += &format!(" (see {})", self.sources.location(span));
            }
        }
        if self.request.verilog.one_clock
            && let Some(reason) = reason.take()
        {
            let warning = Diagnostic::new(format!(
                "{reason}, but `--one-clock` takes every edge as the same one"
            ));
            self.warn(
                "one-clock",
                warning.help("a verdict then says nothing of what happens between the edges"),
            );
        }

        let mut enables = IndexMap::new();
        if self.view == View::Monitors && reason.is_some() {
            for &source in distinct.keys().filter(|&&source| source != Source::Step) {
                enables.insert(source, self.draft.anything());
            }
        }
        let mut ticker = Ticker {
            enables,
            sources,
            levels: distinct,
            counts_steps: reason.is_some(),
            delays: FxHashMap::default(),
            made: FxHashMap::default(),
        };
        let mut ticks = FxHashMap::default();
        let mut processes: Vec<ProcessId> = self.clocks.keys().copied().collect();
        processes.sort_unstable();
        for id in processes {
            let process = self.process(id);
            self.draft.work_for(&process.location.path, process.span);
            ticks.insert(id, ticker.tick(&mut self.draft, &self.clocks[&id]));
        }
        let mut clockings = vec![];
        for (clocks, &span) in &self.shared.clockings {
            if let Some(span) = span {
                self.draft.work_for(&Text::default(), span);
            }
            let is_known = self.request.verilog.one_clock || ticker.knows(clocks);
            clockings.push(is_known.then(|| ticker.tick(&mut self.draft, clocks)));
        }
        let (timing, hidden) = match reason {
            Some(reason) => (Timing::Steps(reason), vec![]),
            None if inputs.is_empty() => (Timing::Unclocked, inputs),
            None => (Timing::Edge(vec![]), inputs),
        };
        let slope = match ticker.levels.first() {
            Some((Source::Input(input), _)) if input.is_negated() => Slope::Falling,
            _ => Slope::Rising,
        };
        let enables = ticker.enables.iter();
        let enables = enables.map(|(source, &enable)| (enable, ticker.levels[source]));
        Schedule {
            timing,
            enables: enables.collect(),
            slope,
            hidden,
            ticks,
            clockings,
        }
    }

    /// Those of the processes in order, and then those that lead assertions.
    fn design_clocks(&self) -> impl Iterator<Item = Clock> {
        let mut of_processes: Vec<_> = self.clocks.iter().collect();
        of_processes.sort_unstable_by_key(|(id, _)| **id);
        let of_processes = of_processes.into_iter().map(|(_, clocks)| clocks);
        let clockings = self.shared.clockings.iter();
        let leading = clockings.filter_map(|(clocks, leads)| leads.map(|_| clocks));
        of_processes.chain(leading).flatten().copied()
    }

    /// For each level that something waits for.
    fn clock_sources(&self) -> IndexMap<Lit, Source> {
        let mut linker = Linker::new(&self.draft);
        let mut images = IndexMap::new();
        let named = self.shared.clockings.keys().flatten().copied();
        for clock in self.design_clocks().chain(named) {
            images.insert(clock.level, linker.lit(clock.level));
        }
        let mut inputs: FxHashMap<Var, Lit> = FxHashMap::default();
        for &input in self.draft.inputs() {
            let standing = self.standings.get(Draft::address(input));
            if let (None, Some(image)) = (self.draft.definition(input), linker.image(input.lit()))
                && standing != Some(&Standing::Register)
            {
                inputs.insert(image.var(), input.lit());
            }
        }
        let mut first_levels = FxHashMap::default();
        let source = |(level, image): (Lit, Lit)| {
            let source = match inputs.get(&image.var()) {
                _ if image.is_constant() => Source::Stopped,
                Some(&STEP) => Source::Step,
                Some(input) => Source::Input(input.negate_if(image.is_negated())),
                None => Source::Derived(*first_levels.entry(image).or_insert(level)),
            };
            (level, source)
        };
        images.into_iter().map(source).collect()
    }

    /// Why a cycle cannot be one edge.
    fn need_for_steps(&self, sources: &IndexMap<Source, Lit>, inputs: &[Lit]) -> Option<String> {
        let name = |lit: Lit| match Draft::address(lit.var()) {
            address if address < self.standings.len() => {
                format!("`{}`", self.variable_at(address).full_name())
            }
            _ => "an expression".to_owned(),
        };
        let derived = sources.keys().find_map(|source| match source {
            Source::Derived(level) => Some(*level),
            _ => None,
        });
        Some(match (derived, inputs) {
            _ if !self.request.verilog.clock_periods.is_empty() => {
                "`--clock` counts in steps".to_owned()
            }
            (Some(level), _) => format!("the clock {} is gated or divided", name(level)),
            (_, []) => return None,
            (_, [first, ..]) if let Some(&other) = inputs.iter().find(|input| *input != first) => {
                format!(
                    "the design has the clocks {} and {}",
                    name(*first),
                    name(other)
                )
            }
            (_, [first, _, ..]) => format!("the design uses both edges of {}", name(*first)),
            (_, [only]) if sources.contains_key(&Source::Step) => {
                format!("the design uses the global clock beside {}", name(*only))
            }
            (_, [only]) if self.is_read_as_data(*only) => {
                format!("the clock {} is also read as data", name(*only))
            }
            _ => return None,
        })
    }

    /// Whether some state or check depends on it.
    fn is_read_as_data(&self, clock: Lit) -> bool {
        let mut roots: Vec<Lit> = self
            .draft
            .latches()
            .iter()
            .map(|latch| latch.next)
            .collect();
        let clocks = self.clocks.values().chain(self.shared.clockings.keys());
        roots.extend(clocks.flatten().map(|clock| clock.condition));
        for update in &self.updates {
            roots.extend([
                update.cell.written,
                update.cell.value,
                update.forced.written,
                update.forced.value,
            ]);
        }
        for observed in &self.observed {
            roots.extend(
                observed
                    .checks
                    .iter()
                    .flat_map(|check| [check.when, check.holds]),
            );
            for attempted in &observed.assertions {
                let booleans = attempted.evaluated.iter().map(|each| &each.booleans);
                roots.push(attempted.when);
                roots.extend(booleans.flat_map(Booleans::lits));
            }
            roots.extend(observed.hazards.iter().map(|&(.., fires)| fires));
            roots.extend(
                observed
                    .samples
                    .iter()
                    .flat_map(|sample| [sample.input, sample.enable]),
            );
        }
        if !self.draft.cone_in_cycle(roots.clone())[clock.var()] {
            return false;
        }
        // A constant that comes in through a port may still hide it.
        let mut linker = Linker::new(&self.draft);
        let mut images: Vec<Lit> = roots.into_iter().map(|root| linker.lit(root)).collect();
        images.extend(linker.cuts.iter().map(|cut| cut.value));
        linker
            .image(clock)
            .is_some_and(|image| linker.copy.cone_in_cycle(images)[image.var()])
    }
}
