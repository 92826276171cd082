//! Warnings about sequences that can match nothing, whatever the design does.
//!
//! In the draft every register and wire is a free input, so a solver sees the Booleans alone.

use rustc_hash::FxHashMap;

use super::elaborator::Elaborator;
use crate::aig::{Lit, Node};
use crate::property::{Automaton, Body, Label, Property};
use crate::sat::{Answer, ConeSolver, Tseitin};
use crate::work::{MILLISECOND, Meter};

impl Elaborator<'_> {
    pub fn warn_of_hollow_sequences(&mut self, body: &Body) {
        match body {
            Body::Property(property) => self.inspect(property),
            Body::Guarantee { parts, .. } => {
                for part in parts {
                    if let Some(span) = part.span.filter(|_| part.matches_empty) {
                        let message =
                            "this formula matches the empty stretch, so every run contains a match";
                        self.warn(
                            "vacuous",
                            span,
                            message.into(),
                            "give it a term without `*`",
                        );
                    } else {
                        self.inspect_sequence(part);
                    }
                }
            }
            Body::Hazard(..) => {}
        }
    }

    fn inspect(&mut self, property: &Property) {
        match property {
            // A Boolean that cannot hold fails in plain sight.
            Property::Matches(automaton, _)
                if automaton.states.len() == 1 && !automaton.takes_time() => {}
            Property::Matches(automaton, _) => self.inspect_sequence(automaton),
            Property::Implies { left, then, .. } => {
                self.inspect_sequence(left);
                self.inspect(then);
            }
            Property::Always(inner) | Property::Abort(inner, _) => self.inspect(inner),
            Property::All(parts) => parts.iter().for_each(|part| self.inspect(part)),
        }
    }

    fn inspect_sequence(&mut self, automaton: &Automaton) {
        // In a loop, `i != j && …` is how one leaves a turn out.
        let is_left_out = !self.turns.is_empty()
            && automaton
                .states
                .iter()
                .any(|state| state.label.holds == Lit::FALSE);
        let Some(span) = automaton.span.filter(|_| !is_left_out) else {
            return;
        };
        let meter = Meter::unsupervised();
        let (mut solver, mut known) = (None, FxHashMap::default());
        let is_possible = |label: &Label| match self.aig.node(label.holds.var()) {
            Node::And(..) if meter.spent() < MILLISECOND => {
                *known.entry(label.holds).or_insert_with(|| {
                    let solver = solver.get_or_insert_with(|| Tseitin::<ConeSolver>::new(&meter));
                    meter.within(MILLISECOND, || solver.solve(&self.aig, &[label.holds]))
                        != Ok(Some(Answer::Unsat))
                })
            }
            _ => label.holds != Lit::FALSE,
        };
        if automaton.restricted(is_possible).states.is_empty() {
            let help = "its Booleans or its lengths contradict each other, or it matches only the empty stretch";
            self.warn(
                "vacuous",
                span,
                format!("`{}` can match nothing", self.sources.quote(span)),
                help,
            );
        }
    }
}
