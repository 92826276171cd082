//! The design's own checks: their names, their cycles and their past.

use super::{check, codes, gives, proves};

#[test]
fn a_check_is_named_by_its_label_or_its_line() {
    gives(
        "module leaf(input a); always_comb begin : b assert (a); own: assert (a); end endmodule
         module top(input a);
           for (genvar i = 0; i < 2; i++) begin : lane always_comb begin l: assert (1); assert (1); end end
           if (1) begin leaf u(1'b1); plain: assert property (1); end
           always_comb for (int i = 0; i < 2; i++) turn: cover (
             a == i);
         endmodule",
        "genblk2.u.assert:1 proved, genblk2.u.own proved, lane[0].l proved, assert:3 proved, lane[1].l proved, assert:3#2 proved, \
         plain proved, turn covered 0, turn#2 covered 0",
    );
}

#[test]
fn a_check_that_never_runs_keeps_its_verdict() {
    gives(
        "module top #(ON = 0) (input a); always_comb begin
           if (ON) begin off: assert (0); gone: cover (a); $error; end
           if (a && !a) dead: cover (a);
         end endmodule",
        "off proved, dead unreachable",
    );
}

#[test]
fn an_error_task_is_an_assertion() {
    gives(
        "module top(input clk); logic [1:0] n = 0;
           function automatic logic [1:0] step(logic [1:0] v); if (v == 2) $fatal(1, \"full\"); return v + 1; endfunction
           always @(posedge clk) begin n <= step(n); $display(n); p: assert (n != 3) else $error(\"no check\"); end
         endmodule",
        "error:2 failed 2, p failed 3",
    );
    check(
        "module top #(W = 3); if (W > 2) $error(\"W is %0d in %s\", W, \"top\"); endmodule",
        "",
    )
    .rejected(&["W is 3 in top"]);
}

#[test]
fn the_past_is_sampled_at_every_edge() {
    proves(
        "module top(input clk, en, input [1:0] d); logic [1:0] one, two, held, t, age = 0; logic seen = 0; integer i;
           always @(posedge clk) begin
             one <= d; two <= one; t = d;
             if (age < 2) age <= age + 1;
             if (en) begin held <= d; seen <= 1; end
             if (age == 2 && en) assert ($past(d, 2) == two && $past($past(d)) == two && $past(t) == two);
             if (seen) assert ($past(d, 1, en) == held);
             if (age != 0) for (i = 0; i < 2; i++) assert ($past(d[i]) == one[i]);
             if (age != 0) assert ($rose(d) == (d[0] && !one[0]) && $changed(d) == (d != one));
           end
         endmodule",
    );
}

#[test]
fn before_cycle_0_a_variable_has_one_value() {
    gives(
        "module top(input clk, input [1:0] d); logic [1:0] k = 2;
           always @(posedge clk) begin
             declared: assert ($past(k, 3) == 2);
             shared: assert ($past(d + 2'd1) == $past(d) + 2'd1);
             any: assert (!$initstate || $past(d) == d);
           end
         endmodule",
        "declared proved, shared proved, any failed 0",
    );
}

#[test]
fn free_values_are_constant_or_not() {
    gives(
        "module top(input clk); wire [3:0] k = $anyconst; reg [3:0] s = $anyseq; rand const logic [1:0] r; logic on = 0;
           always @(posedge clk) begin
             on <= 1;
             fixed: assert (!on || $stable(k) && $stable(r));
             moving: assert (!on || $stable(s));
             wide: cover (k == 9 && s == 6);
           end
         endmodule",
        "fixed proved, moving failed 1, wide covered 0",
    );
}

#[test]
fn runtime_checks_assert_the_claims() {
    let verilog = "module top(input [1:0] a, b); logic [2:0] v; logic y;
always_comb begin
y = a < 3 ? v[a] : v[b];
y = b != 0 && a / b == 1;
unique case (1'b1) a[0]: y = 0; a[1]: y = 1; default: y = 0; endcase
priority if (a == 0) y = 0; else if (a != 0) y = 1;
end endmodule";
    assert_eq!(
        check(verilog, "--runtime-checks").verdicts(),
        "index:3:13 proved, index:3:20 failed 0, division:4:15 proved, case:5:1 failed 0"
    );
}

#[test]
fn what_two_states_cannot_tell_is_told() {
    let ran = check(
        "module top(input a); always_comb begin assert (!$isunknown(a)); assert (a !== 1'bz); end endmodule",
        "",
    );
    assert_eq!(codes(&ran), "two-states");
    assert!(ran.expect(0).warnings()[0].contains("2 of the checks"));
}

#[test]
fn checks_are_listed_by_their_lines_and_then_by_their_names() {
    let ran = check(
        "module leaf(input a); always @* z: assert (1); always @* cover (a); endmodule
         module top(input a); first: assert final (1); leaf y(a), b(a); endmodule",
        "",
    );
    let names: Vec<_> = ran
        .properties()
        .iter()
        .map(|property| property["name"].clone())
        .collect();
    assert_eq!(names, ["b.cover:1", "y.cover:1", "b.z", "y.z", "first"]);
}

#[test]
fn an_index_that_was_just_set_stands_for_its_number_in_the_past() {
    proves(
        "module top(input clk, input [3:0] d); logic [3:0] q; logic on = 0; integer i;
           always @(posedge clk) begin
             on <= 1; q <= d; i = 0;
             while (i < 4) begin if (on) assert (q[i] == $past(d[i])); i++; end
           end
         endmodule",
    );
}

#[test]
fn text_that_may_not_do_what_it_seems_to_is_told() {
    for (items, others, code) in [
        ("final assert (0);", "", "unmodelled"),
        (
            "always @(posedge a) if ($isunknown(b)) $error;",
            "",
            "two-states",
        ),
        (
            "wire [1:0] w = 0; narrow n(w);",
            "module narrow(input a); endmodule",
            "port-width",
        ),
        (
            "logic r; wire d; always @(posedge a or posedge b) if (b) r <= d; else r <= 0;",
            "",
            "asynchronous-load",
        ),
        ("(* init = 0 *) logic r;", "", "ignored-attribute"),
        (
            "logic r; always @(posedge a) #1 r <= b;",
            "",
            "ignored-delay",
        ),
        ("logic r; always_comb assert (1) r = 1;", "", "action-block"),
        ("initial #5 $assertoff;", "", "assertion-control unmodelled"),
        (
            "always @(posedge a) $assertkill;",
            "",
            "assertion-control unmodelled",
        ),
        (
            "always_comb assert (1) $assertoff;",
            "",
            "assertion-control",
        ),
        ("rand bit r = 0;", "", "initial-value"),
        (
            "parameter P = 0;",
            "module annotate; defparam top.P = 1; endmodule",
            "unused-defparam",
        ),
    ] {
        let verilog =
            format!("module top(input a, b); always_comb assert (1); {items} endmodule {others}");
        assert_eq!(codes(&check(&verilog, "--top top")), code);
    }
}

#[test]
fn a_check_may_wait_for_the_nets_to_settle() {
    gives(
        "module top(input a); wire one = a || !a;
           initial begin #1ps; settled: assert (one); end
           initial #1 free: assert (a);
         endmodule",
        "settled proved, free failed 0",
    );
}
