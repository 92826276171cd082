//! What a verdict on a recording speaks of.

use super::{COUNTER, assert_warns, counting, play, recording, sandbox};
use crate::support::{Sandbox, example, seeds};

#[test]
fn values_are_sampled_before_each_edge() {
    let ran = play(COUNTER, &counting(), "--scope tb.dut").expect(1);
    assert_eq!(ran.verdicts(), "small_n failed 5, two covered 4");
    assert_eq!(ran.warnings(), [""; 0]);
    assert_eq!(ran.properties()[0]["time"], 55);
    assert_eq!(ran.json()["trace"]["n"].to_string(), "[null,0,0,1,2,3,3]");
    assert_eq!(ran.json()["recording"]["timescale"], "1ns");
    let shorter = play(COUNTER, &counting(), "--cycles 5 --property small_n").expect(0);
    assert_eq!(shorter.verdicts(), "small_n bounded");
    play(COUNTER, &counting(), "--cycles 8").rejected(&["more than the 7"]);
}

#[test]
fn a_failure_has_its_time_its_story_and_its_waveform() {
    let sandbox = sandbox(COUNTER, &counting());
    sandbox.write("p.sere", "@assert stops: always {up; up} |=> {!up};");
    let ran = sandbox.line("simulate dut.sv p.sere --inputs run.vcd --property stops");
    let expected = "\
failed   stops in cycle 4, at 45 ns
  p.sere:1: @assert stops: always {up; up} |=> {!up};
  the attempt started in cycle 2
  in cycle 2, `up` held
  in cycle 3, `up` held
  in cycle 4, `!up` was expected, and was false

  cycle    0  1  2  3  4
  time/ns  5  15 25 35 45
  up       x  ▁▁▁▔▔▔▔▔▔▔▔▔
                       ▲ fails
  -v shows 2 more signals

checked 7 cycles of `tb.dut`, one for each rising edge of `tb.dut.clk`
";
    assert_eq!(ran.expect(1).stdout, expected);
}

#[test]
fn the_falling_edge_is_used_if_the_design_uses_it() {
    let design = "module dut(input clk, input a); always @(negedge clk) p: assert (!a); endmodule";
    let ran = play(design, &recording(&[("a", 1, "0 0 1 0")]), "").expect(1);
    assert_eq!(ran.verdicts(), "p failed 1");
    assert_eq!(ran.properties()[0]["time"], 20);
}

#[test]
fn registers_and_wires_take_their_recorded_values_and_a_departure_is_told() {
    let rows = [("rst", 1, "0 0 0"), ("up", 1, "0 0 0"), ("n", 4, "1 1 111")];
    let ran = play(COUNTER, &recording(&rows), "--property small_n").expect(1);
    assert_eq!(ran.verdicts(), "small_n failed 2");
    let told = "cycle 2 (25 ns): `n` is 7, where the design makes it 1";
    assert_warns(&ran, "departure", told);

    // No run of this design fails.
    let design = "module dut(input clk, input full, output ready);
        assign ready = !full; always @(posedge clk) p: assert (ready != full); endmodule";
    let rows = [("full", 1, "0 1 1"), ("ready", 1, "1 0 1")];
    let ran = play(design, &recording(&rows), "").expect(1);
    assert_eq!(ran.verdicts(), "p failed 2");
    assert_warns(&ran, "departure", "`ready` is 1");
}

#[test]
fn what_is_not_recorded_is_computed() {
    let design = "module dut(input clk, input write, input at, input [1:0] word);
          logic [1:0] memory [2];
          always @(posedge clk) if (write) memory[at] <= word;
        endmodule
        module watch(input clk, input write, input [1:0] stored);
          logic [3:0] writes = 0;
          always @(posedge clk) writes <= writes + write;
          always @(posedge clk) if (writes > 0 && $past(writes) > 1) p: assert (stored != 3);
        endmodule
        bind dut watch w(clk, write, memory[1]);";
    let rows = [
        ("write", 1, "1 1 1 0 0"),
        ("at", 1, "1 0 1 0 0"),
        ("word", 2, "11 1 11 0 0"),
    ];
    let ran = play(design, &recording(&rows), "").expect(1);
    assert_eq!(ran.verdicts(), "w.p failed 3");
    assert_eq!(ran.warnings(), [""; 0]);
}

