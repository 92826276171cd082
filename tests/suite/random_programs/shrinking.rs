//! The shrinker, on faults that are planted.

use super::case::Case;
use super::search::{Fault, Search};
use crate::oracles::programs::tree::{Item, Statement};
use crate::oracles::tape::Tape;

/// Stands for a product that gets `continue` wrong in a `switch` in `@do_together`.
fn planted_fault(case: &Case) -> Result<(), Fault> {
    let is_continue = |it: &Statement| matches!(it, Statement::Continue);
    let is_switch =
        |it: &Statement| matches!(it, Statement::Switch(..)) && it.contains(&is_continue);
    let is_cycle = |it: &Statement| matches!(it, Statement::Together(_)) && it.contains(&is_switch);
    let is_faulty = |item: &Item| matches!(item, Item::Statement(it) if it.contains(&is_cycle));
    if case.program.items.iter().any(is_faulty) {
        return Err(Fault {
            kind: "planted".into(),
            details: String::new(),
        });
    }
    Ok(())
}

#[test]
fn a_failure_is_shrunk_to_a_few_lines_and_printed_with_its_seed() {
    let search = Search {
        seeds: 0,
        generate: Case::with_one_run,
        law: planted_fault,
    };
    let case = |seed| Case::with_one_run(&mut Tape::random(seed));
    let failing: Vec<u64> = (0..1000)
        .filter(|&seed| planted_fault(&case(seed)).is_err())
        .take(3)
        .collect();
    assert_eq!(failing.len(), 3);
    for seed in failing {
        let report = search.first_failure([seed]).unwrap();
        assert!(
            report.starts_with(&format!("SEEDS={seed}..{}: planted", seed + 1)),
            "{report}"
        );
        assert!(report.contains("continue;"), "{report}");
        assert!(
            case(seed).to_string().len() > 1000 && report.len() < 400,
            "{report}"
        );
    }
}

#[test]
fn a_recording_plays_back_as_the_same_program() {
    for seed in 0..50 {
        let mut tape = Tape::random(seed);
        let drawn = Case::with_one_run(&mut tape).to_string();
        let replayed = Case::with_one_run(&mut Tape::replay(tape.into_recording()));
        assert_eq!(replayed.to_string(), drawn, "seed {seed}");
    }
}
