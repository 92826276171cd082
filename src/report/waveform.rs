//! Waveforms for the terminal, folded to its width.

use std::fmt::Write;
use std::ops::Range;

use anstyle::{AnsiColor, Style};

use super::{Run, counted, printable};
use crate::aig::Word;
use crate::circuit::{Role, ScalarType, Signal};
use crate::evidence::Relevance;
use crate::model::PropertyId;

const LONGEST_NAME: usize = 28;
const USUAL_ROWS: usize = 16;
/// A longer waveform keeps its first fold and its last ones.
const USUAL_FOLDS: usize = 4;

const DIM: Style = Style::new().dimmed();
const HIGH: Style = AnsiColor::Green.on_default();
const MARK: Style = AnsiColor::Red.on_default().bold();

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Usual,
    Everything,
}

/// How much room there is, and how much to show.
#[derive(Clone, Copy)]
pub struct Page {
    pub width: usize,
    pub detail: Detail,
}

#[derive(Clone, PartialEq, Eq)]
enum Cell {
    Low,
    High,
    Text(String),
    Irrelevant,
}

struct Row {
    name: String,
    cells: Vec<Cell>,
}

pub struct Waveform<'a> {
    run: &'a Run<'a>,
    cycles: Range<usize>,
    rows: Vec<Row>,
    hidden_rows: usize,
    /// A cycle to point at, and the word for it.
    mark: Option<(usize, &'a str)>,
}

