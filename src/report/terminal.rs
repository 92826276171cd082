//! Verdicts, counterexamples and messages as people read them. The text carries colour codes,
//! which the output stream strips where they are not wanted.

use anstyle::{AnsiColor, Style};

use super::waveform::{Page, Waveform};
use super::{Run, counted, explain, freed, printable};
use crate::check::{Outcome, Report, Verdict};
use crate::circuit::Timing;
use crate::evidence::{Counterexample, Relevance};
use crate::model::{Model, PropertyId};
use crate::property::Kind;
use crate::watchdog::Ending;

const GOOD: Style = AnsiColor::Green.on_default().bold();
const BAD: Style = AnsiColor::Red.on_default().bold();
pub(super) const OPEN: Style = AnsiColor::Yellow.on_default().bold();
const DIM: Style = Style::new().dimmed();

/// What follows a property's name, after the verdict's word.
pub fn particulars(kind: Kind, verdict: Verdict) -> String {
    match verdict {
        Verdict::Proved | Verdict::Unreachable | Verdict::Unsupported => String::new(),
        Verdict::Covered { cycle } => format!(" in cycle {cycle}"),
        Verdict::Failed { cycle, loop_start } => match loop_start {
            None => format!(" in cycle {cycle}"),
            Some(start) => endless_run(start, cycle),
        },
        Verdict::Bounded { cycles } => {
            let sought = if kind == Kind::Cover {
                "match"
            } else {
                "counterexample"
            };
            format!(": no {sought} in {}", counted(cycles, "cycle", "cycles"))
        }
    }
}

fn endless_run(start: usize, last: usize) -> String {
    match start == last {
        true => format!(" on a run that repeats cycle {last} for ever"),
        false => format!(" on a run that repeats cycles {start} to {last} for ever"),
    }
}

pub fn verdict_line(name: &str, kind: Kind, verdict: Verdict) -> String {
    heading(name, verdict) + &particulars(kind, verdict)
}

/// The verdict of a cover does not say whether its run is endless.
pub fn line_with_loop(
    name: &str,
    kind: Kind,
    verdict: Verdict,
    loop_start: Option<usize>,
) -> String {
    match (verdict, loop_start) {
        (Verdict::Covered { cycle }, Some(start)) => {
            heading(name, verdict) + &endless_run(start, cycle)
        }
        _ => verdict_line(name, kind, verdict),
    }
}

fn heading(name: &str, verdict: Verdict) -> String {
    let style = match verdict {
        Verdict::Proved | Verdict::Covered { .. } => GOOD,
        Verdict::Failed { .. } | Verdict::Unreachable => BAD,
        Verdict::Bounded { .. } | Verdict::Unsupported => OPEN,
    };
    format!("{style}{:<8}{style:#} {}", verdict.word(), printable(name))
}

pub fn outcome_line(model: &Model, outcome: &Outcome) -> String {
    let line = line_with_loop(
        &outcome.name,
        outcome.kind,
        outcome.verdict,
        outcome.loop_start(),
    );
    let (method, seconds) = (outcome.method, outcome.elapsed.as_secs_f64());
    let place = place(model, outcome.id);
    if outcome.verdict == Verdict::Unsupported {
        return format!("{line}{place}\n");
    }
    format!("{line} {DIM}({method}, {seconds:.3} s){DIM:#}{place}\n")
}

/// Where one of the design's own checks stands, for the end of its verdict's line.
pub fn place(model: &Model, id: PropertyId) -> String {
    let Some(statement) = &model.property(id).statement else {
        return String::new();
    };
    let mut place = model.sources.location(statement.span);
    if !statement.scope.is_empty() {
        place += &format!(" in {}", statement.scope);
    }
    format!(" {DIM}at {}{DIM:#}", printable(&place))
}

/// Why the property is unsupported, if it is.
pub fn excuse(model: &Model, id: PropertyId, width: usize) -> String {
    explain::excuse(model, id).map_or_else(String::new, |line| wrapped(&line, width))
}

/// What a cycle is, if it is not what users expect.
pub fn timing(model: &Model, width: usize) -> String {
    let Timing::Steps(reason) = &model.timing else {
        return String::new();
    };
    let note = format!("note: a cycle is one step of a global clock, because {reason}");
    wrapped(&note, width).trim_start().to_owned()
}

/// Breaks `text` at spaces into indented lines.
pub fn wrapped(text: &str, width: usize) -> String {
    let mut finished = String::new();
    let mut line = String::from(" ");
    for word in printable(text).split(' ') {
        let fits = line.chars().count() + word.chars().count() < width;
        if !fits && !line.trim().is_empty() {
            finished += &format!("{line}\n");
            line = String::from("   ");
        }
        line += &format!(" {word}");
    }
    format!("{finished}{line}\n")
}

