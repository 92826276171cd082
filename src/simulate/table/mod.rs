//! Reads a table of inputs, with a column for each input and a row for each cycle.

mod columns;
mod rows;
mod value;

use std::collections::BTreeSet;

use self::columns::{Column, Directory};
use self::rows::Row;
use self::value::whole_number;
pub use self::value::{assign, parse_value};
use crate::aig::{Aig, Trace};
use crate::circuit::Signal;
use crate::model::Model;
use crate::source::{Diagnostic, Fallible};

pub struct Table {
    pub trace: Trace,
    /// About the columns that were not used: one for the clock, and one for all others.
    pub remarks: Vec<Diagnostic>,
}

pub fn read(name: &str, text: &str, model: &Model) -> Fallible<Table> {
    let (aig, signals) = (&model.miter.aig, &model.signals[..]);
    let at = |row: &Row, mut diagnostic: Diagnostic| {
        diagnostic.message = format!("{name}:{}: {}", row.line, diagnostic.message);
        diagnostic
    };
    let directory = Directory::new(signals);
    let rows = rows::from_header_on(text, |cell| directory.is_heading(cell));
    let Some((header, body)) = rows.split_first() else {
        let help = "a table has a header that names the inputs, and a row for each cycle";
        return Err(Diagnostic::new(format!("{name} is empty")).help(help));
    };
    let columns = columns::read(&header.cells, &directory).map_err(|error| at(header, error))?;
    if body.is_empty() {
        return Err(at(
            header,
            Diagnostic::new("the table has no row below its header"),
        ));
    }

    let mut reader = Reader {
        aig,
        columns,
        trace: Trace::zeros(aig, body.len()),
        ignored: BTreeSet::new(),
    };
    for (cycle, row) in body.iter().enumerate() {
        reader
            .read_row(cycle, &row.cells)
            .map_err(|message| at(row, Diagnostic::new(message)))?;
    }
    let mut warnings = vec![];
    for (position, heading) in header.cells.iter().enumerate() {
        if model.timing.is_the_clock(heading) && reader.ignored.remove(&position) {
            let message = format!("the column `{heading}` is the clock, and is not used");
            let help = "each row is one edge of the clock, whatever this column says";
            warnings.push(Diagnostic::new(message).help(help));
        }
    }
    warnings.extend(remarks(&reader.ignored, &header.cells, signals));
    let remarks = warnings.into_iter().map(|warning| at(header, warning));
    Ok(Table {
        trace: reader.trace,
        remarks: remarks.collect(),
    })
}

struct Reader<'a> {
    aig: &'a Aig,
    columns: Vec<Column<'a>>,
    trace: Trace,
    /// The positions of the columns of remarks.
    ignored: BTreeSet<usize>,
}

impl Reader<'_> {
    fn read_row(&mut self, cycle: usize, cells: &[String]) -> Result<(), String> {
        for position in 0..self.columns.len().max(cells.len()) {
            let cell = cells.get(position).map_or("", String::as_str);
            match self.columns.get(position).unwrap_or(&Column::Unnamed) {
                Column::Input(signal) if cell.is_empty() => {
                    return Err(format!("`{}` has no value", signal.name));
                }
                Column::Input(signal) => {
                    let value = parse_value(cell, signal)?;
                    assign(self.aig, signal, &value, &mut self.trace.inputs[cycle]);
                }
                Column::CycleNumber if whole_number(cell) == Some(cycle.into()) => {}
                Column::CycleNumber => {
                    return Err(format!("this row is cycle {cycle}, not `{cell}`"));
                }
                Column::Unnamed if cell.is_empty() => {}
                // Data frames number their rows in a first column without a heading.
                Column::Unnamed if position == 0 && whole_number(cell) == Some(cycle.into()) => {}
                // A decimal comma may have split a cell, and moved all that follow it.
                Column::Unnamed if whole_number(cell).is_some() => {
                    return Err(format!("`{cell}` stands in a column without a header"));
                }
                Column::Unnamed | Column::Remarks => _ = self.ignored.insert(position),
            }
        }
        Ok(())
    }
}

fn remarks(
    ignored: &BTreeSet<usize>,
    headings: &[String],
    signals: &[Signal],
) -> Option<Diagnostic> {
    let heading = |position: usize| headings.get(position).filter(|heading| !heading.is_empty());
    let names: Vec<String> = (ignored.iter())
        .map(|&position| match heading(position) {
            Some(heading) => format!("`{heading}`"),
            None => format!("{}", position + 1),
        })
        .collect();
    let message = match &names[..] {
        [] => return None,
        [name] => format!("the column {name} names no input, and is taken for remarks"),
        _ => format!(
            "the columns {} name no inputs, and are taken for remarks",
            names.join(", ")
        ),
    };
    // A wire that is free only at times needs no column, so this may be a slip after all.
    let settable = signals.iter().filter(|signal| !signal.free_bits.is_empty());
    let unset = settable.map(|signal| &*signal.name).filter(|name| {
        !headings
            .iter()
            .any(|heading| heading.eq_ignore_ascii_case(name))
    });
    let mut warning = Diagnostic::new(message);
    for heading in ignored.iter().filter_map(|&position| heading(position)) {
        warning = warning.suggest(heading, unset.clone());
    }
    Some(warning)
}