impl<'a> Waveform<'a> {
    pub fn new(run: &'a Run<'a>, cycles: Range<usize>, mark: Option<(usize, &'a str)>) -> Self {
        Waveform {
            run,
            cycles,
            rows: vec![],
            hidden_rows: 0,
            mark,
        }
    }

    pub fn add_row(&mut self, name: &str, word: &Word, ty: Option<&ScalarType>) {
        let cell = |cycle| match (self.run.value(cycle, word), ty) {
            (value, Some(ty)) if ty.width == 1 && ty.members().is_empty() => {
                if value == 0.into() {
                    Cell::Low
                } else {
                    Cell::High
                }
            }
            (value, Some(ty))
                if ty.members().is_empty() && value.bits() > 20 && value > 0.into() =>
            {
                Cell::Text(format!("{value:#x}"))
            }
            (value, ty) => Cell::Text(ty.map_or_else(|| value.to_string(), |ty| ty.show(&value))),
        };
        self.rows.push(Row {
            name: printable(name),
            cells: self.cycles.clone().map(cell).collect(),
        });
    }

    /// Adds what `properties` read, then the signals that the failure rests on, inputs first.
    /// Without a `relevance`, all signals count as that.
    pub fn add_signals(
        &mut self,
        properties: &[PropertyId],
        relevance: Option<&Relevance>,
        detail: Detail,
    ) {
        let model = self.run.model;
        let matters = |signal: &Signal, cycle: usize| {
            relevance.is_none_or(|relevance| {
                (0..signal.word.width()).any(|bit| relevance.matters(cycle, signal.word.bit(bit)))
            })
        };
        let mut ranks: Vec<u8> = (model.signals.iter())
            .map(|signal| {
                if self.cycles.clone().any(|cycle| matters(signal, cycle)) {
                    1
                } else {
                    2
                }
            })
            .collect();
        let directives = properties
            .iter()
            .filter_map(|&id| model.property(id).directive.as_ref());
        let reads: Vec<usize> = directives
            .flat_map(|directive| &directive.reads)
            .map(|read| read.0)
            .collect();
        for &read in &reads {
            ranks[read] = if reads.len() <= USUAL_ROWS || ranks[read] < 2 {
                0
            } else {
                2
            };
        }
        let mut order: Vec<(u8, &Signal)> = ranks.into_iter().zip(&model.signals).collect();
        order.sort_by_key(|&(rank, signal)| (rank, signal.role));
        if detail == Detail::Usual {
            // Verilog knows one net by many names.
            let mut shown = rustc_hash::FxHashSet::default();
            order.retain(|&(rank, signal)| {
                (shown.insert(&signal.word) || !signal.name.contains('.') || rank == 0) && rank < 2
            });
            order.truncate(USUAL_ROWS);
        }
        self.hidden_rows = model.signals.len() - order.len();
        for (_, signal) in order {
            self.add_row(&signal.name, &signal.word, Some(&signal.ty));
            let cells = self
                .rows
                .last_mut()
                .into_iter()
                .flat_map(|row| &mut row.cells)
                .zip(self.cycles.clone());
            cells
                .filter(|&(_, cycle)| signal.role == Role::Input && !matters(signal, cycle))
                .for_each(|(cell, _)| *cell = Cell::Irrelevant);
        }
    }

    pub fn render(&self, page: Page) -> String {
        let name_width = self
            .rows
            .iter()
            .map(|row| row.name.chars().count())
            .max()
            .unwrap_or(0)
            .clamp("cycle".len(), LONGEST_NAME);
        let room = page.width.saturating_sub(name_width + 4).max(8);
        let text_width = |cell: &Cell| {
            if let Cell::Text(text) = cell {
                text.chars().count()
            } else {
                0
            }
        };
        let width = |(column, cycle): (usize, usize)| {
            self.rows
                .iter()
                .map(|row| text_width(&row.cells[column]))
                .max()
                .unwrap_or(0)
                .max(cycle.to_string().len())
                .max(2)
                .min(room - 1)
                + 1
        };
        let widths: Vec<usize> = self.cycles.clone().enumerate().map(width).collect();
        let (mut folds, mut used): (Vec<Range<usize>>, _) = (vec![], room);
        for (column, width) in widths.iter().enumerate() {
            match folds.last_mut().filter(|_| used + width <= room) {
                Some(fold) => (fold.end, used) = (column + 1, used + width),
                None => (_, used) = (folds.push(column..column + 1), *width),
            }
        }

        let skipped = if page.detail == Detail::Usual && folds.len() > USUAL_FOLDS {
            1..folds.len() + 1 - USUAL_FOLDS
        } else {
            0..0
        };
        let mut blocks = vec![];
        for (position, fold) in folds.iter().enumerate() {
            if !skipped.contains(&position) {
                blocks.push(self.render_fold(fold.clone(), &widths, name_width, room));
            } else if position == skipped.start {
                let (first, last) = (
                    self.cycles.start + fold.start,
                    self.cycles.start + folds[skipped.end].start - 1,
                );
                blocks.push(format!(
                    "  {DIM}… cycles {first} to {last}, which -v shows …{DIM:#}\n"
                ));
            }
        }
        let has_irrelevant = self
            .rows
            .iter()
            .any(|row| row.cells.contains(&Cell::Irrelevant));
        let hidden = (self.hidden_rows > 0).then(|| {
            format!(
                "-v shows {}",
                counted(self.hidden_rows, "more signal", "more signals")
            )
        });
        let notes: Vec<String> = has_irrelevant
            .then(|| "· is any value".to_owned())
            .into_iter()
            .chain(hidden)
            .collect();
        blocks.join("\n")
            + &if notes.is_empty() {
                String::new()
            } else {
                format!("  {DIM}{}{DIM:#}\n", notes.join("; "))
            }
    }

    fn render_fold(
        &self,
        columns: Range<usize>,
        widths: &[usize],
        name_width: usize,
        room: usize,
    ) -> String {
        let mut text = String::new();
        let mut line = |name: &str, cells: String| {
            _ = writeln!(
                text,
                "  {:name_width$}  {}",
                clipped(name, name_width),
                cells.trim_end()
            );
        };
        let cycle_of = |column: usize| self.cycles.start + column;
        let is_marked = |column: usize| {
            self.mark
                .is_some_and(|(cycle, _)| cycle == cycle_of(column))
        };
        let header = columns.clone().map(|column| {
            padded(
                &cycle_of(column).to_string(),
                widths[column],
                if is_marked(column) { MARK } else { DIM },
            )
        });
        line("cycle", header.collect());
        for row in &self.rows {
            let cells = columns
                .clone()
                .map(|column| match (&row.cells[column], widths[column]) {
                    (Cell::Low, width) => padded(&"▁".repeat(width), width, DIM),
                    (Cell::High, width) => padded(&"▔".repeat(width), width, HIGH),
                    (Cell::Irrelevant, width) => padded("·", width, DIM),
                    (cell @ Cell::Text(text), width) => {
                        let is_unchanged = column > columns.start && row.cells[column - 1] == *cell;
                        padded(
                            &clipped(text, width - 1),
                            width,
                            if is_unchanged { DIM } else { Style::new() },
                        )
                    }
                });
            line(&row.name, cells.collect());
        }
        if let Some(start) = self
            .run
            .loop_start
            .filter(|&start| cycle_of(columns.end) > start)
        {
            let piece = |column: usize| {
                let (cycle, inner) = (cycle_of(column), widths[column] - 2);
                let (left, right) = (
                    if cycle == start { '└' } else { '─' },
                    if cycle + 1 == self.run.cycles() {
                        '┘'
                    } else {
                        '─'
                    },
                );
                let in_loop = (start..self.run.cycles()).contains(&cycle);
                padded(
                    &if in_loop {
                        format!("{left}{}{right}", "─".repeat(inner))
                    } else {
                        String::new()
                    },
                    widths[column],
                    MARK,
                )
            };
            line("loop", columns.clone().map(piece).collect());
        }
        if let Some((column, (_, word))) = columns
            .clone()
            .find(|&column| is_marked(column))
            .zip(self.mark)
        {
            let offset: usize = widths[columns.start..column].iter().sum();
            let fits = offset + word.len() + 2 <= room;
            let (indent, label) = if fits {
                (offset, format!("▲ {word}"))
            } else {
                (offset.saturating_sub(word.len() + 1), format!("{word} ▲"))
            };
            line("", format!("{:indent$}{MARK}{label}{MARK:#}", ""));
        }
        text
    }
}

fn padded(text: &str, width: usize, style: Style) -> String {
    let padding = " ".repeat(width.saturating_sub(text.chars().count()));
    if text.is_empty() {
        padding
    } else {
        format!("{style}{text}{style:#}{padding}")
    }
}

/// `text`, or as much of its end as fits.
fn clipped(text: &str, width: usize) -> String {
    match text.chars().count().checked_sub(width) {
        Some(excess @ 1..) => ['…']
            .into_iter()
            .chain(text.chars().skip(excess + 1))
            .collect(),
        _ => text.to_owned(),
    }
}
