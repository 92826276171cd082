//! What must hold of every random program.

use std::collections::BTreeMap;
use std::ops::Range;

use serde_json::Value;

use super::case::Case;
use super::search::{Fault, Search};
use crate::oracles::generator::UNWIND;
use crate::oracles::interpreter::{self, Waveform, keep_earliest};
use crate::support::Ran;

pub const SIMULATION: Search = Search {
    seeds: 1500,
    generate: Case::with_one_run,
    law: simulation_agrees,
};
pub const CHECK: Search = Search {
    seeds: 120,
    generate: Case::with_all_runs,
    law: check_agrees,
};
pub const DIRECTIVES: Search = Search {
    seeds: 150,
    generate: Case::with_one_whole_run,
    law: directives_change_no_signal,
};
pub const RUNTIME_CHECKS: Search = Search {
    seeds: 150,
    generate: Case::with_runtime_checks,
    law: runtime_checks_agree,
};

#[test]
fn simulation_agrees_with_an_interpreter_in_every_cycle() {
    SIMULATION.run();
}

#[test]
fn a_bounded_check_agrees_with_an_interpreter_on_all_runs() {
    CHECK.run();
}

#[test]
fn adding_a_directive_never_changes_the_design() {
    DIRECTIVES.run();
}

#[test]
fn runtime_checks_fail_when_an_interpreter_goes_wrong() {
    RUNTIME_CHECKS.run();
}

fn compare<T: PartialEq + std::fmt::Debug>(
    kind: &str,
    what: &str,
    expected: T,
    actual: T,
) -> Result<(), Fault> {
    if expected == actual {
        return Ok(());
    }
    let details = format!("{what}\nexpected {expected:?}\n     got {actual:?}").replace('"', "");
    Err(Fault {
        kind: kind.into(),
        details,
    })
}

/// Every random program is valid, so a refusal is a fault.
fn report(ran: Ran) -> Result<Value, Fault> {
    // 3 is a cover that the bound leaves open.
    if matches!(ran.code, Some(0 | 1 | 3)) {
        return Ok(ran.json());
    }
    // The message without the names and numbers in it, which shrinking changes.
    let error = ran
        .stderr
        .lines()
        .find(|line| line.starts_with("error"))
        .unwrap_or("");
    let words: String = error.split('`').step_by(2).collect();
    let words = words.replace(|it: char| it.is_ascii_digit(), "");
    let details = ran
        .stderr
        .find("error")
        .map_or(&*ran.stderr, |start| &ran.stderr[start..]);
    Err(Fault {
        kind: format!("exit code {:?}, {words}", ran.code),
        details: details.into(),
    })
}

/// The first cycle in which each directive fails or is covered, in any of its copies.
fn firings(case: &Case, report: &Value) -> BTreeMap<String, usize> {
    let mut firings = BTreeMap::new();
    for property in report["properties"].as_array().unwrap() {
        let Some(cycle) = property["cycle"].as_u64() else {
            continue;
        };
        let copy = property["name"].as_str().unwrap();
        let name = copy.split(['[', '#']).next().unwrap();
        let unlabelled = match name.split_once(':') {
            Some(("assert" | "cover", line)) => case.directive_on_line(line.parse().unwrap()),
            _ => None,
        };
        keep_earliest(
            &mut firings,
            unlabelled.as_deref().unwrap_or(name),
            cycle as usize,
        );
    }
    firings
}

/// The first cycle in which the product says that unwinding is not enough. It may say so only if
/// the unwinding is short.
fn take_cut(case: &Case, firings: &mut BTreeMap<String, usize>) -> usize {
    let is_cut = |name: &String, _: &mut usize| case.unwind < UNWIND && name.starts_with("unwind:");
    firings
        .extract_if(.., is_cut)
        .map(|(_, cycle)| cycle)
        .min()
        .unwrap_or(usize::MAX)
}

fn before(end: usize, mut firings: BTreeMap<String, usize>) -> BTreeMap<String, usize> {
    firings.retain(|_, cycle| *cycle < end);
    firings
}

/// The values of each signal, in decimal.
fn trace(report: &Value) -> BTreeMap<String, Vec<String>> {
    let decimal = |number: &Value| number.to_string().replace('"', "");
    let signals = report["trace"].as_object().unwrap().iter();
    let values = |values: &Value| values.as_array().unwrap().iter().map(decimal).collect();
    signals
        .map(|(name, it)| (name.clone(), values(it)))
        .collect()
}

