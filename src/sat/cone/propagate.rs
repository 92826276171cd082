//! Unit propagation over two watched literals.
//!
//! A clause can force a literal only when all its others are false. So it watches two that are not,
//! and is looked at only when one of those becomes false.

use std::ops::Range;

use super::arena::ClauseRef;
use super::clauses::Clauses;
use super::trail::{State, Trail};
use super::watches::{WINDOW, Watch};
use crate::sat::solver::SatLit;
use crate::work::Work;

/// A clause whose literals are all false, and one of them.
#[derive(Clone, Copy)]
pub struct Conflict {
    pub clause: ClauseRef,
    pub lit: SatLit,
}

/// Propagates the trail to a fixed point, or to a conflict.
// As a function of its own, it lets the compiler know that its arguments do not overlap.
#[inline(never)]
pub fn propagate(trail: &mut Trail, clauses: &mut Clauses, work: &mut Work) -> Option<Conflict> {
    while let Some(lit) = trail.next_to_propagate() {
        // Facts outlive the query, so they must reach the clauses outside its domain too.
        let conflict = if trail.level() == 0 {
            visit::<false>(!lit, trail, clauses, work)
        } else {
            visit::<true>(!lit, trail, clauses, work)
        };
        if conflict.is_some() {
            return conflict;
        }
    }
    None
}

/// Whether a clause with a literal in `state` needs no attention.
#[inline(always)]
fn is_settled<const DOMAIN_ONLY: bool>(state: State) -> bool {
    if DOMAIN_ONLY {
        // True, or outside: the clause then defines a gate that the query does not read.
        state as u8 & 1 == 1
    } else {
        state == State::True
    }
}

/// Looks at the clauses that watch `falsified`, from the last to the first.
///
/// Whether a watch needs attention is a coin toss for the branch predictor. So a window of watches
/// is screened without branches, and only those that are left are looked at.
#[inline(always)]
fn visit<const DOMAIN_ONLY: bool>(
    falsified: SatLit,
    trail: &mut Trail,
    clauses: &mut Clauses,
    work: &mut Work,
) -> Option<Conflict> {
    let Range { start, mut end } = clauses.watches.of(falsified);
    *work += 2 + (end - start) as Work / 2;
    while end > start {
        let first = start.max(end.saturating_sub(WINDOW));
        let window = &clauses.watches.pool[first..][..WINDOW];
        let in_list = (1 << (end - first)) - 1;
        let mut doubtful = in_list & !settled_blockers::<DOMAIN_ONLY>(window, trail);
        end = first;

        while let Some(offset) = doubtful.checked_ilog2() {
            doubtful ^= 1 << offset;
            let position = first + offset as usize;
            let Watch { blocker, clause } = clauses.watches.pool[position];
            let mut other = blocker;
            if !clause.is_binary() {
                *work += 1;
                let lits = clauses.arena.lits_mut(clause);
                // One of the first two is `falsified`. This finds the other without a branch.
                other = SatLit::from_code(lits[0].code() ^ lits[1].code() ^ falsified.code());
                let is_possible = |&lit: &SatLit| trail.state(lit) != State::False;
                if !is_settled::<DOMAIN_ONLY>(trail.state(other))
                    && let Some(found) = lits[2..].iter().position(is_possible)
                {
                    let replacement = std::mem::replace(&mut lits[found + 2], falsified);
                    lits[0] = other;
                    lits[1] = replacement;
                    clauses.watch(replacement, other, clause);
                    clauses.watches.swap_remove(falsified, position);
                    continue;
                }
                clauses.watches.pool[position].blocker = other;
            }
            // Now the clause depends on `other` alone.
            match trail.state(other) {
                State::False => return Some(Conflict { clause, lit: other }),
                state if is_settled::<DOMAIN_ONLY>(state) => {}
                _ => trail.assign(other, clause),
            }
        }
    }
    None
}

/// A bit for each watch of `window` whose blocker settles its clause.
#[inline(always)]
fn settled_blockers<const DOMAIN_ONLY: bool>(window: &[Watch], trail: &Trail) -> u32 {
    let mut bits = 0;
    for (offset, watch) in window.iter().enumerate() {
        let state = trail.state(watch.blocker);
        bits |= u32::from(is_settled::<DOMAIN_ONLY>(state)) << offset;
    }
    bits
}
