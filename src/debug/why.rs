//! Traces a value back to the assignment that gave it.

use indexmap::IndexSet;

use super::debugger::{Debugger, show};
use crate::circuit::{Role, Signal, SignalId, Write};
use crate::report::{Run, printable};
use crate::source::Error;

impl Debugger {
    pub(super) fn why(&mut self, name: &str) -> Result<String, Error> {
        let (id, part) = self.signal(name)?;
        let run = self.run();
        let model = self.model();
        let signal = &model.signals[id.0];
        let equation = |signal: &Signal| {
            let shown = signal.ty.show_in_full(&run.value(self.cycle, &signal.word));
            format!("{} = {shown}", printable(&signal.name))
        };
        let mut value = equation(signal);
        if part.name != signal.name {
            value = format!("{}, as a part of\n{value}", equation(&part));
        }
        if let Some((cycle, write)) = self.cause(&run, id) {
            let mut text = format!("{value}, {}", self.describe(&run, cycle, write));
            if self.target.has_foreign_design() && is_copy(write, signal) {
                text += &self.source_of_net(&run, signal).unwrap_or_default();
            }
            return Ok(text);
        }
        let reason = match signal.role {
            Role::Input => "because it is an input and the run chose that",
            _ if self.target.lacks_journal() && self.writes(id).is_empty() => {
                "from the imported design, whose assignments are not known"
            }
            Role::Wire => "because nothing assigns it in this cycle and the run chose that",
            Role::Register => "because nothing has assigned it and the run chose to start so",
        };
        Ok(format!("{value}, {reason}\n"))
    }

    /// One net runs through many ports, and only the first of its names says where its value is
    /// from.
    fn source_of_net(&self, run: &Run, net: &Signal) -> Option<String> {
        if net.word.is_constant() {
            return None;
        }
        let signals = self.model().signals.iter().enumerate();
        let mut aliases = signals.filter(|(_, other)| other.word == net.word);
        aliases.find_map(|(position, alias)| {
            let origin = match self.cause(run, SignalId(position)) {
                Some((_, write)) if is_copy(write, alias) => return None,
                Some((cycle, write)) => self.describe(run, cycle, write),
                None if alias.role == Role::Input => "which is an input\n".to_owned(),
                None if alias.role == Role::Register => "which has its first value\n".to_owned(),
                None => return None,
            };
            Some(format!(
                "it is the same net as {}, {origin}",
                printable(&alias.name)
            ))
        })
    }

    fn writes(&self, id: SignalId) -> Vec<&Write> {
        let all = self.model().journal.writes.iter();
        all.filter(|write| write.signal == id).collect()
    }

    /// The write whose value a signal has now, and the cycle in which that happened.
    fn cause(&self, run: &Run, id: SignalId) -> Option<(usize, &Write)> {
        let writes = self.writes(id);
        let last_in = |cycle: usize, at_start_up: bool| {
            let write = writes.iter().rfind(|write| {
                write.at_start_up == at_start_up && run.recording.value(cycle, write.happens)
            })?;
            Some((cycle, *write))
        };
        let edge = self.model().journal.edges.get(&id);
        let now = self.cycle;
        match self.model().signals[id.0].role {
            // A write to a register lands at the end of its cycle, if its clock's edge follows.
            Role::Register => (0..now)
                .rev()
                .filter(|cycle| edge.is_none_or(|&edge| run.recording.value(cycle + 1, edge)))
                .find_map(|cycle| last_in(cycle, false))
                .or_else(|| last_in(0, true)),
            Role::Input | Role::Wire => last_in(now, false).or_else(|| last_in(now, true)),
        }
    }

    fn describe(&self, run: &Run, cycle: usize, write: &Write) -> String {
        let sources = &self.model().sources;
        let when = if write.at_start_up {
            "at start-up".to_owned()
        } else {
            format!("in cycle {cycle}")
        };
        // An assignment may read one value several times.
        let mut readings = IndexSet::new();
        for reading in &write.readings {
            let text = sources.quote(reading.span);
            let value = show(run, cycle, std::slice::from_ref(reading));
            readings.insert(format!("  which read {text} = {value}\n"));
        }
        let readings: String = readings.into_iter().collect();
        let (place, text) = (sources.location(write.span), sources.quote(write.span));
        format!("assigned {when} by\n  {place}: {text}\n{readings}")
    }
}

/// Whether `write` only passes a net on, as a port does.
fn is_copy(write: &Write, signal: &Signal) -> bool {
    signal.role == Role::Wire && matches!(&write.readings[..], [only] if only.word == signal.word)
}
