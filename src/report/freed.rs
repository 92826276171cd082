//! Says when a run owes something to a cut, a black box or an assumption that is left out, and so
//! may be no run of the real design.

use indexmap::IndexSet;

use super::Run;
use crate::aig::{Reset, Var};
use crate::circuit::Freedom;
use crate::evidence::Relevance;
use crate::model::{Model, PropertyId};
use crate::property::{Body, Property};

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

/// The first thing that a design with a reset needs, and that its assertions do not say.
pub fn missing_reset(run: &Run, id: PropertyId, relevance: &Relevance) -> Option<String> {
    let (model, property) = (run.model, run.model.property(id));
    property.statement.as_ref()?.disabled_by?;
    let Body::Property(Property::Abort(_, disable)) = &property.directive.as_ref()?.body else {
        return None;
    };
    let has_reset = model.assumptions.iter().any(|each| each.is_reset());
    if has_reset || (0..run.cycles()).any(|cycle| run.recording.value(cycle, disable.holds)) {
        return None;
    }
    let mut latches = model
        .leaves
        .iter()
        .filter(|leaves| !leaves.name.contains('$'));
    let is_unset = |&(_, leaf): &(usize, Var)| {
        let latch = model.miter.aig.as_latch(leaf);
        latch.is_some_and(|latch| latch.reset == Reset::Free) && relevance.matters(0, leaf.lit())
    };
    let register = latches.find(|leaves| leaves.bits.iter().any(is_unset))?;
    Some(format!(
        "`{}` starts at any value, and `{}` never holds in this run; `--reset EXPR` makes every run begin with a reset",
        register.name,
        disable.show(&model.sources)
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
