//! The main loop: obligations are found, and blocked or traced back, frame after frame.

use std::sync::Arc;

use super::audit::audit;
use super::blocker::Blocker;
use super::generalise::{Effort, learn};
use super::obligations::{Obligation, Queue};
use crate::aig::Trace;
use crate::engine::algorithm::{Algorithm, Conclusion, Target, Task};
use crate::engine::cnf::Netlist;
use crate::engine::profile::{Method, Outlook, Profile};
use crate::miter::Argument;
use crate::work::{Meter, Stopped, Work};

pub const PROFILE: Profile = Profile {
    method: Method::new("pdr"),
    outlook: Outlook::OneGoalOrItsRounds,
    ends_at_bound: true,
    start: |task| Box::new(Pdr::new(task)),
};

/// What it costs to take an obligation from the queue, and to put it back.
const QUEUE_WORK: Work = 10;

struct Pdr {
    netlist: Arc<Netlist>,
    target: Target,
    bound: usize,
    blocker: Blocker,
    queue: Queue,
    meter: Meter,
}

impl Pdr {
    fn new(task: Task) -> Pdr {
        let netlist = task.view.netlist();
        Pdr {
            netlist: netlist.clone(),
            target: task.only_target(),
            bound: task.bound,
            blocker: Blocker::new(netlist, &task.rooms.frames, task.meter),
            queue: Queue::default(),
            meter: task.meter.clone(),
        }
    }

    /// Blocks the waiting obligations up to the top frame, or traces one back to reset.
    fn discharge(&mut self) -> Result<Option<Trace>, Stopped> {
        // An obligation stays in the queue while it is worked on, so that a stop loses nothing.
        while let Some((frame, obligation)) = self.queue.first(self.blocker.frames.top()) {
            let cube = &obligation.cube;
            if self.blocker.meets_reset(cube) {
                return Ok(Some(obligation.trace(&self.netlist.system.aig)));
            }
            // On a deep counter, thousands of obligations pass through here with no query between.
            let frames_above = self.blocker.frames.top() - frame;
            self.meter.spend(QUEUE_WORK + frames_above as Work / 2)?;
            if let Some(blocked_at) = self.blocker.frames.excludes(frame, cube) {
                self.postpone(blocked_at + 1);
                continue;
            }
            obligation.count_attempt();
            if let Some(core) = self.blocker.block(frame, cube)? {
                let effort = Effort::for_obligation(&obligation);
                let blocked_at = learn(&mut self.blocker, frame, core, effort)?;
                self.postpone(blocked_at + 1);
            } else {
                let lifted = self.blocker.predecessor(frame, cube)?;
                let predecessor = Obligation::new(lifted, Some(obligation));
                self.queue.push(frame - 1, predecessor);
            }
        }
        Ok(None)
    }

    /// Moves the first obligation to a later frame. That finds counterexamples longer than the
    /// frames reach, so where they would pass the bound it is dropped instead.
    fn postpone(&mut self, frame: usize) {
        let (from, obligation) = self.queue.pop().expect("it is being worked on");
        if frame + obligation.depth < self.bound {
            obligation.fade(frame - from);
            self.queue.push(frame, obligation);
        }
    }

    /// The lemmas of a frame that equals the next.
    fn proof(&self, fixed: usize) -> Conclusion {
        let frames = &self.blocker.frames;
        let mut clauses = vec![];
        for frame in fixed..=frames.top() {
            for cube in frames.cubes(frame) {
                clauses.push(cube.lits().iter().map(|&lit| !lit).collect());
            }
        }
        Conclusion::Unreachable {
            goal: self.target.goal,
            argument: Argument::Invariant {
                clauses,
                rounds: None,
            },
        }
    }
}

impl Algorithm for Pdr {
    fn resume(&mut self) -> Result<Conclusion, Stopped> {
        loop {
            let top = self.blocker.frames.top();
            if let Some(trace) = self.discharge()? {
                let goals = vec![self.target.goal];
                return Ok(Conclusion::Reachable { goals, trace });
            }
            if let Some(lifted) = self.blocker.top_states_raising(self.target.lit)? {
                self.queue.push(top, Obligation::new(lifted, None));
                continue;
            }

            self.target.facts.clear(top + 1);
            self.blocker.frames.extend();
            log::trace!("pdr: lemmas {:?}", self.blocker.frames.lemma_counts());
            let fixed = self.blocker.propagate()?;
            // An audit costs a query for each lemma, so audits grow rarer as the frames add up.
            if cfg!(debug_assertions) && (fixed.is_some() || top.is_power_of_two()) {
                audit(&self.netlist, &self.blocker.frames, self.target.lit);
            }
            if let Some(fixed) = fixed {
                return Ok(self.proof(fixed));
            }
            if top + 1 >= self.bound {
                return Ok(Conclusion::Exhausted);
            }
        }
    }
}
