//! Waveforms for the terminal: which signals they show, and how each value reads.

use std::ops::Range;

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use super::grid::{Cell, Grid, Row};
pub use super::grid::{Detail, Page};
use super::{Run, printable};
use crate::aig::Word;
use crate::circuit::{Role, ScalarType, Signal};
use crate::evidence::Relevance;
use crate::model::{Monitored, PropertyId};

const USUAL_ROWS: usize = 16;
/// A wider value is more likely a pattern than a count, and is shown in hexadecimal.
const MOST_DECIMAL_BITS: u64 = 20;

pub struct Waveform<'a> {
    run: &'a Run<'a>,
    grid: Grid<'a>,
}

/// How much a signal has to do with the properties. The first is shown first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Read,
    Relevant,
    Irrelevant,
}

impl<'a> Waveform<'a> {
    /// `mark` is a cycle to point at, and the word for it.
    pub fn new(run: &'a Run<'a>, cycles: Range<usize>, mark: Option<(usize, &'a str)>) -> Self {
        let repeated = run.loop_start.map(|start| start..run.cycles());
        let grid = Grid {
            cycles,
            rows: vec![],
            hidden_rows: 0,
            mark,
            repeated,
        };
        Waveform { run, grid }
    }

    pub fn add_row(&mut self, name: &str, word: &Word, ty: Option<&ScalarType>) {
        let row = self.row(name, word, ty);
        self.grid.rows.push(row);
    }

    /// Adds what `properties` read, then the signals that the failure rests on, inputs first.
    /// Without a `relevance`, all signals count as that.
    pub fn add_signals(
        &mut self,
        properties: &[PropertyId],
        relevance: Option<&Relevance>,
        detail: Detail,
    ) {
        let signals = &self.run.model.signals;
        let mut order: Vec<(Rank, &Signal)> = self
            .ranks(properties, relevance)
            .into_iter()
            .zip(signals)
            .collect();
        order.sort_by_key(|&(rank, signal)| (rank, signal.role));
        if detail == Detail::Usual {
            let mut shown = FxHashSet::default();
            order.retain(|&(rank, signal)| {
                // Verilog knows one net by many names.
                let is_alias = !shown.insert(&signal.word) && signal.name.contains('.');
                rank == Rank::Read || rank == Rank::Relevant && !is_alias
            });
            order.truncate(USUAL_ROWS);
        }
        self.grid.hidden_rows = signals.len() - order.len();
        for (_, signal) in order {
            let mut row = self.row(&signal.name, &signal.word, Some(&signal.ty));
            for (cell, cycle) in row.cells.iter_mut().zip(self.grid.cycles.clone()) {
                if signal.role == Role::Input && !matters(signal, cycle, relevance) {
                    *cell = Cell::Irrelevant;
                }
            }
            self.grid.rows.push(row);
        }
    }

    pub fn render(&self, page: Page) -> String {
        self.grid.render(page)
    }

    fn row(&self, name: &str, word: &Word, ty: Option<&ScalarType>) -> Row {
        let cells = self
            .grid
            .cycles
            .clone()
            .map(|cycle| cell(&self.run.value(cycle, word), ty));
        Row {
            name: printable(name),
            cells: cells.collect(),
        }
    }

    /// For each of the model's signals.
    fn ranks(&self, properties: &[PropertyId], relevance: Option<&Relevance>) -> Vec<Rank> {
        let model = self.run.model;
        let mut ranks = vec![Rank::Irrelevant; model.signals.len()];
        for (rank, signal) in ranks.iter_mut().zip(&model.signals) {
            if self
                .grid
                .cycles
                .clone()
                .any(|cycle| matters(signal, cycle, relevance))
            {
                *rank = Rank::Relevant;
            }
        }
        let properties = properties.iter().map(|&id| model.property(id));
        let reads: Vec<_> = properties.flat_map(Monitored::reads).collect();
        for read in &reads {
            // Of a whole array that is read, only the elements that matter deserve a row.
            if reads.len() <= USUAL_ROWS || ranks[read.0] == Rank::Relevant {
                ranks[read.0] = Rank::Read;
            }
        }
        ranks
    }
}

fn matters(signal: &Signal, cycle: usize, relevance: Option<&Relevance>) -> bool {
    let Some(relevance) = relevance else {
        return true;
    };
    (0..signal.word.width()).any(|bit| relevance.matters(cycle, signal.word.bit(bit)))
}

fn cell(value: &BigInt, ty: Option<&ScalarType>) -> Cell {
    let Some(ty) = ty else {
        return Cell::Text(value.to_string());
    };
    if !ty.members().is_empty() {
        Cell::Text(ty.show(value))
    } else if ty.width == 1 && *value == BigInt::ZERO {
        Cell::Low
    } else if ty.width == 1 {
        Cell::High
    } else if value.bits() > MOST_DECIMAL_BITS && *value > BigInt::ZERO {
        Cell::Text(format!("{value:#x}"))
    } else {
        Cell::Text(value.to_string())
    }
}
