//! The commands that show the current cycle.

use std::collections::BTreeSet;

use super::debugger::{Debugger, Watch, show};
use crate::report::waveform::Waveform;
use crate::report::{printable, standings, terminal};
use crate::source::Error;

/// The cycles of the waveform on each side of the current one.
const CYCLES_AROUND: usize = 20;

impl Debugger {
    pub(super) fn print(&mut self, expression: &str) -> Result<String, Error> {
        if !expression.is_empty() {
            let readings = self.target.evaluate(expression)?;
            return Ok(format!(
                "{expression} = {}\n",
                show(&self.run(), self.cycle, &readings)
            ));
        }
        let run = self.run();
        let mut text = String::new();
        for signal in &self.model().signals {
            let value = signal.ty.show_in_full(&run.value(self.cycle, &signal.word));
            text += &format!("{} = {value}\n", printable(&signal.name));
        }
        Ok(text)
    }

    pub(super) fn watch(&mut self, expression: &str) -> Result<String, Error> {
        let readings = self.target.evaluate(expression)?;
        self.watches.push(Watch {
            text: expression.to_owned(),
            readings,
        });
        Ok(self.position())
    }

    pub(super) fn unwatch(&mut self, expression: &str) -> Result<String, Error> {
        if expression.is_empty() {
            self.watches.clear();
        } else if self.watches.iter().any(|watch| watch.text == expression) {
            self.watches.retain(|watch| watch.text != expression);
        } else {
            return Err(Error::new(format!("`{expression}` is not watched")));
        }
        Ok(self.position())
    }

    pub(super) fn wave(&self) -> String {
        let run = self.run();
        let cycles =
            self.cycle.saturating_sub(CYCLES_AROUND)..run.cycles().min(self.cycle + CYCLES_AROUND);
        let mut waveform = Waveform::new(&run, cycles, Some((self.cycle, "here")));
        for Watch { text, readings } in &self.watches {
            for (element, reading) in readings.iter().enumerate() {
                let name = if readings.len() == 1 {
                    text.clone()
                } else {
                    format!("{text}[{element}]")
                };
                waveform.add_row(&name, &reading.word, reading.ty.as_ref());
            }
        }
        let subject = self.subject.map(|(id, _)| id);
        waveform.add_signals(subject.as_slice(), None, self.page.detail);
        waveform.render(self.page)
    }

    pub(super) fn monitors(&self) -> String {
        let run = self.run();
        let mut text = String::new();
        for &id in &self.selected {
            let standings = standings::after(&run, id, self.cycle);
            let remark = if standings.is_empty() {
                " no attempt is under way"
            } else {
                ""
            };
            text += &format!("{}:{remark}\n", printable(&self.model().property(id).name));
            for line in standings {
                text += &terminal::wrapped(&line, self.page.width);
            }
        }
        text
    }

    pub(super) fn lines(&self) -> String {
        let run = self.run();
        let mut lines = BTreeSet::new();
        for &(span, runs) in &self.model().journal.statements {
            if run.recording.value(self.cycle, runs) {
                let place = self.model().sources.place(span);
                lines.insert((
                    &place.file.name,
                    place.line,
                    printable(place.line_text().trim()),
                ));
            }
        }
        if lines.is_empty() {
            return "no line that is known ran in this cycle\n".into();
        }
        lines
            .into_iter()
            .map(|(file, line, text)| format!("{file}:{line}: {text}\n"))
            .collect()
    }
}
