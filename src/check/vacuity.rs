//! Looks for passes that mean less than they seem to.
//!
//! Each question gets a small budget of work, and one that stays open gives no warning.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::dead_end::{DEAD_END_CYCLES, SEARCH_BUDGET, blame, dead_end};
use super::judge::Evidence;
use super::options::CheckOptions;
use super::outcome::Outcome;
use super::search::Search;
use super::verdict::Verdict;
use crate::aig::Lit;
use crate::aig::sim::Simulator;
use crate::miter::Check;
use crate::model::{Model, PropertyId};
use crate::portfolio::{Engine, Plan};
use crate::property::{Edge, Event, Trigger};
use crate::source::{Diagnostic, Error, Span, Warning};
use crate::watchdog::Limits;

const SIMULATED_CYCLES: usize = 32;
/// A large design has many assertions for modes that it is not in. Past this many statements that
/// no run reaches, the rest share one warning.
const MOST_UNREACHED: usize = 3;
/// Of the assertions that share a warning.
const MOST_NAMES: usize = 4;

/// For how long something is known not to happen.
#[derive(Clone, Copy)]
enum Absence {
    Never,
    NotWithin(usize),
}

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
            Verdict::Failed { .. } | Verdict::Covered { .. }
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
    let clocks = passes
        .iter()
        .filter_map(|pass| model.property(pass.id).clock());
    let clocks: IndexSet<Edge> = clocks.collect();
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

    let mut absent: FxHashMap<Lit, Absence> = doubtful
        .iter()
        .zip(&absences)
        .filter_map(|(&lit, &absence)| Some((lit, absence?)))
        .collect();
    absent.insert(Lit::FALSE, Absence::Never);
    let mut warnings = hollow_triggers(model, &passes, &absent);
    let (of_clocks, of_fairness) = absences[doubtful.len()..].split_at(clocks.len());
    if let [Some(Absence::Never)] = of_fairness {
        let strong: Vec<usize> = (0..model.assumptions.len())
            .filter(|&position| model.assumptions[position].is_strong)
            .collect();
        warnings.push(blame(
            model,
            &strong,
            "no endless run keeps the fairness assumptions",
        ));
    } else {
        for (edge, absence) in clocks.iter().zip(of_clocks) {
            if let Some(Absence::Never) = absence {
                warnings.push(stopped_clock(model, edge));
            }
        }
    }
    Ok(warnings.into_iter().map(warning).collect())
}

/// Assumptions under a clock that conflict leave no dead end: they only keep its edge away.
fn stopped_clock(model: &Model, edge: &Edge) -> Diagnostic {
    let clock = model.sources.quote(edge.span);
    Diagnostic::at(edge.span, format!("on every run, `{clock}` stops rising")).help(
        "nothing is checked after its last edge; look at the assumptions, and at what gates it",
    )
}

/// Most things happen at once on random inputs. Gives the others, each once.
fn unseen_in_simulation(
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
) -> Result<Vec<Option<Absence>>, Error> {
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
            matches!(decision.evidence, Evidence::Proof(..)).then_some(Absence::Never);
    }
    for goal in open {
        absences[goal] = options
            .bound
            .filter(|&bound| search.depth(goal) == bound)
            .map(Absence::NotWithin);
    }
    faults.extend(search.finish().1);
    Ok(absences)
}

