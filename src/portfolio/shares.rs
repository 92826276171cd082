//! Which workers a plan needs, and their shares of the time and the memory.

use super::plan::{Engine, Plan};
use super::registry::{Debut, ENGINES, Entry};
use super::turns::Share;
use crate::aig::Size;
use crate::engine::{Profile, Room, Rooms};
use crate::work::{MILLISECOND, Work};

/// The room that the unrollings share at first, and that of each PDR's solvers.
const UNROLLINGS_ROOM: usize = 40 << 20;
const FRAMES_ROOM: usize = 20 << 20;
/// What each AND takes in the reductions and in PDR's fewest solvers, which no room limits.
const UNLIMITED_BYTES_PER_AND: usize = 250;
/// A room has at least this much for each AND, so that a large circuit is encoded a few times.
const LEAST_BYTES_PER_AND: usize = 300;

/// Beside all engines, the reductions come first, and are ahead of the provers by this much. So
/// they alone prove a miter that is true by construction.
const REDUCTIONS_HEAD_START: Work = 10 * MILLISECOND;
const REDUCTIONS_BESIDE_ALL: Share = Share {
    weight: 5,
    delay: 0,
    sprint: 0,
};
/// Beside one engine, they start only if it does not answer at once, and then get as much as it.
const REDUCTIONS_BESIDE_ONE: Share = Share {
    weight: LONE_WEIGHT,
    delay: 12 * MILLISECOND,
    sprint: 0,
};
const LONE_WEIGHT: Work = 4;

/// What one worker does.
#[derive(Clone, Copy)]
pub enum Duty {
    Reduce,
    Run(&'static Profile, Portion),
}

/// Every `parts`th goal, from goal `part`.
#[derive(Clone, Copy)]
pub struct Portion {
    part: usize,
    parts: usize,
}

impl Portion {
    pub fn contains(self, goal: usize) -> bool {
        goal % self.parts == self.part
    }
}

pub fn rooms(engine: Engine, size: Size) -> Rooms {
    let room = |bytes: usize| Room::of(bytes.max(size.ands * LEAST_BYTES_PER_AND));
    if engine == Engine::Auto {
        let unlimited_bytes = size.ands * UNLIMITED_BYTES_PER_AND;
        Rooms {
            unrollings: room(UNROLLINGS_ROOM.saturating_sub(unlimited_bytes)),
            frames: room(FRAMES_ROOM),
        }
    } else {
        // An engine that runs alone has nobody to take turns with.
        Rooms {
            unrollings: Room::unlimited(),
            frames: room(2 * FRAMES_ROOM),
        }
    }
}

/// One for each worker.
pub fn duties(plan: &Plan, goals: usize) -> Vec<(Duty, Share)> {
    let mut duties = vec![];
    for entry in entries(plan) {
        let delay = match entry.debut {
            Debut::After(work) => work,
            Debut::AfterReductions if plan.reduce => REDUCTIONS_HEAD_START,
            Debut::AfterReductions => 0,
        };
        let share = Share {
            weight: entry.weight,
            delay,
            sprint: entry.sprint + entry.sprint_per_cycle * plan.longest_delay as Work,
        };
        let parts = if entry.is_spread && entry.profile.outlook.is_one_goal() {
            plan.jobs.min(goals).max(1)
        } else {
            1
        };
        for part in 0..parts {
            duties.push((Duty::Run(entry.profile, Portion { part, parts }), share));
        }
    }
    if plan.reduce {
        match plan.engine {
            Engine::Auto => duties.insert(0, (Duty::Reduce, REDUCTIONS_BESIDE_ALL)),
            _ => duties.push((Duty::Reduce, REDUCTIONS_BESIDE_ONE)),
        }
    }
    duties
}

fn entries(plan: &Plan) -> Vec<Entry> {
    if let Some(profile) = plan.engine.alone() {
        return vec![Entry::new(profile, LONE_WEIGHT).spread()];
    }
    let mut entries = ENGINES.to_vec();
    if plan.bound.is_some() {
        entries.retain(|entry| entry.profile.ends_at_bound);
    }
    entries
}
