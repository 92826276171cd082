//! Goes through a recording block by block, and tells of each property when it first fires.

use std::io::Read;

use super::departures::Departures;
use super::doubts::Doubts;
use super::evaluator::{Evaluator, Given, planes};
use super::planes::{BLOCK, Planes, first_lanes};
use super::resets::Resets;
use super::sampler::Sampler;
use super::setup::{Choices, Setup};
use super::window::{Excerpt, Window};
use crate::aig::sim::Lanes;
use crate::aig::{Lit, VarMap};
use crate::model::{Model, PropertyId};
use crate::property::Kind;
use crate::simulate::broken_assumptions;
use crate::source::{Diagnostic, Fallible, Warning};

/// The first cycle in which a property fails or is covered.
pub struct Finding {
    pub id: PropertyId,
    pub cycle: usize,
    pub time: u64,
    /// The `x`, or the value that is not recorded, on which it may rest.
    pub doubt: Option<String>,
}

pub struct Playback<'a> {
    model: &'a Model,
    /// The properties that have not fired yet.
    open: Vec<PropertyId>,
    sampler: Sampler,
    evaluator: Evaluator,
    window: Window,
    resets: Resets,
    departures: Departures<'a>,
    doubts: Doubts<'a>,
    /// Each with its code.
    remarks: Vec<(&'static str, Diagnostic)>,
    most_cycles: usize,
    has_had_gap: bool,
    is_over: bool,
    /// What has kept the rest of the file from being read.
    pub error: Option<Diagnostic>,
    /// So far. The run ends before a cycle that breaks an assumption.
    pub cycles: usize,
    pub has_broken_assumption: bool,
    pub scope: String,
    /// What a cycle is, in words.
    pub pace: String,
}

