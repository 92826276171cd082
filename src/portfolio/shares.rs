//! Which workers a plan needs, and their shares of the time and the memory.

use super::Plan;
use super::attempts::Strategy;
use super::turns::Share;
use crate::aig::Size;
use crate::engine::room::Room;
use crate::portfolio::Engine;
use crate::work::{MILLISECOND, Work};

/// The room that the unrollings share at first, and that of each PDR's solvers.
const UNROLLINGS_ROOM: usize = 40 << 20;
const FRAMES_ROOM: usize = 20 << 20;
/// What each AND takes in the reductions and in PDR's fewest solvers, which no room limits.
const UNLIMITED_BYTES_PER_AND: usize = 250;
/// A room has at least this much for each AND, so that a large circuit is encoded a few times at all.
const LEAST_BYTES_PER_AND: usize = 300;

#[derive(Clone, Copy)]
pub enum Role {
    Reduce,
    Simulate,
    Bmc,
    /// One goal at a time, for every `parts`th goal.
    Attempt {
        strategy: Strategy,
        part: usize,
        parts: usize,
    },
}

/// The rooms for the unrollings and for the frames. An engine that runs alone cannot take turns.
pub fn rooms(engine: Engine, size: Size) -> (Room, Room) {
    let room = |bytes: usize| Room::of(bytes.max(size.ands * LEAST_BYTES_PER_AND));
    match engine {
        Engine::Auto => (
            room(UNROLLINGS_ROOM.saturating_sub(size.ands * UNLIMITED_BYTES_PER_AND)),
            room(FRAMES_ROOM),
        ),
        _ => (Room::unlimited(), room(2 * FRAMES_ROOM)),
    }
}

/// With one engine, the reductions start only if it does not answer at once. In the portfolio they
/// come first, so that they alone prove a miter that is true by construction.
pub fn roles(plan: &Plan, goals: usize) -> Vec<(Role, Share)> {
    let share = |weight: Work, milliseconds: Work| Share {
        weight,
        delay: milliseconds * MILLISECOND,
        sprint: 0,
    };
    let attempts = |strategy, parts: usize, share| {
        (0..parts).map(move |part| {
            (
                Role::Attempt {
                    strategy,
                    part,
                    parts,
                },
                share,
            )
        })
    };
    let parts = plan.jobs.min(goals).max(1);
    let mut roles: Vec<(Role, Share)> = match plan.engine {
        Engine::Bmc => vec![(Role::Bmc, share(4, 0))],
        Engine::Kind => attempts(Strategy::Induction, parts, share(4, 0)).collect(),
        Engine::Pdr => attempts(Strategy::Pdr, parts, share(4, 0)).collect(),
        Engine::Auto => {
            let after_reductions = if plan.reduce { 10 } else { 0 };
            // Most failures are shallow.
            let mut roles = vec![(
                Role::Bmc,
                Share {
                    sprint: 100 * MILLISECOND,
                    ..share(2, 0)
                },
            )];
            // As much as all the others together, which is a whole core of two.
            roles.extend(attempts(Strategy::Pdr, parts, share(13, after_reductions)));
            roles.extend(attempts(Strategy::Induction, 1, share(2, after_reductions)));
            roles.extend(attempts(Strategy::Leaps, 1, share(3, 100)));
            // Simulation never ends, which a run under a bound must.
            roles.extend(
                plan.bound
                    .is_none()
                    .then_some((Role::Simulate, share(1, 50))),
            );
            roles
        }
    };
    match plan.engine {
        _ if !plan.reduce => {}
        Engine::Auto => roles.insert(0, (Role::Reduce, share(5, 0))),
        _ => roles.push((Role::Reduce, share(4, 12))),
    }
    roles
}
