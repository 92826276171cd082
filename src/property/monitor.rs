//! The monitor of a whole property: the end of one part's match starts the next part.
//!
//! Invariant: `fails` rises only in a cycle in which an attempt of the property fails. An exact
//! monitor rises in each such cycle. One that searches does for some values of its free inputs.

use super::chains::{Counter, Counters, Delays};
use super::form::{Connective, Property};
use super::general;
use super::matcher::{Start, every_match, every_match_with, some_match};
use super::memory::Encoding;
use super::obligation::{Obligation, all_attempts, one_attempt};
use crate::aig::{Aig, Lit};
use crate::source::{Fallible, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Free inputs pick one failure to look for. It is linear, but says nothing on its own.
    Search(Encoding, Delays),
    /// No free inputs: it sees every failure. For simulation and exported Verilog.
    Exact,
    /// It follows every attempt, and is only good up to the first failure. Free inputs may say how
    /// the attempts are met, and the monitor then stays quiet for some of their values.
    Assumed(Delays),
}

impl Style {
    fn delays(self) -> Delays {
        match self {
            Style::Search(_, delays) | Style::Assumed(delays) => delays,
            Style::Exact => Delays::Chained,
        }
    }

    /// That of the assumptions beside assertions of this style.
    pub fn for_assumptions(self) -> Style {
        match self {
            Style::Search(_, delays) | Style::Assumed(delays) => Style::Assumed(delays),
            Style::Exact => Style::Exact,
        }
    }
}

/// Something that must happen on some run, or else a pass means less than it seems to.
#[derive(Clone, Copy, Debug)]
pub struct Trigger {
    pub event: Event,
    /// The text that is to blame if it never does.
    pub span: Span,
    pub happens: Lit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Event {
    /// Control gets to the directive.
    Reached,
    /// The program ends, so that its `@post` is due.
    Ended,
    /// The left side of an implication matches.
    Matched,
    /// An attempt is not aborted in the cycle in which it begins.
    Begun,
    /// An attempt gets to something that it must satisfy, before it is aborted.
    Checked,
}

/// The latches of a monitor that has counters.
#[derive(Clone, Debug)]
pub struct Stopwatch {
    pub counters: Vec<Counter>,
    /// The others, which say what is being counted.
    pub phase: Vec<Lit>,
}

impl Stopwatch {
    /// The time that its counters take, one after the other.
    pub fn cycles(&self) -> usize {
        self.counters.iter().map(|counter| counter.positions).sum()
    }
}

pub struct Monitor {
    /// An attempt fails in this cycle.
    pub fails: Lit,
    /// The `waits` of its obligations.
    pub waits: Vec<Lit>,
    /// A cause comes before those that follow from it.
    pub triggers: Vec<Trigger>,
    /// When each part that can fail is started. They are only joined under an `abort`.
    demands: Vec<Start>,
    counters: Counters,
    /// The position of its first latch.
    first_latch: usize,
}

impl Monitor {
    pub fn new(
        aig: &mut Aig,
        property: &Property,
        start: Start,
        style: Style,
    ) -> Fallible<Monitor> {
        let inputs = aig.inputs().len();
        let mut monitor = Monitor {
            fails: Lit::FALSE,
            waits: vec![],
            triggers: vec![],
            demands: vec![],
            counters: Counters::new(style.delays()),
            first_latch: aig.latches().len(),
        };
        monitor.add(aig, property, start, style)?;
        debug_assert!(
            style != Style::Exact || aig.inputs().len() == inputs,
            "an exact monitor makes no choice"
        );
        Ok(monitor)
    }

    /// No latch may have been added to `aig` since the monitor was.
    pub fn stopwatch(&self, aig: &Aig) -> Option<Stopwatch> {
        let counters = &self.counters.made;
        if counters.is_empty() {
            return None;
        }
        let counts = |latch: &Lit| counters.iter().any(|own| own.latches.contains(latch));
        let latches = aig.latches()[self.first_latch..].iter();
        let latches = latches.map(|latch| latch.var.lit());
        Some(Stopwatch {
            counters: counters.clone(),
            phase: latches.filter(|latch| !counts(latch)).collect(),
        })
    }