impl<'a> Playback<'a> {
    pub fn start(
        model: &'a Model,
        ids: &[PropertyId],
        stream: Box<dyn Read>,
        choices: &Choices,
    ) -> Fallible<Playback<'a>> {
        let setup = Setup::new(model, ids, stream, choices)?;
        let remarks = setup.remarks.into_iter();
        Ok(Playback {
            model,
            open: ids.to_vec(),
            sampler: setup.sampler,
            evaluator: Evaluator::new(setup.wiring),
            window: Window::new(model.miter.aig.node_count(), setup.timescale),
            resets: Resets::new(model),
            departures: Departures::new(model, &setup.binding),
            doubts: Doubts::new(model),
            remarks: remarks.map(|remark| ("not-recorded", remark)).collect(),
            most_cycles: choices.cycles.unwrap_or(usize::MAX),
            has_had_gap: false,
            is_over: false,
            error: None,
            cycles: 0,
            has_broken_assumption: false,
            scope: setup.scope,
            pace: setup.pace.describe(),
        })
    }

    /// Goes through the next cycles, if there are any. Until the next call, [`Playback::excerpt`] has
    /// the cycles of what it finds.
    pub fn advance(&mut self) -> Option<Vec<Finding>> {
        if self.is_over {
            return None;
        }
        let wanted = BLOCK.min(self.most_cycles - self.cycles);
        self.error = self.sampler.read_block(wanted).err();
        let count = self.sampler.block.cycles;
        self.is_over = count < BLOCK || self.error.is_some();
        if count == 0 {
            return None;
        }
        let lanes = first_lanes(count);
        self.evaluate(lanes);
        let after_gap = self.follow_gaps(lanes);
        let lanes = self.keep_assumptions(lanes);
        let findings = self.findings(lanes, after_gap);
        self.cycles += lanes.count_ones() as usize;
        Some(findings)
    }

    /// All that is kept of the first `cycles`.
    pub fn excerpt(&self, cycles: usize) -> Excerpt {
        self.window.excerpt(cycles)
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let mut all = self.remarks.clone();
        all.extend(self.resets.warning().map(|warning| ("vacuous", warning)));
        all.extend(self.departures.warning().map(|each| ("departure", each)));
        let doubts = self.doubts.warnings().into_iter();
        all.extend(doubts.map(|warning| ("unknown-value", warning)));
        let rendered =
            |(code, warning): (_, Diagnostic)| warning.into_warning(code, &self.model.sources);
        all.into_iter().map(rendered).collect()
    }

    /// Computes the block that was read, and adds it to the window.
    fn evaluate(&mut self, lanes: Lanes) {
        let block = &self.sampler.block;
        let first = Lanes::from(self.cycles == 0);
        let nothing;
        let earlier = match self.window.latest() {
            Some(values) => values,
            None => {
                nothing = VarMap::filled(self.model.miter.aig.node_count(), Planes::default());
                &nothing
            }
        };
        let mut given = Given {
            recorded: &block.bits,
            earlier,
            first,
            forgotten: block.after_gap,
            restarted: first | block.after_gap,
        };
        self.evaluator.evaluate(given);
        let resets = self.resets.follow(&self.evaluator.values, lanes);
        if resets & !given.restarted != 0 {
            given.restarted |= resets;
            self.evaluator.evaluate(given);
        }
        self.departures
            .look(&self.evaluator, &given, self.cycles, lanes);
        let restarted = given.restarted;
        self.window.push(&self.evaluator.values, block, restarted);
        self.departures.note_time(&self.window);
    }

    /// Gives the lanes that come after some gap.
    fn follow_gaps(&mut self, lanes: Lanes) -> Lanes {
        if self.has_had_gap {
            return lanes;
        }
        let lane = self.sampler.block.after_gap.trailing_zeros() as usize;
        if lane < BLOCK {
            self.has_had_gap = true;
            let moment = self.window.moment(self.cycles + lane);
            let warning = Diagnostic::new(format!("`$dumpoff` has left a gap before {moment}"));
            let help = "after each gap the properties start again, and nothing in it is checked";
            self.remarks.push(("not-recorded", warning.help(help)));
        }
        lanes & !first_lanes(lane)
    }

    /// Gives the lanes before the first that surely breaks an assumption.
    fn keep_assumptions(&mut self, lanes: Lanes) -> Lanes {
        let model = self.model;
        let counted = lanes & !self.resets.awaiting;
        let constraints = model.miter.constraints.iter().copied().enumerate();
        let constraints: Vec<(usize, Lit)> = constraints
            .filter(|&(position, _)| !model.assumptions[position].is_reset())
            .collect();
        let broken = |constraint: Lit| self.planes(!constraint).surely_high() & counted;
        let any_broken = (constraints.iter()).fold(0, |all, &(_, each)| all | broken(each));
        let end = any_broken.trailing_zeros() as usize;
        if end < BLOCK {
            let culprits = (constraints.iter()).filter(|&&(_, each)| broken(each) >> end & 1 == 1);
            let culprits: Vec<usize> = culprits.map(|&(position, _)| position).collect();
            let moment = self.window.moment(self.cycles + end);
            let warning = broken_assumptions(model, &culprits, &moment);
            self.remarks.push(("assumption-broken", warning));
            self.has_broken_assumption = true;
            self.is_over = true;
            self.error = None;
        }
        for (position, constraint) in constraints {
            let name = &model.assumptions[position].name;
            self.note_doubt(name, constraint, counted & first_lanes(end));
        }
        lanes & first_lanes(end)
    }

    fn findings(&mut self, lanes: Lanes, after_gap: Lanes) -> Vec<Finding> {
        let model = self.model;
        let mut findings = vec![];
        for id in std::mem::take(&mut self.open) {
            let (property, bad) = (model.property(id), model.check_of(id).bad);
            // An `x` fails an assertion in a simulator too, but it covers nothing. After a gap, a
            // doubt may come of the gap alone.
            let needs_certainty = match property.kind {
                Kind::Cover => lanes,
                _ => after_gap,
            };
            let Planes { value, doubt } = self.planes(bad);
            let lane = (value & lanes & !(doubt & needs_certainty)).trailing_zeros() as usize;
            self.note_doubt(&property.name, bad, lanes & first_lanes(lane));
            if lane == BLOCK {
                self.open.push(id);
                continue;
            }
            if property.kind == Kind::Cover {
                self.doubts.forget(&property.name);
            }
            let cycle = self.cycles + lane;
            let wiring = &self.evaluator.wiring;
            let cause = || self.doubts.cause(wiring, &self.window, bad, cycle);
            findings.push(Finding {
                id,
                cycle,
                time: self.window.time(cycle),
                doubt: (doubt >> lane & 1 == 1).then(cause),
            });
        }
        findings
    }

    fn planes(&self, lit: Lit) -> Planes {
        planes(&self.evaluator.values, lit)
    }

    fn note_doubt(&mut self, name: &'a str, lit: Lit, lanes: Lanes) {
        let doubtful = self.planes(lit).doubt & lanes;
        if doubtful != 0 {
            let cycle = self.cycles + doubtful.trailing_zeros() as usize;
            (self.doubts).note(name, &self.evaluator.wiring, &self.window, lit, cycle);
        }
    }
}
