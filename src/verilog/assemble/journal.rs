//! What the debugger needs to say which lines ran, and which assignment gave a value.

use super::clocks::Schedule;
use super::netlist::Netlist;
use super::signals::Signals;
use super::ticks::Tick;
use crate::aig::{Lit, Word};
use crate::circuit::{Journal, Reading, Write};
use crate::verilog::design::ProcessKind;
use crate::verilog::draft::{Linked, is_marker};

impl Netlist<'_> {
    /// Makes the notes say in which cycles they hold, and gives all that they read.
    pub(super) fn journal_roots(&mut self, schedule: &Schedule) -> Vec<Lit> {
        let mut roots = vec![];
        for (id, notes) in &mut self.notes {
            let counts = match (&self.design.processes[id.0].kind, schedule.tick(*id)) {
                (ProcessKind::Declared(_) | ProcessKind::Initial(_), _) => self.draft.first_cycle(),
                (_, Tick::After(ticks)) => ticks,
                (_, Tick::Before(edge)) => {
                    roots.push(edge);
                    Lit::TRUE
                }
            };
            let writes = notes.writes.iter_mut().map(|write| &mut write.happens);
            for happens in notes
                .statements
                .iter_mut()
                .map(|(_, runs)| runs)
                .chain(writes)
            {
                *happens = self.draft.and(*happens, counts);
                roots.push(*happens);
            }
            let readings = notes.writes.iter().flat_map(|write| write.readings.iter());
            roots.extend(
                readings
                    .flat_map(|(_, bits)| bits)
                    .filter(|&&bit| !is_marker(bit)),
            );
        }
        roots
    }

    pub(super) fn journal(
        &self,
        schedule: &Schedule,
        linked: &Linked,
        signals: &mut Signals,
    ) -> Journal {
        let mut journal = Journal::default();
        for (id, notes) in &self.notes {
            journal.statements.extend(
                notes
                    .statements
                    .iter()
                    .map(|&(span, runs)| (span, linked.image(runs))),
            );
            let at_start_up = matches!(
                self.process(*id).kind,
                ProcessKind::Declared(_) | ProcessKind::Initial(_)
            );
            for write in &notes.writes {
                let known = write
                    .readings
                    .iter()
                    .filter(|(_, bits)| !bits.iter().any(|&bit| is_marker(bit)));
                let readings = known.map(|(expr, bits)| Reading {
                    span: expr.span,
                    ty: Some(signals.scalar_type(&expr.ty)),
                    word: Word::new(
                        bits.iter().map(|&bit| linked.image(bit)).collect(),
                        expr.ty.signedness,
                    ),
                });
                let readings: Vec<Reading> = readings.collect();
                for signal in signals.touched_by(std::slice::from_ref(&write.addresses)) {
                    if let Tick::Before(edge) = schedule.tick(*id) {
                        journal.edges.insert(signal, linked.image(edge));
                    }
                    journal.writes.push(Write {
                        signal,
                        span: write.span,
                        happens: linked.image(write.happens),
                        at_start_up,
                        readings: readings.clone(),
                    });
                }
            }
        }
        journal
    }
}
