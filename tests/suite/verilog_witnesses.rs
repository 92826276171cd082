//! Witnesses of Verilog designs: those that name their signals, and those that do not.

use serde_json::{Value, json};

use crate::support::{Ran, Sandbox, finish, project};
use crate::verilog::{NATIVE, Reader, YOSYS, with_both_readers};

with_both_readers! {
    a_witness_outlives_a_change_of_order_and_of_cone,
    a_witness_says_what_the_design_has_lost,
    the_rows_still_fit_the_export,
    a_witness_without_names_replays_in_the_order_of_the_export,
}

const DESIGN: &str = "design.sv design.sere";

fn stored() -> Sandbox {
    let sandbox = Sandbox::new();
    for entry in std::fs::read_dir(project("tests/stored/verilog")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        sandbox.write(name, std::fs::read(&path).unwrap());
    }
    sandbox
}

fn without_yosys(sandbox: &Sandbox, line: &str) -> Ran {
    let mut command = sandbox.command(&line.split_whitespace().collect::<Vec<_>>());
    command.env("PATH", "");
    finish(command, b"")
}

fn rows_only(witness: &str) -> String {
    let rows = witness.lines().filter(|line| !line.starts_with('c'));
    rows.map(|row| format!("{row}\n")).collect()
}

/// Writes `new.aiw` for the property `deep`, and gives its run.
fn write_witness(reader: Reader, sandbox: &Sandbox) -> Value {
    let line = format!("check {DESIGN} --property deep --witness new.aiw");
    reader.line(sandbox, &line).expect(1);
    let ran = replay(reader, sandbox);
    assert_eq!(ran.verdicts(), "deep failed 2");
    assert_eq!(ran.warnings(), [""; 0]);
    ran.json()["trace"].clone()
}

fn replay(reader: Reader, sandbox: &Sandbox) -> Ran {
    let line = format!("simulate {DESIGN} --property deep --replay new.aiw --json");
    reader.line(sandbox, &line)
}

fn edit(sandbox: &Sandbox, old: &str, new: &str) {
    let text = sandbox.read("design.sv");
    assert!(text.contains(old), "{old}");
    sandbox.write("design.sv", text.replace(old, new));
}

fn a_witness_outlives_a_change_of_order_and_of_cone(reader: Reader) {
    let sandbox = stored();
    let before = write_witness(reader, &sandbox);
    edit(
        &sandbox,
        "input [1:0] zeta, alpha",
        "input extra, input [1:0] alpha, zeta",
    );
    edit(&sandbox, "yellow, blue;", "blue, yellow;");
    edit(&sandbox, "yellow <= yellow", "yellow <= yellow ^ extra");
    let ran = replay(reader, &sandbox);
    assert_eq!(ran.verdicts(), "deep failed 2");
    for name in ["zeta", "alpha", "yellow", "held", "slots[1]"] {
        assert_eq!(ran.json()["trace"][name], before[name], "{name}");
    }

    // After a fix, the same inputs refute nothing.
    edit(&sandbox, "blue + alpha", "0");
    let ran = replay(reader, &sandbox).expect(0);
    assert_eq!(ran.json()["trace"]["zeta"], before["zeta"]);
}

fn a_witness_says_what_the_design_has_lost(reader: Reader) {
    let sandbox = stored();
    write_witness(reader, &sandbox);
    edit(&sandbox, "alpha", "beta");
    let warnings = replay(reader, &sandbox).warnings().concat();
    assert!(
        warnings.contains("changed-witness") && warnings.contains("`alpha`"),
        "{warnings}"
    );

    let cut = sandbox.read("new.aiw").replace("c inputs", "c outputs");
    sandbox.write("new.aiw", cut);
    replay(reader, &sandbox).rejected(&["new.aiw:", "do not fit the rows"]);
}

fn the_rows_still_fit_the_export(reader: Reader) {
    let sandbox = stored();
    write_witness(reader, &sandbox);
    let line = format!("export {DESIGN} --no-reduce --sections --property deep -o cone.aig");
    reader.line(&sandbox, &line).expect(0);
    let ran = sandbox.line("simulate cone.aig --replay new.aiw --json");
    assert_eq!(ran.verdicts(), "deep failed 2");
}

