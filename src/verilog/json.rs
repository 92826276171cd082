//! The parts of Yosys's JSON.

use serde_json::Value;

use crate::source::{Diagnostic, Fallible};

pub fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

pub fn bits(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

pub fn kind(cell: &Value) -> &str {
    cell["type"].as_str().unwrap_or_default()
}

pub fn bus<'a>(cell: &'a Value, name: &str) -> &'a [Value] {
    bits(&cell["connections"][name])
}

pub fn port<'a>(cell: &'a Value, name: &str) -> &'a Value {
    &cell["connections"][name][0]
}

/// Parameters are strings of binary digits.
pub fn parameter(cell: &Value, name: &str) -> usize {
    cell["parameters"][name]
        .as_str()
        .and_then(|digits| usize::from_str_radix(digits, 2).ok())
        .unwrap_or(0)
}

/// The instances that lead to a thing, and its own place, in no fixed order.
pub fn places(thing: &Value) -> impl Iterator<Item = &str> {
    thing["attributes"]["src"]
        .as_str()
        .unwrap_or_default()
        .split('|')
}

pub fn top_module(netlist: &Value) -> Fallible<(&String, &Value)> {
    let top =
        entries(&netlist["modules"]).find(|(_, module)| module["attributes"].get("top").is_some());
    top.ok_or_else(|| {
        Diagnostic::new("Yosys found no top module").help("name it with `--top NAME`")
    })
}
