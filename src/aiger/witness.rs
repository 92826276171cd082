//! Reads a counterexample in the AIGER witness format.

use crate::aig::Trace;
use crate::source::{Diagnostic, Fallible};

pub struct Witness {
    /// The properties that it claims to refute, such as `b0` or `j1`.
    pub labels: Vec<String>,
    /// An `x` reads as 0.
    pub trace: Trace,
}

pub fn read(name: &str, text: &str) -> Fallible<Witness> {
    let error = |line: usize, message: &str| Diagnostic::new(format!("{name}:{line}: {message}"));
    let mut lines = text
        .lines()
        .map(str::trim)
        .zip(1..)
        .filter(|(line, _)| !line.starts_with('c'))
        .skip_while(|(line, _)| line.is_empty());
    match lines.next() {
        Some(("1", _)) => {}
        Some((_, number)) => {
            return Err(error(
                number,
                "a witness of a counterexample starts with the line `1`",
            ));
        }
        None => return Err(error(1, "the witness is empty")),
    }
    let (claims, number) = lines.next().unwrap_or(("", 2));
    let labels: Vec<String> = claims
        .replace('b', " b")
        .replace('j', " j")
        .split_whitespace()
        .map(str::to_owned)
        .collect();
    if labels.is_empty()
        || !labels.iter().all(|label| {
            label
                .strip_prefix(['b', 'j'])
                .is_some_and(|index| index.parse::<usize>().is_ok())
        })
    {
        return Err(error(
            number,
            "expected the refuted property, such as `b0` or `j0`",
        ));
    }
    let mut rows: Vec<Vec<bool>> = vec![];
    while let Some((line, number)) = lines.next() {
        if line == "." && rows.len() > 1 {
            if let Some((_, number)) = lines.find(|(line, _)| !line.is_empty()) {
                return Err(error(number, "the file goes on after its first witness")
                    .help("put each witness in a file of its own"));
            }
            return Ok(Witness {
                labels,
                trace: Trace {
                    initial: rows.remove(0),
                    inputs: rows,
                },
            });
        }
        if !line.chars().all(|value| "01xX".contains(value))
            || rows.get(1).is_some_and(|first| first.len() != line.len())
        {
            return Err(error(
                number,
                "expected a `0`, `1` or `x` for each latch, and then a line of them for each cycle's inputs",
            ));
        }
        rows.push(line.chars().map(|value| value == '1').collect());
    }
    Err(error(
        text.lines().count(),
        "the witness is cut off: it must end with the line `.`",
    ))
}
