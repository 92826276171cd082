//! Compares `simulate` with a simulator on random designs, and shrinks those that differ.

use std::cell::Cell;
use std::ops::Range;

use num_bigint::BigInt;
use serde_json::Value;

use super::design::Design;
use super::simulators::{Simulator, Trace};
use crate::oracles::shrink::shrink;
use crate::oracles::tape::Tape;
use crate::support::Sandbox;

/// Makes a design whose top has the given name.
pub type Generate = fn(&mut Tape, &str) -> Design;

/// Later failures are only listed, since they tend to have the same causes.
const MOST_SHRUNK: usize = 3;

pub fn compare(simulator: Simulator, seeds: Range<u64>, generate: Generate) {
    let trial = Trial {
        simulator,
        generate,
        sandbox: Sandbox::new(),
    };
    let seeds: Vec<u64> = seeds.collect();
    let (mut failed, mut complaints) = (vec![], vec![]);
    let (mut all_bits, mut known_bits) = (0, 0);
    for batch in seeds.chunks(simulator.batch()) {
        let draw = |&seed: &u64| trial.design(&mut Tape::random(seed), seed);
        let designs: Vec<Design> = batch.iter().map(draw).collect();
        let traces = simulator.run(&trial.sandbox, &designs.iter().collect::<Vec<_>>());
        for ((&seed, design), trace) in batch.iter().zip(&designs).zip(traces) {
            let trace = match trace {
                Ok(trace) => trace,
                Err(complaint) => {
                    complaints.push(format!("seed {seed}: {complaint}"));
                    continue;
                }
            };
            let digits = trace.concat().concat();
            all_bits += digits.len();
            known_bits += digits.matches(['0', '1']).count();
            let ours = trial.ours(design);
            if matches!(&ours, Ok(ours) if difference(design, ours, &trace).is_none()) {
                continue;
            }
            failed.push(seed);
            if failed.len() <= MOST_SHRUNK {
                let report = match ours {
                    Ok(_) => trial.shrunk_difference(seed),
                    Err(error) => trial.shrunk_refusal(seed, &error),
                };
                println!("seed {seed}: {report}");
            }
        }
    }
    let (count, refused) = (seeds.len(), complaints.len());
    println!("{count} designs, {refused} not simulated; {known_bits} of {all_bits} bits compared");
    assert!(failed.is_empty(), "these seeds fail: {failed:?}");
    // A simulator may crash on a rare design, but the test must not pass by leaving much out.
    assert!(refused * 20 <= count, "{}", complaints.join("\n"));
    assert!(known_bits * 3 >= all_bits * 2, "too many bits are `x`");
}

struct Trial {
    simulator: Simulator,
    generate: Generate,
    sandbox: Sandbox,
}

impl Trial {
    fn design(&self, tape: &mut Tape, seed: u64) -> Design {
        (self.generate)(tape, &format!("d{seed}"))
    }

    /// Our trace, or our error.
    fn ours(&self, design: &Design) -> Result<Value, String> {
        self.sandbox.write("design.sv", &design.text);
        self.sandbox.write("inputs.csv", design.table());
        let top = &design.top;
        let line = format!("simulate design.sv --top {top} --inputs inputs.csv --json");
        let ran = self.sandbox.line(&line);
        match ran.code {
            Some(0) => Ok(ran.json()["trace"].take()),
            _ => Err(ran.stderr),
        }
    }

    fn shrunk_refusal(&self, seed: u64, error: &str) -> String {
        // Names and numbers change as the design shrinks.
        let gist = |error: &str| -> String {
            let letters = error.trim().chars().take_while(|letter| *letter != '\n');
            letters.filter(char::is_ascii_alphabetic).collect()
        };
        let is_alike = |design: &Design| {
            self.ours(design)
                .is_err_and(|other| gist(&other) == gist(error))
        };
        let small = shrink(seed, |tape| self.design(tape, seed), is_alike);
        format!("refused\n{small}{}", self.ours(&small).unwrap_err())
    }

    fn shrunk_difference(&self, seed: u64) -> String {
        let differs = |design: &Design| {
            let ours = self.ours(design).ok()?;
            let trace = self.simulator.run(&self.sandbox, &[design]).remove(0);
            difference(design, &ours, &trace.ok()?)
        };
        let builds = Cell::new(0);
        let still_differs = |design: &Design| {
            builds.set(builds.get() + 1);
            builds.get() <= self.simulator.patience() && differs(design).is_some()
        };
        let small = shrink(seed, |tape| self.design(tape, seed), still_differs);
        format!("{}\n{small}", differs(&small).unwrap())
    }
}

/// The first value that differs in a bit that the simulator knows. The others may be anything.
fn difference(design: &Design, ours: &Value, theirs: &Trace) -> Option<String> {
    for (cycle, row) in theirs.iter().enumerate() {
        for (output, wanted) in design.outputs.iter().zip(row) {
            let got = digits(&ours[&output.name][cycle], output.width);
            let mut pairs = wanted.chars().zip(got.chars());
            if pairs.any(|(wanted, got)| matches!(wanted, '0' | '1') && wanted != got) {
                let name = &output.name;
                let inputs = design
                    .inputs
                    .iter()
                    .map(|input| format!(" {}={}", input.name, design.stimulus(input)[cycle]));
                return Some(format!(
                    "{name} in cycle {cycle}\nwanted {wanted}\ngot    {got}\nunder{}",
                    inputs.collect::<String>()
                ));
            }
        }
    }
    None
}

fn digits(value: &Value, width: usize) -> String {
    let Ok(number) = value.to_string().trim_matches('"').parse::<BigInt>() else {
        return "?".repeat(width);
    };
    let digit = |position| if number.bit(position) { '1' } else { '0' };
    (0..width as u64).rev().map(digit).collect()
}
