//! `check --vacuity`.

use crate::support::{Ran, Sandbox, check};

/// Such as `p never, q fires`.
fn firings(ran: &Ran) -> String {
    let each = ran.properties().into_iter().map(|property| {
        let firing = property["vacuity"]["verdict"].as_str().unwrap_or("-");
        format!("{} {firing}", property["name"].as_str().unwrap())
    });
    each.collect::<Vec<_>>().join(", ")
}

const COUNTER: &str = "wire bool a; uint<8> n = 0;
    while (true) n = n == 99 ? 0 : n + 1;
    @assert late: always n == 90 -> next n == 91;
    @assert dead: always n == 120 -> a;
    @assert nested: always n == 3 -> next (n == 5 -> next a);
    @assert half: (always n == 1 -> next n == 2) && (always n == 130 -> next a);
    @assert aborted: always ((n == 4 -> next[2] a) abort n < 100);
    @assert plain: always n < 100;
    @cover reached: {n == 2};";

#[test]
fn each_assertion_gets_an_answer() {
    let ran = check(COUNTER, "--vacuity").expect(0);
    assert_eq!(
        firings(&ran),
        "late fires, dead never, nested never, half partly, aborted never, plain fires, reached -"
    );
    let triggers = &ran.properties()[1]["vacuity"]["triggers"];
    assert_eq!(triggers[0]["line"], 4);
    assert_eq!(triggers[0]["message"], "no run matches `n == 120`");
    assert!(!check(COUNTER, "").stdout.contains("vacuity"));
}

#[test]
fn the_terminal_lists_those_that_can_never_fire() {
    let ran = Sandbox::with(COUNTER).line("check design.sere --vacuity");
    for line in [
        "never    dead can never fire\n  design.sere:4: no run matches `n == 120`\n",
        "partly   half can fire only in part\n",
        "vacuity: 3 can never fire, 1 can fire only in part, 2 can fire\n",
    ] {
        assert!(ran.stdout.contains(line), "{}", ran.stdout);
    }
    check(COUNTER, "--vacuity --strict --property dead").expect(1);
    check(COUNTER, "--vacuity --strict --property late").expect(0);
}

#[test]
fn a_trigger_past_the_bound_stays_open() {
    let ran = check(COUNTER, "--vacuity --bound 20 --property late").expect(0);
    assert_eq!(firings(&ran), "late open");
    assert_eq!(ran.properties()[0]["vacuity"]["triggers"][0]["cycles"], 20);
}

#[test]
fn a_trigger_that_is_too_deep_for_the_time_stays_open() {
    let design = "uint<60> n = 0; while (true) n = n + 1;
        @assert far: always n == 0x7654321076543 -> n > 5;";
    let ran = check(design, "--vacuity --timeout 2");
    assert_eq!(firings(&ran), "far open");
}

#[test]
fn concurrent_assertions_get_the_same_answers() {
    let sandbox = Sandbox::new();
    let design = "module top(input clk, input a);
          logic [3:0] n = 0;
          always @(posedge clk) n <= n == 9 ? 0 : n + 1;
          default clocking @(posedge clk); endclocking
          dead: assert property (n == 3 ##1 n == 5 |=> a);
          off: assert property (disable iff (n < 10) a |=> a);
          half: assert property ((n == 12 |=> a) and (n == 1 |=> n == 2));
          live: assert property (disable iff (a) n == 8 |=> n == 9);
        endmodule";
    let ran = sandbox
        .write("top.sv", design)
        .line("check top.sv --vacuity --json");
    assert_eq!(
        firings(&ran),
        "dead never, off never, half partly, live fires"
    );
}

#[test]
fn a_statement_that_no_run_reaches_never_fires() {
    let sandbox = Sandbox::new();
    let design = "module top(input clk);
          logic [3:0] n = 0;
          always @(posedge clk) begin
            n <= n == 9 ? 0 : n + 1;
            if (n == 12) dead: assert (n[0]);
            if (n == 9) live: assert (n[0]);
          end
        endmodule";
    let ran = sandbox
        .write("top.sv", design)
        .line("check top.sv --vacuity --json");
    assert_eq!(firings(&ran), "dead never, live fires");
}
