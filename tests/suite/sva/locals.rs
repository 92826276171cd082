//! Local variables and `first_match`. The expected cycles are worked out from IEEE 1800, 16.10.

use crate::support::{Ran, Sandbox};

const LOCALS: &str = "logic [11:0] v, w; logic [1:0] t; int n;";

/// `c` is the number of the cycle. It is too wide for a copy of the monitor for each value.
fn counting(directive: &str, property: &str) -> Sandbox {
    design(&format!(
        "module top(input clk); reg [11:0] c = 0; always @(posedge clk) c <= c + 1;
           property q; {LOCALS} @(posedge clk) {property}; endproperty
           p: {directive} property (q);
         endmodule"
    ))
}

fn design(text: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("top.sv", text);
    sandbox
}

fn cycle(ran: &Ran) -> Option<u64> {
    ran.properties()[0].get("cycle")?.as_u64()
}

/// The solver and the simulator both see the first failure, or the first cover, in that cycle.
#[track_caller]
fn expect(directive: &str, cases: &[(&str, Option<u64>)]) {
    for &(property, expected) in cases {
        let sandbox = counting(directive, property);
        for command in ["check --bound 20", "simulate --cycles 21"] {
            let ran = sandbox.line(&format!("{command} top.sv --json"));
            assert!(ran.code != Some(2), "{command}: {property}\n{}", ran.stderr);
            assert_eq!(cycle(&ran), expected, "{command}: {property}");
        }
    }
}

#[test]
fn each_attempt_has_its_own_values() {
    expect(
        "assert",
        &[
            ("(1, v = c) |=> c == v + 1", None),
            ("(1, v = c) |-> ##[1:4] c == v + 4", None),
            ("(1, v = c) |-> ##[1:4] c == v + 5", Some(4)),
            ("(1, v = c) |-> ##[1:200] c == v + 7", None),
            ("(1, v = c) |=> (c[1:0] == 3)[->1] ##0 c - v < 5", None),
            ("(1, v = c) |=> (c[1:0] == 3)[->1] ##0 c - v < 4", Some(7)),
            ("(1, v = c) ##1 (c[1:0] == 3)[->1] |=> c - v < 5", Some(8)),
            ("(1, t = c) |=> (c[2:0] == 7)[->1] ##0 t != 1", Some(7)),
            ("(c == 2, v = c) |=> (c < v + 4) until c == 8", Some(6)),
            ("(c == 2, v = c) |=> (c < v + 4) until c == 6", None),
            (
                "(c == 2, t = c) |=> (1, t++) ##1 t == 3 until c == 6 ##1 1",
                None,
            ),
            (
                "(c == 2, t = c) |=> (1, t += c) ##1 t != 3 until c == 6 ##1 1",
                Some(6),
            ),
            ("(c > 1, v = c) |=> always c != v + 9", Some(11)),
            ("not ((1, v = c) ##[1:$] c == v + 6 && v == 3)", Some(9)),
            (
                "disable iff (c == 3) (1, v = c) |-> ##3 c != v + 3",
                Some(7),
            ),
        ],
    );
}

#[test]
fn each_thread_has_its_own_values() {
    expect(
        "assert",
        &[
            ("(1, v = c) ##[1:3] (1, w = c) |-> w - v < 3", Some(3)),
            ("(1, v = c) ##[1:$] (1, w = c) |=> w - v < 5", Some(6)),
            ("c == 1 |-> ##[1:3] (1, v = c) ##2 v == 3", None),
            ("c == 1 |-> ##[1:3] (1, v = c) ##2 v == 5", Some(6)),
            ("(c == 1, v = 1) or (c == 1, v = 2) |=> v == 1", Some(2)),
            ("c == 1 |-> ((1, v = 1) or (1, v = 2)) ##1 v == 2", None),
        ],
    );
}

#[test]
fn a_loop_can_count_and_sum() {
    let wait = "c == 1 |=> (1, n = 0) ##1 (c != 9, n++)[*0:$] ##1 c == 9";
    expect(
        "assert",
        &[
            (&format!("{wait} && n < 6"), Some(9)),
            (&format!("{wait} && n == 6"), None),
            ("(c == 1, v = 0) ##1 (1, v += c)[*1:$] |-> v < 20", Some(6)),
            ("(1, v = 0) ##1 (1, v += c)[*3] |-> v == 3 * c - 3", None),
            (
                "(1, v = c) ##1 (c == v + 1, v = c)[*1:$] |-> v != 5",
                Some(5),
            ),
        ],
    );
}