#[test]
fn a_verdict_that_may_rest_on_an_x_says_so() {
    let design = "module dut(input clk, input valid, input [1:0] data);
        always @(posedge clk) if (valid) begin low: assert (data < 3); set: assert (data != 0); end
        always @(posedge clk) zero: cover (data == 0);
        endmodule";
    let rows = [("valid", 1, "0 1 1"), ("data", 2, "x 1 z")];
    let ran = play(design, &recording(&rows), "").expect(1);
    assert_eq!(ran.verdicts(), "low bounded, set failed 2, zero bounded");
    let cause = "the `x` or `z` in `data` in cycle 2 (25 ns)";
    assert_warns(
        &ran,
        "unknown-value",
        &format!("`low` may depend on {cause}"),
    );
    assert!(
        ran.properties()[1]["explanation"]
            .to_string()
            .contains(cause)
    );
}

#[test]
fn isunknown_finds_a_recorded_x() {
    let design = "module dut(input clk, input valid, input [1:0] data); endmodule
        module watch(input clk, input valid, input [1:0] data);
          known: assert property (@(posedge clk) valid |-> !$isunknown(data));
          both: assert property (@(posedge clk) valid |-> !$isunknown(&data));
        endmodule
        bind dut watch w(.*);";
    let rows = [("valid", 1, "0 1 1"), ("data", 2, "x 1 1z")];
    let ran = play(design, &recording(&rows), "").expect(1);
    assert_eq!(ran.verdicts(), "w.known failed 2, w.both bounded");
    assert_eq!(ran.warnings().len(), 1);
    assert_warns(&ran, "unknown-value", "`w.both` may depend");
}

#[test]
fn concurrent_assertions_wait_for_the_end_of_a_long_reset() {
    let design = "module dut(input clk, input other, input rst, input a);
        p: assert property (@(posedge clk) a |=> a); MORE endmodule";
    let rows = [
        ("rst", 1, "1 1 1 0 0 0"),
        ("a", 1, "1 0 1 0 1 0"),
        ("other", 1, "0 0 0 0 0 0"),
    ];
    for more in ["", "q: assert property (@(posedge other) a);"] {
        let ran = play(
            &design.replace("MORE", more),
            &recording(&rows),
            "--reset rst",
        );
        assert_eq!(ran.expect(1).properties()[0]["time"], 55);
    }
}

#[test]
fn a_broken_assumption_ends_the_run_unless_an_x_breaks_it() {
    let design = "module dut(input clk, input a, input b);
        always @(posedge clk) begin calm: assume (a); p: assert (b); end endmodule";
    let rows = [("a", 1, "x 1 0 1"), ("b", 1, "1 1 0 0")];
    let ran = play(design, &recording(&rows), "").expect(0);
    assert_eq!(ran.json()["cycles"], 2);
    assert_warns(
        &ran,
        "assumption-broken",
        "cycle 2 (25 ns) would break `calm`",
    );
    assert_warns(&ran, "unknown-value", "`calm`");
}

#[test]
fn a_reset_may_come_late_last_long_and_come_again() {
    let design = "module dut(input clk, input rst, input a, input b); endmodule";
    let verdicts = |reset: &str| {
        let rows = [
            ("rst", 1, reset),
            ("a", 1, "1 1 1 1 0 1 0 0"),
            ("b", 1, "0 0 0 0 0 0 0 0"),
        ];
        let sandbox = sandbox(design, &recording(&rows));
        sandbox.write("p.sere", "@assert p: always a -> next b;");
        sandbox.line("simulate dut.sv p.sere --inputs run.vcd --reset rst --json")
    };
    assert_eq!(verdicts("0 0 1 0 0 0 0 0").verdicts(), "p failed 4");
    assert_eq!(verdicts("x 1 1 0 1 0 0 0").verdicts(), "p failed 6");
    assert_warns(&verdicts("0 0 0 0 0 0 0 0"), "vacuous", "never holds");
    assert_warns(&verdicts("1 1 1 1 1 1 1 1"), "vacuous", "never ends");
}

