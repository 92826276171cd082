//! Verdicts, counterexamples and messages as people read them. The text carries colour codes,
//! which the output stream strips where they are not wanted.

use anstyle::{AnsiColor, Style};
use indexmap::IndexMap;

use super::waveform::{Page, Waveform};
use super::{Run, counted, explain, printable};
use crate::check::{Ending, Outcome, Report, Verdict};
use crate::evidence::{Counterexample, Relevance};
use crate::model::{Model, PropertyId};
use crate::property::Kind;

const GOOD: Style = AnsiColor::Green.on_default().bold();
const BAD: Style = AnsiColor::Red.on_default().bold();
const OPEN: Style = AnsiColor::Yellow.on_default().bold();
const DIM: Style = Style::new().dimmed();

/// What follows a property's name, after the verdict's word.
pub fn particulars(kind: Kind, verdict: Verdict) -> String {
    match verdict {
        Verdict::Proved | Verdict::Unreachable => String::new(),
        Verdict::Failed {
            cycle,
            loop_start: None,
        }
        | Verdict::Covered { cycle } => format!(" in cycle {cycle}"),
        Verdict::Failed {
            cycle,
            loop_start: Some(start),
        } if start == cycle => {
            format!(" on a run that repeats cycle {cycle} for ever")
        }
        Verdict::Failed {
            cycle,
            loop_start: Some(start),
        } => {
            format!(" on a run that repeats cycles {start} to {cycle} for ever")
        }
        Verdict::Bounded { cycles } => {
            format!(
                ": no {} in {}",
                if kind == Kind::Cover {
                    "match"
                } else {
                    "counterexample"
                },
                counted(cycles, "cycle", "cycles")
            )
        }
    }
}

pub fn verdict_line(name: &str, kind: Kind, verdict: Verdict) -> String {
    let style = match verdict {
        Verdict::Proved | Verdict::Covered { .. } => GOOD,
        Verdict::Failed { .. } | Verdict::Unreachable => BAD,
        Verdict::Bounded { .. } => OPEN,
    };
    format!(
        "{style}{:<8}{style:#} {}{}",
        verdict.word(),
        printable(name),
        particulars(kind, verdict)
    )
}

pub fn outcome_line(outcome: &Outcome) -> String {
    let line = verdict_line(&outcome.name, outcome.kind, outcome.verdict);
    format!(
        "{line} {DIM}({}, {:.3} s){DIM:#}\n",
        outcome.method,
        outcome.elapsed.as_secs_f64()
    )
}

/// Breaks `text` at spaces into indented lines.
pub fn wrapped(text: &str, width: usize) -> String {
    let mut lines = vec![String::from(" ")];
    for word in printable(text).split(' ') {
        match lines.last_mut().filter(|line| {
            line.trim().is_empty() || line.chars().count() + word.chars().count() < width
        }) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(format!("    {word}")),
        }
    }
    lines.join("\n") + "\n"
}

/// The property's place and the reason for its failure.
pub fn story(run: &Run, id: PropertyId, width: usize) -> String {
    let sources = &run.model.sources;
    let place = run.model.property(id).directive.iter().map(|directive| {
        format!(
            "{}: {}",
            sources.location(directive.span),
            sources.quote(directive.span)
        )
    });
    place
        .chain(explain::failure(run, id))
        .map(|line| wrapped(&line, width))
        .collect()
}

pub fn counterexample(
    model: &Model,
    id: PropertyId,
    counterexample: &Counterexample,
    page: Page,
) -> String {
    let run = Run::new(model, &counterexample.trace, counterexample.loop_start);
    if model.signals.is_empty() {
        return wrapped(
            "the design has no symbols to show; `--witness` writes the run",
            page.width,
        );
    }
    let relevance = Relevance::of(
        &model.miter,
        model.check_of(id),
        counterexample,
        &run.recording,
    );
    let word = if model.property(id).kind == Kind::Cover {
        "covered"
    } else {
        "fails"
    };
    let mark = counterexample
        .loop_start
        .is_none()
        .then_some((counterexample.last_cycle(), word));
    let mut waveform = Waveform::new(&run, 0..run.cycles(), mark);
    waveform.add_signals(&[id], Some(&relevance), page.detail);
    format!(
        "{}\n{}\n",
        story(&run, id, page.width),
        waveform.render(page)
    )
}

pub fn summary(report: &Report) -> String {
    let mut counts: IndexMap<&str, usize> =
        ["failed", "unreachable", "bounded", "proved", "covered"]
            .map(|word| (word, 0))
            .into();
    report
        .outcomes
        .iter()
        .for_each(|outcome| counts[outcome.verdict.word()] += 1);
    let counts: Vec<String> = counts
        .iter()
        .filter(|(_, count)| **count > 0)
        .map(|(word, count)| format!("{count} {word}"))
        .collect();
    let (before, after) = (report.before, report.after);
    let reduced = if after == before {
        String::new()
    } else {
        format!(", reduced to {} and {}", after.latches, after.ands)
    };
    let size = format!(
        "{} and {}{reduced}",
        counted(before.latches, "latch", "latches"),
        counted(before.ands, "AND", "ANDs")
    );
    let ending = match report.ending {
        Ending::Finished => "",
        Ending::OutOfTime => "the time ran out; raise it with --timeout\n",
        Ending::OutOfMemory => "the memory limit was reached; raise it with --max-memory\n",
        Ending::Interrupted => "interrupted\n",
    };
    format!(
        "{ending}{} {DIM}({size}){DIM:#}\n",
        if counts.is_empty() {
            "nothing to check".into()
        } else {
            counts.join(", ")
        }
    )
}

/// Colours a rendered error or warning.
pub fn highlighted(message: &str) -> String {
    let mut style = BAD;
    let lines = message.lines().map(|line| match line.split_once(':') {
        Some((kind, rest)) if kind == "error" || kind.starts_with("warning[") => {
            style = if kind == "error" { BAD } else { OPEN };
            format!("{style}{kind}{style:#}:{rest}\n")
        }
        _ => match line.split_once('│') {
            Some((margin, marks)) if margin.trim().is_empty() && marks.contains('^') => {
                format!("{margin}│{style}{marks}{style:#}\n")
            }
            _ => format!("{line}\n"),
        },
    });
    lines.collect()
}
