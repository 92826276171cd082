//! Builds the automaton of a sequence, from its parts outward.
//!
//! Concatenation, choice and repetition only add edges between the states of the terms. Fusion and
//! the products add states, and leave behind some that [`Automaton::restricted`] then drops.

mod apart;
mod products;

use self::apart::keep_apart;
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
        Ok(builder.automaton(0, whole))
    }
}

/// A part of an automaton under construction: where its matches start and end.
#[derive(Default)]
struct Fragment {
    first: Vec<StateId>,
    last: Vec<StateId>,
    /// It also matches the empty stretch.
    nullable: bool,
}

impl Fragment {
    fn single(state: StateId) -> Fragment {
        Fragment {
            first: vec![state],
            last: vec![state],
            nullable: false,
        }
    }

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
        for state in from {
            self.states[state.index()].successors.extend(to);
        }
        Ok(())
    }

    fn build(&mut self, sere: &Sere) -> Fallible<Fragment> {
        self.steps += 1;
        self.ensure(self.steps, limits::AUTOMATON_EDGES, "parts")?;
        let (parts, combine): (_, Combine<Self>) = match sere {
            Sere::Cycle(label) => {
                let state = self.add_state(label.clone())?;
                return Ok(Fragment::single(state));
            }
            Sere::Repeat { body, fewest, most } => return self.repeat(body, *fewest, *most),
            Sere::Built(automaton) => return self.copy(automaton),
            Sere::FirstMatch(operand) => return self.first_match(operand),
            Sere::Concat(parts) => (parts, Self::concat),
            Sere::Either(parts) => (parts, Self::either),
            Sere::Fuse(parts) => (parts, Self::fuse),
            Sere::Intersect(parts) => (parts, Self::intersect),
            Sere::Both(parts) => (parts, Self::both),
        };
        let is_product = matches!(sere, Sere::Intersect(_) | Sere::Both(_));
        let first = self.states.len();
        let mut whole = self.build(&parts[0])?;
        for part in &parts[1..] {
            let middle = self.states.len();
            let right = self.build(part)?;
            let mut handover = None;
            if is_product {
                self.steps += self.states.len() - first;
                let (left, right) = self.states[first..].split_at_mut(middle - first);
                handover = keep_apart(left, right, self.aig);
            }
            whole = combine(self, whole, right)?;
            if let Some(handover) = handover {
                whole = self.handed_over(whole, handover)?;
            }
        }
        Ok(whole)
    }

    fn first_match(&mut self, operand: &Sere) -> Fallible<Fragment> {
        let first = self.states.len();
        let whole = self.build(operand)?;
        let operand = self.automaton(first, whole);
        self.steps += operand.states.len();
        if operand.matches_empty {
            return Ok(Fragment::empty());
        }
        let earliest = operand.first_match(self.span, self.aig)?;
        self.build(&earliest)
    }

    /// Takes out the states from `first` on, which must be those of `whole`.
    fn automaton(&mut self, first: usize, whole: Fragment) -> Automaton {
        for state in &whole.last {
            self.states[state.index()].accepting = true;
        }
        let mut automaton = Automaton {
            states: self.states.split_off(first),
            initial: whole.first,
            matches_empty: whole.nullable,
            span: Some(self.span),
        };
        let states = automaton.states.iter_mut();
        let successors = states.flat_map(|state| &mut state.successors);
        for id in successors.chain(&mut automaton.initial) {
            id.0 -= first as u32;
        }
        automaton.restricted(|_| true)
    }

    fn copy(&mut self, automaton: &Automaton) -> Fallible<Fragment> {
        let base = self.states.len() as u32;
        let moved = |ids: &[StateId]| Vec::from_iter(ids.iter().map(|id| StateId(base + id.0)));
        let mut last = vec![];
        for state in &automaton.states {
            let id = self.add_state(state.label.clone())?;
            self.connect(&[id], &moved(&state.successors))?;
            if state.accepting {
                last.push(id);
            }
        }
        Ok(Fragment {
            first: moved(&automaton.initial),
            last,
            nullable: false,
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
        // Without an upper bound, the last copy loops.
        let copies = most.unwrap_or(fewest.max(1));
        for count in 1..=copies {
            let copy = self.build(body)?;
            if copy.nullable {
                // Empty matches can make up any count, so the chain may be left anywhere.
                fewest = 0;
            }
            self.connect(&previous.last, &copy.first)?;
            if count == 1 {
                whole.first.extend(&copy.first);
            }
            if count >= fewest {
                // Enough copies have matched, so the match may end here.
                whole.last.extend(&copy.last);
            }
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
}
