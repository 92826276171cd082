//! Reads a table of inputs, with a column for each input and a row for each cycle.

use num_bigint::BigInt;

use crate::aig::{Aig, Node, Trace, Word};
use crate::circuit::{Role, Signal};
use crate::source::{Diagnostic, Fallible, parse_integer};

/// A value for `signal`, as a user or a spreadsheet writes it.
pub fn parse_value(text: &str, signal: &Signal) -> Result<BigInt, String> {
    let member = signal
        .ty
        .members()
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(text));
    let whole = match text.rsplit_once(['.', ',']) {
        Some((_, fraction))
            if fraction.len() == 3 && fraction.bytes().all(|digit| digit.is_ascii_digit()) =>
        {
            return Err(format!(
                "`{text}` could have a decimal mark or a thousands separator; write the plain number"
            ));
        }
        Some((whole, fraction)) if fraction.bytes().all(|digit| digit == b'0') => whole,
        _ => text,
    };
    let value = member
        .map(|(_, value)| value.clone())
        .or_else(|| parse_integer(whole));
    let value = value.ok_or_else(|| {
        format!(
            "`{}` needs a whole number, `true` or `false`, not `{text}`",
            signal.name
        )
    })?;
    // Hexadecimal and binary give the bits, also of a signed input.
    let gives_bits = text.to_lowercase().contains(['x', 'b'])
        && value >= 0.into()
        && value.bits() as usize <= signal.ty.width;
    let is_member = signal.ty.members().is_empty()
        || signal
            .ty
            .members()
            .iter()
            .any(|(_, member)| *member == value);
    if (gives_bits || signal.ty.holds(&value)) && is_member {
        Ok(value)
    } else {
        Err(format!("{text} does not fit the type of `{}`", signal.name))
    }
}

/// Sets the inputs behind `signal` in one cycle's `row`.
pub fn assign(aig: &Aig, signal: &Signal, value: &BigInt, row: &mut [bool]) {
    for (bit, wanted) in signal
        .free_bits
        .iter()
        .zip(Word::from(value).low_bits(signal.ty.width))
    {
        if let Node::Input(position) = aig.node(bit.var()) {
            row[position as usize] = (wanted.constant() == Some(true)) != bit.is_negated();
        }
    }
}

/// The signals that `header` could mean: the one spelt so, else those that differ only in case.
fn candidates<'a>(header: &str, signals: &'a [Signal]) -> Vec<&'a Signal> {
    match signals.iter().find(|signal| signal.name == header) {
        Some(exact) => vec![exact],
        None => signals
            .iter()
            .filter(|signal| signal.name.eq_ignore_ascii_case(header))
            .collect(),
    }
}

/// The rows that are not empty, with their line numbers.
fn rows(text: &str, delimiter: u8) -> Vec<(u64, Vec<String>)> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    let records = reader.records().map_while(Result::ok).map(|record| {
        let start = record.position().map_or((1, 0), |position| {
            (position.line(), position.byte() as usize)
        });
        let blank_lines = text[start.1..]
            .bytes()
            .take_while(|&byte| byte == b'\n')
            .count() as u64;
        (
            start.0 + blank_lines,
            record
                .iter()
                .map(|cell| cell.trim().trim_matches('"').to_owned())
                .collect::<Vec<_>>(),
        )
    });
    records
        .filter(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()))
        .collect()
}

enum Column<'a> {
    Input(&'a Signal),
    CycleNumber,
    Blank,
}

fn columns<'a>(headers: &[String], signals: &'a [Signal]) -> Fallible<Vec<Column<'a>>> {
    let inputs = || signals.iter().filter(|signal| signal.role == Role::Input);
    let mut columns = vec![];
    let has = |columns: &[Column], signal: &Signal| {
        columns.iter().any(
            |column| matches!(column, Column::Input(known) if known.free_bits == signal.free_bits),
        )
    };
    for header in headers {
        columns.push(match candidates(header, signals)[..] {
            [] if header.is_empty() => Column::Blank,
            [] if header.eq_ignore_ascii_case("cycle") => Column::CycleNumber,
            [] => {
                return Err(
                    Diagnostic::new(format!("the design has no input `{header}`"))
                        .suggest(header, inputs().map(|input| &*input.name)),
                );
            }
            [signal] if signal.free_bits.is_empty() => {
                return Err(Diagnostic::new(format!(
                    "`{header}` is no input, so a table cannot set it"
                )));
            }
            [signal] if has(&columns, signal) => {
                return Err(Diagnostic::new(format!(
                    "`{}` has two columns",
                    signal.name
                )));
            }
            [signal] => Column::Input(signal),
            [one, other, ..] => {
                return Err(Diagnostic::new(format!(
                    "`{header}` could be `{}` or `{}`",
                    one.name, other.name
                )));
            }
        });
    }
    match inputs().find(|input| !has(&columns, input)) {
        Some(missing) => Err(Diagnostic::new(format!(
            "the input `{}` has no column",
            missing.name
        ))),
        None => Ok(columns),
    }
}

/// The header is the row that names the most signals. What stands above it is a title.
pub fn read(name: &str, text: &str, aig: &Aig, signals: &[Signal]) -> Fallible<Trace> {
    const TITLE_ROWS: usize = 20;
    let at = |line: u64, mut error: Diagnostic| {
        error.message = format!("{name}:{line}: {}", error.message);
        error
    };
    let score = |cells: &[String]| {
        cells
            .iter()
            .filter(|cell| {
                !candidates(cell, signals).is_empty() || cell.eq_ignore_ascii_case("cycle")
            })
            .count()
    };
    let readings = [b'|', b'\t', b';', b','].map(|delimiter| rows(text, delimiter));
    let headers = readings.iter().flat_map(|rows| {
        (0..rows.len().min(TITLE_ROWS))
            .rev()
            .map(move |header| &rows[header..])
    });
    let Some([(header_line, headers), body @ ..]) = headers.max_by_key(|rows| score(&rows[0].1))
    else {
        return Err(Diagnostic::new(format!("{name} is empty"))
            .help("a table has a header that names the inputs, and a row for each cycle"));
    };
    let columns = columns(headers, signals).map_err(|error| at(*header_line, error))?;
    if body.is_empty() {
        return Err(at(
            *header_line,
            Diagnostic::new("the table has no row below its header"),
        ));
    }
    let mut trace = Trace::zeros(aig, body.len());
    for (cycle, ((line, cells), row)) in body.iter().zip(&mut trace.inputs).enumerate() {
        for position in 0..columns.len().max(cells.len()) {
            let cell = cells.get(position).map_or("", String::as_str);
            let fault = match columns.get(position).unwrap_or(&Column::Blank) {
                Column::Input(signal) if cell.is_empty() => {
                    Some(format!("`{}` has no value", signal.name))
                }
                Column::Input(signal) => parse_value(cell, signal)
                    .map(|value| assign(aig, signal, &value, row))
                    .err(),
                Column::CycleNumber => (parse_integer(cell) != Some(cycle.into()))
                    .then(|| format!("this row is cycle {cycle}, not `{cell}`")),
                Column::Blank => (!cell.is_empty())
                    .then(|| format!("`{cell}` stands in a column without a header")),
            };
            fault.map_or(Ok(()), |fault| Err(at(*line, Diagnostic::new(fault))))?;
        }
    }
    Ok(trace)
}