    fn add(
        &mut self,
        aig: &mut Aig,
        property: &Property,
        start: Start,
        style: Style,
    ) -> Fallible<()> {
        let counters = &mut self.counters;
        match property {
            Property::Matches(automaton, strength) => {
                let obligation = match style {
                    Style::Search(..) => one_attempt(aig, automaton, *strength, start, counters),
                    Style::Exact => all_attempts(aig, automaton, *strength, start, counters)?,
                    Style::Assumed(_) => all_attempts(aig, automaton, *strength, start, counters)
                        .or_else(|_| general::assumed(aig, property, start))?,
                };
                self.demand(aig, obligation, start);
            }
            Property::Not(_) | Property::Joined(..) => {
                let obligation = match style {
                    Style::Search(..) => general::sought(aig, property, start)?,
                    Style::Exact => general::exact(aig, property, start)?,
                    Style::Assumed(_) => general::assumed(aig, property, start)?,
                };
                self.demand(aig, obligation, start);
                if let Style::Search(..) = style {
                    self.add_inner_triggers(aig, property, start);
                }
            }
            Property::Implies {
                left,
                then,
                written,
            } => {
                let begins = match style {
                    Style::Search(encoding, _) => some_match(aig, left, start, encoding, counters),
                    Style::Exact | Style::Assumed(_) => {
                        every_match_with(aig, left, start, counters)
                    }
                };
                if let Some(span) = *written {
                    self.triggers.push(Trigger {
                        event: Event::Matched,
                        span,
                        happens: begins,
                    });
                }
                if then.is_false() {
                    // To forbid a match is a demand from its first cycle on.
                    self.demands.push(start);
                }
                let only_once = start.only_once && !left.takes_time();
                self.add(
                    aig,
                    then,
                    Start {
                        begins,
                        only_once,
                        ..start
                    },
                    style,
                )?;
            }
            Property::Always(inner) => {
                let begins = start.ever_since(aig);
                self.add(
                    aig,
                    inner,
                    Start {
                        begins,
                        only_once: false,
                        ..start
                    },
                    style,
                )?;
            }
            Property::All(parts) => {
                for part in parts {
                    self.add(aig, part, start, style)?;
                }
            }
            Property::Abort(inner, condition) => {
                let span = condition.span;
                let aborted = aig.or(start.aborted, condition.holds);
                let happens = aig.and(start.begins, !aborted);
                self.triggers.push(Trigger {
                    event: Event::Begun,
                    span,
                    happens,
                });

                let earlier = self.demands.len();
                self.add(aig, inner, Start { aborted, ..start }, style)?;
                let demands = self.demands[earlier..].iter();
                let checked: Vec<Lit> = demands
                    .map(|demand| aig.and(demand.begins, !demand.aborted))
                    .collect();
                if !checked.is_empty() {
                    let happens = aig.any(checked);
                    self.triggers.push(Trigger {
                        event: Event::Checked,
                        span,
                        happens,
                    });
                }
            }
        }
        Ok(())
    }

    fn demand(&mut self, aig: &mut Aig, obligation: Obligation, start: Start) {
        self.fails = aig.or(self.fails, obligation.dies);
        self.waits.extend(obligation.waits);
        self.demands.push(start);
    }

    /// Those of the implications under a general form. Each part is taken to start whenever it
    /// might, so a trigger may happen too often, but none is missed.
    fn add_inner_triggers(&mut self, aig: &mut Aig, property: &Property, mut start: Start) {
        match property {
            Property::Implies { left, written, .. } => {
                start.begins = every_match(aig, left, start);
                self.triggers.extend(written.map(|span| Trigger {
                    event: Event::Matched,
                    span,
                    happens: start.begins,
                }));
            }
            Property::Always(_) | Property::Joined(Connective::Until(..), _) => {
                start.begins = start.ever_since(aig);
            }
            _ => {}
        }
        for part in property.parts() {
            self.add_inner_triggers(aig, part, start);
        }
    }
}
