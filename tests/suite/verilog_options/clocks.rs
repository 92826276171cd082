//! `@clock`. The reference is the same file without it, on the steps that the edges sample.

use serde_json::Value;

use super::{assert_says, check, debug, sandbox};
use crate::support::{Sandbox, seeds};

const TWO_CLOCKS: &str = "module top(input clk, input other, input a, input b, input rst);
  reg q = 0, r = 0;
  always @(posedge clk) q <= a;
  always @(posedge other) r <= b;
endmodule
";
const SAME_INPUTS: &str = "wire bool a, b, rst;\n";

/// Each kind of state that a property file can have.
const PROPERTIES: &str = "
uint<2> count = 0;
bool first = a;
uint<2> turn = 0;
wire bool repeated = a && prev(a);
@assert delayed: always {a; b} |=> {[*0:1]; !a};
@assert held: always (a && !b -> next (a until b));
@assert aborted: always ((a -> next[2] b) abort rst);
@assert at_first: next (a || b);
@assert history: never rose(a) && fell(b) && prev(a, 2);
@assert finished: never ended({a; a; b});
@assert counted: always count < 3;
@assert kept_start: always first || !repeated;
@assert identity: always next (prev(count) + prev(a) - count) % 4 == 0;
@assert answered: always a -> eventually! b;
@assert toggles: always eventually! (!a || count == 0);
@cover burst: {a[*2]; b[->2]};
@sere pair { atoms x, y. x <- a. y <- b. Formula f. f = (x; y). }
@guarantee_sere_invariant pair within 4;
@sere odd { atoms z. z <- (turn == 1). Formula g. g = z. }
@guarantee_sere_invariant odd;
@post steady { count != 2 || !rst; }
while (true) @do_together {
  bool sent = a;
  if (b) @assert echoed: next[2] (b == sent);
  count = count + a;
  turn = turn + 1;
}
";

fn twins(properties: &str) -> Sandbox {
    let sandbox = sandbox(TWO_CLOCKS, &format!("@clock clk; {properties}"));
    // An endless loop makes a `@post` due in every cycle, as an imported design does.
    sandbox.write("plain.sere", format!("{SAME_INPUTS}{properties}"));
    sandbox
}

fn table(header: &str, rows: impl Iterator<Item = Vec<bool>>) -> String {
    let mut text = format!("{header}\n");
    for row in rows {
        let cells: Vec<String> = row.iter().map(bool::to_string).collect();
        text += &(cells.join(",") + "\n");
    }
    text
}

/// With the cycles of the verdicts as `step_of` gives them.
fn verdicts(properties: &[Value], step_of: impl Fn(usize) -> usize) -> Vec<String> {
    let verdict = |property: &Value| {
        let cycle = property["cycle"].as_u64();
        let step = cycle.filter(|_| property["loop"].is_null());
        let step = step.map(|cycle| step_of(cycle as usize));
        format!("{} {} {step:?}", property["name"], property["verdict"])
    };
    properties.iter().map(verdict).collect()
}

#[test]
fn a_clocked_file_sees_the_steps_before_the_edges() {
    let sandbox = twins(PROPERTIES);
    for seed in seeds(25) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut row = || (0..5).map(|_| random.bool()).collect();
        let steps: Vec<Vec<bool>> = (0..80).map(|_| row()).collect();
        let is_edge = |&step: &usize| steps[step][0] && !steps[step - 1][0];
        let edges: Vec<usize> = (1..steps.len()).filter(is_edge).collect();
        let sampled = edges.iter().map(|&edge| steps[edge - 1][2..].to_vec());
        sandbox
            .write(
                "steps.csv",
                table("clk,other,a,b,rst", steps.iter().cloned()),
            )
            .write("edges.csv", table("a,b,rst", sampled));
        let clocked = sandbox.line("simulate top.sv top.sere --inputs steps.csv --json");
        let plain = sandbox.line("simulate plain.sere --inputs edges.csv --json");
        assert_eq!(
            verdicts(&clocked.properties(), |step| step),
            verdicts(&plain.properties(), |cycle| edges[cycle]),
            "seed {seed}"
        );

        // A register shows its new value in the step of the edge, and keeps it until the next.
        let (clocked, plain) = (clocked.json(), plain.json());
        for step in 0..edges[edges.len() - 1] {
            let cycle = edges.partition_point(|&edge| edge <= step);
            let (seen, wanted) = (&clocked["trace"]["count"], &plain["trace"]["count"]);
            assert_eq!(seen[step], wanted[cycle], "seed {seed}, step {step}");
        }
    }
}

#[test]
fn a_clocked_file_gets_the_verdicts_of_the_plain_one() {
    for assumptions in [
        "",
        "@assume always a -> next !a; @pre calm { !b; }",
        "@assume always eventually! b; @assume always b -> next[2] a;",
    ] {
        let sandbox = twins(&format!("{assumptions}{PROPERTIES}"));
        let verdicts_of = |files: &str, step_of: fn(usize) -> usize| {
            let proofs = sandbox.line(&format!("check {files} --json --timeout 0"));
            let shortest = sandbox.line(&format!("check {files} --json --bound 14"));
            let verdicts = (
                verdicts(&proofs.properties(), |_| 0),
                verdicts(&shortest.properties(), step_of),
            );
            assert!(!verdicts.0.concat().contains("bounded"));
            // Bounded search proves a guarantee only where time must pass.
            let has_cycle = |verdict: &String| verdict.contains("Some");
            (
                verdicts.0,
                Vec::from_iter(verdicts.1.into_iter().filter(has_cycle)),
            )
        };
        // The fastest clock rises in each odd step.
        assert_eq!(
            verdicts_of("top.sv top.sere", |step| step),
            verdicts_of("plain.sere", |cycle| 2 * cycle + 1),
            "{assumptions}"
        );
    }
}

