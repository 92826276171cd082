//! What a cycle is.

use super::{check, codes, gives, has_verdicts};
use crate::support::Sandbox;

const GATED: &str = "module top(input clk); logic [1:0] n = 0; logic open = 1;
      wire gated = clk & open;
      always_latch if (!clk) open = n != 2;
      always @(posedge gated) n <= n + 1;
      always_comb begin stops: assert (n != 3); counts: cover (n == 2); end
    endmodule";

#[test]
fn a_clock_gate_may_take_its_enable_from_its_own_domain() {
    gives(GATED, "stops proved, counts covered 3");
}

#[test]
fn one_clock_takes_every_edge_as_the_same() {
    let ran = check(GATED, "--one-clock");
    has_verdicts(&ran, "stops failed 3, counts covered 2");
    assert_eq!(codes(&ran), "one-clock");
}

#[test]
fn a_clock_that_only_passes_through_logic_is_still_one() {
    gives(
        "module part(input clock, on, output logic [1:0] n = 0); wire inverse = !(clock & on); always @(negedge inverse) n <= n + 1; endmodule
         module top(input clk, output copy); wire [1:0] a, b; logic [1:0] c = 0; assign copy = clk;
           part running(clk, 1'b1, a), stopped(clk, 1'b0, b);
           always @(posedge clk iff a != 3) c <= c + 1;
           always_comb begin still: assert (b == 0); reached: cover (a == 3); waits: cover (a == 0 && c == 3); end
         endmodule",
        "still proved, reached covered 3, waits covered 4",
    );
}

#[test]
fn a_flip_flop_and_a_check_sample_the_step_before_their_edge() {
    gives(
        "module top(input clk, d); logic up = 0, down = 0, was = 0, was_clk = 1;
           always @(posedge clk) begin up <= d; sampled: cover (d && !clk); end
           always @(negedge clk) down <= up;
           always @($global_clock) begin was <= d; was_clk <= clk; end
           always_comb begin takes: assert (!clk || was_clk || up == was); passes: cover (down); end
         endmodule",
        "sampled covered 1, takes proved, passes covered 2",
    );
}

#[test]
fn regular_clocks_keep_their_ratio() {
    let verilog =
        "module top(input fast, slow); logic [2:0] a = 0, b = 0; logic half = 0; logic [2:0] c = 0;
          always @(posedge fast) begin a <= a + 1; half <= !half; end
          always @(posedge slow) b <= b + 2;
          always @(posedge half) c <= c + 2;
          always_comb begin near: assert (3'(a - b + 1) < 3); divided: assert (3'(c - a) < 2); end
        endmodule";
    has_verdicts(
        &check(verilog, "--clock fast=2 --clock slow=4"),
        "near proved, divided proved",
    );
    has_verdicts(&check(verilog, ""), "near failed 1, divided proved");
    check(verilog, "--clock fats=2").rejected(&["`fast`"]);
}

#[test]
fn the_output_says_why_a_cycle_is_a_step() {
    for (items, reason) in [
        (
            "always @(posedge a) p <= 1; always @(posedge b) q <= 1;",
            "the clocks `a` and `b`",
        ),
        ("always @(edge a) p <= 1;", "both edges of `a`"),
        (
            "always @(posedge a) p <= a & b;",
            "`a` is also read as data",
        ),
        (
            "wire g = a & b; always @(posedge g) p <= 1;",
            "`g` is gated",
        ),
        (
            "always @(posedge a) p <= 1; always @($global_clock) q <= 1;",
            "the global clock beside `a`",
        ),
    ] {
        let ran = check(
            &format!(
                "module top(input a, b); logic p, q; always_comb cover (p); {items} endmodule"
            ),
            "",
        );
        assert!(ran.stdout.contains(reason), "{}", ran.stdout);
    }
}

#[test]
fn a_check_on_a_stopped_clock_is_told() {
    let ran = check(
        "module top; wire clk = 0; always @(posedge clk) assert (0); endmodule",
        "",
    );
    assert_eq!(codes(&ran), "vacuous");
}

#[test]
fn a_test_of_the_clock_asks_which_edge_it_is() {
    gives(
        "module top(input clk); logic up = 0, down = 0, same = 0;
           always @(posedge clk or negedge clk) if (clk) up <= 1; else down <= 1;
           always @(posedge clk) if (clk == 1) same <= 1;
           always_comb begin agree: assert (up == same); rises: cover (up && !down && clk); end
         endmodule",
        "agree proved, rises covered 1",
    );
}

#[test]
fn a_process_may_tick_at_the_edges_of_two_signals() {
    gives(
        "module top(input a, b); logic [1:0] n = 0;
           always @(posedge a or posedge b) n <= n + 1;
           always_comb twice: cover (n == 2);
         endmodule",
        "twice covered 2",
    );
}

#[test]
fn a_process_that_is_switched_off_has_no_clock() {
    gives(
        "module top #(ON = 0) (input clk, other); logic [1:0] n = 0; logic r;
           always @(posedge other) if (ON) r <= 1;
           always @(posedge clk) n <= n + 1;
           always_comb counts: cover (n == 3);
         endmodule",
        "counts covered 3",
    );
}

#[test]
fn any_test_of_a_process_sees_its_clock_after_the_edge() {
    for process in [
        "always @(posedge clk) if (clk && d) q <= 1;",
        "always @(negedge clk) case (clk) 0: q <= d; endcase",
        "always @(posedge clk or posedge rst) if (rst) q <= 0; else if (clk) q <= d;",
    ] {
        gives(
            &format!(
                "module top(input clk, rst, d); logic q = 0; {process} always_comb set: cover (q); endmodule"
            ),
            "set covered 1",
        );
    }
    let ran = check(
        "module top(input clk); logic on = 0, q; always @(posedge clk) begin q <= clk; on <= 1; end
           always_comb if (on) begin old: cover (!q); fresh: cover (q); end
         endmodule",
        "",
    );
    has_verdicts(&ran, "old covered 1, fresh covered 1");
    assert_eq!(codes(&ran), "reads-clock");
}

#[test]
fn a_reset_runs_its_checks_while_the_clock_stands() {
    gives(
        "module top(input clk, other, rst); logic p, q; always @(posedge other) p <= 1; always_comb assume (!clk);
           always @(posedge clk or posedge rst) if (rst) begin q <= 0; seen: assert (0); end else q <= 1;
         endmodule",
        "seen failed 0",
    );
}

#[test]
fn a_table_may_leave_out_a_clock_that_nothing_uses() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "top.sv",
        "module top(input clk, a, b, output y); wire unused = !clk; assign y = a & b; endmodule",
    );
    sandbox
        .write("both.csv", "a,b\n1,1\n")
        .write("one.csv", "clk,a\n0,1\n");
    let ran = sandbox.line("simulate top.sv --inputs both.csv --json");
    assert_eq!(ran.json()["trace"]["y"][0], 1);
    sandbox
        .line("simulate top.sv --inputs one.csv")
        .rejected(&["`b` has no column"]);
}