fn a_witness_without_names_replays_in_the_order_of_the_export(reader: Reader) {
    let sandbox = stored();
    write_witness(reader, &sandbox);
    let rows = rows_only(&sandbox.read("new.aiw"));
    sandbox.write("new.aiw", format!("c another checker\n{rows}"));
    assert_eq!(replay(reader, &sandbox).verdicts(), "deep failed 2");
}

#[test]
fn without_yosys_only_a_witness_that_refutes_can_do_without_names() {
    let sandbox = stored();
    write_witness(NATIVE, &sandbox);
    sandbox.write("new.aiw", rows_only(&sandbox.read("new.aiw")));
    let line = format!("simulate {DESIGN} --property deep --replay new.aiw --json");
    assert_eq!(without_yosys(&sandbox, &line).verdicts(), "deep failed 2");

    // It has the right sizes, but that says nothing of its order.
    sandbox.write("idle.aiw", "1\nb0\n\n0000\n.\n");
    let line = format!("simulate {DESIGN} --property swapped --replay idle.aiw");
    without_yosys(&sandbox, &line).rejected(&["idle.aiw", "needs Yosys"]);
}

#[test]
#[ignore = "needs Yosys"]
fn each_reader_replays_the_others_witness() {
    for (writer, reader) in [(NATIVE, YOSYS), (YOSYS, NATIVE)] {
        let sandbox = stored();
        let written = write_witness(writer, &sandbox);
        let ran = replay(reader, &sandbox);
        assert_eq!(ran.verdicts(), "deep failed 2");
        for name in ["zeta", "blue", "held", "slots[0]", "slots[1]"] {
            assert_eq!(ran.json()["trace"][name], written[name], "{name}");
        }
    }
}

/// These have no names, and their order is that of Yosys 0.23. They need a migration if that
/// changes, not new files.
#[test]
#[ignore = "needs Yosys"]
fn stored_witnesses_show_the_runs_that_they_always_did() {
    let cases = [
        (
            "swapped",
            "",
            "swapped failed 0",
            json!({"zeta": [1], "alpha": [2]}),
        ),
        // With the two inputs exchanged it would refute its property too.
        (
            "either",
            "",
            "either failed 0",
            json!({"zeta": [2], "alpha": [1]}),
        ),
        (
            "settled",
            "",
            "settled failed 0",
            json!({"loose": [2], "yellow": [1]}),
        ),
        (
            "deep",
            "",
            "deep failed 2",
            json!({"zeta": [3, 0, 0], "slots[1]": [3, 3, 3]}),
        ),
        (
            "reset",
            "--reset rst",
            "deep failed 3",
            json!({"alpha": [0, 1, 2, 0]}),
        ),
        ("live", "", "live failed loop", json!({"yellow": [1, 1]})),
    ];
    let sandbox = stored();
    for (name, options, verdict, values) in cases {
        for frontend in ["", "--frontend yosys"] {
            let line = format!("simulate {DESIGN} --replay {name}.aiw --json {options} {frontend}");
            let ran = sandbox.line(&line);
            assert!(
                ran.verdicts().contains(verdict),
                "{line}: {}",
                ran.verdicts()
            );
            for (signal, run) in values.as_object().unwrap() {
                assert_eq!(ran.json()["trace"][signal], *run, "{line}: {signal}");
            }
        }
    }
}

#[test]
#[ignore = "needs Yosys"]
fn the_debugger_follows_a_stored_witness_in_our_own_circuit() {
    let sandbox = stored();
    let command = sandbox.command(&["debug", "design.sv", "design.sere", "--replay", "deep.aiw"]);
    let ran = finish(command, b"goto 1\nprint alpha\n").expect(0);
    assert!(ran.stdout.contains("alpha = 3"), "{}", ran.stdout);
    assert!(!ran.stderr.contains("unnamed-witness"), "{}", ran.stderr);
}

#[test]
#[ignore = "needs Yosys"]
fn a_stored_witness_of_a_misread_design_replays_with_a_warning() {
    for frontend in ["", "--frontend yosys"] {
        let line = format!("simulate misread.v --replay never_seen.aiw --json {frontend}");
        let ran = stored().line(&line);
        assert_eq!(ran.verdicts(), "never_seen failed 0");
        assert!(ran.warnings().concat().contains("unnamed-witness"));
    }
}
