//! Each way to follow every attempt, against following each attempt by itself, on random automata
//! and on runs that end in a loop.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;

use super::ages::Ages;
use super::all_attempts;
use super::outputs::Obligation;
use super::subsets::Subsets;
use crate::aig::sim::{Simulator, broadcast};
use crate::aig::{Aig, Lit};
use crate::property::automaton::{Automaton, State, StateId};
use crate::property::chains::{Counters, Delays};
use crate::property::form::Strength;
use crate::property::matcher::Start;
use crate::property::term::Label;

/// The inputs are three signals for the labels, then these.
const BEGINS: usize = 3;
const ABORTED: usize = 4;

fn state(holds: Lit, successors: &[usize], accepting: bool) -> State {
    State {
        label: Label {
            holds,
            ..Label::anything()
        },
        successors: successors.iter().map(|&to| StateId(to as u32)).collect(),
        accepting,
    }
}

/// Most edges lead a little forward, as those of sequences do.
fn random_automaton(aig: &mut Aig, signals: &[Lit], random: &mut Rng) -> Automaton {
    let count = random.usize(2..12);
    let mut automaton = Automaton {
        initial: (0..random.u32(1..3)).map(StateId).collect(),
        ..Automaton::default()
    };
    for position in 0..count {
        let mut signal = || signals[random.usize(..BEGINS)].negate_if(random.bool());
        let (one, other) = (signal(), signal());
        let labels = [Lit::TRUE, one, aig.or(one, other), aig.and(one, other)];
        let mut successors = vec![position + 1];
        for _ in 0..random.usize(..3) {
            successors.push(match random.u8(..12) {
                0 => random.usize(..=position),
                1..4 => position,
                _ => position + random.usize(1..4),
            });
        }
        successors.retain(|&successor| successor < count);
        let accepting = position + 1 == count || random.u8(..15) == 0;
        let holds = labels[random.usize(..labels.len())];
        automaton.states.push(state(holds, &successors, accepting));
    }
    automaton.restricted(|_| true)
}

/// An endless run. Each letter has a bit for each input.
struct Lasso {
    letters: Vec<u8>,
    repeat_from: usize,
}

impl Lasso {
    fn random(random: &mut Rng) -> Lasso {
        let mut signals = random.u8(..8);
        let mut letters = vec![];
        for _ in 0..random.usize(1..60) {
            // Signals that seldom change let attempts grow old.
            signals ^= random.u8(..8) & random.u8(..8) & random.u8(..8);
            let begins = u8::from(random.u8(..3) > 0);
            let aborted = u8::from(random.u8(..80) == 0);
            letters.push(signals | begins << BEGINS | aborted << ABORTED);
        }
        let repeat_from = letters.len().saturating_sub(random.usize(1..8));
        Lasso {
            letters,
            repeat_from,
        }
    }

    fn after(&self, position: usize) -> usize {
        if position + 1 < self.letters.len() {
            position + 1
        } else {
            self.repeat_from
        }
    }

    fn apply(&self, position: usize, simulator: &mut Simulator) {
        simulator.evaluate(|input| broadcast(self.letters[position] >> input & 1 == 1));
    }
}

/// What an attempt in `states` is about to enter after the simulator's cycle, unless it is over.
fn step(
    automaton: &Automaton,
    states: &BTreeSet<StateId>,
    simulator: &Simulator,
    aborted: Lit,
) -> Option<BTreeSet<StateId>> {
    let mut next = BTreeSet::new();
    for state in states.iter().map(|&id| automaton.state(id)) {
        if simulator.lanes(state.label.holds) != 0 {
            if state.accepting {
                return None;
            }
            next.extend(&state.successors);
        }
    }
    (simulator.lanes(aborted) == 0).then_some(next)
}

