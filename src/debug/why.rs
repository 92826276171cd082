//! Traces a value back to the assignment that gave it.

use indexmap::IndexSet;

use super::debugger::{Debugger, show};
use crate::circuit::{Role, Write};
use crate::report::{Run, printable};
use crate::source::Error;

impl Debugger {
    pub(super) fn why(&mut self, name: &str) -> Result<String, Error> {
        let (id, run) = (self.signal(name)?, self.run());
        let signal = &self.model().signals[id.0];
        let writes: Vec<&Write> = self
            .model()
            .journal
            .writes
            .iter()
            .filter(|write| write.signal == id)
            .collect();
        let last_write = |cycle: usize, at_start_up: bool| {
            let executed = writes.iter().rfind(|write| {
                write.at_start_up == at_start_up && run.recording.value(cycle, write.happens)
            });
            executed.map(|&write| (cycle, write))
        };
        let cause = match signal.role {
            Role::Register => (0..self.cycle)
                .rev()
                .find_map(|cycle| last_write(cycle, false))
                .or_else(|| last_write(0, true)),
            Role::Input | Role::Wire => {
                last_write(self.cycle, false).or_else(|| last_write(self.cycle, true))
            }
        };
        let value = format!(
            "{} = {}",
            printable(&signal.name),
            signal.ty.show(&run.value(self.cycle, &signal.word))
        );
        Ok(match (cause, signal.role) {
            (Some((cycle, write)), _) => format!("{value}, {}", self.describe(&run, cycle, write)),
            (None, Role::Input) => {
                format!("{value}, because it is an input and the run chose that\n")
            }
            (None, _) if self.target.has_foreign_design() && writes.is_empty() => {
                format!("{value}, from the imported design, whose assignments are not known\n")
            }
            (None, Role::Wire) => format!(
                "{value}, because nothing assigns it in this cycle and the run chose that\n"
            ),
            (None, Role::Register) => {
                format!("{value}, because nothing has assigned it and the run chose to start so\n")
            }
        })
    }

    fn describe(&self, run: &Run, cycle: usize, write: &Write) -> String {
        let sources = &self.model().sources;
        let when = if write.at_start_up {
            "at start-up".to_owned()
        } else {
            format!("in cycle {cycle}")
        };
        let readings = write.readings.iter().map(|reading| {
            format!(
                "  which read {} = {}\n",
                sources.quote(reading.span),
                show(run, cycle, std::slice::from_ref(reading))
            )
        });
        let readings: String = readings.collect::<IndexSet<String>>().into_iter().collect();
        format!(
            "assigned {when} by\n  {}: {}\n{readings}",
            sources.location(write.span),
            sources.quote(write.span)
        )
    }
}
