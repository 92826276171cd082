//! What one attempt is about, and how that is put to an engine.

use std::sync::Arc;

use super::board::Board;
use super::shares::Portion;
use crate::aig::Lit;
use crate::engine::{Outlook, Stage, Target, View};
use crate::miter::Output;

pub enum Subject {
    Goal(usize),
    /// k-liveness: that a liveness goal's recurring signals come round fewer than `limit` times.
    Rounds {
        goal: usize,
        limit: usize,
    },
    /// Several goals, in the union of their cones.
    Cones(Vec<usize>),
    /// Several goals, in the whole circuit.
    Whole(Vec<usize>),
}

impl Subject {
    /// The subjects that an engine with this outlook makes of the open goals of its portion.
    pub fn all(board: &Board, outlook: Outlook, portion: Portion) -> Vec<Subject> {
        let goals = board
            .facts
            .open_goals()
            .filter(|&goal| portion.contains(goal));
        match outlook {
            Outlook::OneGoal => goals.map(Subject::Goal).collect(),
            Outlook::OneGoalOrItsRounds => {
                let mut subjects = vec![];
                for goal in goals {
                    if board.problem.goals[goal].round.is_some() {
                        subjects.push(Subject::Rounds { goal, limit: 1 });
                    }
                    subjects.push(Subject::Goal(goal));
                }
                subjects
            }
            Outlook::AllGoals => vec![Subject::Cones(goals.collect())],
            Outlook::WholeCircuit => vec![Subject::Whole(goals.collect())],
        }
    }

    pub fn only_goal(&self) -> Option<usize> {
        match *self {
            Subject::Goal(goal) | Subject::Rounds { goal, .. } => Some(goal),
            Subject::Cones(_) | Subject::Whole(_) => None,
        }
    }

    /// The view of `stage` that it needs, and its targets there.
    pub fn pose(&self, board: &Board, stage: &Stage) -> (Arc<View>, Vec<Target>) {
        let goals = &board.problem.goals;
        match *self {
            Subject::Goal(goal) => {
                let view = stage.view(&[goals[goal].refuted]);
                let target = target(board, goal, view.system.outputs[0]);
                (view, vec![target])
            }
            Subject::Rounds { goal, limit } => {
                let round = goals[goal].round.expect("a liveness goal has rounds");
                let view = stage.counting_view(goals[goal].bad, round, limit);
                let target = Target {
                    // Ruling out rounds says nothing of the goal's depth.
                    facts: Arc::default(),
                    ..target(board, goal, view.system.outputs[0])
                };
                (view, vec![target])
            }
            Subject::Cones(ref chosen) => pose_in_cones(board, stage, chosen),
            Subject::Whole(ref chosen) => {
                let mut targets = vec![];
                for &goal in chosen {
                    targets.push(target(board, goal, goals[goal].refuted.of(&stage.system)));
                }
                (stage.whole(), targets)
            }
        }
    }
}

fn pose_in_cones(board: &Board, stage: &Stage, chosen: &[usize]) -> (Arc<View>, Vec<Target>) {
    let goals = &board.problem.goals;
    let mut outputs: Vec<Output> = chosen.iter().map(|&goal| goals[goal].refuted).collect();
    outputs.extend(chosen.iter().filter_map(|&goal| goals[goal].pending));
    let view = stage.view(&outputs);

    let (refuted, pending) = view.system.outputs.split_at(chosen.len());
    let mut pending = pending.iter().copied();
    let mut targets = vec![];
    for (&goal, &lit) in chosen.iter().zip(refuted) {
        let mut target = target(board, goal, lit);
        if goals[goal].pending.is_some() {
            target.pending = pending.next();
        }
        targets.push(target);
    }
    (view, targets)
}

fn target(board: &Board, goal: usize, lit: Lit) -> Target {
    Target {
        goal,
        lit,
        pending: None,
        facts: board.facts.of(goal).clone(),
    }
}