/// Compares `dies` in every cycle, and `waits` on the loop. Says whether an attempt starves.
fn compare(
    aig: &Aig,
    automaton: &Automaton,
    start: Start,
    built: &Obligation,
    run: &Lasso,
) -> bool {
    let initial: BTreeSet<StateId> = automaton.initial.iter().copied().collect();
    let mut simulator = Simulator::new(aig);
    let mut attempts: BTreeSet<BTreeSet<StateId>> = BTreeSet::new();
    let mut seen = HashMap::new();
    let mut waited: Vec<Vec<bool>> = vec![];
    let mut position = 0;
    let loop_start = loop {
        let latches = aig.latches().iter();
        let latches: Vec<u64> = latches.map(|at| simulator.lanes(at.var.lit())).collect();
        if let Some(cycle) = seen.insert((position, latches, attempts.clone()), waited.len()) {
            break cycle;
        }
        run.apply(position, &mut simulator);
        if simulator.lanes(start.begins) != 0 {
            attempts.insert(initial.clone());
        }
        let advance = |states| step(automaton, states, &simulator, start.aborted);
        let mut next: BTreeSet<_> = attempts.iter().filter_map(advance).collect();
        let dies = next.remove(&BTreeSet::new());
        attempts = next;
        assert_eq!(simulator.lanes(built.dies) != 0, dies, "{automaton:?}");
        let waits = built.waits.iter();
        waited.push(waits.map(|&waits| simulator.lanes(waits) != 0).collect());
        simulator.advance(!0);
        position = run.after(position);
    };

    // An attempt that starves is among those that are open on the loop.
    let starves = attempts.into_iter().any(|mut states| {
        let mut position = position;
        let mut seen = BTreeSet::new();
        while seen.insert((position, states.clone())) {
            run.apply(position, &mut simulator);
            match step(automaton, &states, &simulator, start.aborted) {
                Some(next) if !next.is_empty() => states = next,
                _ => return false,
            }
            position = run.after(position);
        }
        true
    });
    let always_waits = |column: usize| waited[loop_start..].iter().all(|row| row[column]);
    let is_noticed = (0..built.waits.len()).any(always_waits);
    assert_eq!(is_noticed, starves, "{automaton:?}");
    starves
}

fn inputs(aig: &mut Aig) -> (Vec<Lit>, Start) {
    let inputs: Vec<Lit> = (0..=ABORTED).map(|_| aig.input()).collect();
    let start = Start {
        aborted: inputs[ABORTED],
        ..Start::whenever(inputs[BEGINS])
    };
    (inputs, start)
}

fn agrees_with_each_attempt(build: impl Fn(&mut Aig, &Automaton, Start) -> Option<Obligation>) {
    let seeds = crate::testing::seeds(1500);
    let count = seeds.end - seeds.start;
    let (mut built_count, mut starving) = (0, 0);
    for seed in seeds {
        let mut random = Rng::with_seed(seed);
        let mut aig = Aig::default();
        let (signals, start) = inputs(&mut aig);
        let automaton = random_automaton(&mut aig, &signals, &mut random);
        let Some(built) = build(&mut aig, &automaton, start) else {
            continue;
        };
        built_count += 1;
        for _ in 0..4 {
            let run = Lasso::random(&mut random);
            starving += u64::from(compare(&aig, &automaton, start, &built, &run));
        }
    }
    assert!(built_count >= count * 95 / 100, "built {built_count}");
    assert!(starving >= count / 20, "{starving} runs starve");
}

#[test]
fn plain_subsets_agree_with_each_attempt() {
    agrees_with_each_attempt(|aig, automaton, start| {
        Some(Subsets::plain(aig, automaton)?.follow(
            aig,
            Strength::Strong,
            start,
            &mut Counters::new(Delays::Chained),
        ))
    });
}

#[test]
fn pruned_subsets_agree_with_each_attempt() {
    agrees_with_each_attempt(|aig, automaton, start| {
        let subsets = Subsets::pruned(aig, &automaton.until_first_match(), usize::MAX)?;
        Some(subsets.follow(
            aig,
            Strength::Strong,
            start,
            &mut Counters::new(Delays::Chained),
        ))
    });
}

#[test]
fn ages_agree_with_each_attempt() {
    agrees_with_each_attempt(|aig, automaton, start| {
        let automaton = automaton.until_first_match();
        Some(Ages::plan(aig, &automaton)?.follow(aig, Strength::Strong, start))
    });
}

#[test]
fn a_construction_that_gives_up_leaves_no_gates() {
    let mut aig = Aig::default();
    let (signals, start) = inputs(&mut aig);
    // `a[*]; b; [*30]; c` has 2^30 subsets.
    let mut states = vec![state(signals[0], &[0, 1], false)];
    states.push(state(signals[1], &[2], false));
    states.extend((3..33).map(|next| state(Lit::TRUE, &[next], false)));
    states.push(state(signals[2], &[], true));
    let automaton = Automaton {
        states,
        initial: vec![StateId(0), StateId(1)],
        ..Automaton::default()
    };
    let mut direct = aig.clone();
    let ages = Ages::plan(&mut direct, &automaton).unwrap();
    ages.follow(&mut direct, Strength::Strong, start);
    all_attempts(
        &mut aig,
        &automaton,
        Strength::Strong,
        start,
        &mut Counters::new(Delays::Chained),
    )
    .unwrap();
    assert!(aig.nodes().eq(direct.nodes()));
    assert_eq!(aig.size(), direct.size());
}