/// Tells of the triggers that are `absent`, but not of those that another one accounts for.
fn hollow_triggers(
    model: &Model,
    passes: &[&Outcome],
    absent: &FxHashMap<Lit, Absence>,
) -> Vec<Diagnostic> {
    let mut warnings = vec![];
    let mut told = FxHashSet::default();
    // In a loop, a left side that is false by construction is how one leaves a turn out.
    let triggers = model
        .properties
        .iter()
        .flat_map(|property| &property.triggers);
    let possible: FxHashSet<Span> = triggers
        .filter(|trigger| trigger.happens != Lit::FALSE)
        .map(|trigger| trigger.span)
        .collect();
    let (own, written): (Vec<&Outcome>, Vec<&Outcome>) = passes
        .iter()
        .partition(|pass| model.property(pass.id).directive.is_none());
    warnings.extend(unreached_statements(model, &own, absent));
    for pass in written {
        let mut has_unmatched = false;
        for trigger in &model.property(pass.id).triggers {
            let Some(&absence) = absent.get(&trigger.happens) else {
                continue;
            };
            if trigger.event == Event::Matched {
                has_unmatched = true;
                let is_other_turn = trigger.happens == Lit::FALSE
                    && (possible.contains(&trigger.span)
                        || !told.insert((trigger.span, trigger.happens)));
                if !is_other_turn && !was_warned_of(model, pass.id, trigger) {
                    warnings.push(describe(model, &pass.name, trigger, absence));
                }
                continue;
            }
            // The turns of a loop share these, and nothing after them can happen.
            if !has_unmatched && told.insert((trigger.span, trigger.happens)) {
                warnings.push(describe(model, &pass.name, trigger, absence));
            }
            break;
        }
    }
    warnings
}

/// Tells of the design's own assertions that no run reaches. The instances of a statement share
/// a warning.
fn unreached_statements(
    model: &Model,
    passes: &[&Outcome],
    absent: &FxHashMap<Lit, Absence>,
) -> Vec<Diagnostic> {
    let mut statements: IndexMap<Span, Vec<(&str, Absence)>> = IndexMap::new();
    for pass in passes {
        for trigger in &model.property(pass.id).triggers {
            if let Some(&absence) = absent.get(&trigger.happens) {
                let instances = statements.entry(trigger.span).or_default();
                instances.push((&pass.name, absence));
            }
        }
    }
    let mut groups: Vec<(Span, Vec<(&str, Absence)>)> = vec![];
    for (span, instances) in statements {
        match groups.get_mut(MOST_UNREACHED) {
            Some((_, rest)) => rest.extend(instances),
            None => groups.push((span, instances)),
        }
    }
    let warning = |(span, members): (Span, Vec<(&str, Absence)>)| {
        let names: Vec<&str> = members.iter().map(|&(name, _)| name).collect();
        let mut named = format!("`{}`", names[..names.len().min(MOST_NAMES)].join("`, `"));
        if names.len() > MOST_NAMES {
            named += &format!(" or {} more", names.len() - MOST_NAMES);
        }
        let bounded = members.iter().find_map(|&(_, absence)| match absence {
            Absence::Never => None,
            Absence::NotWithin(bound) => Some(format!(" in the first {bound} cycles")),
        });
        let within = bounded.unwrap_or_default();
        Diagnostic::at(span, format!("no run reaches {named}{within}"))
            .help("look at the conditions around it")
    };
    groups.into_iter().map(warning).collect()
}

/// Whether the front end has told that the directive never runs, or that this side matches nothing.
fn was_warned_of(model: &Model, id: PropertyId, trigger: &Trigger) -> bool {
    let directive = model.property(id).directive.as_ref();
    model
        .warnings
        .iter()
        .any(|warning| match (warning.code, warning.span) {
            ("vacuous", Some(span)) => trigger.span.contains(span),
            ("unreachable-code", span) => span == directive.map(|directive| directive.span),
            _ => false,
        })
}

fn describe(model: &Model, name: &str, trigger: &Trigger, absence: Absence) -> Diagnostic {
    let text = model.sources.quote(trigger.span);
    let (never, within) = match absence {
        Absence::Never => ("never", String::new()),
        Absence::NotWithin(bound) => ("not", format!(" in the first {bound} cycles")),
    };
    let (message, help) = match trigger.event {
        Event::Matched => (
            format!("in `{name}`, the left side `{text}` is {never} matched{within}"),
            "so nothing on the right side was checked",
        ),
        Event::Reached => (
            format!("no run reaches `{name}`{within}"),
            "look at the conditions and calls around it",
        ),
        Event::Ended => (
            format!("the program ends on no run{within}, so `{name}` is {never} checked"),
            "for a condition on every cycle, write `@assert always …`",
        ),
        Event::Begun | Event::Checked => (
            format!("in `{name}`, `{text}` aborts every attempt{within}"),
            "so nothing before the `abort` was checked",
        ),
    };
    Diagnostic::at(trigger.span, message).help(help)
}
