//! Runs that are matched to a model by names, and not by the order of its inputs and latches.
//!
//! What has no match starts at its reset value or at 0, and is 0 as an input. The monitors have no
//! names, and are matched by their order in the cone of one property.

use clap::ValueEnum;
use rustc_hash::FxHashMap;

use crate::aig::sim::Recording;
use crate::aig::{Aig, Lit, Node, Reset, Trace, Var};
use crate::aiger::legend::{Column, Legend};
use crate::circuit::Signal;
use crate::model::{Model, PropertyId};
use crate::source::Text;

/// The inputs and latches of the miter that a property's witness lists, in its order.
struct Cone {
    latches: Vec<(Var, Column)>,
    inputs: Vec<(Var, Column)>,
}

impl Cone {
    fn of(model: &Model, id: PropertyId) -> Cone {
        let mut columns = FxHashMap::default();
        for leaves in &model.leaves {
            let name = Text::from(leaves.name.as_str());
            for &(position, var) in &leaves.bits {
                columns.insert(var, (name.clone(), position));
            }
        }
        let (cone, origin) = model.miter.cone(&model.checks_of(&[id]));
        let named = |copy: Var| {
            let var = origin.lit(copy.lit()).var();
            (var, columns.get(&var).cloned())
        };
        let latches = cone.aig.latches().iter();
        Cone {
            latches: latches.map(|latch| named(latch.var)).collect(),
            inputs: cone.aig.inputs().iter().copied().map(named).collect(),
        }
    }
}

fn unnamed(leaves: &[(Var, Column)]) -> Vec<Var> {
    let nameless = leaves.iter().filter(|(_, column)| column.is_none());
    nameless.map(|&(var, _)| var).collect()
}

/// What `--frontend` calls the reader of `model`.
pub fn frontend(model: &Model) -> String {
    let value = model.frontend.to_possible_value();
    value.map_or_else(String::new, |value| value.get_name().to_owned())
}

/// There is none unless the design's reader names its inputs and latches.
pub fn legend(model: &Model, id: PropertyId) -> Option<Legend> {
    if model.leaves.is_empty() {
        return None;
    }
    let Cone { latches, inputs } = Cone::of(model, id);
    Some(Legend {
        frontend: frontend(model),
        property: model.property(id).name.clone(),
        latches: latches.into_iter().map(|(_, column)| column).collect(),
        inputs: inputs.into_iter().map(|(_, column)| column).collect(),
    })
}

/// Lets the input or latch `var` follow `values`, which gives one for each cycle.
fn follow(trace: &mut Trace, aig: &Aig, var: Var, values: impl Fn(usize) -> bool) {
    match aig.node(var) {
        Node::Latch(position) if aig.latches()[position as usize].reset == Reset::Free => {
            trace.initial[position as usize] = values(0);
        }
        Node::Input(position) => {
            for (cycle, row) in trace.inputs.iter_mut().enumerate() {
                row[position as usize] = values(cycle);
            }
        }
        _ => {}
    }
}

/// The run of `model` that `rows` stand for, where `legend` names their columns.
pub fn run(model: &Model, id: PropertyId, legend: &Legend, rows: &Trace) -> Trace {
    let mut by_name = FxHashMap::default();
    for leaves in &model.leaves {
        for &(position, var) in &leaves.bits {
            by_name.insert((leaves.name.as_str(), position), var);
        }
    }
    // Each column that has a match, with its place in the row.
    let matched = |columns: &[Column], monitors: Vec<Var>| {
        let nameless = columns.iter().filter(|column| column.is_none()).count();
        let are_same_monitors = nameless == monitors.len();
        let mut monitors = monitors.into_iter().filter(|_| are_same_monitors);
        let mut matches = vec![];
        for (place, column) in columns.iter().enumerate() {
            let var = match column {
                Some((name, position)) => by_name.get(&(&**name, *position)).copied(),
                None => monitors.next(),
            };
            matches.extend(var.map(|var| (place, var)));
        }
        matches
    };

    let aig = &model.miter.aig;
    let cone = Cone::of(model, id);
    let mut trace = Trace::zeros(aig, rows.cycles());
    for (place, var) in matched(&legend.latches, unnamed(&cone.latches)) {
        follow(&mut trace, aig, var, |_| rows.initial[place]);
    }
    for (place, var) in matched(&legend.inputs, unnamed(&cone.inputs)) {
        follow(&mut trace, aig, var, |cycle| rows.inputs[cycle][place]);
    }
    trace
}

/// A property of a model.
pub type Subject<'a> = (&'a Model, PropertyId);

/// The run of one reader's model in which the signals have the values that `trace` gives them in
/// another's, as far as inputs and initial values decide that.
pub fn carry(trace: &Trace, (from, from_id): Subject, (to, to_id): Subject) -> Trace {
    let mut pairs: Vec<(Var, Lit)> = vec![];
    let (old, new) = (Cone::of(from, from_id), Cone::of(to, to_id));
    // The monitors come last.
    for (old, new) in [(old.latches, new.latches), (old.inputs, new.inputs)] {
        let old = old.iter().rev().map(|(var, _)| var.lit());
        pairs.extend(unnamed(&new).into_iter().rev().zip(old));
    }

    let known = from.signals.iter().map(|signal| (&signal.name, signal));
    let known: FxHashMap<&String, &Signal> = known.collect();
    for signal in &to.signals {
        let Some(old) = known.get(&signal.name) else {
            continue;
        };
        for position in 0..signal.ty.width {
            let new = signal.word.bit(position);
            pairs.push((
                new.var(),
                old.word.bit(position).negate_if(new.is_negated()),
            ));
        }
    }
    // A register with an asynchronous reset is not the same literal as its latch.
    for leaves in &to.leaves {
        if let Some(old) = known.get(&leaves.name) {
            let bits = leaves.bits.iter();
            pairs.extend(bits.map(|&(position, var)| (var, old.word.bit(position))));
        }
    }

    let recording = Recording::of(&from.miter.aig, trace);
    let mut carried = Trace::zeros(&to.miter.aig, trace.cycles());
    for (var, old) in pairs {
        let values = |cycle| recording.value(cycle, old);
        follow(&mut carried, &to.miter.aig, var, values);
    }
    carried
}