#[test]
fn files_with_different_clocks_read_each_other() {
    let copy = |clock: &str, name: &str, from: &str| {
        format!("@clock {clock}; bool {name} = false; while (true) {name} = {from};\n")
    };
    let sandbox = sandbox(TWO_CLOCKS, "@assert same: always x == q && y == r;");
    sandbox
        .write(
            "x.sere",
            copy("clk", "x", "a") + "@assert xs: always x == prev(a);",
        )
        .write(
            "y.sere",
            copy("other", "y", "b") + "@assert ys: always x == prev(a);",
        );
    let ran = sandbox.line("check top.sv x.sere y.sere top.sere --json");
    assert_says(&ran.verdicts(), &["xs proved, ys failed", "same proved"]);

    sandbox.write("z.sere", "@clock other; while (true) x = b;");
    sandbox
        .line("check top.sv x.sere z.sere")
        .rejected(&["`x` belongs to a file with another clock"]);
    sandbox.write("ends.sere", "@clock clk; uint<2> n = 0; while (n < 2) n++;");
    sandbox
        .line("check top.sv x.sere ends.sere y.sere")
        .rejected(&["would go on from the code of a file with another clock"]);
}

#[test]
fn no_edge_after_the_reset_is_missed() {
    let properties = "@clock clk;
        @assert released: always !rst;
        @assert at_once: a;
        { bool was = b; @assert start_up: next (was || !was) && a; }
        @cover early: true;";
    let ran = check(TWO_CLOCKS, properties, "--reset rst --bound 8");
    let wanted = "released bounded, at_once failed 2, start_up failed 4, early covered 2";
    assert_eq!(ran.verdicts(), wanted);
}

#[test]
fn the_output_says_what_a_cycle_is() {
    let sandbox = sandbox(TWO_CLOCKS, "@clock clk; @assert p: always a -> next b;");
    let note = "a cycle is one step of a global clock, because";
    let ran = sandbox.line("check top.sv top.sere --bound 8").expect(1);
    let story = [
        "failed p in cycle 3",
        "in cycle 0, `a` held",
        "in cycle 2, `b` was expected",
        "`clk` rises in cycle 3",
    ];
    assert_says(&ran.stdout, &[note]);
    assert_says(&ran.stdout, &story);
    assert_says(&sandbox.line("simulate top.sv").stdout, &[note]);
    assert_says(&debug(&sandbox, "").stdout, &[note]);
    for command in ["check", "simulate"] {
        let ran = sandbox.line(&format!("{command} top.sv top.sere --json"));
        assert_eq!(ran.json()["timing"]["cycle"], "step");
        assert_eq!(ran.warnings(), [""; 0]);
    }
}

#[test]
fn the_debugger_traces_a_register_to_the_step_before_its_edge() {
    let properties = "@clock clk; bool copy = false; while (true) copy = a;
        @assert always !copy;";
    let answers = debug(
        &sandbox(TWO_CLOCKS, properties),
        "goto 2\nwhy copy\nwhy q\n",
    )
    .stdout;
    assert_says(
        &answers,
        &[
            "copy = 1, assigned in cycle 0",
            "q = 1, assigned in cycle 0",
        ],
    );
}

#[test]
fn the_debugger_starts_an_unset_flip_flop_at_any_value() {
    let verilog = TWO_CLOCKS.replace("reg q = 0,", "reg q,");
    let sandbox = sandbox(&verilog, "@clock clk; uint<2> n; while (true) n++;");
    let commands = "set n = 2\nset q = 1\nprint n + q\nset r = 1\n";
    let ran = debug(&sandbox, commands);
    assert_says(&ran.stdout, &["n + q = 3"]);
    ran.rejected(&["`r` is no input"]);
}

#[test]
fn assumptions_that_stop_a_clock_make_a_hollow_pass() {
    let properties = "@clock clk; @assume always a; @assume next !a; @assert p: always next b;";
    let ran = check(TWO_CLOCKS, properties, "").expect(0);
    assert_says(&ran.warnings().concat(), &["vacuous", "`clk` stops rising"]);
}

#[test]
fn a_clock_must_fit_the_design() {
    let one_clock = "module top(input clk, input clock);
        reg q = 0; always @(posedge clk) q <= clock; endmodule";
    let ran = check(
        one_clock,
        "@clock clk; @assert p: always !q || !clock;",
        "--bound 4",
    );
    assert_eq!(ran.verdicts(), "p failed 1");
    assert!(ran.json()["timing"].is_null());
    let wide = TWO_CLOCKS.replace("input rst", "input [1:0] rst");
    for (verilog, properties, words) in [
        (one_clock, "@clock clock;", "its only clock is `clk`"),
        ("module top(input a); endmodule", "@clock a;", "has none"),
        (TWO_CLOCKS, "@clock clk; @clock other;", "already"),
        (TWO_CLOCKS, "@clock othr;", "did you mean `other`"),
        (TWO_CLOCKS, "@clock w; wire bool w = a;", "of the design"),
        (&wide, "@clock rst;", "of one bit"),
    ] {
        check(verilog, properties, "").rejected(&[words]);
    }
}
