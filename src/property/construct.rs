//! Builds the automaton of a sequence, from its parts outward.
//!
//! Concatenation, choice and repetition only add edges between the states of the terms. Fusion and
//! the products add states, and leave behind some that [`Automaton::restricted`] then drops.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::automaton::{Automaton, State, StateId};
use super::sere::Sere;
use super::term::Label;
use crate::aig::Aig;
use crate::limits;
use crate::source::{Diagnostic, ErrorKind, Fallible, Span};

type Combine<B> = fn(&mut B, Fragment, Fragment) -> Fallible<Fragment>;

impl Automaton {
    pub fn new(sere: &Sere, span: Span, aig: &mut Aig) -> Fallible<Automaton> {
        let mut builder = Builder {
            aig,
            span,
            states: vec![],
            edges: 0,
            steps: 0,
        };
        let whole = builder.build(sere)?;
        whole
            .last
            .iter()
            .for_each(|state| builder.states[state.index()].accepting = true);
        let automaton = Automaton {
            states: builder.states,
            initial: whole.first,
            matches_empty: whole.nullable,
            span: Some(span),
        };
        Ok(automaton.restricted(|_| true))
    }
}

/// A part of an automaton under construction: where its matches start and end.
#[derive(Default)]
struct Fragment {
    first: Vec<StateId>,
    last: Vec<StateId>,
    nullable: bool,
}

impl Fragment {
    fn empty() -> Fragment {
        Fragment {
            nullable: true,
            ..Fragment::default()
        }
    }
}

struct Builder<'a> {
    aig: &'a mut Aig,
    span: Span,
    states: Vec<State>,
    edges: usize,
    /// Parts built so far. Repetitions of the empty sequence add no state, but take time.
    steps: usize,
}

