//! Counterexamples in the AIGER witness format, there and back.
//!
//! A witness fits the user's AIGER file if that is the whole input, and else the property's
//! unreduced cone of influence.

use crate::aig::Trace;
use crate::aiger::witness::Witness;
use crate::evidence::{Counterexample, Rejection, replay};
use crate::model::{Model, PropertyId};
use crate::source::{Diagnostic, Fallible};

/// `b3` or `j0`.
fn label(model: &Model, id: PropertyId, is_loop: bool) -> String {
    let earlier = if model.is_lone_aiger {
        &model.miter.checks[..id.0]
    } else {
        &[]
    };
    let position = earlier
        .iter()
        .filter(|check| check.justice.is_some() == is_loop)
        .count();
    format!("{}{position}", if is_loop { 'j' } else { 'b' })
}

pub fn write(model: &Model, id: PropertyId, counterexample: &Counterexample) -> Vec<u8> {
    let trace = if model.is_lone_aiger {
        counterexample.trace.clone()
    } else {
        let (cone, origin) = model.miter.cone(&model.checks_of(&[id]));
        origin.project(&counterexample.trace, &cone.aig, &model.miter.aig)
    };
    let mut file = format!(
        "1\n{}\n",
        label(model, id, counterexample.loop_start.is_some())
    )
    .into_bytes();
    for row in [&trace.initial].into_iter().chain(&trace.inputs) {
        file.extend(
            row.iter()
                .map(|&value| b'0' + u8::from(value))
                .chain([b'\n']),
        );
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
        let trace = if model.is_lone_aiger {
            let is_named =
                witness
                    .labels
                    .contains(&label(model, id, model.check_of(id).justice.is_some()));
            witness.run_of(&model.miter.aig).filter(|_| is_named)
        } else {
            let (cone, origin) = model.miter.cone(&model.checks_of(&[id]));
            witness
                .run_of(&cone.aig)
                .map(|trace| origin.lift(&trace, &cone.aig, &model.miter.aig))
        };
        let Some(trace) = trace else { continue };
        match replay(&model.miter, model.check_of(id), trace.clone()) {
            Ok(counterexample) => {
                return Ok(Replayed {
                    trace,
                    id,
                    counterexample: Some(counterexample),
                });
            }
            Err(Rejection::Invalid(_) | Rejection::Stopped) => {
                _ = fitting.get_or_insert(Replayed {
                    trace,
                    id,
                    counterexample: None,
                })
            }
        }
    }
    let (latches, inputs) = (witness.trace.initial.len(), witness.trace.inputs[0].len());
    fitting.ok_or_else(|| {
        Diagnostic::new(format!(
            "{file_name}, with {latches} latches and {inputs} inputs, fits no property of this design"
        ))
        .help("give the same files, `-D` and `--encoding` as when it was written")
    })
}
