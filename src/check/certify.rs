//! A certificate for a proved property, for outside checkers.
//!
//! It must speak of one model: the user's AIGER file, or the property's export. Unless the proof at
//! hand is about just that model, and of a kind that a witness circuit can express, the property is
//! proved again there.

use std::sync::Arc;
use std::time::Instant;

use super::judge::{Decision, Evidence};
use super::search::Search;
use super::{CheckOptions, Outcome};
use crate::evidence::{certificate, is_certifiable};
use crate::export::Exported;
use crate::miter::Miter;
use crate::model::Model;
use crate::portfolio::{Engine, Plan};
use crate::source::Error;

/// `None` if the limits are reached first.
pub fn certify(
    model: &Model,
    outcome: &Outcome,
    options: &CheckOptions,
    started: Instant,
) -> Result<Option<Miter>, Error> {
    let is_liveness = model.check_of(outcome.id).justice.is_some();
    let subject = if is_liveness {
        Arc::new(Exported::plain(model, &[outcome.id], None).miter)
    } else if model.is_lone_aiger && model.properties.len() == 1 {
        if let Some(Evidence::Proof(proof, problem)) = &outcome.evidence
            && is_certifiable(proof)
        {
            return Ok(Some(certificate(&model.miter, problem, proof)));
        }
        model.miter.clone()
    } else {
        Arc::new(Exported::sections(model, &[outcome.id], None).miter)
    };
    let check = crate::miter::Check::safety(subject.checks[0].bad);
    let first_choice = Some(options.engine)
        .filter(|&engine| engine == Engine::Auto || engine == Engine::Kind && !is_liveness);
    for engine in first_choice.into_iter().chain([Engine::Pdr]) {
        let plan = Plan {
            engine,
            bound: None,
            ..options.plan()
        };
        match Search::start(&subject, vec![check.clone()], plan, options.limits(started))?
            .next(&mut ())
        {
            Some(Decision {
                evidence: Evidence::Proof(proof, problem),
                ..
            }) if is_certifiable(&proof) => {
                return Ok(Some(certificate(&subject, &problem, &proof)));
            }
            Some(Decision {
                evidence: Evidence::Proof(..),
                ..
            }) => {}
            _ => break,
        }
    }
    Ok(None)
}
