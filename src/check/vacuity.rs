//! Looks for passes that mean less than they seem to.
//!
//! Each question gets a small budget of work, and one that stays open gives no warning.

use super::dead_end::{DEAD_END_CYCLES, SEARCH_BUDGET, blame, dead_end};
use super::judge::Evidence;
use super::options::CheckOptions;
use super::outcome::Outcome;
use super::search::Search;
use super::verdict::Verdict;
use crate::aig::Lit;
use crate::aig::sim::Simulator;
use crate::miter::Check;
use crate::model::Model;
use crate::portfolio::{Engine, Plan};
use crate::source::{Diagnostic, Error, Span, Warning};
use crate::watchdog::Limits;

const SIMULATED_CYCLES: usize = 32;

pub fn find(
    model: &Model,
    outcomes: &[Outcome],
    options: &CheckOptions,
    limits: Limits,
    faults: &mut Vec<String>,
) -> Result<Vec<Warning>, Error> {
    let passes = outcomes.iter().filter(|outcome| {
        !matches!(
            outcome.verdict,
            Verdict::Failed { .. } | Verdict::Covered { .. }
        )
    });
    let passes: Vec<&Outcome> = passes.collect();
    let warning = |diagnostic: Diagnostic| diagnostic.into_warning("vacuous", &model.sources);
    if passes.is_empty() {
        return Ok(vec![]);
    }
    if let Some(dead_end) = dead_end(model, options.bound.unwrap_or(DEAD_END_CYCLES)) {
        return Ok(vec![warning(dead_end)]);
    }

    let triggers = passes.iter().flat_map(|pass| {
        model
            .property(pass.id)
            .triggers
            .iter()
            .map(|&(span, lit)| (&*pass.name, span, lit))
    });
    // One that is false by construction has had its warning, or leaves out a turn of a loop.
    let triggers = unmatched_in_simulation(
        model,
        options.bound.unwrap_or(usize::MAX),
        triggers.filter(|&(.., lit)| lit != Lit::FALSE).collect(),
    );
    let mut checks: Vec<Check> = triggers
        .iter()
        .map(|&(.., lit)| Check::safety(lit))
        .collect();
    if !model.miter.fairness.is_empty()
        && passes
            .iter()
            .any(|pass| model.check_of(pass.id).justice.is_some())
    {
        checks.push(Check::liveness(vec![]));
    }
    if checks.is_empty() {
        return Ok(vec![]);
    }
    let plan = Plan {
        engine: Engine::Auto,
        jobs: 1,
        reduce: true,
        budget: Some(SEARCH_BUDGET),
        ..options.plan()
    };
    let mut never: Vec<Option<Never>> = vec![None; checks.len()];
    let mut search = Search::start(&model.miter, checks, plan, limits)?;
    while let Some(decision) = search.next(&mut ()) {
        never[decision.goal] = Some(if matches!(decision.evidence, Evidence::Proof(..)) {
            Never::Proved
        } else {
            Never::Refuted
        });
    }
    let mut warnings = vec![];
    for (goal, never) in never.into_iter().enumerate() {
        let when = match (never, options.bound) {
            (Some(Never::Proved), _) => "never matched".to_owned(),
            (None, Some(bound)) if search.depth(goal) == bound && goal < triggers.len() => {
                format!("not matched in the first {bound} cycles")
            }
            _ => continue,
        };
        warnings.push(warning(match triggers.get(goal) {
            Some(&(name, span, _)) => Diagnostic::at(
                span,
                format!(
                    "in `{name}`, the left side `{}` is {when}",
                    model.sources.quote(span)
                ),
            )
            .help("so nothing on the right side was checked"),
            None => {
                let strong = (0..model.assumptions.len())
                    .filter(|&position| model.assumptions[position].is_strong);
                blame(
                    model,
                    &strong.collect::<Vec<_>>(),
                    "no endless run keeps the fairness assumptions",
                )
            }
        }));
    }
    faults.extend(search.finish().1);
    Ok(warnings)
}

#[derive(Clone, Copy)]
enum Never {
    Proved,
    Refuted,
}

/// Most left sides match at once on random inputs.
fn unmatched_in_simulation<'a>(
    model: &Model,
    bound: usize,
    mut triggers: Vec<(&'a str, Span, Lit)>,
) -> Vec<(&'a str, Span, Lit)> {
    let mut random = fastrand::Rng::with_seed(0);
    let mut simulator = Simulator::new(&model.miter.aig);
    simulator.reset(|_| random.u64(..));
    for _ in 0..SIMULATED_CYCLES.min(bound) {
        if triggers.is_empty() {
            break;
        }
        simulator.evaluate(|_| random.u64(..));
        let allowed = simulator.all(&model.miter.constraints);
        triggers.retain(|&(.., lit)| simulator.lanes(lit) & allowed == 0);
        simulator.advance(allowed);
    }
    triggers
}
