//! Asks ABC the same question, on the unreduced export.

use std::fmt;
use std::path::Path;
use std::time::Instant;

use super::{Outcome, Verdict};
use crate::export::{Exported, aiger};
use crate::model::Model;
use crate::source::{Diagnostic, Fallible};
use crate::tool::{Ending, Tool};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AbcAnswer {
    Proved,
    /// The output rises in this cycle.
    Reached(usize),
    /// It does not rise in this many cycles.
    Clear(usize),
    OutOfTime,
}

impl fmt::Display for AbcAnswer {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            AbcAnswer::Proved => write!(formatter, "no run reaches it"),
            AbcAnswer::Reached(cycle) => write!(formatter, "a run reaches it in cycle {cycle}"),
            AbcAnswer::Clear(cycles) => write!(formatter, "no run reaches it in {cycles} cycles"),
            AbcAnswer::OutOfTime => write!(formatter, "no answer in time"),
        }
    }
}

impl AbcAnswer {
    pub fn contradicts(self, ours: Verdict) -> bool {
        match (self, ours) {
            (AbcAnswer::Reached(_), Verdict::Proved | Verdict::Unreachable) => true,
            (AbcAnswer::Reached(cycle), Verdict::Bounded { cycles }) => cycle < cycles,
            (AbcAnswer::Proved, Verdict::Failed { .. } | Verdict::Covered { .. }) => true,
            (
                AbcAnswer::Clear(cycles),
                Verdict::Failed { cycle, .. } | Verdict::Covered { cycle },
            ) => cycle < cycles,
            _ => false,
        }
    }
}

pub fn find_abc(chosen: Option<&Path>) -> Fallible<Tool> {
    Tool::find(
        "ABC",
        chosen,
        &["abc", "berkeley-abc", "yosys-abc"],
        "berkeley-abc",
    )
}

pub fn ask(
    abc: &Tool,
    model: &Model,
    outcome: &Outcome,
    deadline: Option<Instant>,
) -> Fallible<AbcAnswer> {
    let cycles = match outcome.verdict {
        Verdict::Proved | Verdict::Unreachable => None,
        Verdict::Failed { cycle, .. } | Verdict::Covered { cycle } => Some(cycle + 1),
        Verdict::Bounded { cycles } => Some(cycles.max(1)),
    };
    let export = aiger::write(
        &Exported::plain(model, &[outcome.id], None),
        aiger::Format::Binary,
    );
    let folder = tempfile::tempdir().and_then(|folder| {
        std::fs::write(folder.path().join("miter.aig"), export).map(|()| folder)
    });
    let folder = folder
        .map_err(|error| Diagnostic::new(format!("cannot write the miter for ABC: {error}")))?;
    let script = cycles.map_or("read miter.aig; pdr".to_owned(), |cycles| {
        format!("read miter.aig; bmc3 -F {cycles}")
    });
    let Ending::Exited(status, said) = abc.run(
        abc.command()
            .current_dir(folder.path())
            .args(["-c", &script]),
        deadline,
    )?
    else {
        return Ok(AbcAnswer::OutOfTime);
    };
    let number_after = |phrase: &str| {
        said.split_once(phrase)?
            .1
            .trim_start()
            .split(|digit: char| !digit.is_ascii_digit())
            .next()?
            .parse()
            .ok()
    };
    let proved = said.contains("Property proved") || said.contains("Explored all reachable states");
    let answer = (number_after("was asserted in frame").map(AbcAnswer::Reached))
        .or(proved.then_some(AbcAnswer::Proved))
        .or(number_after("No output asserted in").map(AbcAnswer::Clear));
    answer.filter(|_| status.success()).ok_or_else(|| {
        Diagnostic::new(format!(
            "ABC gave no answer for `{}` ({status}):\n{}",
            outcome.name,
            said.trim()
        ))
    })
}
