//! What cannot be modelled is an error where it matters, and else one warning.

use super::{check, codes};

/// Each may assign `v`, and leaves `n` alone.
const SPOILERS: [&str; 19] = [
    "always @(posedge clk) $sformat(v, \"%d\", n);",
    "initial begin v = 0; #5 v = 1; end",
    "initial v <= #5 1;",
    "for (genvar i = 0; i < 2; i++) begin : g int r = 0; end initial fork g[1].r = 1; join assign v = g[1].r;",
    "initial fork shared::r = 1; join assign v = shared::r;",
    "always @(posedge clk) begin v <= 0; @(posedge clk); v <= 1; end",
    "always @(posedge clk) begin #1; v <= n; end",
    "link l(); virtual link h; initial begin h = l; h.r = 1; end assign v = l.r;",
    "int t; always_comb begin t = 0; v = t; end initial force t = 1;",
    "always @(posedge clk) v <= 0; initial force v = 1;",
    "initial fork v = 0; v = 1; join",
    "task later; wait (n == 1); v = 1; endtask always @(posedge clk) later;",
    "import \"DPI-C\" function int model(input int x); always @(posedge clk) v <= model(n);",
    "import \"DPI-C\" function void model(input int x, output int y); always @(posedge clk) model(n, v);",
    "int queue [$]; always @(posedge clk) begin queue.push_back(n); v <= queue[0]; end",
    "class poker; task poke; v = 1; endtask endclass",
    "initial if (!$value$plusargs(\"v=%d\", v)) v = 0;",
    "assign v = $time;",
    "function int counted(); int calls = 0; return calls++; endfunction always @(posedge clk) v <= counted();",
];

fn design(items: &str, check: &str) -> String {
    format!(
        "module top(input clk); int v; logic [1:0] n = 0; always @(posedge clk) n <= n == 2 ? 0 : n + 1;
           {items}
           always_comb p: assert ({check});
         endmodule
         interface link; int r = 0; endinterface
         package shared; int r = 0; endpackage"
    )
}

#[test]
fn it_is_a_warning_while_no_property_depends_on_it() {
    for items in SPOILERS {
        let ran = check(&design(items, "n != 3"), "");
        assert_eq!(
            (ran.verdicts(), codes(&ran)),
            ("p proved".into(), "unmodelled".into()),
            "{items}"
        );
    }
}

#[test]
fn it_is_an_error_once_one_does() {
    for items in SPOILERS {
        check(&design(items, "v == 0"), "").rejected(&["cannot be modelled", "design.sv:2", "`p`"]);
    }
}

#[test]
fn a_check_in_it_is_never_dropped() {
    for items in [
        "initial begin #2 assert (0); end",
        "initial begin #1 v = 1; assert (0); end",
        "initial begin #1; #1 assert (0); end",
        "initial fork assume (0); join",
        "always @(posedge clk) if ($time > 5) $error;",
        "class c; function f; assert (0); endfunction endclass",
        "task t; @(posedge clk) cover (1); endtask initial t();",
        "function automatic f(string s); assert (0); endfunction always_comb v = f(\"\");",
    ] {
        check(&design(items, "1"), "").rejected(&["cannot be modelled", "design.sv:2"]);
    }
    check(&design("always_comb assert (1) assert (0);", "1"), "").rejected(&["action block"]);
}

#[test]
fn a_register_that_its_reset_also_clocks_is_not_guessed_at() {
    let items = "wire rst = n == 1; logic r; always @(posedge clk or posedge rst) begin v <= v + 1; if (rst) r <= 0; end";
    check(&design(items, "v == 0"), "").rejected(&["`v` is also assigned at the edge of a reset"]);
    assert_eq!(
        check(&design(items, "!rst || !r"), "").verdicts(),
        "p proved"
    );
}

#[test]
fn what_only_prints_is_no_warning_but_keeps_its_side_effects() {
    let items = "initial v = 0; always @(posedge clk) begin $display(\"%t %d\", $time, v++); if (n == 1) $finish; end";
    let ran = check(&design(items, "v != 4"), "");
    assert_eq!(
        (ran.verdicts(), codes(&ran)),
        ("p failed 4".into(), String::new())
    );
}

#[test]
fn a_wait_spoils_only_what_comes_after_it() {
    let items = "integer i; logic [3:0] m; always_comb for (i = 0; i < 4; i++) m[i] = 1;
        initial begin v = 3; #5 for (i = 0; i < 4; i++) $display(i); end";
    assert_eq!(
        check(&design(items, "v == 3 && m == 15"), "").verdicts(),
        "p proved"
    );
}
