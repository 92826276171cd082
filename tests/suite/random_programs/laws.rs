//! What must hold of every random program.

use std::collections::BTreeMap;

use serde_json::Value;

use super::case::Case;
use super::search::{Fault, Search};
use crate::oracles::generator::UNWIND;
use crate::oracles::interpreter;
use crate::support::Ran;

pub const SIMULATION: Search = Search {
    seeds: 700,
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
fn firings(report: &Value) -> BTreeMap<String, usize> {
    let mut firings = BTreeMap::new();
    for property in report["properties"].as_array().unwrap() {
        if let Some(cycle) = property["cycle"].as_u64() {
            let name = property["name"]
                .as_str()
                .unwrap()
                .split(['[', '#'])
                .next()
                .unwrap();
            keep_earliest(&mut firings, name, cycle as usize);
        }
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

fn keep_earliest(firings: &mut BTreeMap<String, usize>, name: &str, cycle: usize) {
    let earliest = firings.entry(name.into()).or_insert(cycle);
    *earliest = cycle.min(*earliest);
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

/// `t[1]` for `t@3:14[1]`.
fn without_place(name: &str) -> String {
    let Some((variable, rest)) = name.split_once('@') else {
        return name.into();
    };
    let selectors = rest.trim_start_matches(|it: char| it.is_ascii_digit() || it == ':');
    format!("{variable}{selectors}")
}

fn simulation_agrees(case: &Case) -> Result<(), Fault> {
    let report = report(case.run_product(&|_| true))?;
    let run = interpreter::run(&case.program, case.stimulus.as_ref().unwrap());
    let cycles = report["cycles"].as_u64().unwrap() as usize;
    let mut trace = trace(&report);
    for (name, values) in trace.clone() {
        // A function's local may have the name of a global, which is the one to compare.
        trace.entry(without_place(&name)).or_insert(values);
    }
    // A wrong signal may break an assumption, so signals come first.
    let mut actual = firings(&report);
    let cut = take_cut(case, &mut actual);
    let shared = cycles.min(run.cycles).min(cut);
    for (name, values) in run.signals().iter().filter(|_| shared > 0) {
        let expected: Vec<String> = values[..shared].iter().map(ToString::to_string).collect();
        let actual = trace.get(name).map(|values| &values[..shared]);
        compare("a signal differs", name, Some(&expected[..]), actual)?;
    }
    compare(
        "an assumption differs",
        "cycles that keep the assumptions",
        run.cycles.min(cut),
        cycles.min(cut),
    )?;
    compare(
        "a verdict differs",
        "first cycles",
        before(cut, run.firings),
        before(cut, actual),
    )
}

fn check_agrees(case: &Case) -> Result<(), Fault> {
    let report = report(case.run_product(&|_| true))?;
    let mut expected = BTreeMap::new();
    for stimulus in case.all_stimuli() {
        let run = interpreter::run(&case.program, &stimulus);
        if run.cycles > 0 {
            keep_earliest(&mut expected, "any", 0);
        }
        for (name, cycle) in run.firings {
            keep_earliest(&mut expected, &name, cycle);
        }
    }
    let mut actual = firings(&report);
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

/// Without directives, as their checks depend on what their monitors need.
fn runtime_checks_agree(case: &Case) -> Result<(), Fault> {
    let report = report(case.run_product(&|_| false))?;
    let mut actual = BTreeMap::new();
    for (name, cycle) in firings(&report) {
        keep_earliest(&mut actual, name.split(':').next().unwrap(), cycle);
    }
    let mut expected = BTreeMap::new();
    for (kind, cycle) in interpreter::run(&case.program, case.stimulus.as_ref().unwrap()).mishaps {
        keep_earliest(&mut expected, kind, cycle);
    }
    compare("a run-time check differs", "first cycles", expected, actual)
}

/// It needs no interpreter, so it holds even where that and the product share a misreading.
fn directives_change_no_signal(case: &Case) -> Result<(), Fault> {
    let bare = trace(&report(case.run_product(&|_| false))?);
    let is_odd = |name: &str| name.ends_with(['1', '3', '5', '7', '9']);
    let choices: [(&str, &dyn Fn(&str) -> bool); 2] = [("all", &|_| true), ("odd", &is_odd)];
    for (which, keeps_directive) in choices {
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
