//! Every engine, with random options, against exhaustive search on random circuits.

use super::*;
use crate::export::{Exported, aiger};
use crate::testing::{Circuit, model_of};
use crate::work::Meter;

fn random_options(random: &mut fastrand::Rng) -> CheckOptions {
    let engine = [Engine::Auto, Engine::Bmc, Engine::Kind, Engine::Pdr][random.usize(..4)];
    // Without a bound, these two may not end on a property that holds.
    let needs_bound = engine == Engine::Bmc || engine == Engine::Kind;
    CheckOptions {
        engine,
        bound: (needs_bound || random.u8(..4) == 0).then(|| random.usize(1..20)),
        timeout: None,
        jobs: random.usize(1..4),
        reduce: random.bool(),
        backend: if random.bool() {
            Backend::Varisat
        } else {
            Backend::Cone
        },
        ..CheckOptions::default()
    }
}

/// `SEEDS=100000 cargo test engines_agree` looks further.
fn seeds(default: u64) -> std::ops::Range<u64> {
    0..std::env::var("SEEDS").map_or(default, |count| count.parse().unwrap())
}

#[test]
fn engines_agree_with_exhaustive_search() {
    let mut seen = std::collections::BTreeSet::new();
    for seed in seeds(1500) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (circuit, options) = (Circuit::random(&mut random), random_options(&mut random));
        let report = model_of(&circuit.to_aiger()).check(&options).unwrap();
        let context = format!("seed {seed}, {options:?}\n{}", circuit.to_aiger());
        assert_eq!(report.faults, [""; 0], "{context}");
        seen.extend(
            report
                .outcomes
                .iter()
                .map(|outcome| (outcome.method.to_string(), outcome.verdict.word())),
        );

        let (safety, liveness) = report.outcomes.split_at(circuit.bad.len());
        for (outcome, &bad) in safety.iter().zip(&circuit.bad) {
            let is_right = match (outcome.verdict, circuit.first_cycle(bad)) {
                (Verdict::Failed { cycle, .. }, Some(first)) => {
                    let may_be_longer = options.engine == Engine::Pdr;
                    (cycle == first || may_be_longer && cycle > first)
                        && options.bound.is_none_or(|bound| cycle < bound)
                }
                (Verdict::Bounded { cycles }, first) => {
                    Some(cycles) == options.bound && first.is_none_or(|first| first >= cycles)
                }
                (verdict, first) => verdict == Verdict::Proved && first.is_none(),
            };
            assert!(
                is_right,
                "{} is {:?}, {context}",
                outcome.name, outcome.verdict
            );
        }
        for (outcome, justice) in liveness.iter().zip(&circuit.justice) {
            let is_right = match outcome.verdict {
                Verdict::Failed { loop_start, .. } => {
                    loop_start.is_some() && circuit.has_fair_loop(justice)
                }
                Verdict::Bounded { cycles } => Some(cycles) == options.bound,
                verdict => verdict == Verdict::Proved && !circuit.has_fair_loop(justice),
            };
            assert!(
                is_right,
                "{} is {:?}, {context}",
                outcome.name, outcome.verdict
            );
        }
    }
    for (method, verdict) in [
        ("reduction", "proved"),
        ("kind", "proved"),
        ("pdr", "proved"),
        ("kind", "failed"),
        ("pdr", "failed"),
        ("bmc", "failed"),
    ] {
        assert!(
            seen.contains(&(method.to_owned(), verdict)),
            "{method} never said {verdict}"
        );
    }
}

fn reread(exported: &Exported, format: aiger::Format) -> Model {
    let inputs = crate::model::Inputs::parse(
        vec![("export".into(), aiger::write(exported, format))],
        &Default::default(),
    );
    Model::build(inputs.unwrap(), crate::lang::elaborate::Purpose::Check).unwrap()
}

#[test]
fn exports_keep_verdicts_and_failing_cycles() {
    let summary = |model: &Model| -> Vec<(&str, Option<usize>)> {
        let outcomes = model
            .check(&CheckOptions {
                jobs: 1,
                ..CheckOptions::default()
            })
            .unwrap()
            .outcomes;
        let cycle = |outcome: &Outcome| outcome.counterexample().map(Counterexample::last_cycle);
        outcomes
            .iter()
            .map(|outcome| (outcome.verdict.word(), cycle(outcome)))
            .collect()
    };
    for seed in seeds(200) {
        let mut random = fastrand::Rng::with_seed(seed);
        let circuit = Circuit::random(&mut random);
        let (model, meter) = (
            model_of(&circuit.to_aiger()),
            random.bool().then(Meter::unsupervised),
        );
        let (ids, expected): (Vec<PropertyId>, _) = (model.ids().collect(), summary(&model));
        let plain = reread(
            &Exported::plain(&model, &ids, meter.as_ref()),
            aiger::Format::Binary,
        );
        assert_eq!(summary(&plain), expected, "seed {seed}");
        assert!(
            plain.miter.constraints.is_empty()
                && plain
                    .miter
                    .aig
                    .latches()
                    .iter()
                    .all(|latch| latch.reset == crate::aig::Reset::Zero)
        );
        let sections = reread(
            &Exported::sections(&model, &ids, meter.as_ref()),
            aiger::Format::Ascii,
        );
        assert_eq!(summary(&sections), expected, "seed {seed}");
    }
}

/// The reset, step and property checks of a witness circuit, by a one-step induction on it.
#[test]
fn certificates_are_inductive_and_extend_their_model() {
    let mut certified = 0;
    for seed in seeds(300) {
        let mut random = fastrand::Rng::with_seed(seed);
        let model = model_of(&Circuit::random(&mut random).to_aiger());
        let options = random_options(&mut random);
        for outcome in model
            .check(&options)
            .unwrap()
            .outcomes
            .iter()
            .filter(|outcome| outcome.verdict == Verdict::Proved)
        {
            let witness = certify(&model, outcome, &options, Instant::now())
                .unwrap()
                .expect("there is time");
            let problem =
                std::sync::Arc::new(crate::miter::Problem::new(&witness, &witness.checks));
            let argument = crate::miter::Argument::Induction {
                depth: 1,
                distinct: Default::default(),
            };
            let proof = crate::miter::Proof {
                merges: [].into(),
                argument,
            };
            let checked = crate::evidence::ProofChecker::new(problem.clone()).check(
                &problem.goals[0],
                &proof,
                &Meter::unsupervised(),
            );
            assert_eq!(checked, Ok(()), "seed {seed}");

            let export = if model.check_of(outcome.id).justice.is_some() {
                Exported::plain
            } else {
                Exported::sections
            };
            let subject = if model.properties.len() == 1 {
                (*model.miter).clone()
            } else {
                export(&model, &[outcome.id], None).miter
            };
            assert_eq!(subject.aig.inputs(), witness.aig.inputs(), "seed {seed}");
            let same = |(ours, theirs): (&crate::aig::Latch, &crate::aig::Latch)| {
                (ours.next, ours.reset) == (theirs.next, theirs.reset)
            };
            assert!(
                subject
                    .aig
                    .latches()
                    .iter()
                    .zip(witness.aig.latches())
                    .all(same),
                "seed {seed}"
            );
            certified += 1;
        }
    }
    assert!(certified > 100);
}
