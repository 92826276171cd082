//! Flip-flops and latches, bit by bit.
//!
//! Yosys has passes that remove asynchronous inputs, but some versions of them forget what a latch
//! was cleared to, and all leave checks a cycle late.

use serde_json::Value;

use super::json::{bus, kind, parameter, port};

pub struct Register<'a> {
    pub output: &'a Value,
    /// What it takes at the end of a cycle. A latch keeps its output.
    pub data: &'a Value,
    pub is_latch: bool,
    /// Later ones win.
    pub loads: Vec<Load<'a>>,
}

/// A value that shows at the output at once, and stays.
#[derive(Clone)]
pub struct Load<'a> {
    pub control: &'a Value,
    pub is_active_low: bool,
    pub value: Value,
}

/// There are none if `cell` is of another kind.
pub fn of(cell: &Value) -> Option<Vec<Register<'_>>> {
    // The controls, from the weakest.
    let (data, controls): (&str, &[&str]) = match kind(cell) {
        "$_DFF_P_" | "$_DFF_N_" | "$_FF_" | "$dff" | "$ff" => ("D", &[]),
        "$adff" => ("D", &["ARST"]),
        "$aldff" => ("D", &["ALOAD"]),
        "$dffsr" => ("D", &["SET", "CLR"]),
        "$dlatch" => ("Q", &["EN"]),
        "$adlatch" => ("Q", &["EN", "ARST"]),
        "$dlatchsr" => ("Q", &["EN", "SET", "CLR"]),
        _ => return None,
    };
    let is_latch = data == "Q";
    let ports = bus(cell, "Q").iter().zip(bus(cell, data));
    let registers = ports.enumerate().map(|(bit, (output, data))| Register {
        output,
        data,
        is_latch,
        loads: controls.iter().map(|name| load(cell, name, bit)).collect(),
    });
    Some(registers.collect())
}

/// Whether `cell` is a flip-flop that no pass has taken apart.
pub fn is_whole(cell: &Value) -> bool {
    !kind(cell).starts_with("$_")
}

fn load<'a>(cell: &'a Value, control: &str, bit: usize) -> Load<'a> {
    let own = |name: &str| &cell["connections"][name][bit];
    let (signal, value) = match control {
        "SET" => (own(control), "1".into()),
        "CLR" => (own(control), "0".into()),
        "ARST" => (port(cell, control), digit(cell, "ARST_VALUE", bit)),
        "ALOAD" => (port(cell, control), own("AD").clone()),
        _ => (port(cell, control), own("D").clone()),
    };
    Load {
        control: signal,
        is_active_low: parameter(cell, &format!("{control}_POLARITY")) == 0,
        value,
    }
}

/// One bit of a parameter, in the form of a bit of a port.
fn digit(cell: &Value, name: &str, bit: usize) -> Value {
    let digits = cell["parameters"][name].as_str().unwrap_or_default();
    let digit = digits.bytes().nth_back(bit).map_or('x', char::from);
    digit.to_string().into()
}
