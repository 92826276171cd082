//! Statements that Yosys would run otherwise than a simulator, and that are refused.

use super::refusals::refuses;

#[test]
#[ignore = "needs Yosys"]
fn a_variable_that_is_used_after_its_non_blocking_assignment() {
    let words = "`a` after its `<=`";
    refuses(&[
        ("always @(posedge c) begin a <= d; a = e; end", words),
        (
            "always @(posedge c) begin if (d) a = 0; else a <= e; b <= a; end",
            words,
        ),
        (
            "always @(posedge c) repeat (2) if (d) a = 0; else a <= e;",
            words,
        ),
        (
            "task t; a = e; endtask always @(posedge c) begin a <= d; t; end",
            words,
        ),
        (
            "task t(output o); o = e; endtask always @(posedge c) begin a <= d; t(a); end",
            words,
        ),
    ]);
}

#[test]
#[ignore = "needs Yosys"]
fn an_unknown_digit_that_cannot_be_taken_out_of_a_comparison() {
    let words = "the `x` or `z` in this";
    refuses(&[
        (
            "always @* casez ({d, 1'bz}) 3: a = 1; default: a = 0; endcase",
            words,
        ),
        (
            "localparam P = 1'bx, Q = P; always @* case (d) Q: a = 1; default: a = 0; endcase",
            words,
        ),
        ("always @* a = at === {d, 1'bz};", words),
    ]);
}

#[test]
#[ignore = "needs Yosys"]
fn a_slice_whose_width_would_be_lost() {
    let words = "whose start may be undefined";
    refuses(&[
        (
            "wire [7:0] v = at; always @* {a, b} = v[2'(at / d) +: 2];",
            words,
        ),
        (
            "reg [7:0] v, m [1:3]; always @* {a, b} = v[m[at] +: 2];",
            words,
        ),
    ]);
}

#[test]
#[ignore = "needs Yosys"]
fn a_constant_that_rests_on_the_first_value_of_a_static_variable() {
    refuses(&[(
        "function int f(input int v); int n; f = n + v; endfunction localparam P = f(2);",
        "with constant arguments",
    )]);
}

#[test]
#[ignore = "needs Yosys"]
fn what_only_a_simulator_would_do() {
    refuses(&[
        (
            "always @(d) a = d & e;",
            "`e`, which the block does not wait for",
        ),
        ("always @(at[0]) a = at[0] & at[1];", "does not wait for"),
        (
            "always @* begin a = b; b = d; end",
            "`b` before the block assigns it",
        ),
        (
            "always @(posedge c or posedge d) if (d) a <= e; else a <= b;",
            "loads a signal",
        ),
        (
            "always @(posedge c, posedge d, posedge e) if (d) a <= b; else if (e) a <= 0;",
            "loads a signal",
        ),
        (
            "always @(posedge c or posedge d) if (d) a <= e;",
            "loads a signal",
        ),
        (
            "always @(posedge c) begin b = d; a <= $past(b); end",
            "has just assigned",
        ),
        ("always @(posedge c) #1 a <= d;", "a statement that waits"),
        ("always @(posedge c) a <= $time > 5;", "`$time`"),
        (
            "always @(posedge c) $display(a++);",
            "an assignment in this argument",
        ),
        ("always @* assert (d) assert (e);", "an action block"),
    ]);
}
