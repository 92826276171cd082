//! Generalisation: dropping literals from a blocked cube for as long as it stays blocked.
//!
//! Without a literal, the cube may have a predecessor. Then there are two ways on. It can be
//! *joined*: the cube keeps only the literals that hold there too, and so takes it in. Or it can be
//! *fought*: it is blocked in the frame below, which costs more and keeps the cube as it is.

use super::blocker::Blocker;
use super::cube::Cube;
use super::obligations::Obligation;
use crate::aig::Lit;
use crate::work::Stopped;

/// An obligation's effort goes by this many of its successors.
const SUCCESSORS_HEARD: usize = 3;
/// From this many attempts at a successor on, predecessors are fought.
const RESISTANT: f64 = 10.0;
/// From this many on, their own predecessors are fought too.
const STUBBORN: f64 = 40.0;

/// How hard to fight the predecessors that keep a literal from being dropped.
#[derive(Clone, Copy)]
pub struct Effort {
    /// How many of them to block in a row.
    predecessors: usize,
    /// How many cubes one of them may take, its own predecessors included.
    cubes_each: usize,
}

impl Effort {
    const PLAIN: Effort = Effort {
        predecessors: 0,
        cubes_each: 0,
    };

    /// The more often the successors have resisted, the more a stronger lemma is worth.
    pub fn for_obligation(obligation: &Obligation) -> Effort {
        let successors = obligation.chain().skip(1).take(SUCCESSORS_HEARD);
        let resistance = successors.map(Obligation::attempts).fold(0.0, f64::max);
        match resistance {
            ..RESISTANT => Effort::PLAIN,
            // From 2 predecessors up to 4.
            ..STUBBORN => Effort {
                predecessors: 2 + (resistance - RESISTANT) as usize / 10,
                cubes_each: 1,
            },
            // This has no limit, but grows slowly.
            _ => Effort {
                predecessors: 5,
                cubes_each: 5 + (2.0 * (resistance - STUBBORN).powf(0.3)) as usize,
            },
        }
    }
}

/// Generalises a cube that is blocked in `frame`, and adds its lemma. Gives how far up that holds.
pub fn learn(
    blocker: &mut Blocker,
    frame: usize,
    mut cube: Cube,
    effort: Effort,
) -> Result<usize, Stopped> {
    let mut needed = vec![];
    for lit in dropping_order(blocker, frame, &cube) {
        if !cube.contains(lit) {
            // It has gone along with an earlier one.
            continue;
        }
        let without = cube.filtered(|other| other != lit);
        match shrink(blocker, frame, without, &needed, effort)? {
            Some(smaller) => cube = smaller,
            None => needed.push(lit),
        }
    }
    blocker.add_lemma(frame, cube)
}

fn dropping_order(blocker: &Blocker, frame: usize, cube: &Cube) -> Vec<Lit> {
    let mut order = blocker.activities.most_active_first(cube);
    order.reverse();
    // A lemma of the frame below that covers the cube is likely to hold here too, so aim for it.
    let below = blocker.frames.cubes(frame - 1);
    if let Some(parent) = below.iter().find(|parent| parent.subsumes(cube)) {
        order.sort_by_key(|&lit| parent.contains(lit));
    }
    order
}

/// A blocked part of `cube` (Bradley's *down*). It gives up rather than lose a `needed` literal,
/// since dropping that has failed before.
fn shrink(
    blocker: &mut Blocker,
    frame: usize,
    mut cube: Cube,
    needed: &[Lit],
    effort: Effort,
) -> Result<Option<Cube>, Stopped> {
    let mut blocked_in_a_row = 0;
    while !blocker.meets_reset(&cube) {
        let loses_needed = |joined: &Cube| {
            let is_lost = |&lit: &Lit| cube.contains(lit) && !joined.contains(lit);
            needed.iter().any(is_lost)
        };
        // A predecessor in frame 0 is a reset state, which cannot be blocked.
        let fights = blocked_in_a_row < effort.predecessors && frame > 1;

        if let Some(joined) = blocker.frames.shared_with_sample(frame, &cube)? {
            if loses_needed(&joined) {
                return Ok(None);
            }
            // Fighting a predecessor takes the solver's model, but joining it does not.
            if !fights {
                cube = joined;
                blocked_in_a_row = 0;
                continue;
            }
        }

        if let Some(core) = blocker.block(frame, &cube)? {
            return Ok(Some(core));
        }
        let mut joined = blocker.frames.shared_with_model(frame, &cube);
        if loses_needed(&joined) {
            return Ok(None);
        }
        if fights {
            let predecessor = blocker.predecessor(frame, &cube)?.cube;
            let mut allowance = effort.cubes_each;
            if fight(blocker, frame - 1, &predecessor, &mut allowance)? {
                blocked_in_a_row += 1;
                continue;
            }
            joined = joined.filtered(|lit| predecessor.contains(lit));
            if loses_needed(&joined) {
                return Ok(None);
            }
        }
        cube = joined;
        blocked_in_a_row = 0;
    }
    Ok(None)
}

/// Tries to block `cube` in `frame`, looking at no more than `allowance` cubes.
fn fight(
    blocker: &mut Blocker,
    frame: usize,
    cube: &Cube,
    allowance: &mut usize,
) -> Result<bool, Stopped> {
    if frame == 0 || *allowance == 0 || blocker.meets_reset(cube) {
        return Ok(false);
    }
    *allowance -= 1;
    loop {
        if let Some(core) = blocker.block(frame, cube)? {
            learn(blocker, frame, core, Effort::PLAIN)?;
            return Ok(true);
        }
        if *allowance == 0 {
            return Ok(false);
        }
        let predecessor = blocker.predecessor(frame, cube)?.cube;
        if !fight(blocker, frame - 1, &predecessor, allowance)? {
            return Ok(false);
        }
    }
}
