//! Tries a law on many seeds, counts what was compared, and shrinks the cases that break it.

use super::case::Case;
use super::generator::Recipe;
use crate::oracles::shrink::shrink;
use crate::oracles::tape::Tape;
use crate::support::seeds;

pub enum Objection {
    /// The product declines a directive, in a way that the manual allows.
    Refused(String),
    /// Shrinking keeps to faults of one kind, so that it does not wander off to another.
    Wrong { kind: &'static str, details: String },
}

pub type Judgement = Result<(), Objection>;
pub type Law = fn(&Case) -> Judgement;

pub fn require(condition: bool, kind: &'static str, details: impl Fn() -> String) -> Judgement {
    if condition {
        return Ok(());
    }
    let details = details();
    Err(Objection::Wrong { kind, details })
}

/// Gives the reason for each directive that is refused.
fn refusals(case: &Case, law: Law) -> Result<Vec<String>, Objection> {
    match law(case) {
        Ok(()) => Ok(vec![]),
        Err(Objection::Refused(reason)) if case.directives.len() == 1 => {
            Ok(vec![format!("{reason}\n{case}")])
        }
        // The others must not go untested.
        Err(Objection::Refused(_)) => {
            let mut all = vec![];
            for directive in &case.directives {
                all.extend(refusals(&case.with(vec![directive.clone()]), law)?);
            }
            Ok(all)
        }
        Err(wrong) => Err(wrong),
    }
}

/// Later failures of a kind are only listed, since they tend to have the same causes.
const MOST_SHRUNK: usize = 2;

pub struct Search {
    /// How many are tried unless `SEEDS` says otherwise.
    pub seeds: u64,
    pub recipe: Recipe,
    pub law: Law,
    /// Of a hundred directives, so many may be refused.
    pub most_refused: usize,
}

impl Search {
    pub fn run(&self) {
        let (mut drawn, mut refused, mut failed) = (0, 0, vec![]);
        for seed in seeds(self.seeds) {
            let case = self.recipe.draw(&mut Tape::random(seed));
            drawn += case.directives.len();
            match refusals(&case, self.law) {
                Ok(reasons) => {
                    refused += reasons.len();
                    for reason in reasons {
                        println!("seed {seed}: refused: {reason}");
                    }
                }
                Err(Objection::Wrong { kind, details }) => {
                    failed.push((seed, kind));
                    if failed.iter().filter(|(_, other)| *other == kind).count() <= MOST_SHRUNK {
                        let report = self.shrunk(seed, kind).unwrap_or(details);
                        println!("SEEDS={seed}..{}: {kind}\n{report}", seed + 1);
                    }
                }
                Err(Objection::Refused(_)) => unreachable!("refusals are counted"),
            }
        }
        println!("{drawn} directives, of which {refused} are refused");
        assert!(failed.is_empty(), "these seeds fail: {failed:?}");
        // A few more, since a short run is a small sample.
        assert!(refused <= 3 + drawn * self.most_refused / 100);
    }

    fn shrunk(&self, seed: u64, wanted: &str) -> Option<String> {
        let fault = |case: &Case| match refusals(case, self.law) {
            Err(Objection::Wrong { kind, details }) if kind == wanted => Some(details),
            _ => None,
        };
        let still_fails = |case: &Case| !case.directives.is_empty() && fault(case).is_some();
        let small = shrink(seed, |tape| self.recipe.draw(tape), still_fails);
        Some(format!("{}\n{small}", fault(&small)?))
    }
}