#[test]
fn no_attempt_is_followed_across_a_gap() {
    let design = "module dut(input clk, input a, input b); endmodule";
    let mut text = recording(&[("a", 1, "0 1"), ("b", 1, "0 0")]);
    text += "#17 $dumpoff x! xv0 xv1 $end #50 $dumpon 1! 0v0 0v1 $end\n\
        #60 0! #65 1! 1v0 #70 0! #75 1! #80 0! #85 1!\n";
    let sandbox = sandbox(design, &text);
    sandbox.write("p.sere", "@assert p: always a -> next b;");
    let ran = sandbox.line("simulate dut.sv p.sere --inputs run.vcd --json");
    assert_eq!(ran.verdicts(), "p failed 4");
    assert_warns(&ran, "not-recorded", "gap before cycle 2 (65 ns)");
}

#[test]
fn with_two_clocks_each_edge_samples_the_values_before_it() {
    let design = "module dut(input fast, input slow, input a);
        always @(posedge fast) p: assert (a); always @(posedge slow) q: assert (a); endmodule";
    let text = "$scope module dut $end $var wire 1 f fast $end $var wire 1 s slow $end \
        $var wire 1 a a $end $var wire 1 o other $end $upscope $end $enddefinitions $end \
        #0 0f 0s 1a #2 1f 0a #3 1o #4 0f #5 1s 1a #6 1f #8 0f 0a #10 1f\n";
    let ran = play(design, text, "").expect(1);
    assert_eq!(ran.verdicts(), "p failed 6, q failed 3");
    let times = ran
        .properties()
        .into_iter()
        .map(|each| each["time"].clone());
    assert_eq!(times.collect::<Vec<_>>(), [10, 5]);
}

/// The two simulators share no code, and this one must follow loops across many blocks.
#[test]
fn our_own_waveforms_give_the_verdicts_of_the_runs_that_they_show() {
    let sandbox = Sandbox::new();
    let designs = [
        format!("{} {}", example("fifo.v"), example("fifo.sere")),
        format!("{} -D BUG=1", example("cancel_arbiter.sere")),
        format!("{} -D BUG=1", example("traffic_light.sere")),
        format!("{} --reset !rst_n", example("credit.sv")),
    ];
    for design in &designs {
        for seed in seeds(2) {
            let common = format!("simulate {design} --json");
            let run = sandbox.line(&format!(
                "{common} --seed {seed} --cycles 300 --vcd run.vcd"
            ));
            let again = sandbox.line(&format!("{common} --inputs run.vcd"));
            assert_eq!(again.verdicts(), run.verdicts(), "{design}");
            assert_eq!(again.json()["trace"], run.json()["trace"], "{design}");
            assert_eq!(again.warnings(), run.warnings(), "{design}");
        }
    }
}

/// The counter is a loop through every cycle of a block, and so is the register while it is `x`.
#[test]
fn state_is_computed_through_a_long_run() {
    let design = "module dut(input clk, input up, output logic [7:0] shadow);
          logic [7:0] count = 0;
          initial shadow = 0;
          always @(posedge clk) begin count <= count + up; shadow <= shadow + up; end
          always @(posedge clk) begin p: assert (count != 150); q: assert (shadow != 150); end
        endmodule";
    let up = ["1 1 0"; 100].join(" ");
    let rows = [("up", 1, &*up), ("shadow", 8, &["x"; 300].join(" "))];
    let ran = play(design, &recording(&rows), "");
    assert_eq!(ran.verdicts(), "p failed 224, q failed 224");
}
