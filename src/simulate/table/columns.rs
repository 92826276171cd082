//! What each column of a table means, by its heading.

use crate::circuit::{Role, Signal};
use crate::source::{Diagnostic, Fallible};

pub enum Column<'a> {
    Input(&'a Signal),
    CycleNumber,
    /// Its heading names nothing in the design.
    Remarks,
    Unnamed,
}

pub fn is_heading(cell: &str, signals: &[Signal]) -> bool {
    cell.eq_ignore_ascii_case("cycle") || !candidates(cell, signals).is_empty()
}

/// The signals that `heading` could mean: the one spelt so, else those that differ only in case.
fn candidates<'a>(heading: &str, signals: &'a [Signal]) -> Vec<&'a Signal> {
    match signals.iter().find(|signal| signal.name == heading) {
        Some(exact) => vec![exact],
        None => signals
            .iter()
            .filter(|signal| signal.name.eq_ignore_ascii_case(heading))
            .collect(),
    }
}

/// Every input must have a column, so a misspelt input never passes for remarks.
pub fn read<'a>(headings: &[String], signals: &'a [Signal]) -> Fallible<Vec<Column<'a>>> {
    let mut columns = vec![];
    for heading in headings {
        let column = column(heading, signals)?;
        if let Column::Input(signal) = column
            && is_set(signal, &columns)
        {
            return Err(Diagnostic::new(format!(
                "`{}` has two columns",
                signal.name
            )));
        }
        columns.push(column);
    }
    let inputs = signals.iter().filter(|signal| signal.role == Role::Input);
    let missing: Vec<&str> = inputs
        .filter(|input| !is_set(input, &columns))
        .map(|input| &*input.name)
        .collect();
    let Some(first_missing) = missing.first() else {
        return Ok(columns);
    };
    for (heading, column) in headings.iter().zip(&columns) {
        if let Column::Remarks = column {
            let unknown = Diagnostic::new(format!("the design has no input `{heading}`"));
            let misspelt = unknown.clone().suggest(heading, missing.iter().copied());
            if misspelt != unknown {
                return Err(misspelt);
            }
        }
    }
    Err(Diagnostic::new(format!(
        "the input `{first_missing}` has no column"
    )))
}

fn column<'a>(heading: &str, signals: &'a [Signal]) -> Fallible<Column<'a>> {
    match candidates(heading, signals)[..] {
        [] if heading.is_empty() => Ok(Column::Unnamed),
        [] if heading.eq_ignore_ascii_case("cycle") => Ok(Column::CycleNumber),
        [] => Ok(Column::Remarks),
        [signal] if signal.free_bits.is_empty() => Err(Diagnostic::new(format!(
            "`{heading}` is no input, so a table cannot set it"
        ))),
        [signal] => Ok(Column::Input(signal)),
        [one, other, ..] => Err(Diagnostic::new(format!(
            "`{heading}` could be `{}` or `{}`",
            one.name, other.name
        ))),
    }
}

/// Under its own name, or under another for the same bits.
fn is_set(signal: &Signal, columns: &[Column]) -> bool {
    columns
        .iter()
        .any(|column| matches!(column, Column::Input(known) if known.free_bits == signal.free_bits))
}