impl Builder<'_> {
    fn ensure(&self, count: usize, limit: usize, what: &str) -> Fallible<()> {
        if count > limit {
            let error = Diagnostic::at(
                self.span,
                format!("the automaton of this sequence is past the limit of {limit} {what}"),
            )
            .of_kind(ErrorKind::Limit);
            return Err(error.help(
                "use smaller counts or fewer `&&`, `&` and `within`, or count with a register",
            ));
        }
        Ok(())
    }

    fn add_state(&mut self, label: Label) -> Fallible<StateId> {
        self.states.push(State {
            label,
            successors: vec![],
            accepting: false,
        });
        self.ensure(self.states.len(), limits::AUTOMATON_STATES, "states")?;
        Ok(StateId(self.states.len() as u32 - 1))
    }

    fn connect(&mut self, from: &[StateId], to: &[StateId]) -> Fallible<()> {
        self.edges += from.len() * to.len();
        self.ensure(self.edges, limits::AUTOMATON_EDGES, "edges")?;
        from.iter()
            .for_each(|state| self.states[state.index()].successors.extend(to));
        Ok(())
    }

    fn build(&mut self, sere: &Sere) -> Fallible<Fragment> {
        self.steps += 1;
        self.ensure(self.steps, limits::AUTOMATON_EDGES, "parts")?;
        let (parts, combine): (_, Combine<Self>) = match sere {
            Sere::Cycle(label) => {
                let state = self.add_state(label.clone())?;
                return Ok(Fragment {
                    first: vec![state],
                    last: vec![state],
                    nullable: false,
                });
            }
            Sere::Repeat { body, fewest, most } => return self.repeat(body, *fewest, *most),
            Sere::Concat(parts) => (parts, Self::concat),
            Sere::Either(parts) => (parts, Self::either),
            Sere::Fuse(parts) => (parts, Self::fuse),
            Sere::Intersect(parts) => (parts, Self::intersect),
            Sere::Both(parts) => (parts, Self::both),
        };
        let first = self.build(&parts[0])?;
        parts[1..].iter().try_fold(first, |left, right| {
            self.build(right)
                .and_then(|right| combine(self, left, right))
        })
    }

    fn concat(&mut self, mut left: Fragment, mut right: Fragment) -> Fallible<Fragment> {
        self.connect(&left.last, &right.first)?;
        if left.nullable {
            left.first.extend(right.first);
        }
        if right.nullable {
            right.last.extend(left.last);
        }
        Ok(Fragment {
            first: left.first,
            last: right.last,
            nullable: left.nullable && right.nullable,
        })
    }

    fn either(&mut self, mut left: Fragment, right: Fragment) -> Fallible<Fragment> {
        left.first.extend(right.first);
        left.last.extend(right.last);
        left.nullable |= right.nullable;
        Ok(left)
    }

    /// A chain of copies, each entered only from the one before, so that edges stay linear.
    fn repeat(
        &mut self,
        body: &Sere,
        mut fewest: usize,
        most: Option<usize>,
    ) -> Fallible<Fragment> {
        let mut whole = Fragment::default();
        let mut previous = Fragment::empty();
        for count in 1..=most.unwrap_or(fewest.max(1)) {
            let copy = self.build(body)?;
            if copy.nullable {
                fewest = 0;
            }
            self.connect(&previous.last, &copy.first)?;
            whole.first.extend(copy.first.iter().filter(|_| count == 1));
            whole
                .last
                .extend(copy.last.iter().filter(|_| count >= fewest));
            previous = copy;
        }
        if most.is_none() {
            self.connect(&previous.last, &previous.first)?;
        }
        Ok(Fragment {
            nullable: fewest == 0,
            ..whole
        })
    }

    fn label_of_both(&mut self, left: StateId, right: StateId) -> Label {
        self.states[left.index()]
            .label
            .and(&self.states[right.index()].label, self.aig)
    }

    /// Adds a state for each way to end `left` and start `right` in one cycle.
    fn fuse(&mut self, mut left: Fragment, mut right: Fragment) -> Fallible<Fragment> {
        let mut entries = vec![vec![]; self.states.len()];
        for (index, state) in self.states.iter().enumerate() {
            state
                .successors
                .iter()
                .for_each(|successor| entries[successor.index()].push(StateId(index as u32)));
        }
        self.steps += self.states.len();
        let (starts, ends) = (set_of(&left.first), set_of(&right.last));
        for &ending in &left.last {
            for &starting in &right.first {
                let label = self.label_of_both(ending, starting);
                let shared = self.add_state(label)?;
                self.connect(&entries[ending.index()], &[shared])?;
                self.connect(&[shared], &self.states[starting.index()].successors.clone())?;
                left.first
                    .extend(starts.contains(&ending).then_some(shared));
                right
                    .last
                    .extend(ends.contains(&starting).then_some(shared));
            }
        }
        Ok(Fragment {
            first: left.first,
            last: right.last,
            nullable: false,
        })
    }

    fn intersect(&mut self, left: Fragment, right: Fragment) -> Fallible<Fragment> {
        self.product(&left, &right, None)
    }

    /// The product, with a state after each side in which it has ended and waits for the other.
    fn both(&mut self, left: Fragment, right: Fragment) -> Fallible<Fragment> {
        let mut pad = |side: Fragment| {
            let ended = self.add_state(Label::anything())?;
            self.connect(&[ended], &[ended])?;
            Ok((
                self.concat(
                    side,
                    Fragment {
                        first: vec![ended],
                        last: vec![ended],
                        nullable: true,
                    },
                )?,
                ended,
            ))
        };
        let ((left, left_ended), (right, right_ended)) = (pad(left)?, pad(right)?);
        self.product(&left, &right, Some((left_ended, right_ended)))
    }

    /// The reachable pairs of states, but for `excluded`.
    fn product(
        &mut self,
        left: &Fragment,
        right: &Fragment,
        excluded: Option<(StateId, StateId)>,
    ) -> Fallible<Fragment> {
        let base = self.states.len();
        let mut pairs: IndexSet<(StateId, StateId), FxBuildHasher> = IndexSet::default();
        let pair_up = |builder: &mut Self,
                       pairs: &mut IndexSet<_, _>,
                       lefts: &[StateId],
                       rights: &[StateId]| {
            builder.ensure(lefts.len() * rights.len(), limits::AUTOMATON_EDGES, "edges")?;
            let all = lefts
                .iter()
                .flat_map(|&left| rights.iter().map(move |&right| (left, right)));
            let states = all.filter(|&pair| Some(pair) != excluded).map(|pair| {
                match pairs.insert_full(pair) {
                    (position, false) => Ok(StateId((base + position) as u32)),
                    _ => {
                        let label = builder.label_of_both(pair.0, pair.1);
                        builder.add_state(label)
                    }
                }
            });
            states.collect::<Fallible<Vec<StateId>>>()
        };
        let first = pair_up(self, &mut pairs, &left.first, &right.first)?;
        let (left_ends, right_ends) = (set_of(&left.last), set_of(&right.last));
        let mut last = vec![];
        let mut next = 0;
        while let Some(&(one, other)) = pairs.get_index(next) {
            let state = StateId((base + next) as u32);
            let [ones, others] =
                [one, other].map(|side| self.states[side.index()].successors.clone());
            let successors = pair_up(self, &mut pairs, &ones, &others)?;
            self.connect(&[state], &successors)?;
            last.extend((left_ends.contains(&one) && right_ends.contains(&other)).then_some(state));
            next += 1;
        }
        Ok(Fragment {
            first,
            last,
            nullable: left.nullable && right.nullable,
        })
    }
}

fn set_of(states: &[StateId]) -> FxHashSet<StateId> {
    states.iter().copied().collect()
}
