//! What cannot be put right is a clear error, which suggests our own reader.

use crate::verilog::YOSYS;

const HINT: &str = "leave out `--frontend yosys`";

/// Each has the items of a module, and words of the error.
#[track_caller]
pub fn refuses(cases: &[(&str, &str)]) {
    for (items, words) in cases {
        let verilog = format!(
            "module part(input c); reg [1:0] n = 0; always @(posedge c) n <= n + 1; endmodule
             module top(input c, d, e, input [1:0] at, output reg a, b);\n{items}\nendmodule"
        );
        let ran = YOSYS.check(&verilog, "@cover a;", "--top top");
        assert_eq!(ran.code, Some(2), "{items}");
        ran.rejected(&[words, HINT]);
    }
}

#[test]
#[ignore = "needs Yosys"]
fn anything_but_one_edge_of_one_input() {
    let several = "more than one clock";
    refuses(&[
        (
            "always @(posedge c) a <= b; always @(posedge d) b <= a;",
            several,
        ),
        (
            "always @(posedge c) a <= b; always @(negedge c) b <= a;",
            several,
        ),
        (
            "always @(posedge c) a <= e; always @(posedge d) assume (e);",
            several,
        ),
        (
            "always @(posedge c) a <= e; always @(negedge c) assert (e);",
            several,
        ),
        (
            "always @(posedge c) a <= e; always @($global_clock) b <= e;",
            several,
        ),
        (
            "always @(posedge c) a <= e; always @($global_clock) cover (e);",
            several,
        ),
        ("always @(posedge c or posedge d) assert (e);", "two clocks"),
        (
            "wire gated = c & e; always @(posedge gated) a <= !a;",
            "`gated`, which is no input",
        ),
        ("always @(posedge c) a <= d & c;", "also read as data"),
    ]);
}

#[test]
#[ignore = "needs Yosys"]
fn names_that_yosys_cannot_find() {
    refuses(&[
        (
            "part u(c); always @* a = u.n == 2;",
            "the dotted name `u.n`",
        ),
        ("always @* a = dd;", "no declaration of `dd`"),
        ("missing it(a);", "missing"),
        ("bind part part again(c);", "`bind`"),
    ]);
}

#[test]
#[ignore = "needs Yosys"]
fn drivers_that_conflict_or_form_a_loop() {
    refuses(&[
        ("wire w = !a & c; always @* a = w;", "depends on itself"),
        (
            "wire w; assign w = 0; assign w = 1;",
            "`w` has more than one driver",
        ),
        ("logic w = 0; assign w = 1;", "`w`, which has both"),
        ("tri1 w;", "this kind of net"),
        ("wire v, w; tran (v, w);", "this gate"),
    ]);
}

#[test]
#[ignore = "needs Yosys"]
fn initial_values_that_are_not_constant() {
    refuses(&[
        ("reg first = d;", "depends on `d`"),
        ("initial if (e) a = 1; else a = 0;", "depends on `e`"),
        ("initial begin a = 0; #5 a = 1; end", "takes time"),
    ]);
}

#[test]
#[ignore = "needs Yosys"]
fn what_yosys_would_drop_or_change() {
    refuses(&[
        (
            "reg [3:0] v; always @* begin v = 0; {a, v[at]} = v; end",
            "assigned concatenation",
        ),
        ("wire [3:0] v; always @* a = $left(v[2:1]);", "this `$left`"),
        (
            "struct packed { logic [3:0] p, q; } s; wire [1:0] w = s.q[at +: 2];",
            "when it is out of range",
        ),
        (
            "localparam P = 2'b00, Q = 2'b1?;
             always @* casez (at) P, Q: a = 1; default: a = 0; endcase",
            "wildcard",
        ),
        ("always @* a = $isunknown(d);", "`$isunknown`"),
        (
            "for (genvar k = 0; k < 2; k++) begin : g always @* p: assert (at[k]); end",
            "a generate loop repeats",
        ),
        (
            "assert property (@(posedge c) d |=> e);",
            "concurrent assertion",
        ),
        (
            "always @(posedge c or posedge d or posedge e) begin
               b <= 0; if (d) a <= 1; else if (e) a <= 0; end",
            "several resets",
        ),
    ]);
}

#[test]
#[ignore = "needs Yosys"]
fn what_yosys_would_work_out_wrongly() {
    refuses(&[
        ("part #(.W(2'd3 + 2'd1)) u(c);", "the width of this value"),
        (
            "function f(input [1:0] x); casez (x) 2'b1?: f = 1; default: f = 0; endcase endfunction
             localparam P = f(2);",
            "with constant arguments",
        ),
        (
            "integer i; always @* for (i = 0; i < 2; i++) if (d) i = 2;",
            "changes its counter",
        ),
        (
            "reg [0:1] m [0:1]; always @* a = m[d][0];",
            "a part of an element",
        ),
        ("wand w; assign w = d ? e : 1'bz;", "drivers is `z`"),
        ("task automatic flip(ref x); x = !x; endtask", "`ref`"),
        ("typedef logic [1:0] two; two [1:0] four;", "a named type"),
        (
            "struct packed { logic [0:1] f; } s; always @* a = s.f[0];",
            "does not end at 0",
        ),
    ]);
}

#[test]
#[ignore = "needs Yosys"]
fn a_check_in_the_arm_of_a_reset_is_never_lost() {
    let verilog = "module top(input clk, rst); reg q;
          always @(posedge clk or posedge rst)
            if (rst) begin q <= 0; p: assert (0); end else q <= 1;
        endmodule";
    let ran = YOSYS.check(verilog, "", "");
    // Yosys 0.23 keeps it, and 0.69 does not.
    match ran.code {
        Some(1) => assert_eq!(ran.verdicts(), "p failed 0"),
        _ => ran.rejected(&["design.v:3", HINT]),
    }
}

#[test]
#[ignore = "needs Yosys"]
fn run_time_checks_that_would_be_missing() {
    let verilog =
        "module top(input [2:0] v, input [1:0] at, output y); assign y = v[at]; endmodule";
    YOSYS
        .check(verilog, "@cover y;", "--runtime-checks")
        .rejected(&["`--runtime-checks`", HINT]);
}

#[test]
#[ignore = "needs Yosys"]
fn mistakes_have_the_users_lines() {
    let cases = [
        ("module t(output a);\n assign a = ; endmodule", "design.v:2"),
        (
            "module t(output a);\n\n\n assign a = f(1); endmodule",
            "design.v:4: ERROR",
        ),
        (
            "module one(output a); endmodule module two(output a); endmodule",
            "--top",
        ),
    ];
    for (verilog, words) in cases {
        YOSYS.check(verilog, "@cover a;", "").rejected(&[words]);
    }
}

#[test]
#[ignore = "needs Yosys"]
fn a_property_cannot_index_the_registers_that_stand_for_a_grid() {
    let verilog =
        "module top(input d); reg [3:0] grid [0:1][0:1]; always @* grid[1][0] = d; endmodule";
    YOSYS
        .check(verilog, "@cover grid[1][0];", "")
        .rejected(&["`grid` is not declared"]);
}
