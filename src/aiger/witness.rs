//! Reads the AIGER witness format.
//!
//! A file holds any number of results. Each has a status, the properties that it is about, and a
//! closing `.`. A counterexample, whose status is `1`, has a row of initial values and a row of
//! inputs for each cycle before that. Lines that start with `c` are comments.

use super::legend::{Legend, Widths};
use crate::aig::{Aig, Reset, Trace};
use crate::source::{Diagnostic, ErrorKind, Fallible};

/// One counterexample.
pub struct Witness {
    /// The properties that it claims to refute, such as `b0` or `j1`.
    pub labels: Vec<String>,
    /// Where it starts in its file.
    pub line: usize,
    /// An `x` reads as 0.
    pub trace: Trace,
    /// From the comments before it.
    pub legend: Option<Legend>,
    /// The latches whose initial value is `x`.
    open_latches: Vec<usize>,
}

impl Witness {
    /// This as a run of `aig`, if it is one. A latch that is `x` starts at its reset value.
    pub fn run_of(&self, aig: &Aig) -> Option<Trace> {
        let mut trace = self.trace.clone();
        for &position in &self.open_latches {
            trace.initial[position] = aig.latches().get(position)?.reset == Reset::One;
        }
        trace.fits(aig).then_some(trace)
    }
}

/// The file's counterexamples, of which there is at least one.
pub fn read(name: &str, text: &str) -> Fallible<Vec<Witness>> {
    let mut parser = Parser {
        name,
        lines: text.lines(),
        number: 0,
        comments: vec![],
    };
    let mut witnesses = vec![];
    let mut has_results = false;
    while let Some(status) = parser.next_filled_line() {
        has_results = true;
        match status {
            "1" => witnesses.push(parser.counterexample()?),
            "0" | "2" => parser.result_without_run()?,
            _ => {
                return Err(
                    parser.error("a result in a witness starts with the line `0`, `1` or `2`")
                );
            }
        }
        parser.comments.clear();
    }
    if !has_results {
        return Err(parser.error("the witness is empty"));
    }
    if witnesses.is_empty() {
        let error = Diagnostic::new(format!("{name} holds no counterexample"));
        return Err(error.help("its results say that the properties hold, or are undecided"));
    }
    Ok(witnesses)
}

struct Parser<'a> {
    name: &'a str,
    lines: std::str::Lines<'a>,
    /// Of the line that was read last.
    number: usize,
    /// Those since the end of the last result.
    comments: Vec<&'a str>,
}

impl<'a> Parser<'a> {
    fn error(&self, message: &str) -> Diagnostic {
        let line = self.number.max(1);
        Diagnostic::new(format!("{}:{line}: {message}", self.name))
            .in_line(self.name, line)
            .of_kind(ErrorKind::Syntax)
    }

    /// An empty line counts: it is the row of a circuit without latches or without inputs.
    fn next_line(&mut self) -> Option<&'a str> {
        loop {
            let line = self.lines.next()?.trim();
            self.number += 1;
            if !line.starts_with('c') {
                return Some(line);
            }
            self.comments.push(line);
        }
    }

    fn next_filled_line(&mut self) -> Option<&'a str> {
        std::iter::from_fn(|| self.next_line()).find(|line| !line.is_empty())
    }

    /// They may stand with or without spaces between them.
    fn labels(&mut self) -> Fallible<Vec<String>> {
        let line = self.next_filled_line().unwrap_or_default();
        let spaced = line.replace('b', " b").replace('j', " j");
        let labels: Vec<String> = spaced.split_whitespace().map(str::to_owned).collect();
        let is_label = |label: &String| {
            let position = label.strip_prefix(['b', 'j']);
            position.is_some_and(|position| position.parse::<usize>().is_ok())
        };
        if labels.is_empty() || !labels.iter().all(is_label) {
            return Err(self.error("expected the property, such as `b0` or `j0`"));
        }
        Ok(labels)
    }

    fn result_without_run(&mut self) -> Fallible<()> {
        self.labels()?;
        match self.next_filled_line() {
            // Some checkers leave out the last line of a file.
            Some(".") | None => Ok(()),
            Some(_) => Err(self.error("expected `.`, because only a result `1` has a run")),
        }
    }

    /// A row of values, or `None` at the closing `.`.
    fn row(&mut self) -> Fallible<Option<&'a str>> {
        match self.next_line() {
            None => Err(self.error("the witness is cut off: it must end with the line `.`")),
            Some(".") => Ok(None),
            Some(row) if row.chars().all(|value| "01xX".contains(value)) => Ok(Some(row)),
            Some(_) => Err(self.wrong_row()),
        }
    }

    fn wrong_row(&self) -> Diagnostic {
        self.error(
            "expected a `0`, `1` or `x` for each latch, and then a line of them \
             for each cycle's inputs",
        )
    }

    fn counterexample(&mut self) -> Fallible<Witness> {
        let values = |row: &str| row.chars().map(|value| value == '1').collect();
        let line = self.number;
        let labels = self.labels()?;
        let initial = self.row()?.ok_or_else(|| self.wrong_row())?;
        let mut inputs: Vec<Vec<bool>> = vec![];
        while let Some(row) = self.row()? {
            if inputs.first().is_some_and(|first| first.len() != row.len()) {
                return Err(self.wrong_row());
            }
            inputs.push(values(row));
        }
        if inputs.is_empty() {
            return Err(self.wrong_row());
        }
        let open_latches = initial
            .match_indices(['x', 'X'])
            .map(|(position, _)| position);
        let widths = Widths {
            latches: initial.len(),
            inputs: inputs[0].len(),
        };
        let legend = Legend::read(&self.comments, widths)
            .map_err(|_| self.error("the comments that name the columns do not fit the rows"))?;
        Ok(Witness {
            legend,
            labels,
            line,
            trace: Trace {
                initial: values(initial),
                inputs,
            },
            open_latches: open_latches.collect(),
        })
    }
}
