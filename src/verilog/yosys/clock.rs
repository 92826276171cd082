//! Finds the one clock, whose edge is our step from cycle to cycle.

use indexmap::IndexSet;
use serde_json::Value;

use super::json::{Net, cells, input_bits, kind, name_of, parameter, port};
use crate::source::{Diagnostic, Fallible};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Edge {
    /// There is none if the clock is a constant.
    net: Option<Net>,
    is_rising: bool,
}

impl Edge {
    fn of(cell: &Value) -> Option<Edge> {
        let (clock, is_rising) = match kind(cell) {
            "$_DFF_P_" => ("C", true),
            "$_DFF_N_" => ("C", false),
            "$memwr_v2" if parameter(cell, "CLK_ENABLE") == 1 => {
                ("CLK", parameter(cell, "CLK_POLARITY") == 1)
            }
            _ => return None,
        };
        Some(Edge {
            net: port(cell, clock).as_u64(),
            is_rising,
        })
    }

    fn described(self, module: &Value) -> String {
        let direction = if self.is_rising { "rising" } else { "falling" };
        format!(
            "the {direction} edge of {}",
            name_of(module, self.net.as_slice())
        )
    }
}

/// It must be an input of the top module, used on one edge.
pub fn find(module: &Value) -> Fallible<Option<Net>> {
    let edges: IndexSet<Edge> = cells(module).filter_map(Edge::of).collect();
    if edges.len() > 1 {
        let described: Vec<String> = edges.iter().map(|edge| edge.described(module)).collect();
        let message = format!(
            "the design has more than one clock: {}",
            described.join(", ")
        );
        return Err(Diagnostic::new(message)
            .help("only designs with one clock, used on one edge, can be checked"));
    }
    let Some(edge) = edges.first() else {
        return Ok(None);
    };
    match edge.net {
        Some(net) if input_bits(module).any(|bit| *bit == net) => Ok(Some(net)),
        _ => {
            let message = format!(
                "the clock is {}, which is no input of the top module",
                edge.described(module)
            );
            Err(Diagnostic::new(message)
                .help("clock the registers from an input, and turn the gating into an enable"))
        }
    }
}
