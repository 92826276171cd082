//! Makes a position automaton deterministic, as `first_match` needs it to be.
//!
//! Invariant: an attempt is in at most one state that has successors, and that state stands for all
//! the threads that the attempt would have in the original. The accepting states have no successors,
//! and there is one for each thread that ends.
//!
//! Threads that have made different assignments form different *groups*. Each group has its own copy
//! of the assigned bits, and the new labels move the values from copy to copy.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::automaton::{Automaton, State, StateId};
use super::bits::{Bits, Valuation};
use super::live::{Live, Liveness};
use super::obligation::{Dominance, Letters};
use super::sere::Sere;
use super::term::{Assignment, Label};
use crate::aig::{Aig, Lit, Var};
use crate::limits;
use crate::source::{Diagnostic, Fallible, Span};

/// Few sets can still have very many cases, so the threads that are handled are counted too.
const MOST_EFFORT: usize = 2 * limits::AUTOMATON_EDGES;

/// Which matches of an attempt count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ends {
    Earliest,
    All,
}

impl Automaton {
    /// Only the matches that end first, with all that they assign. The empty one is left aside.
    pub fn first_match(self, span: Span, aig: &mut Aig) -> Fallible<Sere> {
        let assigned = Live::new(self.assigned());
        if let Some(earliest) = self.determinised(Ends::Earliest, &assigned, aig) {
            return Ok(Sere::Built(earliest));
        }
        // If the values do not decide when a match ends, the threads need not be followed at once.
        if !assigned.is_empty()
            && let Some(timing) = self.determinised(Ends::Earliest, &Live::default(), aig)
            && timing.assigned().is_empty()
        {
            return Ok(Sere::Intersect(vec![
                Sere::Built(self),
                Sere::Built(timing),
            ]));
        }
        Err(too_large(span, &assigned))
    }

    /// Of the assigned bits, only the `outliving` ones are right after a match. `None` if it is
    /// past a limit.
    pub fn determinised(&self, ends: Ends, outliving: &Live, aig: &mut Aig) -> Option<Automaton> {
        let assigned = self.assigned();
        let outliving = Live::new(outliving.intersection(&assigned).copied().collect());
        let may_prune = ends == Ends::Earliest && assigned.is_empty();
        let dominance = may_prune.then(|| Dominance::of(self, &Letters::of(aig, self)));
        let mut bits = Bits::new(assigned);
        let determiniser = Determiniser {
            liveness: Liveness::new(aig, self, &mut bits, &outliving),
            aig,
            original: self,
            ends,
            bits,
            outliving,
            dominance: dominance.flatten(),
            // The first group uses the bits themselves.
            copies: vec![Valuation::new()],
            sets: IndexSet::default(),
            effort: 0,
        };
        determiniser.run()
    }
}

fn too_large(span: Span, assigned: &BTreeSet<Var>) -> Diagnostic {
    let mut message = format!(
        "finding the first match of this sequence is past the limit of {} states",
        limits::AUTOMATON_STATES
    );
    if !assigned.is_empty() {
        let most = limits::THREAD_GROUPS;
        message += &format!(", or {most} threads with different values of its local variables");
    }
    Diagnostic::past_limit(span, message)
        .help("it must follow all alternatives at once; shorten the ranges that can overlap")
}

/// For each group, the states that it is about to try.
type Groups = Vec<Vec<StateId>>;

/// A state that a group tries, with its label over that group's bits.
struct Thread {
    group: usize,
    state: StateId,
    label: Label,
}

/// Some of what a cycle may bring, and the threads that then go on.
#[derive(Clone)]
struct Case {
    label: Label,
    entered: Vec<usize>,
}

/// A new state, and the position of the set that it leads to. With none, it accepts.
type Move = (Label, Option<usize>);

struct Determiniser<'a> {
    aig: &'a mut Aig,
    original: &'a Automaton,
    ends: Ends,
    bits: Bits,
    outliving: Live,
    liveness: Liveness,
    dominance: Option<Dominance>,
    copies: Vec<Valuation>,
    sets: IndexSet<Groups, FxBuildHasher>,
    effort: usize,
}