#[test]
fn values_flow_as_the_standard_says() {
    let side_by_side = "(c == 1, v = 5) ##1 (((1, v = 7) ##1 1) and (v == 5)[*3])";
    let both = "((c == 1, v = 1) ##1 v == 1) intersect ((1, v = 2) ##1 v == 2)";
    expect(
        "assert",
        &[
            (
                "(c == 3, v = c, w = v + 1, v = 2 * w) ##0 v == 8 |-> 0",
                Some(3),
            ),
            (&format!("{side_by_side} |-> v == 7"), None),
            (&format!("{side_by_side} |-> v == 5"), Some(4)),
            (&format!("{both} |-> 0"), Some(2)),
            (
                "(1, v = c) |=> (((1, v = 0) ##1 v == 0) and nexttime c == v + 2)",
                None,
            ),
        ],
    );
}

#[test]
fn first_match_keeps_the_values_of_the_earliest_threads() {
    let earliest = "first_match((c == 1, v = c) ##[1:$] (c > v + 2, w = c))";
    let several = "first_match(c == 1 ##[1:$] (1, v = c) ##[1:$] c == 5)";
    expect(
        "assert",
        &[
            ("first_match(c == 1 ##[1:9] c > 3) |-> c == 4", None),
            ("first_match(c == 1 ##[1:9] c > 3) |-> c != 4", Some(4)),
            ("c == 1 ##1 first_match((c > 0)[*0:3]) |-> c != 1", Some(1)),
            (&format!("{earliest} |-> w == 4"), None),
            (&format!("{earliest} |=> w != 4"), Some(5)),
            (&format!("{several} |-> v inside {{[2:4]}}"), None),
            (&format!("{several} |-> v != 3"), Some(5)),
        ],
    );
}

#[test]
fn covers_keep_values_too() {
    expect(
        "cover",
        &[
            ("(c > 2, v = c) ##[1:$] c == 2 * v", Some(6)),
            ("(c > 2, v = c) ##[1:$] c == v", None),
            ("c == 1 ##[1:$] (c[0], v = c) ##[1:$] c == 3 * v", Some(9)),
            ("(c > 2, v = c) |-> c < v + 3 s_until c == 9", Some(9)),
            ("(c > 2, v = c) |-> s_eventually c == v + 9", Some(12)),
            ("(c == 1, v = c) ##[1:2] 1 |=> c > v + 1", Some(4)),
        ],
    );
}

