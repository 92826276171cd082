//! The monitors against the standard's definitions, on random formulas and runs.
//!
//! Every test ends at any seed. A failure has a finite witness, so the product is always asked to
//! find it. A proof may be out of reach, so that is asked for only where the formula is small. A
//! large one that holds must not fail within a bound.

use fastrand::Rng;

use crate::oracles::formulas::{Boolean, Letter, Property, SIGNALS, Sere};
use crate::oracles::psl::Run;
use crate::oracles::random_psl::{Class, boolean, directive, letters, sere, windows};
use crate::property_trials::{Judgement, Trial, agree, results, try_each};
use crate::support::{Sandbox, check, seeds, waveform_design};

pub const CYCLES: usize = 10;
pub const INPUTS: &str = "wire bool a, b, c;\n";
/// The greatest size of a formula for which a proof is asked.
const SMALL: usize = 30;
/// For the others. It is several times round the longest loop.
const BOUND: &str = "--bound 30";

fn design(run: &Run) -> String {
    let row = |(bit, name)| {
        (
            name,
            run.letters
                .iter()
                .map(|letter| letter >> bit & 1 == 1)
                .collect(),
        )
    };
    waveform_design(
        &SIGNALS.into_iter().enumerate().map(row).collect::<Vec<_>>(),
        run.repeat_from,
    )
}

pub fn table(letters: &[Letter]) -> String {
    let rows = letters
        .iter()
        .map(|letter| format!("{},{},{}\n", letter & 1, letter >> 1 & 1, letter >> 2));
    format!("a,b,c\n{}", rows.collect::<String>())
}

pub fn assertions(properties: &[Property]) -> String {
    properties
        .iter()
        .enumerate()
        .map(|(position, property)| format!("@assert p{position}: {property};\n"))
        .collect()
}

pub fn failing_cycles(properties: &[serde_json::Value]) -> Vec<Option<usize>> {
    properties
        .iter()
        .map(|property| property["cycle"].as_u64().map(|cycle| cycle as usize))
        .collect()
}

fn prefix(random: &mut Rng, cycles: usize) -> Trial {
    Trial {
        letters: letters(random, cycles),
        repeat_from: cycles - 1,
        properties: vec![],
    }
}

fn lasso(random: &mut Rng) -> Trial {
    let length = random.usize(1..7);
    Trial {
        letters: letters(random, length),
        repeat_from: random.usize(..length),
        properties: vec![],
    }
}

fn directives(random: &mut Rng, count: usize, class: Class) -> Vec<Property> {
    (0..count).map(|_| directive(random, class)).collect()
}

fn expected_failures(trial: &Trial) -> Vec<Option<usize>> {
    let failing_cycle = |property| trial.run().failing_cycle(property, trial.letters.len());
    trial.properties.iter().map(failing_cycle).collect()
}

/// Each failure is found in its cycle and explained, and no other is found.
fn is_checked_as_expected(trial: &Trial, directives: &str) -> Judgement {
    let source = design(&trial.run()) + directives;
    let expected = expected_failures(trial);
    for encoding in ["onehot", "binary"] {
        let options = format!("--bound {} --encoding {encoding}", trial.letters.len());
        let found = results(&check(&source, &options))?;
        agree(encoding, &failing_cycles(&found), &expected)?;
        for lines in found
            .iter()
            .filter_map(|property| property.get("explanation"))
        {
            agree("an explanation", lines[0].is_string(), true)?;
        }
    }
    Ok(())
}

fn is_simulated_as_expected(trial: &Trial, directives: &str) -> Judgement {
    let ran = Sandbox::with(&(INPUTS.to_owned() + directives))
        .write("run.csv", table(&trial.letters))
        .line("simulate design.sere --inputs run.csv --json");
    agree(
        "simulated",
        failing_cycles(&results(&ran)?),
        expected_failures(trial),
    )
}

fn safety_trial(random: &mut Rng) -> Trial {
    let mut trial = prefix(random, CYCLES);
    trial.properties = directives(random, 8, Class::Safety);
    trial.properties.push(Property::Never(sere(random, 2)));
    trial
}

