//! What the product must say of a case, given what the standard says.

use super::case::Case;
use super::generator::{Language, Timing};
use super::product::{Outcome, outcomes};
use super::search::{Judgement, Objection, require};
use super::semantics::{Attempts, Letter, Word, is_safety};
use super::text::spot;
use super::tree::{Directive, Kind};
use crate::support::{Sandbox, finish};

/// A time-out is counted like a refusal.
const FULL_CHECK: &str = "check --jobs 1 --timeout 10";
const ENCODINGS: [&str; 2] = ["onehot", "binary"];

/// So many cycles are searched for a finite failure. That is some rounds of the longest loop.
fn horizon(case: &Case) -> usize {
    let is_long = case.directives.iter().any(|directive| directive.is_long);
    match (case.recipe.timing, is_long) {
        (Timing::OneClock, false) => 20,
        (Timing::Steps, false) => 32,
        (_, true) => 90,
    }
}

/// Each directive but the assumptions, with its outcome.
fn judged<'a>(case: &'a Case, command: &str) -> Result<Vec<(&'a Directive, Outcome)>, Objection> {
    let checked = Vec::from_iter(case.directives.iter().filter(|it| it.kind != Kind::Assume));
    if checked.is_empty() {
        return Ok(vec![]);
    }
    let all = outcomes(case, "", command)?;
    require(all.len() == checked.len(), "a missing verdict", || {
        command.into()
    })?;
    Ok(checked.into_iter().zip(all).collect())
}

/// The failure is real, and so is that of the attempt which its explanation names.
fn is_true_failure(directive: &Directive, outcome: &Outcome, word: &Word) -> Judgement {
    let attempts = Attempts::new(directive, word);
    let details = || outcome.to_string();
    require(!attempts.hold(), "a false failure", details)?;
    match outcome.cycle() {
        Some(cycle) => require(attempts.have_failed_by(cycle), "an early failure", details)?,
        None => require(!is_safety(directive), "a loop for safety", details)?,
    }
    let is_explained = match outcome.start() {
        Some(start) => attempts.may_be_blamed(start, outcome.cycle()),
        None if outcome.has_loop() => outcome.has_explanation(),
        None => directive.is_immediate(),
    };
    require(is_explained, "a wrong explanation", details)
}

/// A failure within the horizon is found in its own cycle, unless a loop is found before it.
fn is_found_first(case: &Case, encoding: &str) -> Judgement {
    let bound = horizon(case);
    let command = format!("check --bound {bound} --encoding {encoding}");
    for (directive, outcome) in judged(case, &command)? {
        if outcome.has_failed() {
            is_true_failure(directive, &outcome, &case.word)?;
        }
        let attempts = Attempts::new(directive, &case.word);
        let expected = attempts.failing_cycle(bound);
        let details = || format!("{command}: {outcome}\nexpected {expected:?}");
        let is_in_time = outcome.has_loop() || outcome.cycle() == expected;
        require(is_in_time, "a late failure", details)?;
        require(
            !outcome.is_proved() || attempts.hold(),
            "a false proof",
            details,
        )?;
    }
    Ok(())
}

fn is_decided(case: &Case, encoding: &str) -> Judgement {
    let command = format!("{FULL_CHECK} --encoding {encoding}");
    for (directive, outcome) in judged(case, &command)? {
        if outcome.has_failed() {
            is_true_failure(directive, &outcome, &case.word)?;
        } else if outcome.is_proved() {
            let holds = Attempts::new(directive, &case.word).hold();
            require(holds, "a false proof", || format!("{command}: {outcome}"))?;
        } else {
            return Err(Objection::Refused("no verdict in time".into()));
        }
    }
    Ok(())
}

/// Each case gives one encoding to the bounded search, and the other to the full one.
fn encodings(case: &Case) -> [&'static str; 2] {
    let first = case.word.letters.len() % 2;
    [ENCODINGS[first], ENCODINGS[1 - first]]
}

pub fn is_checked(case: &Case) -> Judgement {
    let [one, other] = encodings(case);
    is_found_first(case, one)?;
    is_decided(case, other)
}

pub fn is_simulated(case: &Case) -> Judgement {
    let cycles = 2 * horizon(case);
    for (directive, outcome) in judged(case, &format!("simulate --cycles {cycles}"))? {
        let expected = Attempts::new(directive, &case.word).failing_cycle(cycles);
        let details = || format!("{outcome}\nexpected {expected:?}");
        require(outcome.cycle() == expected, "a wrong simulation", details)?;
    }
    Ok(())
}

/// Assertions that fail just if the run gets as far as `last`, one cycle further, and for ever.
fn probes(case: &Case, last: usize) -> String {
    let next = last + 1;
    if case.recipe.language == Language::Psl {
        return format!(
            "@assert q0: next[{last}] (false);\n@assert q1: next[{next}] (false);\n\
             @assert q2: eventually! false;\n"
        );
    }
    let event = match case.recipe.timing {
        Timing::OneClock => "posedge clk",
        Timing::Steps => "$global_clock",
    };
    format!(
        "  logic [7:0] age = 0;\n  always @({event}) if (age <= {next}) age <= age + 1;\n  \
         always @* begin q0: assert (age != {last}); q1: assert (age != {next}); end\n  \
         q2: assert property (@(posedge clk) disable iff (0) s_eventually 0);\n"
    )
}

