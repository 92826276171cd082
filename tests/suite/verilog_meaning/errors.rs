//! Mistakes get their place, their instance and a near name.

use super::check;

#[test]
fn several_mistakes_are_told_in_one_run_and_each_once() {
    let ran = check(
        "`define NEXT(x) x + stpe
         module leaf(input clk); logic [3:0] count, step; struct packed { logic valid; } s;
           always @(posedge clk) begin
             count <= `NEXT(count);
             s.vaild <= 1;
           end
         endmodule
         module top(input clk); leaf a(clk), b(clk), c(.clock(clk)); endmodule",
        "",
    );
    assert_eq!(ran.stderr.matches("error:").count(), 3, "{}", ran.stderr);
    ran.rejected(&[
        "design.sv:4",
        "`NEXT",
        "in `a`",
        "`step`?",
        "design.sv:5",
        "`valid`?",
        "no port `clock`",
        "`clk`?",
    ]);
}

#[test]
fn each_kind_of_mistake_has_its_message() {
    for (items, words) in [
        ("wire w = nothing;", "`nothing` is not declared"),
        ("wire w; logic w;", "`w` is declared twice"),
        (
            "import nowhere::*;",
            "no file declares the package `nowhere`",
        ),
        ("localparam P = Q, Q = P;", "needs itself"),
        (
            "localparam P = a;",
            "a constant is needed here, and `a` is none",
        ),
        ("logic [a:0] v;", "a constant is needed here"),
        ("logic ['x:0] v;", "has an `x` or a `z`"),
        (
            "wire [3:0] v, w = v[0:1];",
            "runs against the declared `[3:0]`",
        ),
        ("wire w = {-1{a}};", "repeated -1 times"),
        ("int m [2]; wire w = m;", "this is an unpacked array"),
        (
            "int m [2] = '{1, 2, 3};",
            "2 values are needed here, and this has 3",
        ),
        (
            "struct packed { logic p, q; } s = '{p: 1};",
            "no value for `q`",
        ),
        ("enum logic {A, B, C} e;", "`C` has the same value as `A`"),
        ("typedef logic t; wire w = t;", "`t` is a type"),
        ("localparam P = 1; always_comb P = 0;", "cannot be assigned"),
        (
            "function f(input x); return x; endfunction wire w = f();",
            "no value for `x`",
        ),
        (
            "function f(input x); return x; endfunction wire w = f(a, a);",
            "one argument too many",
        ),
        ("always_comb break;", "stands in no loop"),
        (
            "task automatic t(output o); o <= 1; endtask logic v; always @(posedge a) t(v);",
            "`<=` cannot assign",
        ),
        ("wire w = a * 1.5;", "a real number must be a constant"),
        (
            "module inner; always_comb assert (0); endmodule",
            "nothing instantiates",
        ),
        (
            "int g; task automatic t(ref int r); g = 5; endtask always_comb t(g);",
            "`ref` argument",
        ),
        (
            "wire c, d, r = a | d; logic q; always @(posedge c or posedge a) if (r) q <= 0; else q <= 1;",
            "cannot be told from its resets",
        ),
        (
            "always_comb begin automatic int m = 1; int n = m; end",
            "declare it `automatic`",
        ),
        (
            "global clocking @(posedge a); endclocking global clocking @(a); endclocking",
            "`global clocking` already",
        ),
        (
            "parameter string S = \"ab\"; if (S < \"b\") wire w;",
            "the order of strings",
        ),
        ("wire w = $allseq;", "`$allseq` is not supported"),
        ("(* allconst *) wire w;", "`allconst` is not supported"),
        ("top inner(.a, .a);", "given twice"),
    ] {
        check(
            &format!("module top(input a); {items} endmodule"),
            "--top top",
        )
        .rejected(&[words, "design.sv:1:"]);
    }
}

#[test]
fn text_that_parameters_switch_off_may_have_impossible_ranges() {
    let verilog = "module top #(W = 1) (input [3:0] a); logic [3:0] y;
          always_comb if (W > 1) y = {{(W - 2){1'b0}}, a[W-2:0]}; else y = a;
          always_comb assert (y == a);
        endmodule";
    check(verilog, "--strict").expect(0);
}

#[test]
fn a_mistake_in_a_module_that_is_not_used_is_none() {
    let verilog = "module spare; wire = ; endmodule module top; always_comb assert (1); endmodule";
    check(verilog, "--top top").expect(0);
    check(verilog, "--top spare").rejected(&["design.sv:1:20"]);
    check(verilog, "--top tpo").rejected(&["`top`?"]);
}
