//! Says when a run owes something to a cut, a black box or an assumption that is left out, and so
//! may be no run of the real design.

use indexmap::IndexSet;

use super::Run;
use crate::circuit::Freedom;
use crate::evidence::Relevance;
use crate::model::{Model, PropertyId};

/// Of the causes that one line tells of.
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
    let named = listed(causes.into_iter().collect())?;
    Some(format!(
        "this run rests on {named}, so the whole design may not have it"
    ))
}

pub fn skipped_assumptions(model: &Model) -> Option<String> {
    let name = |id| format!("`{}`", model.property(id).name);
    let named = listed(model.skipped_assumptions().map(name).collect())?;
    Some(format!(
        "this run may break what is assumed by {named}, which had to be left out"
    ))
}

fn listed(mut names: Vec<String>) -> Option<String> {
    if names.len() > MOST_NAMED {
        let more = names.split_off(MOST_NAMED).len();
        names.push(format!("{more} more"));
    }
    (!names.is_empty()).then(|| names.join(" and "))
}
