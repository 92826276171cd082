//! Finds the one clock, whose edge is our step from cycle to cycle.

use indexmap::IndexSet;
use serde_json::Value;

use super::json::{
    Net, bits, bus, cells, input_bits, kind, name_of, parameter, port, public_wires,
};
use super::wiring::Wiring;
use crate::circuit::Slope;
use crate::source::{Diagnostic, Fallible};
use crate::verilog::yosys::refusal::refusal;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Edge {
    /// There is none if the clock is a constant.
    net: Option<Net>,
    is_rising: bool,
}

impl Edge {
    /// Those at which `cell` acts. Only a check can have several, and all but one are then resets.
    fn all_of<'a>(cell: &'a Value, wiring: &Wiring<'a>) -> Vec<Edge> {
        let edge = |bit, is_rising| Edge {
            net: wiring.source(bit).as_u64(),
            is_rising,
        };
        let clock = || edge(port(cell, "CLK"), parameter(cell, "CLK_POLARITY") == 1);
        match kind(cell) {
            "$_DFF_P_" => vec![edge(port(cell, "C"), true)],
            "$_DFF_N_" => vec![edge(port(cell, "C"), false)],
            "$dff" | "$adff" | "$aldff" | "$dffsr" => vec![clock()],
            "$memwr_v2" if parameter(cell, "CLK_ENABLE") == 1 => vec![clock()],
            "$check" => {
                let polarities = cell["parameters"]["TRG_POLARITY"].as_str();
                let polarities = polarities.unwrap_or_default().chars().rev();
                let triggers = bus(cell, "TRG").iter().zip(polarities);
                triggers
                    .map(|(bit, digit)| edge(bit, digit == '1'))
                    .collect()
            }
            _ => vec![],
        }
    }

    fn described(self, wiring: &Wiring) -> String {
        let direction = if self.is_rising { "rising" } else { "falling" };
        let named = public_wires(wiring.module).flat_map(|(_, wire)| bits(&wire["bits"]));
        let copies = named.filter(|bit| wiring.source(bit).as_u64() == self.net);
        let copies: Vec<Net> = copies.filter_map(Value::as_u64).collect();
        format!(
            "the {direction} edge of {}",
            name_of(wiring.module, &copies)
        )
    }
}

/// It must be an input of the top module, used on one edge.
pub fn find(wiring: &Wiring) -> Fallible<Option<Net>> {
    let module = wiring.module;
    let edges = edges(wiring);
    if edges.len() > 1 {
        let described: Vec<String> = edges.iter().map(|edge| edge.described(wiring)).collect();
        return Err(several(&described.join(", ")));
    }
    let Some(edge) = edges.first() else {
        return Ok(None);
    };
    if cells(module).any(|cell| kind(cell) == "$ff") {
        return Err(beside_global());
    }
    match edge.net {
        Some(net) if input_bits(module).any(|bit| *bit == net) => Ok(Some(net)),
        _ => Err(refusal(format!(
            "the clock is {}, which is no input of the top module",
            edge.described(wiring)
        ))),
    }
}

/// Of the clock that [`find`] has found.
pub fn slope(wiring: &Wiring) -> Slope {
    match edges(wiring).first() {
        Some(edge) if !edge.is_rising => Slope::Falling,
        _ => Slope::Rising,
    }
}

pub fn beside_global() -> Diagnostic {
    several("the global clock, and an edge of a signal")
}

fn several(clocks: &str) -> Diagnostic {
    refusal(format!("the design has more than one clock: {clocks}"))
}

fn edges(wiring: &Wiring) -> IndexSet<Edge> {
    let all = cells(wiring.module).map(|cell| Edge::all_of(cell, wiring));
    let mut all: Vec<Vec<Edge>> = all.filter(|edges| !edges.is_empty()).collect();
    // The cells with one edge say which of the others' edges is no reset.
    all.sort_by_key(Vec::len);
    let mut clocks = IndexSet::new();
    for edges in all {
        if !edges.iter().any(|edge| clocks.contains(edge)) {
            clocks.insert(edges[0]);
        }
    }
    clocks
}
