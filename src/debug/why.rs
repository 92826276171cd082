//! Traces a value back to the assignment that gave it.

use indexmap::IndexSet;

use super::debugger::{Debugger, show};
use crate::aig::Lit;
use crate::circuit::{Role, Signal, Write};
use crate::report::{Run, printable};
use crate::source::Error;

impl Debugger {
    pub(super) fn why(&mut self, name: &str) -> Result<String, Error> {
        let (id, part) = self.signal(name)?;
        let run = self.run();
        let model = self.model();
        let signal = &model.signals[id.0];
        let all_writes = model.journal.writes.iter();
        let writes: Vec<&Write> = all_writes.filter(|write| write.signal == id).collect();

        let equation = |signal: &Signal| {
            let shown = signal.ty.show_in_full(&run.value(self.cycle, &signal.word));
            format!("{} = {shown}", printable(&signal.name))
        };
        let mut value = equation(signal);
        if part.name != signal.name {
            value = format!("{}, as a part of\n{value}", equation(&part));
        }
        let edge = model.journal.edges.get(&id).copied();
        if let Some((cycle, write)) = cause(&run, &writes, signal.role, edge, self.cycle) {
            return Ok(format!("{value}, {}", self.describe(&run, cycle, write)));
        }
        let reason = match signal.role {
            Role::Input => "because it is an input and the run chose that",
            _ if self.target.has_foreign_design() && writes.is_empty() => {
                "from the imported design, whose assignments are not known"
            }
            Role::Wire => "because nothing assigns it in this cycle and the run chose that",
            Role::Register => "because nothing has assigned it and the run chose to start so",
        };
        Ok(format!("{value}, {reason}\n"))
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

/// The one of a signal's `writes` whose value it has `now`, and the cycle in which that happened.
fn cause<'w>(
    run: &Run,
    writes: &[&'w Write],
    role: Role,
    edge: Option<Lit>,
    now: usize,
) -> Option<(usize, &'w Write)> {
    let last_in = |cycle: usize, at_start_up: bool| {
        let write = writes.iter().rfind(|write| {
            write.at_start_up == at_start_up && run.recording.value(cycle, write.happens)
        })?;
        Some((cycle, *write))
    };
    match role {
        // A write to a register lands at the end of its cycle, if its clock's edge follows.
        Role::Register => (0..now)
            .rev()
            .filter(|cycle| edge.is_none_or(|edge| run.recording.value(cycle + 1, edge)))
            .find_map(|cycle| last_in(cycle, false))
            .or_else(|| last_in(0, true)),
        Role::Input | Role::Wire => last_in(now, false).or_else(|| last_in(now, true)),
    }
}