#[test]
fn declarations_and_local_arguments_give_first_values() {
    let sandbox = design(
        "module top(input clk); reg [3:0] c = 0; always @(posedge clk) c <= c + 1;
           default clocking @(posedge clk); endclocking
           property steps(local input logic [3:0] from, int by); ##2 c == 4'(from + by); endproperty
           sequence twice; logic [3:0] old = c; 1 ##2 c == 4'(old + 2); endsequence
           sequence grab(local output logic [3:0] got); 1 ##1 (1, got = c); endsequence
           property grabbed; logic [3:0] x; grab(x) |=> c == 4'(x + 1); endproperty
           two: assert property (steps(c, 2));
           three: assert property (steps(c, 3));
           again: assert property (twice ##1 twice);
           out: assert property (grabbed);
         endmodule",
    );
    assert_eq!(
        sandbox.line("check top.sv --json").verdicts(),
        "two proved, three failed 2, again proved, out proved"
    );
}

/// A buffer of one word, which with `BUG` spoils a word that has waited for two cycles.
const BUFFER: &str = "module top #(BUG = 0) (input clk, push, pop, input [15:0] data);
    reg full = 0, waited = 0; reg [15:0] out;
    wire takes = push && !full, gives = pop && full;
    always @(posedge clk) begin
      full <= takes || full && !gives;
      waited <= full && !gives;
      if (takes) out <= data; else if (BUG && waited) out <= out | 1;
    end
    default clocking @(posedge clk); endclocking
    property delivers; logic [15:0] v; (takes, v = data) |=> gives[->1] ##0 out == v; endproperty
    property shows; logic [15:0] v; (takes, v = data) |-> ##[1:1000] out == v; endproperty
    p: assert property (delivers);
    q: assert property (shows);
  endmodule";

#[test]
fn a_wide_value_is_proved_to_arrive_after_any_wait() {
    let sandbox = design(BUFFER);
    let sound = sandbox.line("check top.sv --json");
    assert_eq!(sound.verdicts(), "p proved, q proved");
    let broken = sandbox.line("check top.sv -D BUG=1 --json");
    assert_eq!(broken.verdicts(), "p failed 3, q proved");
}

#[test]
fn an_explanation_gives_the_kept_value() {
    let sandbox = counting("assert", "(c == 3, v = 2 * c) |-> ##2 c == v");
    for command in ["check", "simulate"] {
        let told = sandbox.line(&format!("{command} top.sv")).expect(1).stdout;
        assert!(told.contains("the attempt started in cycle 3"), "{told}");
        assert!(told.contains("`v` was 6"), "{told}");
    }
}

#[test]
fn a_simulation_lends_its_lanes_again_and_says_that_they_may_run_out() {
    let sandbox = counting("assert", "(1, v = c) |=> (c[2:0] == 7)[->1] ##0 v != 1000");
    let ran = sandbox.line("simulate top.sv --cycles 2000 --json");
    assert_eq!(ran.verdicts(), "p failed 1007");
    assert!(ran.warnings()[0].starts_with("not-followed: "));
    let bounded = counting("assert", "(1, v = c) |-> ##[1:100] c == v + 100");
    let ran = bounded.line("simulate top.sv --cycles 200 --json");
    assert_eq!(ran.warnings(), [""; 0]);
}

fn assuming(width: usize, assumption: &str) -> Ran {
    let sandbox = design(&format!(
        "module top(input clk, go, done, input [{width}-1:0] x, y);
           default clocking @(posedge clk); endclocking
           property q; logic [{width}-1:0] v; {assumption}; endproperty
           assume property (q);
           late: assert property (go ##1 !done ##1 done |-> y == $past(x, 2));
           early: assert property (go ##1 !done |-> y == $past(x));
         endmodule"
    ));
    sandbox.line("check top.sv --json")
}

#[test]
fn an_assumption_holds_for_every_attempt() {
    let waits = "(go, v = x) |=> done[->1] ##0 y == v";
    for (width, assumption) in [(16, "(go, v = x) |-> ##2 y == v"), (3, waits)] {
        let verdicts = assuming(width, assumption).verdicts();
        assert_eq!(verdicts, "late proved, early failed 1", "{assumption}");
    }
    assuming(16, waits).rejected(&["cannot be told apart", "top.sv:4"]);
}

#[test]
fn a_variable_is_only_read_where_it_has_a_value() {
    let unassigned = [
        "c == v",
        "((1, v = 1) or c == 0) |-> v == 1",
        "(1, v = 1)[*0:2] ##1 v == 1",
        "(1, v = 1) and v == 1",
        "(1, v++) |-> 1",
        "(1, v = 1) implies v == 1",
    ];
    for property in unassigned {
        let ran = counting("assert", property).line("check top.sv");
        ran.rejected(&["`v` may have no value here", "top.sv:2"]);
    }
    let twice = counting("assert", "(1, v = 0) ##1 ((1, v = 1) and (1, v = 2)) |-> v");
    twice.line("check top.sv").rejected(&["side by side"]);
    let empty = counting("assert", "((c > 1)[*0:1], v = 1) ##1 v");
    empty.line("check top.sv").rejected(&["empty"]);
}

#[test]
fn values_are_kept_from_edge_to_edge_of_their_own_clock() {
    let sandbox = design(
        "module top(input clk, other, go, input [9:0] d); reg [9:0] s1, s2; reg r;
           always @(posedge clk) begin s1 <= d; s2 <= s1; end
           always @(posedge other) r <= go;
           property after(n); logic [9:0] v; @(posedge clk) (go, v = d) |-> ##n s2 == v; endproperty
           property some; logic [9:0] v; @(posedge clk) (go, v = d) |-> ##[1:5] s2 == v; endproperty
           property spared(n); logic [9:0] v; @(posedge clk) (go, v = d) |-> accept_on (r) ##n s2 == v; endproperty
           two: assert property (after(2));
           one: assert property (after(1));
           window: assert property (some);
           kept: assert property (spared(2));
           lost: assert property (spared(1));
         endmodule",
    );
    assert_eq!(
        sandbox.line("check top.sv --json").verdicts(),
        "two proved, one failed 3, window proved, kept proved, lost failed 3"
    );
}
