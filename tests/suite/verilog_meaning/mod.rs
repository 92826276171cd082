//! What Verilog means to our own reader, case by case. The values follow from IEEE 1800 and from
//! `docs/verilog.md`. What a simulator can confirm is also drawn at random, in `random_verilog`.

mod checks;
mod clocks;
mod constants;
mod errors;
mod hierarchy;
mod limits;
mod nets;
mod processes;
mod sva;
mod unmodelled;

use std::collections::BTreeSet;

use crate::support::{Ran, Sandbox};

/// With nothing on the PATH.
fn check(verilog: &str, options: &str) -> Ran {
    let sandbox = Sandbox::new();
    sandbox.write("design.sv", verilog);
    let mut arguments = vec!["check", "design.sv", "--json"];
    arguments.extend(options.split_whitespace());
    let mut command = sandbox.command(&arguments);
    command.env("PATH", "");
    crate::support::finish(command, b"")
}

#[track_caller]
fn gives(verilog: &str, expected: &str) {
    has_verdicts(&check(verilog, ""), expected);
}

/// In any order.
#[track_caller]
fn has_verdicts(ran: &Ran, expected: &str) {
    let verdicts = ran.verdicts();
    let [got, expected] =
        [&verdicts, expected].map(|list| list.split(", ").collect::<BTreeSet<_>>());
    assert_eq!(got, expected);
}

/// Every assertion is proved, and no warning casts doubt on that.
#[track_caller]
fn proves(verilog: &str) {
    let ran = check(verilog, "");
    assert_eq!(ran.code, Some(0), "{}", ran.verdicts());
    assert_eq!(ran.warnings(), [""; 0]);
}

/// The codes of its warnings.
fn codes(ran: &Ran) -> String {
    let warnings = ran.warnings();
    let codes = warnings
        .iter()
        .filter_map(|warning| warning.split(':').next());
    codes.collect::<Vec<_>>().join(" ")
}
