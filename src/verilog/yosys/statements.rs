//! The design's own `assert`, `assume` and `cover` statements.

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::json::{entries, kind, places, port};
use super::translation::Translation;
use crate::miter::Check;
use crate::property::Kind;
use crate::reader::{Foreign, Onset, OwnCheck};
use crate::source::Fallible;

struct Statement<'a> {
    line: usize,
    name: String,
    keyword: &'a str,
    cell: &'a Value,
}

/// The result has no design yet.
pub fn read(translation: &mut Translation) -> Fallible<Foreign> {
    let mut foreign = Foreign::default();
    let mut roots = vec![];
    for Statement {
        name,
        keyword,
        cell,
        ..
    } in statements(translation.module)
    {
        let reached = translation.bit(port(cell, "EN"))?;
        let holds = translation.bit(port(cell, "A"))?;
        // A cover is about its condition holding, and the others are about its failing.
        let happens = translation
            .aig
            .and(reached, holds.negate_if(keyword != "cover"));
        roots.push(happens);
        if keyword == "assume" {
            foreign.constraints.push((name, !happens));
            continue;
        }
        let kind = if keyword == "cover" {
            Kind::Cover
        } else {
            Kind::Assert
        };
        let onset = match translation.first_cycle {
            Some(first) if translation.aig.cone([reached])[first.var()] => Onset::CycleZero,
            _ => Onset::AfterReset,
        };
        foreign.checks.push(OwnCheck {
            name,
            kind,
            check: Check::safety(happens),
            onset,
            statement: None,
        });
    }
    translation.ensure_clock_is_not_read(roots)?;
    Ok(foreign)
}

/// In the order of their lines, each with a name of its own.
fn statements(module: &Value) -> Vec<Statement<'_>> {
    let mut statements = vec![];
    for (cell_name, cell) in entries(&module["cells"]) {
        let Some(keyword @ ("assert" | "assume" | "cover")) = kind(cell).strip_prefix('$') else {
            continue;
        };
        let line = last_line(cell, cell_name);
        let has_label = cell["hide_name"] == 0;
        let name = if has_label {
            cell_name.clone()
        } else {
            format!("{}{keyword}:{line}", instance_path(cell_name))
        };
        statements.push(Statement {
            line,
            name,
            keyword,
            cell,
        });
    }
    statements.sort_by_key(|statement| statement.line);
    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    for statement in &mut statements {
        let count = uses.entry(statement.name.clone()).or_default();
        *count += 1;
        if *count > 1 {
            statement.name += &format!("#{count}");
        }
    }
    statements
}

/// `outer.inner.`, from `$flatten\outer.\inner.$assert$…`.
fn instance_path(cell_name: &str) -> String {
    let flattened = cell_name.split("$flatten").skip(1);
    let path: String = flattened.flat_map(|rest| rest.split('$').next()).collect();
    path.replace('\\', "")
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
