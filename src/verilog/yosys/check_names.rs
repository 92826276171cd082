//! Finds each of the netlist's checks in the text, and names it.

use serde_json::Value;

use super::mend::{Mark, Mended};
use super::netlist::json::{entries, places, port};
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
        if mark.is_error && port(cell, "EN") == "0" {
            continue;
        }
        let line = sources.last_line(mark.span);
        let (scope, own_name) = match &mark.label {
            Some(label) => (
                scope_of_labelled(cell_name, label, mark)?,
                label.to_string(),
            ),
            None => {
                let word = if mark.is_error {
                    "error"
                } else {
                    keyword.text()
                };
                (instance_path(cell_name), format!("{word}:{line}"))
            }
        };
        let name = format!("{scope}{own_name}");
        let instances = scope.strip_suffix(&mark.generate_path).unwrap_or(&scope);
        let text = OwnStatement {
            span: mark.span,
            scope: scope.trim_end_matches('.').to_owned(),
            short_name: format!("{instances}{own_name}"),
            reached: Lit::TRUE,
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

/// The instances and generate blocks before a label, each with a dot. Yosys 0.23 leaves out the
/// generate blocks, and later versions add the blocks of the process.
fn scope_of_labelled(cell_name: &str, label: &str, mark: &Mark) -> Fallible<String> {
    let scope = cell_name.strip_suffix(label).unwrap_or_default();
    let scope = scope.strip_suffix(&mark.block_path).unwrap_or(scope);
    let is_innermost = |part: &str| {
        let block = part.split('[').next();
        mark.generate_path.rsplit('.').nth(1) == block
    };
    if mark.generate_path.is_empty() || scope.rsplit('.').any(is_innermost) {
        return Ok(scope.to_owned());
    }
    if mark.is_in_generate_loop {
        return Err(misread(mark.span, "a label in a generate loop"));
    }
    Ok(format!("{scope}{}", mark.generate_path))
}

/// 4, from `top.v:3.10-4.2`. Where a check starts is less sure.
fn last_line(place: &str) -> Option<usize> {
    let (_, end) = place.rsplit_once('-')?;
    end.split('.').next()?.parse().ok()
}
