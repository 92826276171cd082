//! The engines that look at one goal at a time. Each goal gets ever longer turns, so that a hard
//! one does not starve the others.

use std::collections::VecDeque;
use std::sync::Arc;

use super::worker::Worker;
use crate::aig::Trace;
use crate::engine::bmc::Leaps;
use crate::engine::kind::Induction;
use crate::engine::pdr::Pdr;
use crate::engine::stage::{Stage, View};
use crate::engine::{Conclusion, Depth, Method, Search};
use crate::miter::Finding;
use crate::work::{MILLISECOND, Stopped, Work};

/// An attempt's first turn. Each later one is half as long again.
const FIRST_TURN: Work = 10 * MILLISECOND;
/// Where k-liveness gives up.
const MAX_ROUNDS: usize = 1 << 14;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strategy {
    Pdr,
    Induction,
    Leaps,
}

struct Attempt {
    goal: usize,
    strategy: Strategy,
    /// For k-liveness, the number of rounds that it tries to rule out.
    rounds: Option<usize>,
    turn: Work,
    running: Option<(Arc<View>, Box<dyn Search>)>,
}

enum TurnEnd {
    Proved(Finding),
    Refuted(Arc<View>, Trace),
    Unfinished,
    OutOfRoom,
    GivenUp,
}

impl Worker {
    pub fn attempt(
        &self,
        stage: &Stage,
        strategy: Strategy,
        part: usize,
        parts: usize,
    ) -> Result<(), Stopped> {
        let method = match strategy {
            Strategy::Pdr => Method::Pdr,
            Strategy::Induction => Method::Kind,
            Strategy::Leaps => Method::Bmc,
        };
        let mut attempts = VecDeque::new();
        for goal in self.open_goals().filter(|goal| goal % parts == part) {
            let attempt = |rounds| Attempt {
                goal,
                strategy,
                rounds,
                turn: FIRST_TURN,
                running: None,
            };
            let counts_rounds =
                strategy == Strategy::Pdr && self.board.problem.goals[goal].round.is_some();
            attempts.extend(counts_rounds.then(|| attempt(Some(1))));
            attempts.push_back(attempt(None));
        }
        while let Some(mut attempt) = attempts.pop_front() {
            // Alone, it need not be interrupted.
            attempt.turn = if attempts.is_empty() {
                Work::MAX / 2
            } else {
                attempt.turn
            };
            match self.working_on(attempt.goal, || self.take_turn(stage, &mut attempt)) {
                Ok(TurnEnd::Proved(proof)) => self.report(attempt.goal, method, proof)?,
                Ok(TurnEnd::Refuted(view, trace)) => self.close(attempt.goal, || {
                    let shortest = self.shortest(&view, attempt.goal, trace.cycles());
                    (
                        method,
                        shortest.unwrap_or_else(|| {
                            view.counterexample(&trace, &self.board.problem.system.aig)
                        }),
                    )
                })?,
                Ok(TurnEnd::Unfinished) => attempts.push_back(Attempt {
                    turn: attempt.turn + attempt.turn / 2,
                    ..attempt
                }),
                Ok(TurnEnd::OutOfRoom) => {
                    attempts.push_back(attempt);
                    self.rest()?;
                }
                Ok(TurnEnd::GivenUp) => {}
                Err(Stopped) => self.meter.check()?,
            }
        }
        Ok(())
    }

    fn begin(&self, stage: &Stage, attempt: &Attempt) -> (Arc<View>, Box<dyn Search>) {
        let goal = self.board.problem.goals[attempt.goal];
        let view = match goal.round.zip(attempt.rounds) {
            Some((round, limit)) => stage.counting_view(goal.bad, round, limit),
            None => stage.view(&[goal.refuted]),
        };
        let (netlist, bound, meter) = (view.netlist.clone(), self.board.bound(), &self.meter);
        match attempt.strategy {
            Strategy::Pdr => (
                view,
                Box::new(Pdr::new(netlist, bound, &self.board.frames_room, meter)),
            ),
            Strategy::Induction => (
                view,
                Box::new(Induction::new(
                    netlist,
                    bound,
                    &self.board.unrollings_room,
                    meter,
                )),
            ),
            Strategy::Leaps => (
                view,
                Box::new(Leaps::new(
                    &netlist,
                    bound,
                    &self.board.unrollings_room,
                    meter,
                )),
            ),
        }
    }

    fn take_turn(&self, stage: &Stage, attempt: &mut Attempt) -> Result<TurnEnd, Stopped> {
        let (aig, turn_ends) = (
            &self.board.problem.system.aig,
            self.meter.spent().saturating_add(attempt.turn),
        );
        loop {
            let running = attempt
                .running
                .take()
                .unwrap_or_else(|| self.begin(stage, attempt));
            let (view, search) = attempt.running.insert(running);
            // Ruling out rounds says nothing of the goal's depth.
            let private_depth = Depth::default();
            let depth = if attempt.rounds.is_some() {
                &private_depth
            } else {
                &self.board.statuses[attempt.goal].depth
            };
            let left = turn_ends.saturating_sub(self.meter.spent());
            return Ok(
                match (
                    self.meter.within(left, || search.resume(depth))?,
                    attempt.rounds,
                ) {
                    (None, _) => TurnEnd::Unfinished,
                    (Some(Conclusion::OutOfRoom), _) => TurnEnd::OutOfRoom,
                    (Some(Conclusion::Unreachable(argument)), _) => {
                        TurnEnd::Proved(view.proof(argument, aig))
                    }
                    (Some(Conclusion::Reachable(trace)), None) => {
                        TurnEnd::Refuted(view.clone(), trace)
                    }
                    (Some(Conclusion::Reachable(_)), Some(rounds @ ..MAX_ROUNDS)) => {
                        (attempt.rounds, attempt.running) = (Some(2 * rounds), None);
                        continue;
                    }
                    (Some(Conclusion::Reachable(_) | Conclusion::AtBound), _) => TurnEnd::GivenUp,
                },
            );
        }
    }
}
