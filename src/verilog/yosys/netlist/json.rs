//! The parts of Yosys's JSON.

use serde_json::Value;

use crate::source::{Diagnostic, Fallible};

/// A bit is the number of a net, or one of the strings `0`, `1`, `x` and `z`.
pub type Net = u64;

/// The wires that we add to the text have this in their names.
pub const OUR_WIRE: &str = "serecheck$";

pub fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

/// The least significant comes first, however they were numbered.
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

/// Of a `$check`: `assert`, `cover` and so on.
pub fn flavour(cell: &Value) -> &str {
    cell["parameters"]["FLAVOR"].as_str().unwrap_or_default()
}

/// It is empty for a cell that is no port of a memory.
pub fn memory_name(cell: &Value) -> &str {
    let name = cell["parameters"]["MEMID"].as_str().unwrap_or_default();
    name.trim_start_matches('\\')
}

/// The instances that lead to a thing, and its own place, in no fixed order.
pub fn places(thing: &Value) -> impl Iterator<Item = &str> {
    thing["attributes"]["src"]
        .as_str()
        .unwrap_or_default()
        .split('|')
}

pub fn top_module(netlist: &Value) -> Fallible<&Value> {
    let mut modules = entries(&netlist["modules"]).map(|(_, module)| module);
    let top = modules.find(|module| has_attribute(module, "top"));
    top.ok_or_else(|| {
        Diagnostic::new("Yosys found no top module").help("name it with `--top NAME`")
    })
}

pub fn has_attribute(thing: &Value, name: &str) -> bool {
    thing["attributes"].get(name).is_some()
}

pub fn cells(module: &Value) -> impl Iterator<Item = &Value> {
    entries(&module["cells"]).map(|(_, cell)| cell)
}

/// The wires that the user has named.
pub fn public_wires(module: &Value) -> impl Iterator<Item = (&String, &Value)> {
    let wires = entries(&module["netnames"]);
    wires.filter(|(name, wire)| wire["hide_name"] == 0 && !name.contains(OUR_WIRE))
}

pub fn input_bits(module: &Value) -> impl Iterator<Item = &Value> {
    let inputs = entries(&module["ports"]).filter(|(_, port)| port["direction"] == "input");
    inputs.flat_map(|(_, port)| bits(&port["bits"]))
}

/// For a message, the shortest name of a wire that has one of `nets`.
pub fn name_of(module: &Value, nets: &[Net]) -> String {
    let has_net = |wire: &Value| {
        let mut own = bits(&wire["bits"]).iter().filter_map(Value::as_u64);
        own.any(|net| nets.contains(&net))
    };
    let names = public_wires(module)
        .filter(|(_, wire)| has_net(wire))
        .map(|(name, _)| name);
    match names.min_by_key(|name| name.len()) {
        Some(name) => format!("`{name}`"),
        None => "an unnamed signal".to_owned(),
    }
}