impl Determiniser<'_> {
    fn run(mut self) -> Option<Automaton> {
        self.sets.insert(vec![self.original.initial.clone()]);
        let mut moves: Vec<Move> = vec![];
        let mut exits: Vec<Vec<StateId>> = vec![];
        // The sets are also the queue of those whose moves are yet to be found.
        while let Some(groups) = self.sets.get_index(exits.len()).cloned() {
            let first = moves.len() as u32;
            moves.extend(self.moves(&groups)?);
            exits.push((first..moves.len() as u32).map(StateId).collect());
            if moves.len() > limits::AUTOMATON_STATES {
                return None;
            }
        }
        let mut states = vec![];
        for (label, target) in moves {
            let successors = target.map_or(vec![], |target| exits[target].clone());
            self.spend(successors.len())?;
            states.push(State {
                label,
                successors,
                accepting: target.is_none(),
            });
        }
        let automaton = Automaton {
            states,
            initial: exits.swap_remove(0),
            ..*self.original
        };
        Some(automaton.restricted(|_| true))
    }

    fn spend(&mut self, effort: usize) -> Option<()> {
        self.effort += effort;
        (self.effort <= MOST_EFFORT).then_some(())
    }

    fn moves(&mut self, groups: &Groups) -> Option<Vec<Move>> {
        let threads = self.threads(groups);
        let mut moves: Vec<Move> = vec![];
        let mut unmatched = Label::anything();
        let mut going_on: IndexMap<Lit, Vec<usize>> = IndexMap::new();
        for (position, thread) in threads.iter().enumerate() {
            let state = self.original.state(thread.state);
            if state.accepting {
                let mut label = thread.label.clone();
                label.assigns = self.handed_to(0, thread, &self.outliving).collect();
                self.spend(moves.len())?;
                if !moves.iter().any(|(known, _)| *known == label) {
                    moves.push((label, None));
                }
            }
            if state.accepting && self.ends == Ends::Earliest {
                unmatched = unmatched.and(&thread.label.negated(), self.aig);
            } else if !state.successors.is_empty() {
                let alike = going_on.entry(thread.label.holds).or_default();
                alike.push(position);
            }
        }
        let mut cases = self.cases(unmatched, &threads, going_on.values())?;
        if moves.is_empty() {
            // Every Boolean counts as possible, so an attempt lives until it meets a false one.
            let entered: BTreeSet<usize> = cases.iter().flat_map(|c| c.entered.clone()).collect();
            for position in (0..threads.len()).filter(|position| !entered.contains(position)) {
                let label = threads[position].label.condition();
                cases.push(Case {
                    label: label.and(&Label::unwritten(Lit::FALSE), self.aig),
                    entered: vec![position],
                });
            }
        }
        for case in cases {
            moves.push(self.go_on(case, &threads)?);
        }
        Some(moves)
    }

    fn threads(&mut self, groups: &Groups) -> Vec<Thread> {
        let mut threads = vec![];
        for (group, states) in groups.iter().enumerate() {
            for &state in states {
                let label = &self.original.state(state).label;
                threads.push(Thread {
                    group,
                    state,
                    label: label.over(&self.copies[group], &mut self.bits, self.aig),
                });
            }
        }
        threads
    }

    /// Splits `start` by the label of each of the `alike` threads, into cases that exclude each other.
    fn cases<'t>(
        &mut self,
        start: Label,
        threads: &[Thread],
        alike: impl Iterator<Item = &'t Vec<usize>>,
    ) -> Option<Vec<Case>> {
        let mut cases = vec![Case {
            label: start,
            entered: vec![],
        }];
        for positions in alike {
            let label = threads[positions[0]].label.condition();
            for mut case in std::mem::take(&mut cases) {
                self.spend(10 + case.entered.len() + case.label.terms.len())?;
                let with = case.label.and(&label, self.aig);
                let without = case.label.and(&label.negated(), self.aig);
                if with.holds == Lit::FALSE {
                    cases.push(case);
                    continue;
                }
                if without.holds != Lit::FALSE {
                    cases.push(Case {
                        label: without,
                        entered: case.entered.clone(),
                    });
                }
                case.label = with;
                case.entered.extend(positions);
                cases.push(case);
            }
        }
        cases.retain(|case| !case.entered.is_empty());
        Some(cases)
    }

    /// The move of `case`, which sorts the successors of its threads into new groups.
    fn go_on(&mut self, case: Case, threads: &[Thread]) -> Option<Move> {
        // Those that need the same values share a group. So do all that need none.
        let mut by_values: IndexMap<_, (BTreeSet<StateId>, &Thread)> = IndexMap::new();
        for thread in case.entered.iter().map(|&position| &threads[position]) {
            let successors = &self.original.state(thread.state).successors;
            self.spend(successors.len() + thread.label.assigns.len())?;
            for &next in successors {
                let needs_values = !self.liveness.before(next).is_empty();
                let values = needs_values.then_some((thread.group, &thread.label.assigns));
                let entry = by_values.entry(values);
                entry.or_insert((BTreeSet::new(), thread)).0.insert(next);
            }
        }
        let mut sorted = Vec::from_iter(by_values.into_values());
        sorted.sort_by(|(one, _), (other, _)| one.cmp(other));
        if sorted.len() > limits::THREAD_GROUPS {
            return None;
        }
        let mut groups = vec![];
        let mut assigns = vec![];
        for (group, (states, thread)) in sorted.into_iter().enumerate() {
            let mut states = Vec::from_iter(states);
            if let Some(dominance) = &self.dominance {
                states = dominance.best_of(&states);
            }
            if group == self.copies.len() {
                let fresh = self.bits.all().iter().map(|&bit| (bit, self.aig.input()));
                self.copies.push(fresh.collect());
            }
            let live = self.liveness.before_any(&states);
            self.spend(live.len())?;
            assigns.extend(self.handed_to(group, thread, &live));
            groups.push(states);
        }
        let label = Label {
            assigns: assigns.into(),
            ..case.label
        };
        Some((label, Some(self.sets.insert_full(groups).0)))
    }

    /// What gives `group` the values that `thread` has after its cycle, for the `live` bits.
    fn handed_to(
        &self,
        group: usize,
        thread: &Thread,
        live: &Live,
    ) -> impl Iterator<Item = Assignment> {
        let copy = |group: usize, bit: Var| *self.copies[group].get(&bit).unwrap_or(&bit.lit());
        let assigned: BTreeMap<Var, Lit> = thread.label.assigned();
        let assignments = live.iter().map(move |&bit| Assignment {
            bit: copy(group, bit),
            value: *assigned.get(&bit).unwrap_or(&copy(thread.group, bit)),
        });
        assignments.filter(|assignment| assignment.bit != assignment.value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::property::Times;
    use crate::source::ErrorKind;

    fn first_match(parts: Vec<Sere>, aig: &mut Aig) -> Fallible<Automaton> {
        let sere = Sere::FirstMatch(Box::new(Sere::Concat(parts)));
        Automaton::new(&sere, Span::default(), aig)
    }

    fn signal(aig: &mut Aig) -> Sere {
        Sere::cycle(Label::unwritten(aig.input()))
    }

    #[test]
    fn a_window_stays_linear() {
        for (window, states) in [(Times::between(0, 9999), 20_000), (Times::at_least(0), 3)] {
            let aig = &mut Aig::default();
            let parts = vec![signal(aig), Sere::any_cycle().repeated(window), signal(aig)];
            assert_eq!(first_match(parts, aig).unwrap().states.len(), states);
        }
    }

    #[test]
    fn too_many_alternatives_are_an_error() {
        let aig = &mut Aig::default();
        let parts = vec![
            Sere::meanwhile(Label::anything()),
            signal(aig),
            Sere::any_cycle().repeated(Times::exactly(20)),
            signal(aig),
        ];
        let error = first_match(parts, aig).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
    }
}
