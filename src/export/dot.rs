//! The properties' automata for Graphviz, with their free inputs on the edges.

use std::fmt::Write;

use crate::model::{Model, Monitored, PropertyId};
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
    let escaped = text
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;");
    format!("\"{escaped}\"")
}

pub fn write(model: &Model, ids: &[PropertyId]) -> Vec<u8> {
    let mut graph = Graph {
        model,
        text: "digraph monitors {\n  rankdir=LR;\n  node [shape=circle];\n".into(),
        automata: 0,
    };
    for &id in ids {
        let Monitored {
            name, directive, ..
        } = model.property(id);
        match directive.as_ref().map(|directive| &directive.body) {
            Some(Body::Property(formula)) => graph.property(name, formula),
            Some(Body::Guarantee { parts, .. }) => {
                for part in parts {
                    graph.automaton(name, "is sought", part, Paths::All);
                }
            }
            Some(Body::Hazard(..)) | None => {
                let title = quoted(&format!("{name}: no automaton"));
                _ = writeln!(graph.text, "  {title} [shape=box];");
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
                self.automaton(name, "must match", automaton, Paths::All);
            }
            Property::Implies { left, then, .. } => {
                self.automaton(name, "one match is sought", left, Paths::One);
                self.property(name, then);
            }
            Property::Always(inner) | Property::Abort(inner, _) => self.property(name, inner),
            Property::All(parts) => {
                for part in parts {
                    self.property(name, part);
                }
            }
            Property::Not(_) | Property::Joined(..) => self.operands(name, property),
        }
    }

    /// Under a negation or a connective, a sequence has no one role.
    fn operands(&mut self, name: &str, property: &Property) {
        if let Property::Matches(automaton, _)
        | Property::Implies {
            left: automaton, ..
        } = property
            && automaton.span.is_some()
        {
            self.automaton(name, "an operand", automaton, Paths::All);
        }
        for part in property.parts() {
            self.operands(name, part);
        }
    }

    fn automaton(&mut self, name: &str, purpose: &str, automaton: &Automaton, paths: Paths) {
        self.automata += 1;
        let prefix = self.prefix();
        let title = quoted(&format!("{name}: {purpose}"));
        _ = writeln!(self.text, "  subgraph cluster_{prefix} {{");
        _ = writeln!(self.text, "    label={title};");
        _ = writeln!(self.text, "    {prefix}_idle [label=\"idle\"];");

        self.edges(automaton, None, paths);
        for id in automaton.ids() {
            self.edges(automaton, Some(id), paths);
        }
        for (index, state) in automaton.states.iter().enumerate() {
            let number = index + 1;
            let shape = if state.accepting {
                ", shape=doublecircle"
            } else {
                ""
            };
            _ = writeln!(
                self.text,
                "    {prefix}_{index} [label=\"{number}\"{shape}];"
            );
        }
        self.text += "  }\n";
    }

    /// The edges that leave a state, or else the idle one.
    fn edges(&mut self, automaton: &Automaton, from: Option<StateId>, paths: Paths) {
        let prefix = self.prefix();
        let (source, targets) = match from {
            Some(id) => (id.index().to_string(), &automaton.state(id).successors),
            None => ("idle".to_owned(), &automaton.initial),
        };
        let has_inputs = paths == Paths::One && automaton.takes_time();
        for (option, &target) in targets.iter().enumerate() {
            let mut conditions = vec![automaton.state(target).label.show(&self.model.sources)];
            if has_inputs && from.is_none() {
                conditions.push("start".to_owned());
            }
            if has_inputs && targets.len() > 1 {
                conditions.push(choice(option, targets.len()));
            }
            let (target, label) = (target.index(), quoted(&conditions.join(", ")));
            _ = writeln!(
                self.text,
                "    {prefix}_{source} -> {prefix}_{target} [label={label}];"
            );
        }
    }

    /// Of the names of the current automaton's nodes.
    fn prefix(&self) -> String {
        format!("a{}", self.automata)
    }
}

/// The values of the free inputs that pick one of several options. The last takes those left over.
fn choice(option: usize, options: usize) -> String {
    let takes_the_rest = option + 1 == options && !options.is_power_of_two();
    let relation = if takes_the_rest { ">=" } else { "=" };
    format!("choice[{}:0] {relation} {option}", choice_bits(options) - 1)
}