/// The property's place and the reason for its failure.
pub fn story(run: &Run, id: PropertyId, width: usize) -> String {
    let sources = &run.model.sources;
    let mut text = String::new();
    if let Some(span) = run.model.property(id).span() {
        let line = format!(
            "{}: {}",
            sources.location(span),
            sources.quote_as_written(span)
        );
        text += &wrapped(&line, width);
    }
    for line in explain::failure(run, id) {
        text += &wrapped(&line, width);
    }
    text
}

/// What must be said of a run even if it is not shown.
pub fn caveat(model: &Model, id: PropertyId, found: &Counterexample, width: usize) -> String {
    let mut lines = Vec::from_iter(freed::skipped_assumptions(model));
    if freed::has_cuts(model) {
        let run = Run::new(model, &found.trace, found.loop_start);
        lines.extend(freed::caveat(&run, id));
    }
    lines.iter().map(|line| wrapped(line, width)).collect()
}

pub fn counterexample(model: &Model, id: PropertyId, found: &Counterexample, page: Page) -> String {
    if model.signals.is_empty() {
        let excuse = "the design has no symbols to show; `--witness` writes the run";
        return wrapped(excuse, page.width);
    }
    let run = Run::new(model, &found.trace, found.loop_start);
    let relevance = Relevance::of(&model.miter, model.check_of(id), found, &run.recording);
    // An endless run fails in no one cycle.
    let mark = match (found.loop_start, model.property(id).kind) {
        (Some(_), _) => None,
        (None, Kind::Cover) => Some((found.last_cycle(), "covered")),
        (None, _) => Some((found.last_cycle(), "fails")),
    };
    let mut waveform = Waveform::new(&run, 0..run.cycles(), mark);
    waveform.add_signals(&[id], Some(&relevance), page.detail);
    let mut text = story(&run, id, page.width);
    if let Some(advice) = freed::missing_reset(&run, id, &relevance) {
        text += &wrapped(&advice, page.width);
    }
    format!("{text}\n{}\n", waveform.render(page))
}

/// Why a run was cut short, and what to do about it.
pub fn cut_short(ending: Ending) -> Option<&'static str> {
    match ending {
        Ending::Finished => None,
        Ending::OutOfTime => Some("the time ran out; raise it with --timeout"),
        Ending::OutOfMemory => Some("the memory limit was reached; raise it with --max-memory"),
        Ending::OutOfAddressSpace => {
            Some("the system's memory limit was reached; raise it with `ulimit -v`")
        }
        Ending::Interrupted => Some("interrupted"),
    }
}

pub fn summary(report: &Report) -> String {
    let ending = cut_short(report.ending).map_or(String::new(), |reason| format!("{reason}\n"));
    let Report { before, after, .. } = report;
    let latches = counted(before.latches, "latch", "latches");
    let mut size = format!("{latches} and {}", counted(before.ands, "AND", "ANDs"));
    if after != before {
        size += &format!(", reduced to {} and {}", after.latches, after.ands);
    }
    format!("{ending}{} {DIM}({size}){DIM:#}\n", tally(&report.outcomes))
}

/// Such as `1 failed, 3 proved`, with the worst first.
fn tally(outcomes: &[Outcome]) -> String {
    if outcomes.is_empty() {
        return "nothing to check".to_owned();
    }
    let mut counts = vec![];
    for word in [
        "failed",
        "unreachable",
        "unsupported",
        "bounded",
        "proved",
        "covered",
    ] {
        let count = outcomes
            .iter()
            .filter(|outcome| outcome.verdict.word() == word)
            .count();
        if count > 0 {
            counts.push(format!("{count} {word}"));
        }
    }
    counts.join(", ")
}

/// Colours a rendered error or warning: its heading, and the marks under the source line.
pub fn highlighted(message: &str) -> String {
    let mut style = BAD;
    let mut text = String::new();
    for line in message.lines() {
        if let Some((kind, rest)) = line.split_once(':')
            && (kind == "error" || kind.starts_with("warning["))
        {
            style = if kind == "error" { BAD } else { OPEN };
            text += &format!("{style}{kind}{style:#}:{rest}\n");
        } else if let Some((margin, marks)) = line.split_once('│')
            && margin.trim().is_empty()
            && marks.contains('^')
        {
            text += &format!("{margin}│{style}{marks}{style:#}\n");
        } else {
            text += &format!("{line}\n");
        }
    }
    text
}
