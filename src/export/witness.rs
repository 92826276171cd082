//! Counterexamples in the AIGER witness format, there and back.
//!
//! A witness fits the user's AIGER file if that is the whole input, and else the property's
//! unreduced cone of influence.

use crate::aig::Trace;
use crate::aiger::witness::Witness;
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
    let mut file = format!("1\n{label}\n").into_bytes();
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

    /// The same run of `model`, from one of its `first_edition`.
    pub fn migrated(self, first_edition: &Model, model: &Model) -> Option<Replayed> {
        let name = &first_edition.property(self.id).name;
        let id = model.ids().find(|&id| model.property(id).name == *name)?;
        Some(Replayed::new(
            model,
            id,
            self.trace
                .carried(&first_edition.miter.aig, &model.miter.aig),
        ))
    }
}

/// The run of the miter, if `witness` fits the property.
fn run_for(model: &Model, id: PropertyId, witness: &Witness) -> Option<Trace> {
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

/// A witness does not name its property. It is taken for the first of `candidates` that it refutes,
/// else for the first that it fits; one whose name starts `file_name` comes before the others.
pub fn restore(
    model: &Model,
    candidates: &[PropertyId],
    witness: &Witness,
    file_name: &str,
) -> Fallible<Replayed> {
    let mut candidates = candidates.to_vec();
    candidates.sort_by_key(|&id| !file_name.starts_with(&format!("{}.", model.property(id).name)));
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
