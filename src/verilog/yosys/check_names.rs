//! Finds each of the netlist's checks in the text, and names it.

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::mend::Mended;
use super::netlist::json::{bus, entries, places, port};
use super::netlist::{Keyword, Statement, instance_path};
use super::refusal::{misread, refusal};
use crate::aig::Lit;
use crate::reader::OwnStatement;
use crate::source::{Fallible, Sources};

/// In the order of their lines.
pub fn named<'a>(
    module: &'a Value,
    mended: &Mended,
    sources: &Sources,
) -> Fallible<Vec<Statement<'a>>> {
    let mut statements = vec![];
    let mut in_loops = FxHashSet::default();
    for (cell_name, cell) in entries(&module["cells"]) {
        let Some(keyword) = Keyword::of(cell) else {
            continue;
        };
        let mut lines = places(cell).filter_map(last_line);
        let Some(mark) = lines.find_map(|line| mended.mark_in(line)) else {
            let message =
                format!("Yosys has made the check `{cell_name}`, which is not in the text");
            return Err(refusal(message));
        };
        if bus(cell, "TRG").len() > 1 && !mark.heeds_resets {
            return Err(misread(
                mark.span,
                "a check that a reset does not pass over",
            ));
        }
        if mark.is_error && port(cell, "EN") == "0" {
            continue;
        }
        let line = sources.last_line(mark.span);
        let instances = instance_path(cell_name);
        let own_name = match &mark.label {
            Some(label) => label.to_string(),
            None if mark.is_error => format!("error:{line}"),
            None => format!("{}:{line}", keyword.text()),
        };
        let short_name = format!("{instances}{own_name}");
        // Nothing tells which turn of a generate loop a cell comes from.
        let (scope, name) = if mark.is_in_generate_loop {
            if mark.label.is_some() && !in_loops.insert((mark.span, instances.clone())) {
                return Err(misread(mark.span, "a label that a generate loop repeats"));
            }
            (instances, short_name.clone())
        } else {
            let scope = instances + &mark.generate_path;
            let name = match &mark.label {
                Some(label) => format!("{scope}{label}"),
                None => short_name.clone(),
            };
            (scope, name)
        };
        let text = OwnStatement {
            span: mark.span,
            scope: scope.trim_end_matches('.').to_owned(),
            short_name,
            reached: Lit::TRUE,
            disabled_by: None,
            reads: vec![],
        };
        // Yosys numbers its cells in the order in which it unrolls loops.
        let number = cell_name
            .rsplit('$')
            .next()
            .and_then(|digits| digits.parse::<u64>().ok());
        let order = (line, mark.label.is_some(), name.clone(), number);
        let statement = Statement {
            cell,
            keyword,
            name,
            text: Some(text),
            is_global: mark.is_on_global_clock,
        };
        statements.push((order, statement));
    }
    statements.sort_by(|(left, _), (right, _)| left.cmp(right));
    let statements = statements.into_iter();
    Ok(statements.map(|(_, statement)| statement).collect())
}

/// 4, from `top.v:3.10-4.2`. Where a check starts is less sure.
fn last_line(place: &str) -> Option<usize> {
    let (_, end) = place.rsplit_once('-')?;
    end.split('.').next()?.parse().ok()
}
