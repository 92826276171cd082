//! Looks for passes that mean less than they seem to.
//!
//! Each question gets a small budget of work, and one that stays open gives no warning.

use std::sync::Arc;

use super::search::{Evidence, Limits, Search};
use super::{CheckOptions, Outcome, Verdict};
use crate::aig::sim::Simulator;
use crate::aig::{Lit, System};
use crate::engine::{FirstState, Netlist, Unroller};
use crate::miter::Check;
use crate::model::Model;
use crate::portfolio::{Engine, Plan};
use crate::sat::{Answer, ConeSolver, SatLit, Solver};
use crate::source::{Diagnostic, Error, Span, Warning};
use crate::work::{MILLISECOND, Meter, Stopped, Work};

const DEAD_END_BUDGET: Work = 2 * MILLISECOND;
const DEAD_END_CYCLES: usize = 4096;
const SEARCH_BUDGET: Work = 100 * MILLISECOND;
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

fn blame(model: &Model, assumptions: &[usize], message: &str) -> Diagnostic {
    let names: Vec<String> = assumptions
        .iter()
        .map(|&position| format!("`{}`", model.assumptions[position].name))
        .collect();
    let mut diagnostic = Diagnostic::new(if names.is_empty() {
        message.to_owned()
    } else {
        format!("{message}: {}", names.join(", "))
    });
    diagnostic.span = assumptions
        .iter()
        .find_map(|&position| model.assumptions[position].span);
    diagnostic.help("properties hold trivially on runs that do not exist")
}

/// The first cycle that no run gets through, with a minimal set of assumptions that conflict there.
fn dead_end(model: &Model, cycles: usize) -> Option<Diagnostic> {
    if model.miter.constraints.is_empty() {
        return None;
    }
    let meter = Meter::unsupervised();
    let netlist = Arc::new(Netlist::new(
        System::cone_of(&model.miter.aig, &model.miter.constraints, &[]).0,
    ));
    let mut unroller = Unroller::<ConeSolver>::new(&netlist, FirstState::Reset, &meter);
    // For each cycle, each assumption in it.
    let mut holds: Vec<Vec<SatLit>> = vec![];
    let mut survives = |cycles: usize, kept: &[usize]| -> Result<bool, Stopped> {
        while holds.len() < cycles {
            holds.push(unroller.constraints(holds.len()));
            meter.spend(unroller.take_encoding_work())?;
        }
        let assumptions: Vec<SatLit> = holds[..cycles]
            .iter()
            .flat_map(|cycle| kept.iter().map(|&position| cycle[position]))
            .collect();
        Ok(unroller.solver.solve(&assumptions)? == Answer::Sat)
    };
    let mut kept: Vec<usize> = (0..model.assumptions.len()).collect();
    let (mut alive, mut dead) = (0, 1);
    let budget = if model.is_lone_aiger {
        DEAD_END_BUDGET
    } else {
        3 * DEAD_END_BUDGET
    };
    let found = meter.within(budget, || {
        while survives(dead, &kept)? {
            if dead == cycles {
                return Err(Stopped);
            }
            (alive, dead) = (dead, cycles.min(2 * dead));
        }
        Ok(())
    });
    found.ok().flatten()?;
    // There is a warning to give, so the details are worth more work. Without them it is still true.
    _ = meter.within(SEARCH_BUDGET, || {
        while dead - alive > 1 {
            let middle = alive.midpoint(dead);
            if survives(middle, &kept)? {
                alive = middle
            } else {
                dead = middle
            }
        }
        for candidate in kept.clone() {
            let others: Vec<usize> = kept
                .iter()
                .copied()
                .filter(|&position| position != candidate)
                .collect();
            if !survives(dead, &others)? {
                kept = others;
            }
        }
        Ok(())
    });
    Some(blame(
        model,
        &kept,
        &format!(
            "no run gets through cycle {}, because of these assumptions",
            dead - 1
        ),
    ))
}
