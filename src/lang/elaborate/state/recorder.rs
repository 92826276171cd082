//! Notes what is read and written, for the waveforms and the debugger. Nothing here changes the
//! design.

use crate::aig::Lit;
use crate::circuit::{Journal, Reading, SignalId, Write};
use crate::source::Span;

#[derive(Default)]
pub struct Recorder {
    /// Only the debugger needs one.
    journal: Option<Journal>,
    /// For each directive that is being lowered, the signals that it reads.
    signals_read: Vec<Vec<SignalId>>,
    /// For each assignment under way, the values that it reads.
    readings: Vec<Vec<Reading>>,
}

impl Recorder {
    pub fn with_journal(journal: Journal) -> Recorder {
        Recorder {
            journal: Some(journal),
            ..Recorder::default()
        }
    }

    pub fn has_journal(&self) -> bool {
        self.journal.is_some()
    }

    pub fn into_journal(self) -> Journal {
        self.journal.unwrap_or_default()
    }

    pub fn begin_directive(&mut self) {
        self.signals_read.push(vec![]);
    }

    pub fn note_signal(&mut self, id: SignalId) {
        if let Some(signals) = self.signals_read.last_mut() {
            signals.push(id);
        }
    }

    /// Gives the signals that it has read.
    pub fn end_directive(&mut self) -> Vec<SignalId> {
        self.signals_read.pop().unwrap_or_default()
    }

    pub fn begin_assignment(&mut self) {
        if self.has_journal() {
            self.readings.push(vec![]);
        }
    }

    pub fn note_reading(&mut self, reading: impl FnOnce() -> Reading) {
        if let Some(readings) = self.readings.last_mut() {
            readings.push(reading());
        }
    }

    pub fn note_write(&mut self, signal: SignalId, span: Span, happens: Lit, at_start_up: bool) {
        if let (Some(journal), Some(readings)) = (&mut self.journal, self.readings.last()) {
            journal.writes.push(Write {
                signal,
                span,
                happens,
                at_start_up,
                readings: readings.clone(),
            });
        }
    }

    pub fn end_assignment(&mut self) {
        self.readings.pop();
    }

    pub fn note_statement(&mut self, span: Span, runs: Lit) {
        if let Some(journal) = &mut self.journal {
            journal.statements.push((span, runs));
        }
    }
}
