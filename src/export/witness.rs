//! Counterexamples in the AIGER witness format, there and back.
//!
//! A witness fits the user's AIGER file if that is the whole input, and else the property's
//! unreduced cone of influence. That of a Verilog design also names its columns, and comes back by
//! those names.

use rustc_hash::FxHashSet;

use super::named;
use crate::aig::Trace;
use crate::aiger::{legend::Legend, witness::Witness};
use crate::evidence::{Counterexample, replay};
use crate::model::{Model, PropertyId};
use crate::reader::WitnessLayout;
use crate::source::{Diagnostic, Fallible};

/// `b3` or `j0`.
fn label(model: &Model, id: PropertyId, is_loop: bool) -> String {
    let earlier = match model.witness_layout {
        WitnessLayout::WholeCircuit => &model.miter.checks[..id.0],
        WitnessLayout::Cone => &[],
    };
    let position = earlier
        .iter()
        .filter(|check| check.justice.is_some() == is_loop)
        .count();
    format!("{}{position}", if is_loop { 'j' } else { 'b' })
}

pub fn write(model: &Model, id: PropertyId, counterexample: &Counterexample) -> Vec<u8> {
    let trace = match model.witness_layout {
        WitnessLayout::WholeCircuit => counterexample.trace.clone(),
        WitnessLayout::Cone => {
            let (cone, origin) = model.miter.cone(&model.checks_of(&[id]));
            origin.project(&counterexample.trace, &cone.aig, &model.miter.aig)
        }
    };
    let label = label(model, id, counterexample.loop_start.is_some());
    let legend = named::legend(model, id);
    let comments = legend.map_or_else(String::new, |legend| legend.comments());
    let mut file = format!("{comments}1\n{label}\n").into_bytes();
    for row in [&trace.initial].into_iter().chain(&trace.inputs) {
        file.extend(row.iter().map(|&value| b'0' + u8::from(value)));
        file.push(b'\n');
    }
    file.extend(b".\n");
    file
}

/// A witness as a run of the miter.
pub struct Replayed {
    pub trace: Trace,
    pub id: PropertyId,
    /// `None` if the run no longer refutes the property, as after a fix.
    pub counterexample: Option<Counterexample>,
}

impl Replayed {
    fn new(model: &Model, id: PropertyId, trace: Trace) -> Replayed {
        let counterexample = replay(&model.miter, model.check_of(id), trace.clone()).ok();
        Replayed {
            trace,
            id,
            counterexample,
        }
    }

    /// The same run of `model`, from one of its `former`.
    pub fn migrated(self, former: &Model, model: &Model) -> Option<Replayed> {
        let name = &former.property(self.id).name;
        let id = model.ids().find(|&id| model.property(id).name == *name)?;
        Some(Replayed::new(
            model,
            id,
            self.trace.carried(&former.miter.aig, &model.miter.aig),
        ))
    }

    /// The counterexample of `from` as one of `to`, which another reader has made of the same
    /// files. There is none unless it ends in the same way.
    pub fn carried_by_names(&self, from: &Model, to: &Model) -> Option<Replayed> {
        let ending = |found: &Counterexample| (found.last_cycle(), found.loop_start);
        let expected = ending(self.counterexample.as_ref()?);
        let name = &from.property(self.id).name;
        let id = to.ids().find(|&id| to.property(id).name == *name)?;
        let trace = named::carry(&self.trace, (from, self.id), (to, id));
        let replayed = Replayed::new(to, id, trace);
        (ending(replayed.counterexample.as_ref()?) == expected).then_some(replayed)
    }
}

/// Whether `legend` is about the design at all. One without names may be.
fn speaks_of(legend: &Legend, model: &Model) -> bool {
    let known: FxHashSet<&str> = model.leaves.iter().map(|leaves| &*leaves.name).collect();
    legend.names().next().is_none()
        || legend.names().any(|name| known.contains(name))
        || model.property_names().any(|name| name == legend.property)
}

/// The run of the miter, if `witness` fits the property.
fn run_for(model: &Model, id: PropertyId, witness: &Witness) -> Option<Trace> {
    if let Some(legend) = &witness.legend
        && !model.leaves.is_empty()
    {
        return speaks_of(legend, model).then(|| named::run(model, id, legend, &witness.trace));
    }
    match model.witness_layout {
        WitnessLayout::WholeCircuit => {
            let label = label(model, id, model.check_of(id).justice.is_some());
            witness
                .run_of(&model.miter.aig)
                .filter(|_| witness.labels.contains(&label))
        }
        WitnessLayout::Cone => {
            let (cone, origin) = model.miter.cone(&model.checks_of(&[id]));
            Some(origin.lift(&witness.run_of(&cone.aig)?, &cone.aig, &model.miter.aig))
        }
    }
}

/// A witness is taken for the first of `candidates` that it refutes, else for the first that it
/// fits. One that its comments name comes before the others, and then one whose name starts
/// `file_name`.
pub fn restore(
    model: &Model,
    candidates: &[PropertyId],
    witness: &Witness,
    file_name: &str,
) -> Fallible<Replayed> {
    let mut candidates = candidates.to_vec();
    let named = witness.legend.as_ref().map(|legend| &legend.property);
    candidates.sort_by_key(|&id| {
        let name = &model.property(id).name;
        let starts_file_name = file_name.starts_with(&format!("{name}."));
        (named != Some(name), !starts_file_name)
    });
    let mut fitting = None;
    for id in candidates {
        let Some(trace) = run_for(model, id, witness) else {
            continue;
        };
        let replayed = Replayed::new(model, id, trace);
        if replayed.counterexample.is_some() {
            return Ok(replayed);
        }
        fitting.get_or_insert(replayed);
    }
    let (latches, inputs) = (witness.trace.initial.len(), witness.trace.inputs[0].len());
    fitting.ok_or_else(|| {
        Diagnostic::new(format!(
            "{file_name}, with {latches} latches and {inputs} inputs, fits no property of this design"
        ))
        .help("give the same files, `-D` and `--encoding` as when it was written")
    })
}
