//! The names of the design's own statements, from the places that Yosys gives them.

use serde_json::Value;

use crate::verilog::yosys::netlist::json::{entries, places};
use crate::verilog::yosys::netlist::{Keyword, Statement, instance_path};

/// In the order of their lines.
pub fn named(module: &Value) -> Vec<Statement<'_>> {
    let mut statements = vec![];
    for (cell_name, cell) in entries(&module["cells"]) {
        let Some(keyword) = Keyword::of(cell) else {
            continue;
        };
        let line = last_line(cell, cell_name);
        let has_label = cell["hide_name"] == 0;
        let name = if has_label {
            cell_name.clone()
        } else {
            format!("{}{}:{line}", instance_path(cell_name), keyword.text())
        };
        let statement = Statement {
            cell,
            keyword,
            name,
            text: None,
            is_global: false,
        };
        statements.push((line, statement));
    }
    statements.sort_by_key(|&(line, _)| line);
    let statements = statements.into_iter();
    statements.map(|(_, statement)| statement).collect()
}

/// The line on which a statement ends. Among its places, its own starts on the line that its name
/// mentions.
fn last_line(cell: &Value, cell_name: &str) -> usize {
    let spans: Vec<(usize, usize)> = places(cell).filter_map(lines_of).collect();
    let own = spans
        .iter()
        .find(|(start, _)| cell_name.contains(&format!(":{start}$")));
    own.or(spans.last()).map_or(0, |&(_, end)| end)
}

/// 3 and 4, from `top.v:3.10-4.2`.
fn lines_of(place: &str) -> Option<(usize, usize)> {
    let (_, span) = place.rsplit_once(':')?;
    let (start, end) = span.split_once('-')?;
    let line = |position: &str| position.split('.').next()?.parse().ok();
    Some((line(start)?, line(end)?))
}
