//! Unit propagation over two watched literals.

use super::clauses::{ClauseRef, Watch};
use super::{ConeSolver, State};
use crate::sat::SatLit;
use crate::work::Work;

impl ConeSolver {
    /// Propagates the trail to a fixed point, or to a conflicting clause.
    pub(super) fn propagate(&mut self) -> Option<ClauseRef> {
        while let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            // Facts outlive the query, so they must reach the clauses outside its domain too.
            let conflict = if self.level() == 0 { self.visit::<false>(!lit) } else { self.visit::<true>(!lit) };
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    #[inline(always)]
    fn visit<const DOMAIN_ONLY: bool>(&mut self, falsified: SatLit) -> Option<ClauseRef> {
        let is_settled = |state: State| if DOMAIN_ONLY { state as u8 & 1 == 1 } else { state == State::True };
        let mut watches = std::mem::take(&mut self.clauses.watches[falsified.code()]);
        self.work += 2 + watches.len() as Work / 2;
        let mut conflict = None;
        let mut position = 0;
        while let Some(&Watch { blocker, clause }) = watches.get(position) {
            position += 1;
            if is_settled(self.state(blocker)) {
                continue;
            }
            let mut other = blocker;
            if !clause.is_binary() {
                self.work += 1;
                let lits = self.clauses.lits_mut(clause);
                other = SatLit::from_code(lits[0].code() ^ lits[1].code() ^ falsified.code());
                watches[position - 1].blocker = other;
                if is_settled(self.states[other.code()]) {
                    continue;
                }
                if let Some(found) = lits[2..].iter().position(|lit| self.states[lit.code()] != State::False) {
                    let replacement = std::mem::replace(&mut lits[found + 2], falsified);
                    (lits[0], lits[1]) = (other, replacement);
                    self.clauses.watches[replacement.code()].push(Watch { blocker: other, clause });
                    position -= 1;
                    watches.swap_remove(position);
                    continue;
                }
            }
            if self.state(other) == State::False {
                conflict = Some(clause);
                break;
            }
            self.assign(other, clause);
        }
        self.clauses.watches[falsified.code()] = watches;
        conflict
    }
}
