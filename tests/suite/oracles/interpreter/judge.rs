//! What becomes of the directives on a run that is known.

use std::collections::BTreeMap;

use super::settle::{Pass, Runner};
use super::temporal::View;
use super::thread::{Attempt, Mishap, Phase};
use crate::oracles::programs::directives::Claim;
use crate::oracles::programs::tree::{Expr, Item};

#[derive(Default)]
pub struct Verdicts {
    /// How many cycles keep the assumptions.
    pub cycles: usize,
    /// Within those, the first cycle in which each directive fails or is covered.
    pub firings: BTreeMap<String, usize>,
    /// Within those, the first cycle in which each kind of run-time check fails.
    pub mishaps: BTreeMap<String, usize>,
}

struct Judge<'a, 'r> {
    runner: &'r mut Runner<'a>,
    /// The attempts that are still to be followed. One may call a function that starts more.
    attempts: Vec<Attempt<'a>>,
    /// The first match of each part of each guarantee, by the name and the position.
    first_matches: BTreeMap<(&'a str, usize), usize>,
    mishaps: Vec<Mishap>,
    verdicts: Verdicts,
}

pub fn keep_earliest(cycles: &mut BTreeMap<String, usize>, name: &str, cycle: usize) {
    let earliest = cycles.entry(name.into()).or_insert(cycle);
    *earliest = cycle.min(*earliest);
}

pub fn judge<'a>(runner: &mut Runner<'a>, pass: Pass<'a>) -> Verdicts {
    let cycles = runner.history.len();
    let outset = runner.program.outset();
    let post_is_due = match pass.end {
        _ if pass.is_endless => outset..cycles,
        Some(end) => end..end + 1,
        None => 0..0,
    };
    let mut judge = Judge {
        runner,
        attempts: pass.attempts,
        first_matches: BTreeMap::new(),
        mishaps: pass.mishaps,
        verdicts: Verdicts {
            cycles,
            ..Verdicts::default()
        },
    };
    judge.start_top_level();
    while let Some(attempt) = judge.attempts.pop() {
        judge.follow(attempt);
    }
    judge.deadlines();
    judge.contracts(post_is_due);

    let Judge {
        mut verdicts,
        mishaps,
        ..
    } = judge;
    for (kind, cycle) in mishaps {
        keep_earliest(&mut verdicts.mishaps, kind, cycle);
    }
    verdicts.firings.retain(|_, cycle| *cycle < verdicts.cycles);
    verdicts.mishaps.retain(|_, cycle| *cycle < verdicts.cycles);
    verdicts
}

impl<'a> Judge<'a, '_> {
    /// These start once, but a cover or a guarantee in every cycle.
    fn start_top_level(&mut self) {
        let program = self.runner.program;
        let cycles = self.runner.history.len();
        let mut thread = self.runner.thread();
        thread.phase = Phase::TopLevel;
        for item in &program.items {
            if let Item::Directives(statement) = item {
                assert!(thread.execute(statement).is_ok());
            }
        }
        for attempt in thread.attempts {
            if attempt.directive.claim.needs_one_match() {
                let later = attempt.cycle + 1..cycles;
                self.attempts.extend(later.map(|cycle| Attempt {
                    cycle,
                    ..attempt.clone()
                }));
            }
            self.attempts.push(attempt);
        }
    }

    fn follow(&mut self, attempt: Attempt<'a>) {
        let directive = attempt.directive;
        let firing = match attempt.boolean {
            Some(holds) => (holds == directive.claim.needs_one_match()).then_some(attempt.cycle),
            None if attempt.cycle < self.runner.history.len() => self.firing_over_time(attempt),
            None => None,
        };
        match (firing, &directive.claim) {
            (None, _) => {}
            (Some(cycle), Claim::Assume(_)) => {
                self.verdicts.cycles = self.verdicts.cycles.min(cycle)
            }
            (Some(cycle), _) => keep_earliest(&mut self.verdicts.firings, &directive.name, cycle),
        }
    }

    /// The first cycle in which the attempt fails, or that of a cover matches.
    fn firing_over_time(&mut self, attempt: Attempt<'a>) -> Option<usize> {
        let Attempt {
            directive,
            cycle: start,
            ..
        } = attempt;
        let cycles = self.runner.history.len();
        let mut thread = self.runner.thread();
        *thread.frame() = attempt.locals;
        thread.kept_globals = attempt.globals;
        let holds = &mut |test: &Expr, cycle| {
            thread.cycle = cycle;
            thread.holds(test)
        };
        let mut view = View { cycles, holds };
        let firing = match &directive.claim {
            Claim::Assert(property) | Claim::Assume(property) => view.failure(property, start),
            Claim::Cover(sequence) => view.matches(sequence, start).ends.first().copied(),
            Claim::StandardCover(sequence) => view.first_standard_match(sequence, start),
            Claim::Guarantee { parts, .. } => {
                for (position, part) in parts.iter().enumerate() {
                    for end in view.matches(part, start).ends {
                        let first = self
                            .first_matches
                            .entry((&directive.name, position))
                            .or_insert(end);
                        *first = end.min(*first);
                    }
                }
                None
            }
        };
        self.attempts.extend(thread.attempts);
        self.mishaps.extend(thread.mishaps);
        firing
    }

    fn deadlines(&mut self) {
        for directive in self.runner.program.directives() {
            let Claim::Guarantee {
                parts,
                within: Some(deadline),
            } = &directive.claim
            else {
                continue;
            };
            let is_in_time = |position| {
                let first = self.first_matches.get(&(&*directive.name, position));
                first.is_some_and(|end| end <= deadline)
            };
            if !(0..parts.len()).all(is_in_time) {
                keep_earliest(&mut self.verdicts.firings, &directive.name, *deadline);
            }
        }
    }

    fn contracts(&mut self, post_is_due: std::ops::Range<usize>) {
        let program = self.runner.program;
        for item in &program.items {
            let mut thread = self.runner.thread();
            match item {
                Item::Pre(_, test) => {
                    // Like start-up, it is checked even during a reset.
                    thread.phase = Phase::StartUp;
                    if !thread.holds(test) {
                        self.verdicts.cycles = 0;
                    }
                }
                Item::Post(name, test) => {
                    thread.is_in_post = true;
                    for cycle in post_is_due.clone() {
                        thread.cycle = cycle;
                        if !thread.holds(test) {
                            keep_earliest(&mut self.verdicts.firings, name, cycle);
                        }
                    }
                }
                _ => {}
            }
            self.mishaps.extend(thread.mishaps);
        }
    }
}
