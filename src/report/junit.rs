//! The JUnit XML that CI servers read: a test case for each property.

use std::io;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::terminal::particulars;
use super::{Run, explain, printable};
use crate::check::{Outcome, Report, Standing};
use crate::model::Model;

/// XML cannot hold control characters or these two, not even escaped.
fn text(text: &str) -> String {
    printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

/// An undecided property is an `error`, so that it cannot pass for green.
pub fn write(
    model: &Model,
    report: &Report,
    suite: &str,
    bound: Option<usize>,
) -> io::Result<Vec<u8>> {
    let count = |standing| {
        report
            .outcomes
            .iter()
            .filter(|outcome| outcome.standing(bound) == standing)
            .count()
            .to_string()
    };
    let (suite, tests) = (text(suite), report.outcomes.len().to_string());
    let (failures, errors) = (count(Standing::Failed), count(Standing::Undecided));
    let totals = [
        ("name", &*suite),
        ("tests", &tests),
        ("failures", &failures),
        ("errors", &errors),
    ];
    let mut writer = Writer::new_with_indent(vec![], b' ', 2);
    writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    writer
        .create_element("testsuites")
        .with_attributes(totals)
        .write_inner_content(|writer| {
            let cases = |writer: &mut Writer<Vec<u8>>| {
                report
                    .outcomes
                    .iter()
                    .try_for_each(|outcome| case(writer, model, outcome, &suite, bound))
            };
            writer
                .create_element("testsuite")
                .with_attributes(totals)
                .write_inner_content(cases)
                .map(drop)
        })?;
    Ok([writer.into_inner(), b"\n".to_vec()].concat())
}

fn case(
    writer: &mut Writer<Vec<u8>>,
    model: &Model,
    outcome: &Outcome,
    suite: &str,
    bound: Option<usize>,
) -> io::Result<()> {
    let (name, seconds) = (
        text(&outcome.name),
        format!("{:.3}", outcome.elapsed.as_secs_f64()),
    );
    let case = writer.create_element("testcase").with_attributes([
        ("name", &*name),
        ("classname", suite),
        ("time", &seconds),
    ]);
    let tag = match outcome.standing(bound) {
        Standing::Passed => return case.write_empty().map(drop),
        Standing::Failed => "failure",
        Standing::Undecided => "error",
    };
    let message = format!(
        "{}{}",
        outcome.verdict.word(),
        particulars(outcome.kind, outcome.verdict)
    );
    let run = outcome
        .counterexample()
        .map(|found| Run::new(model, &found.trace, found.loop_start));
    let story: Vec<String> = run
        .iter()
        .flat_map(|run| explain::failure(run, outcome.id))
        .map(|line| text(&line))
        .collect();
    let detail = |writer: &mut Writer<Vec<u8>>| {
        let element = writer
            .create_element(tag)
            .with_attributes([("type", outcome.verdict.word()), ("message", &message)]);
        element
            .write_text_content(BytesText::new(&story.join("\n")))
            .map(drop)
    };
    case.write_inner_content(detail).map(drop)
}
