//! Where an assertion gets its clock and its `disable iff` from.

use super::super::gives;
use super::{clocked, counting};

/// `f` and `s` count the edges of two clocks. Only on the slow one does `steps` hold.
fn with_two_clocks(items: &str) -> String {
    format!(
        "module top(input fast, slow); logic [1:0] f = 0, s = 0;
           always @(posedge fast) f <= f + 1;
           always @(posedge slow) s <= s + 1;
           property steps; s == 1 |=> s == 2; endproperty
           {items}
         endmodule"
    )
}

#[test]
fn a_clock_comes_from_the_nearest_place_that_has_one() {
    for items in [
        "p: assert property (@(posedge slow) steps);",
        "default clocking @(posedge slow); endclocking p: assert property (steps);",
        "p: assert property (steps); clocking c @(posedge slow); endclocking default clocking c;",
        "clocking c @(posedge slow); endclocking p: assert property (@c steps);",
        "clocking c @(posedge slow); property own; steps; endproperty endclocking
         p: assert property (c.own);",
        "global clocking @(posedge slow); endclocking p: assert property (@($global_clock) steps);",
        "property on(event e); @e steps; endproperty p: assert property (on(posedge slow));",
        "p: assert property (@(posedge slow) s == 1 |=> @(posedge slow) s == 2);",
    ] {
        gives(&with_two_clocks(items), "p proved");
    }
    for items in [
        "p: assert property (@(posedge slow) steps);",
        "always @(posedge slow) p: assert property (steps);",
        "initial @(posedge slow) p: assert property (s == 0 ##1 s == 1);",
        "if (1) begin default clocking @(posedge slow); endclocking p: assert property (steps); end",
        "sequence is(x); @(posedge slow) s == x; endsequence p: assert property (is(1) |=> is(2));",
        "property on(e = $inferred_clock); @e steps; endproperty
         p: assert property (@(posedge slow) on);",
    ] {
        let items = format!("default clocking @(posedge fast); endclocking {items}");
        gives(&with_two_clocks(&items), "p proved");
    }
}

#[test]
fn with_no_clock_an_assertion_runs_in_every_cycle() {
    gives(
        &counting("p: assert property (n == 2 |=> n == 2);"),
        "p failed 3",
    );
}

#[test]
fn a_clocking_block_is_an_event_and_samples_its_inputs() {
    gives(
        &counting(
            "clocking c @(posedge clk); input n, sum = n + 4'd1; endclocking
             logic [3:0] m = 0; always @(c) m <= m + 1;
             p: assert property (@c c.n == m && c.sum == 4'(m + 1));",
        ),
        "p proved",
    );
}

#[test]
fn a_sampled_function_may_name_the_clock_of_its_context() {
    gives(
        &counting(
            "global clocking @(posedge clk); endclocking
             logic was = 0; always @(posedge clk) was <= $past(n, 2, , @(posedge clk)) == 1;
             named: assert property (@(posedge clk) $rose(n[1], @(posedge clk)) == (n[1:0] == 2));
             general: assert property (@(posedge clk) $past_gclk(a) == $past(a));
             process: assert property (was == (n == 4));",
        ),
        "named proved, general proved, process proved",
    );
}

#[test]
fn outside_a_clocked_process_the_past_is_that_of_the_default_clock() {
    gives(
        &with_two_clocks(
            "default clocking @(posedge slow); endclocking
             wire [1:0] by_default = $past(s), named = $past(f, 1, 1, @(posedge fast));
             p: assert property (s == 2 |-> by_default == 1);
             q: assert property (@(posedge fast) f == 2 |-> named == 1);",
        ),
        "p proved, q proved",
    );
}

#[test]
fn the_nearest_disable_condition_is_the_only_one() {
    gives(
        &clocked(
            "before_it: assert property (n > 1);
             default disable iff n < 2;
             own: assert property (disable iff (n == 0) n > 1);
             property p; disable iff (n == 1) n > 1; endproperty
             named: assert property (p);
             property q(r = $inferred_disable); disable iff (r || n == 2) n > 3; endproperty
             inferred: assert property (q);
             if (1) begin : g default disable iff (n < 4); inner: assert property (n > 4); end
             if (1) begin : h outer: assert property (n > 2); end
             always @(posedge clk) immediate: assert (n > 1);",
        ),
        "before_it proved, own failed 1, named failed 0, inferred failed 3, g.inner failed 4, \
         h.outer failed 2, immediate failed 0",
    );
}

#[test]
fn a_process_starts_an_attempt_where_it_reaches_the_assertion() {
    gives(
        &counting(
            "always @(posedge clk) begin
               if (n == 2) guarded: assert property (##2 n == 4);
               else other: assert property (##2 n == 4);
               for (int i = 0; i < 2; i++) turn: assert property (n == i |=> n == 1);
             end",
        ),
        "guarded proved, other failed 2, turn proved, turn#2 failed 2",
    );
}

#[test]
fn a_check_that_samples_beside_an_asynchronous_reset_has_one_verdict() {
    let top = counting(
        "logic q; always @(posedge clk or posedge a) begin
           if (a) q <= 0; else q <= 1;
           timed: assert property (##1 $past(n) != 2);
           plain: assert (n == 0 || $past(n) != 4);
           seen: cover (n == 2 && $past(b));
         end",
    );
    gives(&top, "timed failed 3, plain failed 5, seen covered 2");
}

#[test]
fn a_static_counter_that_is_no_constant_is_sampled() {
    let top = counting(
        "integer i; logic [3:0] m; always @(posedge clk) for (i = 0, m = n; i < 1; i++, m += 2) begin
           constant: assert property (##1 i == 0);
           sampled: assert property (##1 m == n + 4'd1);
         end",
    );
    gives(&top, "constant proved, sampled proved");
}
