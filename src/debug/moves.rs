//! The commands that go to another cycle.

use std::ops::Range;

use super::debugger::{Debugger, show};
use crate::check::Verdict;
use crate::report::{Run, terminal};
use crate::source::Error;

/// How far past its end a run can be extended in one go.
const LONGEST_EXTENSION: usize = 10_000;

impl Debugger {
    /// What the run is, and where we are in it.
    pub fn greeting(&self) -> String {
        let about = match self.subject {
            Some((id, cycle)) => {
                let property = self.model().property(id);
                let verdict = Verdict::of_run(property.kind, cycle, self.loop_start());
                terminal::line_with_loop(&property.name, property.kind, verdict, self.loop_start())
            }
            None => "no property fails on this run".into(),
        };
        let timing = terminal::timing(self.model(), self.page.width);
        format!("{timing}{about}\n{}", self.position())
    }

    pub(super) fn position(&self) -> String {
        let run = self.run();
        let mut text = format!("cycle {} of 0 to {}\n", self.cycle, run.cycles() - 1);
        for watch in &self.watches {
            text += &format!(
                "  {} = {}\n",
                watch.text,
                show(&run, self.cycle, &watch.readings)
            );
        }
        text
    }

    /// Makes the run `cycles` long: round its loop, or else with its last inputs held.
    fn extend(&mut self, cycles: usize) {
        let period = self.repeated.as_ref().map_or(1, Range::len);
        while self.trace.cycles() < cycles {
            let inputs = self.trace.inputs[self.trace.cycles() - period].clone();
            self.trace.inputs.push(inputs);
        }
    }

    pub(super) fn go_to(&mut self, cycle: usize) -> Result<String, Error> {
        if cycle >= self.trace.cycles() + LONGEST_EXTENSION {
            return Err(Error::new(format!(
                "that is more than {LONGEST_EXTENSION} cycles past the run's end"
            )));
        }
        let note = match self.repeated {
            _ if cycle < self.trace.cycles() => "",
            Some(_) => "the run goes round its loop again\n",
            None => "the run goes on, with its last inputs held\n",
        };
        self.extend(cycle + 1);
        self.cycle = cycle;
        Ok(format!("{note}{}", self.position()))
    }

    pub(super) fn failure(&mut self) -> Result<String, Error> {
        let (id, cycle) = self
            .subject
            .ok_or_else(|| Error::new("no property fails on this run"))?;
        let mut trace = self.full_trace();
        trace.inputs.truncate(cycle + 1);
        let story = terminal::story(
            &Run::new(self.model(), &trace, self.loop_start()),
            id,
            self.page.width,
        );
        Ok(self.go_to(cycle)? + &story)
    }

    pub(super) fn until(&mut self, condition: &str) -> Result<String, Error> {
        let readings = self.target.evaluate(condition)?;
        // One more round of a loop shows all that can still happen.
        let length = self.trace.cycles();
        self.extend(length + self.repeated.as_ref().map_or(0, Range::len));
        let run = self.run();
        let holds = |cycle: usize| {
            readings
                .iter()
                .any(|reading| run.value(cycle, &reading.word) != 0.into())
        };
        let found = (self.cycle + 1..run.cycles()).find(|&cycle| holds(cycle));
        self.trace.inputs.truncate(length);
        match found {
            Some(cycle) => self.go_to(cycle),
            None => Ok(format!(
                "`{condition}` holds in no later cycle of the run\n"
            )),
        }
    }
}
