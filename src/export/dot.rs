//! The properties' automata for Graphviz, with their free inputs on the edges.

use std::fmt::Write;

use crate::model::{Model, PropertyId};
use crate::property::{Automaton, Body, Property, StateId, choice_bits};

/// Whether free inputs pick one path, or all paths are followed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Paths {
    One,
    All,
}

struct Graph<'a> {
    model: &'a Model,
    text: String,
    automata: usize,
}

fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
    )
}

pub fn write(model: &Model, ids: &[PropertyId]) -> Vec<u8> {
    let mut graph = Graph {
        model,
        text: "digraph monitors {\n  rankdir=LR;\n  node [shape=circle];\n".into(),
        automata: 0,
    };
    for property in ids.iter().map(|&id| model.property(id)) {
        match property.directive.as_ref().map(|directive| &directive.body) {
            Some(Body::Property(formula)) => graph.property(&property.name, formula),
            Some(Body::Guarantee { parts, .. }) => parts
                .iter()
                .for_each(|part| graph.automaton(&property.name, "is sought", part, Paths::All)),
            Some(Body::Hazard(..)) | None => {
                _ = writeln!(
                    graph.text,
                    "  {} [shape=box];",
                    quoted(&format!("{}: no automaton", property.name))
                )
            }
        }
    }
    (graph.text + "}\n").into_bytes()
}

impl Graph<'_> {
    fn property(&mut self, name: &str, property: &Property) {
        match property {
            Property::Matches(automaton, _) if automaton.span.is_none() => {}
            Property::Matches(automaton, _) => {
                self.automaton(name, "must match", automaton, Paths::All)
            }
            Property::Implies { left, then, .. } => {
                self.automaton(name, "one match is sought", left, Paths::One);
                self.property(name, then);
            }
            Property::Always(inner) | Property::Abort(inner, _) => self.property(name, inner),
            Property::All(parts) => parts.iter().for_each(|part| self.property(name, part)),
        }
    }

    fn automaton(&mut self, name: &str, purpose: &str, automaton: &Automaton, paths: Paths) {
        self.automata += 1;
        let (prefix, sources) = (format!("a{}", self.automata), &self.model.sources);
        let title = quoted(&format!("{name}: {purpose}"));
        _ = writeln!(
            self.text,
            "  subgraph cluster_{prefix} {{\n    label={title};\n    {prefix}_idle [label=\"idle\"];"
        );
        let has_inputs = paths == Paths::One && automaton.takes_time();
        let mut edges = |from: String, start: Option<&str>, targets: &[StateId]| {
            for (option, &target) in targets.iter().enumerate() {
                let relation = if option + 1 == targets.len() && !targets.len().is_power_of_two() {
                    ">="
                } else {
                    "="
                };
                let choice = (targets.len() > 1).then(|| {
                    format!(
                        "choice[{}:0] {relation} {option}",
                        choice_bits(targets.len()) - 1
                    )
                });
                let inputs = start
                    .map(str::to_owned)
                    .into_iter()
                    .chain(choice)
                    .filter(|_| has_inputs);
                let label: Vec<String> = [automaton.state(target).label.show(sources)]
                    .into_iter()
                    .chain(inputs)
                    .collect();
                _ = writeln!(
                    self.text,
                    "    {prefix}_{from} -> {prefix}_{} [label={}];",
                    target.index(),
                    quoted(&label.join(", "))
                );
            }
        };
        edges("idle".into(), Some("start"), &automaton.initial);
        automaton.ids().for_each(|id| {
            edges(
                id.index().to_string(),
                None,
                &automaton.state(id).successors,
            )
        });
        for (index, state) in automaton.states.iter().enumerate() {
            let shape = if state.accepting {
                ", shape=doublecircle"
            } else {
                ""
            };
            _ = writeln!(
                self.text,
                "    {prefix}_{index} [label=\"{}\"{shape}];",
                index + 1
            );
        }
        self.text += "  }\n";
    }
}
