//! Tries a law on many seeds, and reports a failure in its smallest form.

use super::case::Case;
use crate::oracles::shrink::shrink;
use crate::oracles::tape::Tape;
use crate::support::seeds;

pub struct Fault {
    /// Shrinking keeps to faults of one kind, so that it does not wander off to another.
    pub kind: String,
    pub details: String,
}

pub type Law = fn(&Case) -> Result<(), Fault>;

pub struct Search {
    /// How many seeds are tried unless `SEEDS` says otherwise.
    pub seeds: u64,
    pub generate: fn(&mut Tape) -> Case,
    pub law: Law,
}

impl Search {
    pub fn first_failure(&self, seeds: impl IntoIterator<Item = u64>) -> Option<String> {
        seeds.into_iter().find_map(|seed| {
            let fault = (self.law)(&(self.generate)(&mut Tape::random(seed))).err()?;
            let fails_alike = |case: &Case| (self.law)(case).is_err_and(|it| it.kind == fault.kind);
            let small = shrink(seed, self.generate, fails_alike);
            let Fault { kind, details } = (self.law)(&small).err().unwrap_or(fault);
            Some(format!(
                "SEEDS={seed}..{}: {kind}\n{details}\n{small}",
                seed + 1
            ))
        })
    }

    pub fn run(&self) {
        if let Some(report) = self.first_failure(seeds(self.seeds)) {
            panic!("{report}");
        }
    }
}
