//! The monitor of a whole property: the end of one part's match starts the next part.

use super::Property;
use super::matcher::{Encoding, Start, every_match, some_match};
use super::obligation::{all_attempts, one_attempt};
use crate::aig::{Aig, Lit, Reset};
use crate::source::{Fallible, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Free inputs pick one failure to look for. It is linear, but says nothing on its own.
    Search(Encoding),
    /// No free inputs: it sees every failure. For assumptions, simulation and exported Verilog.
    Exact,
}

pub struct Monitor {
    /// An attempt fails in this cycle.
    pub fails: Lit,
    /// See [`Obligation::waits`](super::obligation::Obligation::waits).
    pub waits: Vec<Lit>,
    /// The left side of each implication that the user wrote, and when it has matched.
    pub triggers: Vec<(Span, Lit)>,
}

impl Monitor {
    pub fn new(
        aig: &mut Aig,
        property: &Property,
        start: Start,
        style: Style,
    ) -> Fallible<Monitor> {
        let mut monitor = Monitor {
            fails: Lit::FALSE,
            waits: vec![],
            triggers: vec![],
        };
        monitor.add(aig, property, start, style)?;
        Ok(monitor)
    }

    fn add(
        &mut self,
        aig: &mut Aig,
        property: &Property,
        start: Start,
        style: Style,
    ) -> Fallible<()> {
        match property {
            Property::Matches(automaton, strength) => {
                let obligation = match style {
                    Style::Search(_) => one_attempt(aig, automaton, *strength, start),
                    Style::Exact => all_attempts(aig, automaton, *strength, start)?,
                };
                self.fails = aig.or(self.fails, obligation.dies);
                self.waits.extend(obligation.waits);
                Ok(())
            }
            Property::Implies {
                left,
                then,
                written,
            } => {
                let begins = match style {
                    Style::Search(encoding) => some_match(aig, left, start, encoding),
                    Style::Exact => every_match(aig, left, start),
                };
                self.triggers.extend(written.map(|span| (span, begins)));
                self.add(
                    aig,
                    then,
                    Start {
                        begins,
                        only_once: start.only_once && !left.takes_time(),
                        ..start
                    },
                    style,
                )
            }
            Property::Always(inner) => {
                let begins = since(aig, start);
                self.add(
                    aig,
                    inner,
                    Start {
                        begins,
                        only_once: false,
                        ..start
                    },
                    style,
                )
            }
            Property::All(parts) => parts
                .iter()
                .try_for_each(|part| self.add(aig, part, start, style)),
            Property::Abort(inner, condition) => {
                let aborted = aig.or(start.aborted, *condition);
                self.add(aig, inner, Start { aborted, ..start }, style)
            }
        }
    }
}

/// Holds from each start until it is aborted.
fn since(aig: &mut Aig, start: Start) -> Lit {
    if start.begins.is_constant() {
        return start.begins;
    }
    let earlier = aig.latch(Reset::Zero);
    let running = aig.or(earlier, start.begins);
    let goes_on = aig.and(running, !start.aborted);
    aig.set_next(earlier, goes_on);
    running
}
