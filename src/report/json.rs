//! The document of `--json`.

use serde_json::{Map, Value, json};

use super::{Run, explain};
use crate::aig::Size;
use crate::check::{Outcome, Report, Verdict};
use crate::model::Model;
use crate::property::Kind;
use crate::simulate::Simulation;
use crate::source::Warning;

const SCHEMA: u32 = 1;
/// Past this, a reader that parses numbers as doubles would lose digits.
const LARGEST_EXACT: u64 = 1 << 53;

fn size(size: Size) -> Value {
    json!({"inputs": size.inputs, "latches": size.latches, "ands": size.ands})
}

fn trace(run: &Run, cycles: usize) -> Value {
    let number = |value: num_bigint::BigInt| match i64::try_from(&value) {
        Ok(small) if small.unsigned_abs() <= LARGEST_EXACT => Value::from(small),
        _ => Value::from(value.to_string()),
    };
    let signals = run.model.signals.iter();
    Value::Object(
        signals
            .map(|signal| {
                (
                    signal.name.clone(),
                    (0..cycles)
                        .map(|cycle| number(run.value(cycle, &signal.word)))
                        .collect(),
                )
            })
            .collect(),
    )
}

fn verdict(name: &str, kind: Kind, verdict: Verdict) -> Value {
    let mut entry = json!({"name": name, "kind": kind.to_string(), "verdict": verdict.word()});
    match verdict {
        Verdict::Proved | Verdict::Unreachable => {}
        Verdict::Bounded { cycles } => entry["cycles"] = cycles.into(),
        Verdict::Covered { cycle }
        | Verdict::Failed {
            cycle,
            loop_start: None,
        } => entry["cycle"] = cycle.into(),
        Verdict::Failed {
            cycle,
            loop_start: Some(start),
        } => (entry["cycle"], entry["loop"]) = (cycle.into(), start.into()),
    }
    entry
}

fn outcome(model: &Model, outcome: &Outcome) -> Value {
    let mut entry = verdict(&outcome.name, outcome.kind, outcome.verdict);
    entry["engine"] = outcome.method.json_name().into();
    entry["seconds"] = (outcome.elapsed.as_micros() as f64 / 1e6).into();
    if let Some(counterexample) = outcome.counterexample() {
        entry["trace"] = Map::new().into();
        if !model.signals.is_empty() {
            let run = Run::new(model, &counterexample.trace, counterexample.loop_start);
            entry["trace"] = trace(&run, run.cycles());
            entry["explanation"] = explain::failure(&run, outcome.id).into();
        }
    }
    entry
}

fn warnings(warnings: &[Warning]) -> Value {
    warnings
        .iter()
        .map(|warning| json!({"code": warning.code, "message": warning.message}))
        .collect()
}

/// `abc` has ABC's answer for each outcome, after a cross-check.
pub fn check(model: &Model, report: &Report, abc: &[String]) -> String {
    let mut properties: Vec<Value> = report
        .outcomes
        .iter()
        .map(|each| outcome(model, each))
        .collect();
    properties
        .iter_mut()
        .zip(abc)
        .for_each(|(entry, answer)| entry["abc"] = answer.as_str().into());
    let mut document = json!({"schema": SCHEMA, "circuit": {"before": size(report.before), "after": size(report.after)}});
    (document["properties"], document["warnings"]) =
        (properties.into(), warnings(&report.warnings));
    format!("{document}\n")
}

pub fn list<'a>(properties: impl Iterator<Item = (&'a str, Kind)>) -> String {
    let properties: Value = properties
        .map(|(name, kind)| json!({"name": name, "kind": kind.to_string()}))
        .collect();
    format!("{}\n", json!({"schema": SCHEMA, "properties": properties}))
}

pub fn simulation(model: &Model, simulation: &Simulation, run: Option<&Run>) -> String {
    let properties = simulation.verdicts.iter().map(|&(id, seen)| {
        let mut entry = verdict(&model.property(id).name, model.property(id).kind, seen);
        if let (Some(run), Verdict::Failed { cycle, .. } | Verdict::Covered { cycle }) = (run, seen)
        {
            entry["trace"] = trace(run, cycle + 1);
        }
        entry
    });
    let mut document = json!({"schema": SCHEMA, "cycles": simulation.cycles});
    (document["properties"], document["warnings"]) =
        (properties.collect(), warnings(&simulation.warnings));
    if let Some(run) = run {
        document["trace"] = trace(run, run.cycles());
    }
    format!("{document}\n")
}
