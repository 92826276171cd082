//! Monitors with counters against the same with a latch for each cycle, on random sequences.

use fastrand::Rng;

use super::{Counters, Delays, SHORTEST_COUNTED};
use crate::aig::sim::Simulator;
use crate::aig::{Aig, Lit};
use crate::property::automaton::Automaton;
use crate::property::form::Strength;
use crate::property::matcher::{Start, every_match, every_match_with, some_match};
use crate::property::memory::Encoding;
use crate::property::obligation::{all_attempts, one_attempt};
use crate::property::sere::{Sere, Times};
use crate::property::term::Label;
use crate::source::Span;

const SIGNALS: usize = 3;
const CYCLES: usize = 12 * SHORTEST_COUNTED;

struct Case {
    aig: Aig,
    random: Rng,
    automaton: Automaton,
    start: Start,
}

impl Case {
    fn new(seed: u64) -> Case {
        let (mut aig, mut random) = (Aig::default(), Rng::with_seed(seed));
        let signals: Vec<Lit> = (0..SIGNALS).map(|_| aig.input()).collect();
        let (begins, aborted) = (aig.input(), aig.input());
        let mut parts = vec![];
        for _ in 0..random.usize(1..4) {
            let holds = match random.u8(..3) {
                0 => Lit::TRUE,
                _ => signals[random.usize(..SIGNALS)].negate_if(random.bool()),
            };
            let long = SHORTEST_COUNTED + random.usize(..6);
            let times = match random.u8(..7) {
                0 | 1 => Times::between(random.usize(..3), long),
                2 => Times::exactly(long),
                3 => Times::between(long, 2 * long),
                4 => Times::between(1, 2),
                _ => Times::exactly(1),
            };
            parts.push(Sere::cycle(Label::unwritten(holds)).repeated(times));
        }
        let mut sere = match random.u8(..4) {
            0 => Sere::Fuse(parts),
            _ => Sere::Concat(parts),
        };
        if random.u8(..6) == 0 {
            sere = sere.repeated(Times::at_least(1));
        }
        Case {
            automaton: Automaton::new(&sere, Span::new(0, 0), &mut aig).unwrap(),
            aig,
            random,
            start: Start {
                aborted,
                ..Start::whenever(begins)
            },
        }
    }

    /// What `build` gives without counters and with them, if it has any.
    fn both(&mut self, build: impl Fn(&mut Aig, &mut Counters) -> Option<Lit>) -> Option<[Lit; 2]> {
        let latches = self.aig.latches().len();
        let chained = build(&mut self.aig, &mut Counters::new(Delays::Chained))?;
        let chained_latches = self.aig.latches().len() - latches;
        let counted = build(&mut self.aig, &mut Counters::new(Delays::Counted))?;
        let counted_latches = self.aig.latches().len() - latches - chained_latches;
        (counted_latches < chained_latches).then_some([chained, counted])
    }

    /// The two outputs in each cycle of 64 runs. The free inputs of two monitors get the same values.
    fn run(&mut self, outputs: [Lit; 2], choices: usize) -> Vec<[u64; 2]> {
        let random = &mut self.random;
        let mut seldom = |halvings: usize| (0..halvings).fold(!0, |all, _| all & random.u64(..));
        let mut simulator = Simulator::new(&self.aig);
        let mut signals = [seldom(1), seldom(1), seldom(1)];
        let mut rows = vec![];
        for _ in 0..CYCLES {
            for signal in &mut signals {
                *signal ^= seldom(6);
            }
            let mut inputs = signals.to_vec();
            inputs.extend([seldom(2), seldom(10)]);
            let chosen: Vec<u64> = (0..choices).map(|_| seldom(5)).collect();
            inputs.extend(chosen.repeat(2));
            simulator.evaluate(|input| inputs[input]);
            rows.push(outputs.map(|output| simulator.lanes(output)));
            simulator.advance(!0);
        }
        rows
    }

    fn choices(&self) -> usize {
        self.aig.inputs().len() - SIGNALS - 2
    }
}

/// `compare` says whether the case had a counter, and an output that rose.
fn for_random_cases(compare: impl Fn(&mut Case) -> Option<bool>) {
    let seeds = crate::testing::seeds(300);
    let count = (seeds.end - seeds.start) as usize;
    let telling = seeds.filter(|&seed| compare(&mut Case::new(seed)) == Some(true));
    assert!(telling.count() >= count / 10);
}

fn agree(rows: &[[u64; 2]]) -> bool {
    assert!(rows.iter().all(|[chained, counted]| chained == counted));
    rows.iter().any(|[chained, _]| *chained != 0)
}

#[test]
fn one_attempt_dies_in_the_same_cycles() {
    for_random_cases(|case| {
        let automaton = case.automaton.clone();
        let has_begun = case.aig.once(case.start.begins);
        let had_begun = case.aig.delay(has_begun);
        let start = Start {
            begins: case.aig.and(has_begun, !had_begun),
            only_once: true,
            ..case.start
        };
        let outputs = case.both(|aig, counters| {
            Some(one_attempt(aig, &automaton, Strength::Weak, start, counters).dies)
        })?;
        Some(agree(&case.run(outputs, case.choices() / 2)))
    });
}

#[test]
fn all_matches_end_in_the_same_cycles() {
    for_random_cases(|case| {
        let (automaton, start) = (case.automaton.clone(), case.start);
        let outputs =
            case.both(|aig, counters| Some(every_match_with(aig, &automaton, start, counters)))?;
        Some(agree(&case.run(outputs, 0)))
    });
}

#[test]
fn one_path_is_the_same_path() {
    for_random_cases(|case| {
        let (automaton, start) = (case.automaton.clone(), case.start);
        // With this encoding a new attempt replaces the old one, with or without a counter.
        let outputs = [Delays::Chained, Delays::Counted].map(|delays| {
            some_match(
                &mut case.aig,
                &automaton,
                start,
                Encoding::Binary,
                &mut Counters::new(delays),
            )
        });
        Some(agree(&case.run(outputs, case.choices() / 2)))
    });
}

#[test]
fn paths_that_meet_in_a_counter_invent_no_match() {
    for_random_cases(|case| {
        let (aig, start) = (&mut case.aig, case.start);
        let every = every_match(aig, &case.automaton, start);
        let some = some_match(
            aig,
            &case.automaton,
            start,
            Encoding::Onehot,
            &mut Counters::new(Delays::Counted),
        );
        let rows = case.run([every, some], case.choices());
        assert!(rows.iter().all(|[every, some]| some & !every == 0));
        Some(rows.iter().any(|[_, some]| *some != 0))
    });
}

#[test]
fn all_attempts_first_fail_in_the_same_cycle() {
    for_random_cases(|case| {
        // More would make too many subsets for a quick test.
        let automaton = Some(case.automaton.clone())
            .filter(|it| it.states.len() < 2 * SHORTEST_COUNTED + 20)?;
        let start = case.start;
        let outputs = case.both(|aig, counters| {
            let dies = all_attempts(aig, &automaton, Strength::Weak, start, counters)
                .ok()?
                .dies;
            Some(aig.once(dies))
        })?;
        Some(agree(&case.run(outputs, 0)))
    });
}
