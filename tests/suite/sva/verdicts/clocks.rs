//! Assertions whose clock does not tick in every cycle.

use super::{check, counting, table};

/// `clk` rises in the steps 2, 6, 10 and so on. `t` counts the steps, and `n` the edges.
fn stepping(items: &str) -> String {
    format!(
        "module top(input a, b, rst);
           reg [4:0] t = 0; always @($global_clock) if (t != 31) t <= t + 1; else t <= 28;
           wire clk = t[1];
           reg [2:0] n = 0; always @(posedge clk) if (n != 7) n <= n + 1;
           default clocking @(posedge clk); endclocking
           {items}
         endmodule"
    )
}

#[test]
fn a_tick_samples_the_step_before() {
    table(
        stepping,
        "",
        "p: assert property (n == 1 |=> n == 2 && t == 9); => proved
         p: assert property (n == 1 |=> n == 1); => failed 10
         p: assert property (n == 2 |-> $past(t) == 5); => proved
         p: cover property (@(negedge clk) $past(t) == 3); => covered 8
         initial p: assert property (t == 1 ##1 t == 5); => proved
         initial p: assert property (##1 0); => failed 6
         initial p: assert property (disable iff (t == 0) ##1 0); => failed 6
         sequence s; n == 0 ##2 1; endsequence p: cover property (s.triggered); => covered 10",
    );
}

#[test]
fn disable_iff_sees_the_steps_between_the_ticks() {
    table(
        stepping,
        "",
        "p: assert property (disable iff (t == 4) n == 1 |=> 0); => failed 10
         p: assert property (disable iff (t == 5) n == 1 |=> 0); => proved
         p: assert property (disable iff (t == 7) n == 1 |=> 0); => proved
         p: assert property (disable iff (t == 9) n == 1 |=> 0); => proved
         p: assert property (disable iff (t == 11) n == 1 |=> 0); => failed 10
         p: cover property (disable iff (t == 7) n == 1 ##1 1); => unreachable
         p: assert property (disable iff (t == 31) s_eventually a); => proved
         p: assert property (disable iff (t == 3) s_eventually a); => failed loop
         assume property (disable iff (t == 7) n == 1 |=> a); p: assert property (n == 2 |-> a); => failed 10
         assume property (disable iff (t == 3) n == 1 |=> a); p: assert property (n == 2 |-> a); => proved",
    );
}

#[test]
fn only_an_asynchronous_abort_sees_those_steps() {
    table(
        stepping,
        "",
        "p: assert property (n == 1 |-> accept_on (t == 7) ##1 0); => proved
         p: assert property (n == 1 |-> accept_on (t == 4) ##1 0); => failed 10
         p: assert property (n == 1 |-> sync_accept_on (t == 7) ##1 0); => failed 10
         p: assert property (n == 1 |-> sync_accept_on (t == 9) ##1 0); => proved
         p: assert property (n == 1 |-> reject_on (t == 7) ##1 1); => failed 8
         p: assert property (n == 1 |-> reject_on (t == 4) ##1 1); => proved
         p: assert property (n == 1 |-> sync_reject_on (t == 7) ##1 1); => proved
         p: assert property (accept_on (0) n < 3 |-> t[0] until n == 3); => proved
         p: assert property (accept_on (0) always t[0]); => proved
         initial p: assert property (accept_on (0) s_eventually t == 6); => failed loop
         initial p: assert property (accept_on (0) n[1] [->2] |=> n == 3); => failed 18",
    );
}

#[test]
fn iff_leaves_ticks_out() {
    table(
        counting,
        "",
        "p: assert property (@(posedge clk iff n[0]) n == 1 |=> n == 3); => proved
         p: assert property (@(posedge clk iff n[0]) n == 1 |=> n == 2); => failed 3
         p: assert property (@(posedge clk iff n[0]) n == 5 |-> $past(n) == 3); => proved
         p: assert property (@(posedge clk iff n[0]) disable iff (n == 2) n == 1 |=> 0); => proved
         p: assert property (@(posedge clk iff n[0]) disable iff (n == 0) n == 1 |=> 0); => failed 3
         p: assert property (@(posedge clk iff n[0]) n == 1 |-> reject_on (n == 2) ##1 1); => failed 2
         initial p: assert property (@(posedge clk iff n > 2) n == 3 ##1 0); => failed 4
         always @(posedge clk iff n[0]) p: assert property (n == 1 |=> n == 3); => proved",
    );
}

fn with_two_clocks(items: &str) -> String {
    format!(
        "module top(input one, two, a);
           reg [1:0] n = 0; always @(posedge one) n <= n + 1;
           reg [1:0] m = 0; always @(posedge two) m <= m + 1;
           reg far = 0; always @(posedge two) if (m == 2) far <= 1;
           {items}
         endmodule"
    )
}

#[test]
fn liveness_takes_only_its_own_clock_to_tick_for_ever() {
    table(
        with_two_clocks,
        "",
        "p: assert property (@(posedge one) s_eventually n == 3); => proved
         p: assert property (@(posedge one) accept_on (0) s_eventually n == 3); => proved
         p: assert property (@(posedge one) s_eventually m == 3); => failed loop
         assume property (@(posedge two) s_eventually a); p: assert property (@(posedge one) s_eventually m == 3); => failed loop
         assume property (@(posedge two) m == 0 |-> s_eventually m == 2); p: assert property (@(posedge one) m == 1 |-> s_eventually far); => proved",
    );
}

#[test]
fn the_clock_of_an_assertion_is_one_of_the_design() {
    let ran = check(
        &counting("p: assert property (@(negedge clk) a |=> $past(a));"),
        "",
    );
    assert_eq!(ran.verdicts(), "p proved");
    assert_eq!(ran.json()["timing"]["cycle"], "step");
}

#[test]
fn one_clock_may_have_two_names() {
    let design = counting("wire same = clk; p: cover property (n == 1 ##1 @(posedge same) a);");
    assert_eq!(check(&design, "").verdicts(), "p covered 2");
}

#[test]
fn a_clock_that_stops_is_warned_of() {
    let warnings = |clock: &str| {
        let item = format!("wire slow = {clock}; p: assert property (@(posedge slow) ##1 1);");
        check(&counting(&item), "").warnings().join("\n")
    };
    assert!(warnings("0").contains("design.sv:2: this clock never ticks"));
    assert!(warnings("n == 2").contains("design.sv:2: on every run, this clock stops ticking"));
}
