//! The monitors against the standard's definitions, on random formulas and runs.

use fastrand::Rng;

use crate::oracles::psl::{Letter, Property, Run, SIGNALS, Sere};
use crate::oracles::random_psl::{Class, boolean, directive, letters, sere};
use crate::support::{Sandbox, check, seeds, waveform_design};

pub const CYCLES: usize = 10;
pub const INPUTS: &str = "wire bool a, b, c;\n";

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

/// Agreement both ways: every failure is found in its cycle, and no other is.
#[test]
fn safety_monitors_agree_with_the_standard() {
    let (mut failures, mut passes) = (0, 0);
    for seed in seeds(120) {
        let mut random = Rng::with_seed(seed);
        let letters = letters(&mut random, CYCLES);
        let run = Run {
            letters: &letters,
            repeat_from: CYCLES - 1,
            known: None,
        };
        let properties: Vec<Property> = (0..8)
            .map(|_| directive(&mut random, Class::Safety))
            .collect();
        let covered = sere(&mut random, 2);
        let mut expected: Vec<Option<usize>> = properties
            .iter()
            .map(|property| run.failing_cycle(property, CYCLES))
            .collect();
        expected.push(
            (0..CYCLES)
                .flat_map(|start| run.match_ends(&covered, start))
                .filter(|&end| end < CYCLES)
                .min(),
        );
        failures += expected.iter().flatten().count();
        passes += expected.iter().filter(|cycle| cycle.is_none()).count();

        let directives = format!("{}@cover {covered};\n", assertions(&properties));
        for encoding in ["onehot", "binary"] {
            let ran = check(
                &(design(&run) + &directives),
                &format!("--bound {CYCLES} --encoding {encoding}"),
            );
            assert_eq!(
                failing_cycles(&ran.properties()),
                expected,
                "seed {seed}, {encoding}\n{}{directives}",
                table(&letters)
            );
            let is_explained = |property: &serde_json::Value| {
                property
                    .get("explanation")
                    .is_none_or(|lines| lines[0].is_string())
            };
            assert!(
                ran.properties().iter().all(is_explained),
                "seed {seed}: {}",
                ran.stdout
            );
        }
        let ran = Sandbox::with(&(INPUTS.to_owned() + &directives))
            .write("run.csv", table(&letters))
            .line("simulate design.sere --inputs run.csv --json");
        assert_eq!(
            failing_cycles(&ran.properties()),
            expected,
            "seed {seed}, simulated\n{}{directives}",
            table(&letters)
        );
    }
    assert!(
        failures > 200 && passes > 200,
        "{failures} failures, {passes} passes"
    );
}

fn lasso(random: &mut Rng) -> (Vec<Letter>, usize) {
    let length = random.usize(1..7);
    (letters(random, length), random.usize(..length))
}

#[test]
fn liveness_monitors_agree_with_the_standard() {
    for seed in seeds(100) {
        let mut random = Rng::with_seed(seed);
        let (letters, repeat_from) = lasso(&mut random);
        let run = Run {
            letters: &letters,
            repeat_from,
            known: None,
        };
        let properties: Vec<Property> = (0..6)
            .map(|_| directive(&mut random, Class::Liveness))
            .collect();
        let source = design(&run) + &assertions(&properties);
        let ran = check(
            &source,
            if random.bool() {
                "--encoding binary"
            } else {
                ""
            },
        );
        for (found, property) in ran.properties().iter().zip(&properties) {
            assert_eq!(
                found["verdict"],
                if run.holds(property, 0) {
                    "proved"
                } else {
                    "failed"
                },
                "seed {seed}, {}\n{source}",
                found["name"]
            );
        }
    }
}

/// The one run of the design is endless and fair exactly if it satisfies the assumption.
#[test]
fn assumptions_keep_just_the_runs_that_satisfy_them() {
    for seed in seeds(250) {
        let mut random = Rng::with_seed(seed);
        let (letters, repeat_from) = lasso(&mut random);
        let (run, assumed) = (
            Run {
                letters: &letters,
                repeat_from,
                known: None,
            },
            directive(&mut random, Class::Liveness),
        );
        let source = format!(
            "{}@assume {assumed};\n@assert no_run: eventually! false;\n",
            design(&run)
        );
        assert_eq!(
            check(&source, "").verdicts(),
            if run.holds(&assumed, 0) {
                "no_run failed loop"
            } else {
                "no_run proved"
            },
            "seed {seed}\n{source}"
        );
    }
}

#[test]
fn what_is_assumed_never_fails() {
    for seed in seeds(200) {
        let property = directive(&mut Rng::with_seed(seed), Class::Safety);
        let ran = check(
            &format!("{INPUTS}@assume {property};\n@assert {property};\n"),
            "--bound 12",
        );
        assert_eq!(
            ran.code,
            Some(0),
            "seed {seed}: {property}\n{}{}",
            ran.stdout,
            ran.stderr
        );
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
        let (letters, repeat_from) = lasso(&mut random);
        let (run, (text, sequence), deadline) = (
            Run {
                letters: &letters,
                repeat_from,
                known: None,
            },
            formula(&mut random),
            random.usize(..8),
        );
        let first_end = (0..12)
            .flat_map(|start| run.match_ends(&sequence, start))
            .min();
        let block = |name: &str| {
            format!(
                "@sere {name} {{ atoms a, b, c. a <- (a). b <- (b). c <- (c). Formula f. f = ({text}). }}\n"
            )
        };
        let source = format!(
            "{}{}{}@guarantee_sere_invariant ever;\n@guarantee_sere_invariant soon within {deadline};\n",
            design(&run),
            block("ever"),
            block("soon")
        );
        let ever = if first_end.is_some() {
            "proved"
        } else {
            "failed loop"
        };
        let soon = if first_end.is_some_and(|end| end <= deadline) {
            "proved".into()
        } else {
            format!("failed {deadline}")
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
