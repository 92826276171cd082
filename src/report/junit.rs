//! The JUnit XML that CI servers read: a test case for each property.
//!
//! A server may never look at the exit code. So whatever keeps that from being 0 must stand in the
//! file as a failure or an error, in a case of its own if it belongs to no property.

use std::io;
use std::time::Duration;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::terminal::particulars;
use super::{Run, explain, printable};
use crate::check::{Outcome, Standing};
use crate::model::Model;
use crate::source::Location;

type Xml = Writer<Vec<u8>>;

pub struct Case {
    name: String,
    location: Option<Location>,
    elapsed: Duration,
    /// There is none if the case has passed.
    pub setback: Option<Setback>,
}

pub struct Setback {
    severity: Severity,
    kind: &'static str,
    message: String,
    details: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    /// The design is at fault.
    Failure,
    /// There is no verdict to rely on.
    Error,
}

impl Setback {
    /// The first line of `text` is the message.
    pub fn new(severity: Severity, kind: &'static str, text: &str) -> Setback {
        let mut lines = text.lines().map(str::to_owned);
        Setback {
            severity,
            kind,
            message: lines.next().unwrap_or_default(),
            details: lines.collect(),
        }
    }

    fn of_outcome(model: &Model, outcome: &Outcome, bound: Option<usize>) -> Option<Setback> {
        let severity = match outcome.standing(bound) {
            Standing::Passed => return None,
            Standing::Failed => Severity::Failure,
            Standing::Undecided => Severity::Error,
        };
        let kind = outcome.verdict.word();
        let mut details = vec![];
        if let Some(statement) = &model.property(outcome.id).statement {
            details.push(model.sources.quote_as_written(statement.span));
        }
        details.extend(explain::excuse(model, outcome.id));
        if let Some(found) = outcome.counterexample() {
            let run = Run::new(model, &found.trace, found.loop_start);
            details.extend(explain::failure(&run, outcome.id));
        }
        let message = format!("{kind}{}", particulars(outcome.kind, outcome.verdict));
        Some(Setback {
            severity,
            kind,
            message,
            details,
        })
    }

    fn write(&self, xml: &mut Xml) -> io::Result<()> {
        let tag = match self.severity {
            Severity::Failure => "failure",
            Severity::Error => "error",
        };
        let details: Vec<String> = self.details.iter().map(|line| text(line)).collect();
        xml.create_element(tag)
            .with_attributes([("type", self.kind), ("message", &text(&self.message))])
            .write_text_content(BytesText::new(&details.join("\n")))?;
        Ok(())
    }
}

impl Case {
    pub fn of_outcome(model: &Model, outcome: &Outcome, bound: Option<usize>) -> Case {
        let span = model.property(outcome.id).span();
        Case {
            name: outcome.name.clone(),
            location: span.map(|span| model.sources.place(span).into()),
            elapsed: outcome.elapsed,
            setback: Setback::of_outcome(model, outcome, bound),
        }
    }

    /// For what went wrong with the run as a whole.
    pub fn of_run(setback: Setback) -> Case {
        Case {
            name: format!("serecheck: {}", setback.kind),
            location: None,
            elapsed: Duration::ZERO,
            setback: Some(setback),
        }
    }

    fn write(&self, xml: &mut Xml, suite: &str) -> io::Result<()> {
        let name = text(&self.name);
        let seconds = format!("{:.3}", self.elapsed.as_secs_f64());
        let attributes = [("name", &*name), ("classname", suite), ("time", &seconds)];
        let mut element = xml.create_element("testcase").with_attributes(attributes);
        if let Some(Location { file, line, .. }) = &self.location {
            element =
                element.with_attributes([("file", &*text(file)), ("line", &line.to_string())]);
        }
        match &self.setback {
            None => element.write_empty()?,
            Some(setback) => element.write_inner_content(|xml| setback.write(xml))?,
        };
        Ok(())
    }
}

/// XML cannot hold control characters or these two, not even escaped.
fn text(text: &str) -> String {
    printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

pub fn write(suite: &str, cases: &[Case]) -> io::Result<Vec<u8>> {
    let count = |severity| {
        let setbacks = cases.iter().flat_map(|case| &case.setback);
        setbacks
            .filter(|setback| setback.severity == severity)
            .count()
    };
    let suite = text(suite);
    let totals = [
        ("name", &*suite),
        ("tests", &cases.len().to_string()),
        ("failures", &count(Severity::Failure).to_string()),
        ("errors", &count(Severity::Error).to_string()),
    ];
    let write_cases = |xml: &mut Xml| cases.iter().try_for_each(|case| case.write(xml, &suite));
    let write_suite = |xml: &mut Xml| {
        let element = xml.create_element("testsuite").with_attributes(totals);
        element.write_inner_content(write_cases).map(drop)
    };
    let mut xml = Writer::new_with_indent(vec![], b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let root = xml.create_element("testsuites").with_attributes(totals);
    root.write_inner_content(write_suite)?;
    let mut bytes = xml.into_inner();
    bytes.push(b'\n');
    Ok(bytes)
}

/// Whether `bytes` look like the start of a JUnit file.
pub fn recognise(bytes: &[u8]) -> bool {
    String::from_utf8_lossy(bytes).contains("<testsuite")
}
