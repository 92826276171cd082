//! What each column of a table means, by its heading.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::circuit::{Role, Signal};
use crate::source::{Diagnostic, Fallible};

pub enum Column<'a> {
    Input(&'a Signal),
    CycleNumber,
    /// Its heading names nothing in the design.
    Remarks,
    Unnamed,
}

/// The signals by their names in lower case.
pub struct Directory<'a> {
    signals: &'a [Signal],
    by_name: FxHashMap<String, Vec<&'a Signal>>,
}

impl<'a> Directory<'a> {
    pub fn new(signals: &'a [Signal]) -> Directory<'a> {
        let mut by_name: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for signal in signals {
            let namesakes = by_name.entry(signal.name.to_ascii_lowercase()).or_default();
            namesakes.push(signal);
        }
        Directory { signals, by_name }
    }

    pub fn is_heading(&self, cell: &str) -> bool {
        cell.eq_ignore_ascii_case("cycle") || !self.candidates(cell).is_empty()
    }

    /// The signal that is spelt as `heading` is, or else those that differ only in case.
    fn candidates(&self, heading: &str) -> &[&'a Signal] {
        let namesakes = self.by_name.get(&heading.to_ascii_lowercase());
        let namesakes = namesakes.map_or(&[][..], Vec::as_slice);
        let exact = namesakes.iter().find(|signal| signal.name == heading);
        exact.map_or(namesakes, std::slice::from_ref)
    }
}

/// Every input must have a column, so a misspelt input never passes for remarks.
pub fn read<'a>(headings: &[String], directory: &Directory<'a>) -> Fallible<Vec<Column<'a>>> {
    // An input may have its column under another name for the same bits.
    let mut set = FxHashSet::default();
    let mut columns = vec![];
    for heading in headings {
        let column = column(heading, directory)?;
        if let Column::Input(signal) = column
            && !set.insert(&signal.free_bits)
        {
            return Err(Diagnostic::new(format!(
                "`{}` has two columns",
                signal.name
            )));
        }
        columns.push(column);
    }
    let inputs = directory
        .signals
        .iter()
        .filter(|signal| signal.role == Role::Input);
    let missing: Vec<&str> = inputs
        .filter(|input| !set.contains(&input.free_bits))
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

fn column<'a>(heading: &str, directory: &Directory<'a>) -> Fallible<Column<'a>> {
    match *directory.candidates(heading) {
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
