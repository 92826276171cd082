//! Asks ABC the same question, on the unreduced export.

use std::fmt;
use std::path::Path;

use super::outcome::Outcome;
use super::verdict::Verdict;
use crate::export::{Exported, aiger};
use crate::model::Model;
use crate::source::{Diagnostic, Fallible};
use crate::tool::{Exited, Tool};
use crate::watchdog::{Ending, Limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AbcAnswer {
    Proved,
    /// The output rises in this cycle.
    Reached(usize),
    /// It does not rise in this many cycles.
    Clear(usize),
    /// ABC gave up by itself.
    Undecided,
    /// We ended it.
    Stopped(Ending),
}

impl fmt::Display for AbcAnswer {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            AbcAnswer::Proved => write!(formatter, "no run reaches it"),
            AbcAnswer::Reached(cycle) => write!(formatter, "a run reaches it in cycle {cycle}"),
            AbcAnswer::Clear(cycles) => write!(formatter, "no run reaches it in {cycles} cycles"),
            AbcAnswer::Undecided => write!(formatter, "no answer: undecided"),
            AbcAnswer::Stopped(Ending::OutOfTime) => write!(formatter, "no answer in time"),
            AbcAnswer::Stopped(_) => write!(formatter, "no answer: stopped"),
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

    /// If this is no answer, why not.
    pub fn excuse(self) -> Option<&'static str> {
        match self {
            AbcAnswer::Proved | AbcAnswer::Reached(_) | AbcAnswer::Clear(_) => None,
            AbcAnswer::Undecided => Some("and left it undecided"),
            AbcAnswer::Stopped(Ending::OutOfTime) => Some("in time, and was stopped"),
            AbcAnswer::Stopped(Ending::Interrupted) => Some("before Ctrl-C, and was stopped"),
            AbcAnswer::Stopped(_) => Some("within the memory limit, and was stopped"),
        }
    }

    /// From all that ABC has printed.
    fn parse(said: &str) -> Option<AbcAnswer> {
        let number_after = |phrase: &str| {
            let (_, rest) = said.split_once(phrase)?;
            let mut numbers = rest.trim_start().split(|next: char| !next.is_ascii_digit());
            numbers.next()?.parse().ok()
        };
        if let Some(cycle) = number_after("was asserted in frame") {
            Some(AbcAnswer::Reached(cycle))
        } else if said.contains("UNDECIDED") {
            Some(AbcAnswer::Undecided)
        } else if said.contains("Property proved") || said.contains("Explored all reachable states")
        {
            Some(AbcAnswer::Proved)
        } else {
            number_after("No output asserted in").map(AbcAnswer::Clear)
        }
    }
}

pub fn find_abc(chosen: Option<&Path>) -> Fallible<Tool> {
    let commands = ["abc", "berkeley-abc", "yosys-abc"];
    Tool::find("ABC", chosen, &commands, "berkeley-abc")
}

pub fn ask(abc: &Tool, model: &Model, outcome: &Outcome, limits: Limits) -> Fallible<AbcAnswer> {
    let Some(question) = question(outcome.verdict) else {
        return Ok(AbcAnswer::Undecided);
    };
    if let Some(ending) = limits.reached() {
        return Ok(AbcAnswer::Stopped(ending));
    }
    let folder = folder_with_miter(model, outcome)
        .map_err(|error| Diagnostic::new(format!("cannot write the miter for ABC: {error}")))?;
    let script = format!("read miter.aig; {question}");
    let mut command = abc.command();
    command.current_dir(folder.path()).args(["-c", &script]);
    let Exited { status, said } = match abc.run(&mut command, limits)? {
        Ok(exited) => exited,
        Err(ending) => return Ok(AbcAnswer::Stopped(ending)),
    };
    match AbcAnswer::parse(&said) {
        Some(answer) if status.success() => Ok(answer),
        _ => Err(Diagnostic::new(format!(
            "ABC gave no answer for `{}` ({status}):\n{}",
            outcome.name,
            said.trim()
        ))),
    }
}

/// The command that makes ABC confirm or refute `verdict`, if that says anything.
fn question(verdict: Verdict) -> Option<String> {
    let cycles = match verdict {
        Verdict::Proved | Verdict::Unreachable => return Some("pdr".to_owned()),
        Verdict::Failed { cycle, .. } | Verdict::Covered { cycle } => cycle + 1,
        // To ABC, 0 cycles are no bound at all.
        Verdict::Bounded { cycles } => cycles.max(1),
        Verdict::Unsupported => return None,
    };
    Some(format!("bmc3 -F {cycles}"))
}

fn folder_with_miter(model: &Model, outcome: &Outcome) -> std::io::Result<tempfile::TempDir> {
    let export = Exported::plain(model, &[outcome.id], None);
    let folder = tempfile::tempdir()?;
    let bytes = aiger::write(&export, aiger::Format::Binary);
    std::fs::write(folder.path().join("miter.aig"), bytes)?;
    Ok(folder)
}
