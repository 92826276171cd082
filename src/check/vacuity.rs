//! Looks for passes that mean less than they seem to.
//!
//! Each question gets a small budget of work, and one that stays open gives no warning.

use rustc_hash::{FxHashMap, FxHashSet};

use super::dead_end::{DEAD_END_CYCLES, SEARCH_BUDGET, blame, dead_end};
use super::hollow::{hollow_triggers, stopped_clock};
use super::judge::Evidence;
use super::options::CheckOptions;
use super::outcome::{Outcome, Unseen};
use super::search::Search;
use super::verdict::Verdict;
use crate::aig::Lit;
use crate::aig::sim::Simulator;
use crate::miter::Check;
use crate::model::{Model, Monitored};
use crate::portfolio::{Engine, Plan};
use crate::property::Edge;
use crate::source::{Diagnostic, Error, Warning};
use crate::watchdog::Limits;

const SIMULATED_CYCLES: usize = 32;

pub fn find(
    model: &Model,
    outcomes: &[Outcome],
    options: &CheckOptions,
    limits: Limits,
    faults: &mut Vec<String>,
) -> Result<Vec<Warning>, Error> {
    let has_run = |outcome: &Outcome| {
        matches!(
            outcome.verdict,
            Verdict::Failed { .. } | Verdict::Covered { .. } | Verdict::Unsupported
        )
    };
    let passes: Vec<&Outcome> = outcomes
        .iter()
        .filter(|outcome| !has_run(outcome))
        .collect();
    let warning = |diagnostic: Diagnostic| diagnostic.into_warning("vacuous", &model.sources);
    if passes.is_empty() {
        return Ok(vec![]);
    }
    if let Some(dead_end) = dead_end(model, options.bound.unwrap_or(DEAD_END_CYCLES)) {
        return Ok(vec![warning(dead_end)]);
    }

    let triggers = passes
        .iter()
        .flat_map(|pass| &model.property(pass.id).triggers);
    let doubtful = unseen_in_simulation(
        model,
        options.bound,
        triggers.map(|trigger| trigger.happens),
    );
    let mut checks: Vec<Check> = doubtful.iter().map(|&lit| Check::safety(lit)).collect();
    // Within a bound, the triggers of a design's own assertions tell of a clock that does not tick.
    let properties = passes.iter().map(|pass| model.property(pass.id));
    let clocks = properties
        .filter(|property| options.bound.is_none() || property.statement.is_none())
        .filter_map(Monitored::clock);
    let mut known = FxHashSet::default();
    let clocks: Vec<Edge> = clocks.filter(|edge| known.insert(edge.arrives)).collect();
    checks.extend(
        clocks
            .iter()
            .map(|edge| Check::liveness(vec![edge.arrives])),
    );
    let is_liveness = |pass: &&Outcome| model.check_of(pass.id).justice.is_some();
    if !model.miter.fairness.is_empty() && passes.iter().any(is_liveness) {
        // It is refuted by any fair endless run.
        checks.push(Check::liveness(vec![]));
    }
    let absences = search_for(model, checks, options, limits, faults)?;

    let mut absent: FxHashMap<Lit, Unseen> = doubtful
        .iter()
        .zip(&absences)
        .filter_map(|(&lit, &absence)| Some((lit, absence?)))
        .collect();
    absent.insert(Lit::FALSE, Unseen::Never);
    let mut warnings = hollow_triggers(model, &passes, &absent);
    let (of_clocks, of_fairness) = absences[doubtful.len()..].split_at(clocks.len());
    if let [Some(Unseen::Never)] = of_fairness {
        let strong: Vec<usize> = (0..model.assumptions.len())
            .filter(|&position| model.assumptions[position].is_strong())
            .collect();
        warnings.push(blame(
            model,
            &strong,
            "no endless run keeps the fairness assumptions",
        ));
    } else {
        for (edge, absence) in clocks.iter().zip(of_clocks) {
            if let Some(Unseen::Never) = absence {
                warnings.push(stopped_clock(model, edge));
            }
        }
    }
    Ok(warnings.into_iter().map(warning).collect())
}

/// Most things happen at once on random inputs. Gives the others, each once.
pub fn unseen_in_simulation(
    model: &Model,
    bound: Option<usize>,
    lits: impl Iterator<Item = Lit>,
) -> Vec<Lit> {
    let mut known = FxHashSet::from_iter([Lit::FALSE]);
    let mut unseen: Vec<Lit> = lits.filter(|&lit| known.insert(lit)).collect();
    if unseen.is_empty() {
        return unseen;
    }
    let mut random = fastrand::Rng::with_seed(0);
    let mut simulator = Simulator::new(&model.miter.aig);
    simulator.reset(|_| random.u64(..));
    for _ in 0..bound.map_or(SIMULATED_CYCLES, |bound| bound.min(SIMULATED_CYCLES)) {
        simulator.evaluate(|_| random.u64(..));
        let allowed = simulator.all(&model.miter.constraints);
        unseen.retain(|&lit| simulator.lanes(lit) & allowed == 0);
        if unseen.is_empty() {
            break;
        }
        simulator.advance(allowed);
    }
    unseen
}

/// For each check, how long no run refutes it, if that is found out in time.
fn search_for(
    model: &Model,
    checks: Vec<Check>,
    options: &CheckOptions,
    limits: Limits,
    faults: &mut Vec<String>,
) -> Result<Vec<Option<Unseen>>, Error> {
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
    let mut absences = vec![None; checks.len()];
    let mut open: FxHashSet<usize> = (0..checks.len()).collect();
    let mut search = Search::start(&model.miter, checks, plan, limits)?;
    while let Some(decision) = search.next(&mut ()) {
        open.remove(&decision.goal);
        absences[decision.goal] =
            matches!(decision.evidence, Evidence::Proof(..)).then_some(Unseen::Never);
    }
    for goal in open {
        absences[goal] = options
            .bound
            .filter(|&bound| search.depth(goal) == bound)
            .map(Unseen::Within);
    }
    faults.extend(search.finish().1);
    Ok(absences)
}