#[test]
fn safety_monitors_agree_with_the_standard() {
    try_each(120, safety_trial, |trial| {
        let mut directives = String::new();
        for (position, property) in trial.properties.iter().enumerate() {
            directives += &match property {
                // A cover is reached in the cycle in which this fails.
                Property::Never(sere) if position % 2 == 0 => {
                    format!("@cover p{position}: {sere};\n")
                }
                _ => format!("@assert p{position}: {property};\n"),
            };
        }
        is_checked_as_expected(trial, &directives)?;
        is_simulated_as_expected(trial, &directives)
    });
}

fn liveness_trial(random: &mut Rng) -> Trial {
    lasso(random).with(directives(random, 6, Class::Liveness))
}

#[test]
fn liveness_monitors_agree_with_the_standard() {
    try_each(100, liveness_trial, |trial| {
        let run = trial.run();
        let is_hard = |property: &Property| property.size() > SMALL && run.holds(property, 0);
        let (hard, easy): (Vec<_>, Vec<_>) = trial.properties.iter().cloned().partition(is_hard);
        for encoding in ["onehot", "binary"] {
            for (properties, bound) in [(&easy, ""), (&hard, BOUND)] {
                if properties.is_empty() {
                    continue;
                }
                let source = design(&run) + &assertions(properties);
                let found = results(&check(&source, &format!("{bound} --encoding {encoding}")))?;
                let passes = found.iter().map(|found| found["verdict"] != "failed");
                let holds = properties.iter().map(|property| run.holds(property, 0));
                agree(encoding, Vec::from_iter(passes), Vec::from_iter(holds))?;
            }
        }
        Ok(())
    });
}

/// The one run of the design is endless and fair exactly if it satisfies the assumption.
fn is_assumed_as_expected(trial: &Trial) -> Judgement {
    let (run, assumed) = (trial.run(), &trial.properties[0]);
    let source = format!(
        "{}@assume {assumed};\n@assert no_run: eventually! false;\n",
        design(&run)
    );
    let holds = run.holds(assumed, 0);
    let is_hard = assumed.size() > SMALL && !holds;
    let found = results(&check(&source, if is_hard { BOUND } else { "" }))?;
    agree("the run is kept", found[0].get("loop").is_some(), holds)
}

#[test]
fn assumptions_keep_just_the_runs_that_satisfy_them() {
    let draw = |random: &mut Rng| lasso(random).with(directives(random, 1, Class::Liveness));
    try_each(250, draw, is_assumed_as_expected);
}

#[test]
fn what_is_assumed_never_fails() {
    let draw = |random: &mut Rng| {
        let properties = directives(random, 1, Class::Safety);
        prefix(random, 1).with(properties)
    };
    try_each(200, draw, |trial| {
        let property = &trial.properties[0];
        // The inputs are free here, so the work can grow eightfold with each cycle.
        let bound = if property.size() > SMALL { 6 } else { 12 };
        let source = format!("{INPUTS}@assume {property};\n@assert {property};\n");
        let found = results(&check(&source, &format!("--bound {bound}")))?;
        agree("failures", failing_cycles(&found), vec![None])
    });
}

/// A sequence that is past the limit of the plain subset construction, so that another is used.
/// That is either long windows, or a small sequence with a seldom taken alternative.
fn past_plain_subsets(random: &mut Rng) -> Sere {
    let term = |text: &str, table| {
        Sere::Boolean(Boolean {
            text: text.into(),
            table,
        })
    };
    let any = |fewest| {
        Sere::Repeat(
            Box::new(Sere::Boolean(Boolean::always())),
            (fewest, Some(15)),
        )
    };
    let last_wait = match random.u8(..3) {
        0 => return windows(random),
        // Only the latest `b` matters, so pruning leaves few subsets.
        1 => any(0),
        // Each `b` matters, so attempts are kept apart by age.
        _ => any(15),
    };
    let mut alternative = term("(a && b && c)", 0x80);
    for part in [any(0), term("b", 0xCC), last_wait, term("c", 0xF0)] {
        alternative = alternative.binary(";", part);
    }
    sere(random, 1).binary("|", alternative)
}

fn long_obligation(random: &mut Rng, strong: bool) -> Vec<Property> {
    let sere = past_plain_subsets(random);
    let mut right = Property::Sequence { sere, strong };
    if random.u8(..4) == 0 {
        right = Property::Abort(Box::new(right), boolean(random));
    }
    let implication = Property::Implies(boolean(random), Box::new(right));
    vec![Property::Always(Box::new(implication))]
}

