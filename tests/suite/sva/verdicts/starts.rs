//! When attempts begin, and what the assertions are called.

use super::{check, counting, sandbox, table};

#[test]
fn an_attempt_begins_where_control_gets_to_it() {
    table(
        counting,
        "",
        "always @(posedge clk) if (n == 2) p: assert property (##2 n == 4); => proved
         always @(posedge clk) if (n == 2) p: assert property (##2 n == 5); => failed 4
         always_comb if (n == 2) p: assert property (@(posedge clk) ##1 $past(n) == 2); => proved
         initial p: assert property (@(posedge clk) ##3 $past(n, 2) == 1); => proved
         initial if (n == 1) p: assert property (##1 0); => proved
         always @(posedge clk) if (0) p: assert property (##1 0); => proved",
    );
}

#[test]
fn it_reads_sampled_values_and_not_the_blocking_assignments_before_it() {
    let design = counting(
        "reg [3:0] k = 0;
         always @(posedge clk) begin k = k + 1; p: assert property (n == 2 |=> k == 3); end",
    );
    assert_eq!(check(&design, "").verdicts(), "p proved");
}

#[test]
fn each_turn_of_a_loop_is_an_assertion() {
    let design = counting(
        "always @(posedge clk) for (int i = 0; i < 3; i++) p: assert property (n == i |=> n < 3);",
    );
    assert_eq!(
        check(&design, "").verdicts(),
        "p proved, p#2 proved, p#3 failed 3"
    );
}

#[test]
fn an_automatic_variable_that_data_decides_is_refused_over_time() {
    let process = |property: &str| {
        counting(&format!(
            "always @(posedge clk) begin automatic bit x = a; p: assert property ({property}); end"
        ))
    };
    assert_eq!(check(&process("a |-> x"), "").verdicts(), "p proved");
    check(&process("a |=> x"), "").rejected(&["automatic variable", "--skip-unsupported"]);
}

#[test]
fn a_reset_holds_back_assertions_and_covers_only() {
    table(
        counting,
        "--reset rst",
        "p: assert property (n == 0 |=> 0); => proved
         p: cover property (1 ##1 1); => covered 2
         assume property (rst |=> a); p: assert property (n == 1 |-> a); => proved
         initial p: assert property (rst ##1 !rst ##1 0); => failed 2",
    );
}

const MIXED: &str = "module part(input clk, a);
  for (genvar i = 0; i < 1; i++) begin : lane
    live: assert property (@(posedge clk) s_eventually a);
  end
  assert property (@(posedge clk)
    a |=> a);
endmodule
module top(input clk, a);
  part u(.*);
  cover property (@(posedge clk) a ##1 !a);
endmodule";

#[test]
fn names_places_and_kinds_are_those_of_immediate_checks() {
    let place = |entry: &serde_json::Value| {
        format!("{} {} {}", entry["name"], entry["line"], entry["scope"]).replace('"', "")
    };
    let places: Vec<String> = check(MIXED, "--list")
        .properties()
        .iter()
        .map(place)
        .collect();
    assert_eq!(
        places,
        [
            "u.lane[0].live 3 u.lane[0]",
            "u.assert:6 5 u",
            "cover:10 10 "
        ]
    );
    let picked = |options| check(MIXED, options).verdicts();
    assert_eq!(picked("--kind live"), "u.lane[0].live failed loop");
    assert_eq!(picked("--kind cover"), "cover:10 covered 1");
    assert_eq!(picked("--property u.assert:6"), "u.assert:6 failed 1");
}

#[test]
fn assumptions_hold_across_design_and_property_file() {
    let sandbox = sandbox(&counting(
        "assume property (a |=> b); p: assert property (b |=> !a);",
    ));
    sandbox.write(
        "more.sere",
        "@assume always (b -> next !a);\n@assert q: always (a -> next b);",
    );
    let ran = sandbox.line("check design.sv more.sere --json");
    assert_eq!(ran.verdicts(), "p proved, q proved");
}

#[test]
fn witnesses_replay() {
    let sandbox = sandbox(&counting(
        "assume property (a |=> !a);
         late: assert property (disable iff (rst) n == 2 && a |-> ##[1:3] b);
         never: assert property (a |-> s_eventually b);
         endless: cover property (always b);",
    ));
    sandbox.line("check design.sv --witness runs").expect(1);
    for (name, verdict) in [
        ("late", "late failed 5"),
        ("never", "never failed loop"),
        ("endless", "endless covered loop"),
    ] {
        let replay =
            format!("simulate design.sv --json --replay runs/{name}.aiw --property {name}");
        assert_eq!(sandbox.line(&replay).verdicts(), verdict);
    }
}