/// `t[1]` for the local `t@3:14#2[1]`.
fn local_name(signal: &str) -> Option<String> {
    let (variable, rest) = signal.split_once('@')?;
    let selectors = rest.trim_start_matches(|it: char| it.is_ascii_digit() || ":#".contains(it));
    Some(format!("{}{selectors}", variable.trim_matches('`')))
}

/// In `cycles`. Several locals may have one name, and any of them will do.
fn has_waveform(
    trace: &BTreeMap<String, Vec<String>>,
    waveform: &Waveform,
    cycles: Range<usize>,
) -> Result<(), Fault> {
    let Waveform {
        name,
        is_local,
        values,
    } = waveform;
    let expected = &values[cycles.clone()];
    let is_namesake = |signal: &String| {
        if *is_local {
            local_name(signal).as_ref() == Some(name)
        } else {
            signal == name
        }
    };
    let namesakes = trace.iter().filter(|(signal, _)| is_namesake(signal));
    let candidates = namesakes.map(|(_, values)| &values[cycles.clone()]);
    let closest = candidates.max_by_key(|values| *values == expected);
    compare("a signal differs", name, Some(expected), closest)
}

fn simulation_agrees(case: &Case) -> Result<(), Fault> {
    let report = report(case.run_product(&|_| true))?;
    let run = interpreter::run(&case.program, case.stimulus.as_ref().unwrap());
    let cycles = report["cycles"].as_u64().unwrap() as usize;
    let mut actual = firings(case, &report);
    let cut = take_cut(case, &mut actual);
    // A wrong signal may break an assumption, so signals come first.
    let end = cycles.min(run.verdicts.cycles).min(cut);
    // A cut need not be reported if all that it spoils lasts no longer than the reset.
    let first = if case.unwind < UNWIND {
        case.program.outset()
    } else {
        0
    };
    if first < end {
        let trace = trace(&report);
        for waveform in run.waveforms() {
            has_waveform(&trace, &waveform, first..end)?;
        }
    }
    compare(
        "an assumption differs",
        "cycles that keep the assumptions",
        run.verdicts.cycles.min(cut),
        cycles.min(cut),
    )?;
    compare(
        "a verdict differs",
        "first cycles",
        before(cut, run.verdicts.firings),
        before(cut, actual),
    )
}

fn check_agrees(case: &Case) -> Result<(), Fault> {
    let report = report(case.run_product(&|_| true))?;
    let mut expected = BTreeMap::new();
    for stimulus in case.all_stimuli() {
        let verdicts = interpreter::run(&case.program, &stimulus).verdicts;
        let outset = case.program.outset();
        if verdicts.cycles > outset {
            keep_earliest(&mut expected, "any", outset);
        }
        for (name, cycle) in verdicts.firings {
            keep_earliest(&mut expected, &name, cycle);
        }
    }
    let mut actual = firings(case, &report);
    let cut = take_cut(case, &mut actual);
    // From the cut on, a firing may be missed, but none may be made up.
    for (name, cycle) in &actual {
        let is_possible = expected.get(name).is_some_and(|first| first <= cycle);
        compare("a verdict is made up", name, true, is_possible)?;
    }
    compare(
        "a verdict differs",
        "first cycles",
        before(cut, expected),
        before(cut, actual),
    )
}

fn runtime_checks_agree(case: &Case) -> Result<(), Fault> {
    let report = report(case.run_product(&|_| true))?;
    let mut actual = BTreeMap::new();
    for (name, cycle) in firings(case, &report) {
        if let Some((kind, _place)) = name.split_once(':') {
            keep_earliest(&mut actual, kind, cycle);
        }
    }
    let run = interpreter::run(&case.program, case.stimulus.as_ref().unwrap());
    compare(
        "a run-time check differs",
        "first cycles",
        run.verdicts.mishaps,
        actual,
    )
}

/// It needs no interpreter, so it holds even where that and the product share a misreading.
fn directives_change_no_signal(case: &Case) -> Result<(), Fault> {
    let bare = trace(&report(case.run_product(&|_| false))?);
    for (which, keeps_even) in [("all", true), ("odd", false)] {
        let keeps_directive = &|name: &str| keeps_even || name.ends_with(['1', '3', '5', '7', '9']);
        let report = report(case.run_product(keeps_directive))?;
        // An assumption may end the run early.
        let cycles = report["cycles"].as_u64().unwrap() as usize;
        let trace = trace(&report);
        for (name, values) in bare.iter().filter(|_| cycles > 0) {
            let what = format!("{name}, without directives and with {which} directives");
            let actual = trace.get(name).map(Vec::as_slice);
            compare(
                "a directive changes a signal",
                &what,
                Some(&values[..cycles]),
                actual,
            )?;
        }
    }
    Ok(())
}
