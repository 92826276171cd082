//! Says when a run owes something to a cut or a black box, and so may be no run of the real design.

use indexmap::IndexSet;

use super::Run;
use crate::circuit::Freedom;
use crate::evidence::Relevance;
use crate::model::{Model, PropertyId};

/// Of the cuts and black boxes that one line tells of.
const MOST_NAMED: usize = 4;

pub fn has_cuts(model: &Model) -> bool {
    let mut causes = model.freed.iter().map(|freed| &freed.cause);
    causes.any(|cause| matches!(cause, Freedom::Asked(_)))
}

/// `run` must refute the property, or match the cover.
pub fn caveat(run: &Run, id: PropertyId) -> Option<String> {
    let model = run.model;
    if !has_cuts(model) {
        return None;
    }
    let check = model.check_of(id);
    let relevance = Relevance::of_run(&model.miter, check, &run.recording, run.loop_start);
    let mut causes = IndexSet::new();
    for freed in &model.freed {
        let mut inputs = freed.inputs.iter();
        if let Freedom::Asked(cause) = &freed.cause
            && inputs.any(|&input| relevance.ever_matters(input))
        {
            causes.insert(cause.clone());
        }
    }
    let mut named: Vec<String> = causes.iter().take(MOST_NAMED).cloned().collect();
    if causes.len() > MOST_NAMED {
        named.push(format!("{} more", causes.len() - MOST_NAMED));
    }
    (!named.is_empty()).then(|| {
        let named = named.join(" and ");
        format!("this run rests on {named}, so the whole design may not have it")
    })
}