#[test]
fn long_windows_are_simulated_as_the_standard_says() {
    let draw = |random: &mut Rng| {
        let mut trial = prefix(random, 50).with(long_obligation(random, false));
        // Only a signal that stays as it is lets a window run out.
        let still = random.u8(..8);
        let from = random.usize(..20);
        let held = trial.letters[from] & still;
        for letter in &mut trial.letters[from..] {
            *letter = (*letter & !still) | held;
        }
        trial
    };
    try_each(40, draw, |trial| {
        is_simulated_as_expected(trial, &assertions(&trial.properties))
    });
}

#[test]
fn long_windows_are_assumed_as_the_standard_says() {
    let draw = |random: &mut Rng| {
        let strong = random.bool();
        lasso(random).with(long_obligation(random, strong))
    };
    try_each(30, draw, is_assumed_as_expected);
}

/// Agreement means little unless both answers are common.
#[test]
fn random_formulas_both_hold_and_fail() {
    let (mut safety, mut liveness) = ([0; 2], [0; 2]);
    for seed in 0..100 {
        for failure in expected_failures(&safety_trial(&mut Rng::with_seed(seed))) {
            safety[usize::from(failure.is_none())] += 1;
        }
        let trial = liveness_trial(&mut Rng::with_seed(seed));
        for property in &trial.properties {
            liveness[usize::from(trial.run().holds(property, 0))] += 1;
        }
    }
    assert!(safety.iter().all(|&count| count > 200), "{safety:?}");
    assert!(liveness.iter().all(|&count| count > 150), "{liveness:?}");
}

/// The oracle matches prefixes by the definitions, and endless runs by residuals.
#[test]
fn the_two_matchers_of_the_oracle_agree() {
    for seed in seeds(1000) {
        let mut random = Rng::with_seed(seed);
        let (trial, sere) = (prefix(&mut random, CYCLES), sere(&mut random, 2));
        let known = CYCLES - 1;
        let by_definition = Run {
            known: Some(known),
            ..trial.run()
        }
        .match_ends(&sere, 0);
        let mut by_residuals = trial.run().match_ends(&sere, 0);
        by_residuals.retain(|&end| end < known);
        assert_eq!(by_residuals, by_definition, "seed {seed}: {sere}");
    }
}

/// A formula of a `@sere` block, and the same as a sequence.
fn formula(random: &mut Rng) -> (String, Sere) {
    let mut part = |_| {
        let term = boolean(random);
        match random.u8(..5) {
            0 | 1 => (
                format!("{}*", term.text),
                Sere::Repeat(Box::new(Sere::Boolean(term)), (0, None)),
            ),
            2 if random.u8(..3) == 0 => {
                let (text, inner) = formula(random);
                (
                    format!("({text})*"),
                    Sere::Repeat(Box::new(inner), (0, None)),
                )
            }
            _ => (term.text.clone(), Sere::Boolean(term)),
        }
    };
    let parts: Vec<(String, Sere)> = (0..3).map(&mut part).collect();
    let last = boolean(random);
    parts.into_iter().rfold(
        (last.text.clone(), Sere::Boolean(last)),
        |(text, rest), (first_text, first)| {
            (
                format!("{first_text}; {text}"),
                Sere::Binary(Box::new(first), ";", Box::new(rest)),
            )
        },
    )
}

#[test]
fn guarantees_agree_with_a_direct_matcher() {
    for seed in seeds(150) {
        let mut random = Rng::with_seed(seed);
        let trial = lasso(&mut random);
        let run = trial.run();
        let (text, sequence) = formula(&mut random);
        let deadline = random.usize(..8);
        let mut source = design(&run);
        for name in ["ever", "soon"] {
            source += &format!(
                "@sere {name} {{ atoms a, b, c. a <- (a). b <- (b). c <- (c). Formula f. f = ({text}). }}\n"
            );
        }
        source += "@guarantee_sere_invariant ever;\n";
        source += &format!("@guarantee_sere_invariant soon within {deadline};\n");

        let never = Property::Never(sequence);
        let ever = if run.holds(&never, 0) {
            "failed loop"
        } else {
            "proved"
        };
        let soon = match run.failing_cycle(&never, deadline + 1) {
            Some(_) => "proved".into(),
            None => format!("failed {deadline}"),
        };
        for options in ["--bound 40", ""] {
            assert_eq!(
                check(&source, options).verdicts(),
                format!("ever {ever}, soon {soon}"),
                "seed {seed}\n{source}"
            );
        }
    }
}
