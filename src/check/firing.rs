//! `--vacuity`: a full search for each trigger of each assertion.
//!
//! The unasked warnings keep quiet about a question that stays open. Here every assertion gets an
//! answer, and "open" is one of them.

use std::time::Instant;

use rustc_hash::FxHashMap;

use super::judge::Evidence;
use super::options::CheckOptions;
use super::outcome::{Firing, Observer, Outcome, Report, Unseen, Vacuity};
use super::search::Search;
use super::vacuity::unseen_in_simulation;
use super::verdict::Verdict;
use crate::aig::Lit;
use crate::miter::Check;
use crate::model::{Model, Monitored};
use crate::portfolio::{Engine, Plan};
use crate::property::{Body, Event, Kind, Property};
use crate::source::{Diagnostic, Error, Span};
use crate::watchdog::{Ending, Limits};

/// The limits of the properties' own search. A hard one must not leave the triggers without time, so
/// a quarter is kept for them.
pub fn limits_before(options: &CheckOptions, started: Instant) -> Limits {
    let mut options = options.clone();
    if options.vacuity {
        options.timeout = options.timeout.map(|timeout| timeout - timeout / 4);
    }
    options.limits(started)
}

/// Fills in [`Report::vacuity`], and adds a warning if something can never fire.
pub fn examine(
    model: &Model,
    report: &mut Report,
    options: &CheckOptions,
    limits: Limits,
    observer: &mut dyn Observer,
) -> Result<(), Error> {
    let is_assertion = |outcome: &&Outcome| {
        let is_checked = matches!(
            outcome.verdict,
            Verdict::Proved | Verdict::Bounded { .. } | Verdict::Failed { .. }
        );
        is_checked && outcome.kind != Kind::Cover
    };
    let assertions = report.outcomes.iter().filter(is_assertion);
    let ids: Vec<_> = assertions.map(|outcome| outcome.id).collect();
    let triggers = ids.iter().flat_map(|&id| &model.property(id).triggers);
    let lits = triggers.map(|trigger| trigger.happens);
    let doubtful = unseen_in_simulation(model, options.bound, lits);
    let mut unseen = search(model, &doubtful, report, options, limits, observer)?;
    unseen.insert(Lit::FALSE, Unseen::Never);

    let judge = |id| {
        let property = model.property(id);
        let triggers = property.triggers.iter();
        let triggers = triggers.filter_map(|each| Some((*each, *unseen.get(&each.happens)?)));
        let mut vacuity = Vacuity {
            id,
            firing: Firing::Fires,
            unseen: triggers.collect(),
        };
        vacuity.firing = firing(property, &vacuity);
        vacuity
    };
    let all: Vec<Vacuity> = ids.into_iter().map(judge).collect();
    let count = all
        .iter()
        .filter(|each| each.firing == Firing::Never)
        .count();
    if count > 0 {
        let warning = Diagnostic::new(format!("{count} of the assertions can never fire"));
        let warning = warning.into_warning("vacuous", &model.sources);
        report.warnings.push(warning);
    }
    report.vacuity = Some(all);
    Ok(())
}

/// Gives those of `lits` that no run is known to raise.
fn search(
    model: &Model,
    lits: &[Lit],
    report: &mut Report,
    options: &CheckOptions,
    limits: Limits,
    observer: &mut dyn Observer,
) -> Result<FxHashMap<Lit, Unseen>, Error> {
    let mut unseen: FxHashMap<Lit, Unseen> =
        lits.iter().map(|&lit| (lit, Unseen::Within(0))).collect();
    let may_go_on = matches!(report.ending, Ending::Finished | Ending::OutOfTime);
    if lits.is_empty() || !may_go_on || limits.reached().is_some() {
        return Ok(unseen);
    }
    // A loop that is unrolled too few times hides runs, so no proof counts then.
    let hides_runs = |outcome: &Outcome| {
        model.property(outcome.id).is_unwinding() && outcome.verdict != Verdict::Proved
    };
    let trusts_proofs = !report.outcomes.iter().any(hides_runs);
    let plan = Plan {
        engine: Engine::Auto,
        ..options.plan()
    };
    let checks = lits.iter().map(|&lit| Check::safety(lit)).collect();
    let mut search = Search::start(&model.miter, checks, plan, limits)?;
    while let Some(decision) = search.next(observer) {
        match decision.evidence {
            Evidence::Counterexample(_) => _ = unseen.remove(&lits[decision.goal]),
            _ if trusts_proofs => _ = unseen.insert(lits[decision.goal], Unseen::Never),
            _ => {}
        }
    }
    for (goal, lit) in lits.iter().enumerate().filter(|_| trusts_proofs) {
        if let Some(Unseen::Within(cycles)) = unseen.get_mut(lit) {
            *cycles = search.depth(goal);
        }
    }
    let (ending, faults) = search.finish();
    report.faults.extend(faults);
    if report.ending == Ending::Finished {
        report.ending = ending;
    }
    Ok(unseen)
}

fn firing(property: &Monitored, vacuity: &Vacuity) -> Firing {
    let is_dead = |lit: Lit| {
        let mut unseen = vacuity.unseen.iter();
        unseen.any(|&(trigger, unseen)| trigger.happens == lit && unseen == Unseen::Never)
    };
    // One text may stand for several triggers, if a named property is used twice.
    let are_dead = |event: Event, span: Span| {
        let triggers = property.triggers.iter();
        let mut triggers = triggers
            .filter(|each| (each.event, each.span) == (event, span))
            .peekable();
        triggers.peek().is_some() && triggers.all(|trigger| is_dead(trigger.happens))
    };
    let never_starts = property.triggers.iter().any(|trigger| {
        matches!(trigger.event, Event::Reached | Event::Ended) && is_dead(trigger.happens)
    });
    let body = property.directive.as_ref().map(|directive| &directive.body);
    if never_starts || matches!(body, Some(Body::Property(form)) if is_hollow(form, &are_dead)) {
        Firing::Never
    } else if vacuity.unseen.is_empty() {
        Firing::Fires
    } else if vacuity
        .unseen
        .iter()
        .all(|&(_, each)| each == Unseen::Never)
    {
        Firing::InPart
    } else {
        Firing::Open
    }
}

/// Whether each part that asks for something stands behind a trigger that never happens.
fn is_hollow(form: &Property, are_dead: &dyn Fn(Event, Span) -> bool) -> bool {
    let is_cut_off = match form {
        Property::Implies { written, .. } => {
            written.is_some_and(|span| are_dead(Event::Matched, span))
        }
        Property::Abort(_, condition) => {
            are_dead(Event::Begun, condition.span) || are_dead(Event::Checked, condition.span)
        }
        _ => false,
    };
    let parts = form.parts();
    is_cut_off || !parts.is_empty() && parts.iter().all(|part| is_hollow(part, are_dead))
}
