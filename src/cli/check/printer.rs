//! Prints each verdict as it arrives.

use std::time::Instant;

use crate::check::{Observer, Outcome};
use crate::cli::console::Console;
use crate::model::Model;
use crate::property::Kind;
use crate::report::waveform::{Detail, Page};
use crate::report::{counted, terminal};

/// Later failures get a line, but no waveform.
const USUAL_WAVEFORMS: usize = 3;

pub struct Printer<'a> {
    console: &'a mut Console,
    model: &'a Model,
    started: Instant,
    /// There is none under `--json`.
    page: Option<Page>,
    properties: usize,
    waveforms: usize,
}

impl<'a> Printer<'a> {
    pub fn new(
        console: &'a mut Console,
        model: &'a Model,
        started: Instant,
        page: Option<Page>,
        properties: usize,
    ) -> Printer<'a> {
        Printer {
            console,
            model,
            started,
            page,
            properties,
            waveforms: 0,
        }
    }

    fn wants_waveform(&self, kind: Kind, detail: Detail) -> bool {
        match (detail, kind) {
            (Detail::Everything, _) => true,
            // A match is good news, and is shown only if it is all that was asked for.
            (Detail::Usual, Kind::Cover) => self.properties == 1,
            (Detail::Usual, _) => self.waveforms < USUAL_WAVEFORMS,
        }
    }
}

impl Observer for Printer<'_> {
    fn decided(&mut self, outcome: &Outcome) {
        let Some(page) = self.page else { return };
        let mut text = terminal::outcome_line(self.model, outcome);
        match outcome.counterexample() {
            Some(found) if self.wants_waveform(outcome.kind, page.detail) => {
                self.waveforms += 1;
                text += &terminal::counterexample(self.model, outcome.id, found, page);
            }
            Some(found) => text += &terminal::caveat(self.model, outcome.id, found, page.width),
            None => text += &terminal::excuse(self.model, outcome.id, page.width),
        }
        self.console.print(&text);
    }

    fn progress(&mut self, open: usize, depth: usize) {
        self.console.progress(self.started.elapsed(), || {
            let open = counted(open, "property", "properties");
            format!(
                "{open} open, clear for {}",
                counted(depth, "cycle", "cycles")
            )
        });
    }

    fn has_heard_enough(&self) -> bool {
        self.console.is_closed()
    }
}