/// A finite run counts until the assumption fails, and the endless one just if it holds.
pub fn is_assumed(case: &Case) -> Judgement {
    let attempts = Attempts::new(&case.directives[0], &case.word);
    let bound = horizon(case);
    let end = attempts.failing_cycle(bound);
    let last = end.unwrap_or(bound - 1).saturating_sub(1);
    let lasts = |cycle| end.is_none_or(|end| cycle < end);
    let expected = [lasts(last), lasts(last + 1), attempts.hold()];

    let probes = probes(case, last);
    let command = format!("{FULL_CHECK} --encoding {}", encodings(case)[0]);
    let found = outcomes(case, &probes, &command)?;
    require(found.len() == 3, "a missing verdict", || probes.clone())?;
    let kinds = ["a short run", "a run past its end", "the endless run"];
    for ((outcome, counts), kind) in found.iter().zip(expected).zip(kinds) {
        if !outcome.has_failed() && !outcome.is_proved() {
            return Err(Objection::Refused("no verdict in time".into()));
        }
        let details = || format!("{outcome}\nthe assumption fails in {end:?}\n{probes}");
        require(outcome.has_failed() == counts, kind, details)?;
    }
    Ok(())
}

/// All words of so many letters, which go on from `repeat_from`.
fn all_words(case: &Case, length: usize, repeat_from: usize) -> impl Iterator<Item = Word> {
    let width = case.recipe.signals();
    (0..1 << (width * length)).map(move |bits: Letter| {
        let letter = |cycle| (bits >> (width * cycle)) % (1 << width);
        Word {
            letters: (0..length).map(letter).collect(),
            repeat_from,
        }
    })
}

/// Whether the assumptions keep the word up to the cycle `last`, or for ever.
fn counts(case: &Case, word: &Word, last: Option<usize>) -> bool {
    let mut assumptions = case.directives.iter().filter(|it| it.kind == Kind::Assume);
    assumptions.all(|assumption| {
        let attempts = Attempts::new(assumption, word);
        last.map_or_else(|| attempts.hold(), |last| !attempts.have_failed_by(last))
    })
}

fn is_counterexample(case: &Case, directive: &Directive, outcome: &Outcome) -> Judgement {
    let word = outcome.word();
    let details = || format!("{outcome}\non {}", spot::word(&word));
    require(
        counts(case, &word, outcome.cycle()),
        "a broken assumption",
        details,
    )?;
    is_true_failure(directive, outcome, &word)
}

/// On free inputs: a counterexample refutes the directive, and no shorter word does.
pub fn is_searched(case: &Case) -> Judgement {
    const LONGEST_PREFIX: usize = 4;
    const LONGEST_LASSO: usize = 3;
    let [one, other] = encodings(case);
    let command = format!("check --bound {LONGEST_PREFIX} --encoding {one}");
    for (directive, outcome) in judged(case, &command)? {
        if outcome.has_failed() {
            is_counterexample(case, directive, &outcome)?;
        }
        if outcome.has_loop() {
            continue;
        }
        for last in 0..outcome.cycle().unwrap_or(LONGEST_PREFIX) {
            for word in all_words(case, last + 1, last) {
                let fails = Attempts::new(directive, &word).have_failed_by(last);
                let is_missed = fails && counts(case, &word, Some(last));
                let details = || format!("{outcome}\nit fails on {:?}", word.letters);
                require(!is_missed, "a late failure", details)?;
            }
        }
    }

    let command = format!("{FULL_CHECK} --encoding {other}");
    for (directive, outcome) in judged(case, &command)? {
        if outcome.has_failed() {
            is_counterexample(case, directive, &outcome)?;
            continue;
        }
        if !outcome.is_proved() {
            return Err(Objection::Refused("no verdict in time".into()));
        }
        for word in (0..LONGEST_LASSO).flat_map(|from| all_words(case, LONGEST_LASSO, from)) {
            let is_missed = !Attempts::new(directive, &word).hold() && counts(case, &word, None);
            let details = || format!("{outcome}\nit fails on {}", spot::word(&word));
            require(!is_missed, "a false proof", details)?;
        }
    }
    Ok(())
}

/// Whether Spot's automaton for the directive accepts the word. A few take it too long to build.
fn spot_accepts(directive: &Directive, word: &Word) -> Result<bool, Objection> {
    let sandbox = Sandbox::new();
    let formula = format!("--formula={}", spot::formula(directive));
    let translator = "ltl2tgba --low --any";
    let automaton = sandbox.tool("ltldo", &["--timeout=1", &formula, translator]);
    if automaton.is_empty() {
        return Err(Objection::Refused("Spot takes too long".into()));
    }
    let mut filter = sandbox.program("autfilt");
    filter.args(["--count", &format!("--accept-word={}", spot::word(word))]);
    let count = finish(filter, automaton.as_bytes()).stdout;
    Ok(count.trim().parse::<usize>().unwrap() == 1)
}

/// Spot, the evaluator and the product give the same verdicts.
pub fn is_as_spot_says(case: &Case) -> Judgement {
    for directive in &case.directives {
        let holds = spot_accepts(directive, &case.word)?;
        let agrees = Attempts::new(directive, &case.word).hold() == holds;
        let details = || format!("Spot says that {} is {holds}", directive.name);
        require(agrees, "a difference from Spot", details)?;
    }
    is_decided(case, encodings(case)[0])
}
