//! Splits a table's text into cells, without being told its delimiter or where its header is.

/// How far down the header may stand.
const MOST_TITLE_ROWS: usize = 20;
/// In a tie, the first wins.
const DELIMITERS: [u8; 4] = *b",;\t|";

pub struct Row {
    pub line: u64,
    pub cells: Vec<String>,
}

/// The header, and then the rows below it that are not empty. The header is the row with the most
/// cells for which `is_heading` holds. What stands above it is a title.
pub fn from_header_on(text: &str, is_heading: impl Fn(&str) -> bool) -> Vec<Row> {
    let mut best: Option<(usize, u8, usize)> = None;
    for delimiter in DELIMITERS {
        for (position, row) in rows(text, delimiter).take(MOST_TITLE_ROWS).enumerate() {
            let score = row.cells.iter().filter(|cell| is_heading(cell)).count();
            if best.is_none_or(|(best_score, ..)| score > best_score) {
                best = Some((score, delimiter, position));
            }
        }
    }
    match best {
        Some((_, delimiter, position)) => rows(text, delimiter).skip(position).collect(),
        None => vec![],
    }
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    // Text in memory, with rows of any length, gives the reader nothing to fail on.
    let records = reader.into_records().map_while(Result::ok);
    let rows = records.map(|record| Row {
        line: record
            .position()
            .map_or(1, |position| line_at(text, position)),
        cells: record
            .iter()
            .map(|cell| cell.trim().trim_matches('"').to_owned())
            .collect(),
    });
    rows.filter(|row| row.cells.iter().any(|cell| !cell.is_empty()))
}

/// The reader's position is before the blank lines that it has skipped.
fn line_at(text: &str, position: &csv::Position) -> u64 {
    let rest = &text.as_bytes()[position.byte() as usize..];
    let blank_lines = rest.iter().take_while(|&&byte| byte == b'\n').count();
    position.line() + blank_lines as u64
}
