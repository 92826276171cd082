//! Warnings about sequences that can match nothing, whatever the design does.
//!
//! In the draft every register and wire is a free input, so a solver sees the Booleans alone.

use rustc_hash::FxHashMap;

use super::super::execute::Executor;
use super::super::state::Warnings;
use crate::aig::{Aig, Lit, Node};
use crate::property::{Automaton, Body, Label, Property};
use crate::sat::{Answer, ConeSolver, Tseitin};
use crate::source::Sources;
use crate::work::{MILLISECOND, Meter};

pub struct HollowSearch<'a> {
    aig: &'a Aig,
    sources: &'a Sources,
    warnings: &'a mut Warnings,
    is_in_loop: bool,
}

impl<'a> HollowSearch<'a> {
    pub fn new(executor: &'a mut Executor) -> HollowSearch<'a> {
        HollowSearch {
            aig: &executor.draft,
            sources: executor.sources,
            warnings: &mut executor.warnings,
            is_in_loop: executor.unrolling.is_in_loop(),
        }
    }

    pub fn inspect(&mut self, body: &Body) {
        match body {
            Body::Property(property) => self.property(property),
            Body::Guarantee { parts, .. } => {
                for part in parts {
                    self.guaranteed(part);
                }
            }
            Body::Hazard(..) => {}
        }
    }

    fn guaranteed(&mut self, part: &Automaton) {
        match part.span {
            Some(span) if part.matches_empty => {
                let message =
                    "this formula matches the empty stretch, so every run contains a match";
                self.warnings
                    .add("vacuous", span, message, "give it a term without `*`");
            }
            _ => self.sequence(part),
        }
    }

    fn property(&mut self, property: &Property) {
        match property {
            // A Boolean that cannot hold fails in plain sight.
            Property::Matches(automaton, _)
                if automaton.states.len() == 1 && !automaton.takes_time() => {}
            Property::Matches(automaton, _) => self.sequence(automaton),
            Property::Implies { left, then, .. } => {
                self.sequence(left);
                self.property(then);
            }
            _ => {
                for part in property.parts() {
                    self.property(part);
                }
            }
        }
    }

    fn sequence(&mut self, automaton: &Automaton) {
        let Some(span) = automaton.span else {
            return;
        };
        // In a loop, `i != j && …` is how one leaves a turn out.
        if self.is_in_loop
            && automaton
                .states
                .iter()
                .any(|state| state.label.holds == Lit::FALSE)
        {
            return;
        }
        if self.possible_part(automaton).states.is_empty() {
            let message = format!("`{}` can match nothing", self.sources.quote(span));
            let help = "its Booleans or its lengths contradict each other, or it matches only the empty stretch";
            self.warnings.add("vacuous", span, message, help);
        }
    }

    /// Without the states whose Booleans are quickly shown never to hold.
    fn possible_part(&self, automaton: &Automaton) -> Automaton {
        let meter = Meter::unsupervised();
        let mut solver = None;
        let mut known = FxHashMap::default();
        automaton.restricted(|label: &Label| {
            let is_gate = matches!(self.aig.node(label.holds.var()), Node::And(..));
            if !is_gate || meter.spent() >= MILLISECOND {
                return label.holds != Lit::FALSE;
            }
            *known.entry(label.holds).or_insert_with(|| {
                let solver = solver.get_or_insert_with(|| Tseitin::<ConeSolver>::new(&meter));
                let answer = meter.within(MILLISECOND, || solver.solve(self.aig, &[label.holds]));
                answer != Ok(Some(Answer::Unsat))
            })
        })
    }
}
