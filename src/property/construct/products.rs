//! The operators in which two parts share a cycle: fusion, and the products.

use indexmap::map::{Entry, IndexMap};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::apart::Handover;
use super::{Builder, Fragment};
use crate::limits;
use crate::property::automaton::{StateId, predecessors};
use crate::property::term::Label;
use crate::source::Fallible;

type Pair = (StateId, StateId);

/// The states of a product, in the order in which they were reached.
struct Pairs {
    states: IndexMap<Pair, StateId, FxBuildHasher>,
    excluded: Option<Pair>,
}

impl Builder<'_> {
    /// A new state, for a cycle in which the labels of both hold. `right` sees what `left` assigns.
    fn add_state_for_both(&mut self, left: StateId, right: StateId) -> Fallible<StateId> {
        let left = &self.states[left.index()].label;
        let right = &self.states[right.index()].label;
        let label = left.then(right, self.aig);
        self.add_state(label)
    }

    fn successors(&self, state: StateId) -> Vec<StateId> {
        self.states[state.index()].successors.clone()
    }

    /// Adds a state for each way to end `left` and start `right` in one cycle.
    pub(super) fn fuse(&mut self, mut left: Fragment, mut right: Fragment) -> Fallible<Fragment> {
        let predecessors = predecessors(&self.states);
        self.steps += self.states.len();
        let starts = set_of(&left.first);
        let ends = set_of(&right.last);
        for &ending in &left.last {
            for &starting in &right.first {
                // It is entered like the one, and left like the other.
                let shared = self.add_state_for_both(ending, starting)?;
                self.connect(&predecessors[ending.index()], &[shared])?;
                self.connect(&[shared], &self.successors(starting))?;
                if starts.contains(&ending) {
                    left.first.push(shared);
                }
                if ends.contains(&starting) {
                    right.last.push(shared);
                }
            }
        }
        Ok(Fragment {
            first: left.first,
            last: right.last,
            nullable: false,
        })
    }

    pub(super) fn intersect(&mut self, left: Fragment, right: Fragment) -> Fallible<Fragment> {
        self.product(&left, &right, None)
    }

    /// The product, with a state after each side in which it has ended and waits for the other.
    pub(super) fn both(&mut self, left: Fragment, right: Fragment) -> Fallible<Fragment> {
        let (left, left_ended) = self.padded(left)?;
        let (right, right_ended) = self.padded(right)?;
        // The match is over when the longer side ends, so the two never wait together.
        self.product(&left, &right, Some((left_ended, right_ended)))
    }

    pub(super) fn handed_over(
        &mut self,
        product: Fragment,
        handover: Handover,
    ) -> Fallible<Fragment> {
        let nullable = product.nullable;
        let before = Fragment::single(self.add_state(handover.before)?);
        let after = Fragment::single(self.add_state(handover.after)?);
        let begun = self.fuse(before, product)?;
        Ok(Fragment {
            nullable,
            ..self.fuse(begun, after)?
        })
    }

    /// `side; [*]`, and the state of the `[*]`.
    fn padded(&mut self, side: Fragment) -> Fallible<(Fragment, StateId)> {
        let ended = self.add_state(Label::anything())?;
        self.connect(&[ended], &[ended])?;
        let waiting = Fragment {
            nullable: true,
            ..Fragment::single(ended)
        };
        Ok((self.concat(side, waiting)?, ended))
    }

    /// The reachable pairs of states, but for `excluded`.
    fn product(
        &mut self,
        left: &Fragment,
        right: &Fragment,
        excluded: Option<Pair>,
    ) -> Fallible<Fragment> {
        let mut pairs = Pairs {
            states: IndexMap::default(),
            excluded,
        };
        let first = self.pair_up(&mut pairs, &left.first, &right.first)?;
        let left_ends = set_of(&left.last);
        let right_ends = set_of(&right.last);
        let mut last = vec![];
        // The pairs are also the queue of those whose successors are yet to be found.
        let mut next = 0;
        while let Some((&(one, other), &state)) = pairs.states.get_index(next) {
            next += 1;
            let successors =
                self.pair_up(&mut pairs, &self.successors(one), &self.successors(other))?;
            self.connect(&[state], &successors)?;
            if left_ends.contains(&one) && right_ends.contains(&other) {
                last.push(state);
            }
        }
        Ok(Fragment {
            first,
            last,
            nullable: left.nullable && right.nullable,
        })
    }

    /// The state of each pair of one of `lefts` and one of `rights`. It adds those that are new.
    fn pair_up(
        &mut self,
        pairs: &mut Pairs,
        lefts: &[StateId],
        rights: &[StateId],
    ) -> Fallible<Vec<StateId>> {
        self.ensure(lefts.len() * rights.len(), limits::AUTOMATON_EDGES, "edges")?;
        let mut states = vec![];
        for &left in lefts {
            for &right in rights {
                if pairs.excluded == Some((left, right)) {
                    continue;
                }
                states.push(match pairs.states.entry((left, right)) {
                    Entry::Occupied(known) => *known.get(),
                    Entry::Vacant(place) => *place.insert(self.add_state_for_both(left, right)?),
                });
            }
        }
        Ok(states)
    }
}

fn set_of(states: &[StateId]) -> FxHashSet<StateId> {
    states.iter().copied().collect()
}
