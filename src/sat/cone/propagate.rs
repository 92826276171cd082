//! Unit propagation over two watched literals.

use super::clauses::ClauseRef;
use super::watches::{WINDOW, Watch};
use super::{ConeSolver, State};
use crate::sat::SatLit;
use crate::work::Work;

/// A clause whose literals are all false, and one of them.
#[derive(Clone, Copy)]
pub struct Conflict {
    pub clause: ClauseRef,
    pub lit: SatLit,
}

impl ConeSolver {
    /// Propagates the trail to a fixed point, or to a conflict.
    pub(super) fn propagate(&mut self) -> Option<Conflict> {
        while let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            // Facts outlive the query, so they must reach the clauses outside its domain too.
            let conflict = if self.level() == 0 {
                self.visit::<false>(!lit)
            } else {
                self.visit::<true>(!lit)
            };
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// Whether a watch needs attention is a coin toss for the branch predictor. So a window of
    /// watches is screened without branches, and only those that are left are looked at.
    #[inline(always)]
    fn visit<const DOMAIN_ONLY: bool>(&mut self, falsified: SatLit) -> Option<Conflict> {
        let is_settled = |state: State| {
            if DOMAIN_ONLY {
                state as u8 & 1 == 1
            } else {
                state == State::True
            }
        };
        let std::ops::Range { start, mut end } = self.clauses.watches.of(falsified);
        self.work += 2 + (end - start) as Work / 2;
        while end > start {
            let first = start.max(end.saturating_sub(WINDOW));
            let window = &self.clauses.watches.pool[first..][..WINDOW];
            let settled = (0..WINDOW).fold(0u32, |bits, at| {
                bits | u32::from(is_settled(self.state(window[at].blocker))) << at
            });
            let mut doubtful = !settled & ((1 << (end - first)) - 1);
            end = first;
            while let Some(offset) = doubtful.checked_ilog2() {
                doubtful ^= 1 << offset;
                let position = first + offset as usize;
                let Watch {
                    blocker: mut other,
                    clause,
                } = self.clauses.watches.pool[position];
                if !clause.is_binary() {
                    self.work += 1;
                    let lits = self.clauses.lits_mut(clause);
                    other = SatLit::from_code(lits[0].code() ^ lits[1].code() ^ falsified.code());
                    if !is_settled(self.states[other.code()])
                        && let Some(found) = lits[2..]
                            .iter()
                            .position(|lit| self.states[lit.code()] != State::False)
                    {
                        let replacement = std::mem::replace(&mut lits[found + 2], falsified);
                        (lits[0], lits[1]) = (other, replacement);
                        self.clauses.watches.push(
                            replacement,
                            Watch {
                                blocker: other,
                                clause,
                            },
                        );
                        self.clauses.watches.swap_remove(falsified, position);
                        continue;
                    }
                    self.clauses.watches.pool[position].blocker = other;
                }
                match self.state(other) {
                    State::False => return Some(Conflict { clause, lit: other }),
                    state if is_settled(state) => {}
                    _ => self.assign(other, clause),
                }
            }
        }
        None
    }
}
