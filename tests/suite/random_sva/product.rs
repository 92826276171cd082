//! Runs the product on a case, and reads its report.

use serde_json::Value;

use super::case::{Case, SIGNALS};
use super::search::{Objection, require};
use super::semantics::{Letter, Word};
use crate::support::Sandbox;

/// Words of the errors that the manual allows for a legal directive.
const REFUSALS: [&str; 2] = ["past the limit", "told apart"];

/// What is said of one directive. A cover that is reached counts as a failure.
pub struct Outcome(Value);

/// `command` has the options too.
pub fn outcomes(case: &Case, items: &str, command: &str) -> Result<Vec<Outcome>, Objection> {
    let file = case.file_name();
    let sandbox = Sandbox::new();
    let ran = (sandbox.write(file, case.text(items))).line(&format!("{command} {file} --json"));
    if ran.code == Some(2) && REFUSALS.iter().any(|words| ran.stderr.contains(words)) {
        let reason = ran.stderr.lines().find(|line| line.starts_with("error"));
        return Err(Objection::Refused(reason.unwrap_or_default().into()));
    }
    let details = || format!("{command}: exit {:?}\n{}", ran.code, ran.stderr);
    require(ran.code != Some(2), "an error", details)?;
    require(matches!(ran.code, Some(0 | 1 | 3)), "a crash", details)?;
    let is_partial = |warning: &String| warning.starts_with("not-followed");
    if let Some(warning) = ran.warnings().into_iter().find(is_partial) {
        return Err(Objection::Refused(warning));
    }
    let mut all = ran.properties();
    // The names sort as the directives do.
    all.sort_by_key(|property| property["name"].to_string());
    Ok(all.into_iter().map(Outcome).collect())
}

impl Outcome {
    fn number(&self, field: &str) -> Option<usize> {
        self.0[field].as_u64().map(|number| number as usize)
    }

    fn verdict(&self) -> &str {
        self.0["verdict"].as_str().unwrap_or_default()
    }

    pub fn has_failed(&self) -> bool {
        matches!(self.verdict(), "failed" | "covered")
    }

    pub fn is_proved(&self) -> bool {
        matches!(self.verdict(), "proved" | "unreachable")
    }

    pub fn has_loop(&self) -> bool {
        self.number("loop").is_some()
    }

    /// That of a finite failure.
    pub fn cycle(&self) -> Option<usize> {
        self.number("cycle").filter(|_| !self.has_loop())
    }

    pub fn has_explanation(&self) -> bool {
        self.0["explanation"][0].is_string()
    }

    /// The cycle that the explanation gives as the start of the attempt.
    pub fn start(&self) -> Option<usize> {
        let line = self.0["explanation"][0].as_str()?;
        let (_, rest) = (line.split_once("cycle ")).or(line.split_once("step "))?;
        let mut numbers = rest.split(|letter: char| !letter.is_ascii_digit());
        numbers.next()?.parse().ok()
    }

    /// The counterexample. A finite one goes on with its last letter.
    pub fn word(&self) -> Word {
        let last = self.number("cycle").expect("a failure has a cycle");
        let letter = |cycle: usize| {
            let bit = |(signal, name): (usize, &str)| {
                Letter::from(self.0["trace"][name][cycle] == 1) << signal
            };
            SIGNALS.into_iter().enumerate().map(bit).sum()
        };
        Word {
            letters: (0..=last).map(letter).collect(),
            repeat_from: self.number("loop").unwrap_or(last),
        }
    }
}

impl std::fmt::Display for Outcome {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let fields = ["name", "verdict", "cycle", "loop", "explanation"];
        for (field, value) in fields
            .iter()
            .filter_map(|field| Some((field, self.0.get(field)?)))
        {
            write!(out, "{field}: {value} ")?;
        }
        Ok(())
    }
}
