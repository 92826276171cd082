//! Nets with several drivers, gates, and loops.

use super::{check, gives, proves};

#[test]
fn a_bus_has_the_value_of_its_drivers_if_they_agree() {
    gives(
        "module pad(inout p, input on, d, output seen); assign p = on ? d : 1'bz; assign seen = p; endmodule
         module pushed(output logic y, input on, d); always_comb if (on) y = d; else y = 'z; endmodule
         module top(input [2:0] on, d); wire bus, seen;
           pad a(bus, on[0], d[0], seen); pad b(bus, on[1], d[1], ); pushed c(bus, on[2], d[2]);
           always_comb begin
             alone: assert (!$onehot(on) || bus == |(on & d) && seen == bus);
             agree: assert (on == 0 || d != 7 || bus);
             fight: assert (on != 3 || d != 1 || bus);
             floats: assert (on != 0 || !bus);
           end
         endmodule",
        "alone proved, agree proved, fight failed 0, floats failed 0",
    );
}

#[test]
fn pulls_supplies_and_wired_logic() {
    proves(
        "module top(input a, b); tri1 high; wire low; wand both; wor either; supply0 ground; wire twin;
           assign high = a ? b : 'z; pulldown (low); bufif0 (low, b, a);
           assign both = a, both = b, either = a, either = b;
           alias twin = high;
           always_comb assert (high == (!a || b) && low == (!a && b) && both == (a & b) && either == (a | b) && !ground && twin == high);
         endmodule",
    );
}

#[test]
fn the_outside_drives_an_inout_while_the_design_does_not() {
    gives(
        "module top(inout p, input on); pullup (p); assign p = on ? 1'b1 : 1'bz;
           always_comb begin ours: assert (!on || p); theirs: assert (p); end
         endmodule",
        "ours proved, theirs failed 0",
    );
}

#[test]
fn gates_and_arrays_of_them() {
    proves(
        "module top(input [1:0] a, input b); wire [1:0] n, x;
           nand g[1:0] (n, a, b); xnor (x[0], a[0], a[1], b); not (x[1], implicit, b);
           always_comb assert (n == ~(a & {2{b}}) && x[0] == ~^{a, b} && x[1] == !b && implicit == !b);
         endmodule",
    );
}

#[test]
fn a_loop_that_is_never_closed_is_no_error() {
    proves(
        "module top(input s, input [2:0] d); wire [2:0] f, g; wire off = 0; wire masked = off & !masked;
           assign f = (s ? d : g) + 3'd1; assign g = (s ? f : d) ^ 3'd5;
           always_comb assert (!masked && (s ? g == ((d + 3'd1) ^ 3'd5) : f == (d ^ 3'd5) + 3'd1));
         endmodule",
    );
}

#[test]
fn a_true_loop_is_told_with_its_signals() {
    for (items, words) in [
        ("wire p = !q, q = p;", &["`p` depends on itself", "`q`"][..]),
        (
            "logic [3:0] n; always_comb n = n + 1;",
            &["`n` depends on itself"],
        ),
        ("wire p = p;", &["`p` depends on itself"]),
        ("wire p = a ? 1 : p;", &["`p` depends on itself", "--cut"]),
    ] {
        check(&format!("module top(input a); {items} endmodule"), "").rejected(words);
    }
}

#[test]
fn a_variable_has_one_driver() {
    for (items, words) in [
        (
            "logic v; assign v = a; assign v = !a;",
            "`v` is a variable, and has more than one driver",
        ),
        (
            "logic v; always_comb v = a; always_comb v = !a; wire w = v;",
            "`v` has more than one driver",
        ),
        (
            "logic v; always @(posedge a) v <= 1; assign v = 0;",
            "also driven continuously",
        ),
        ("logic v = 1; assign v = a;", "`v` has an initial value"),
        ("assign a = 1;", "is an input of the top module"),
        ("(* anyconst *) logic v; assign v = a;", "is declared free"),
        ("wire [1:0] w; assign w[a] = 1;", "constant indices"),
    ] {
        check(&format!("module top(input a); {items} endmodule"), "").rejected(&[words]);
    }
}

#[test]
fn a_register_may_hold_a_z() {
    proves(
        "module port(input clk, on, d, output reg o = 'z); always @(posedge clk) o <= on ? d : 1'bz; endmodule
         module top(input clk, input [1:0] on, d); tri1 w; logic expected = 1;
           port a(clk, on[0], d[0], w), b(clk, on[1] && !on[0], d[1], w);
           always @(posedge clk) expected <= on[0] ? d[0] : on[1] ? d[1] : 1;
           always_comb assert (w == expected);
         endmodule",
    );
}

#[test]
fn a_z_and_a_pull_pass_through_assignments_and_ports() {
    proves(
        "module drain(input on, output o); pullup (o); assign o = on ? 1'b0 : 1'bz; endmodule
         module top(input a, b, c); wire line; drain one(a, line), two(b, line);
           wire inner = a ? b : 1'bz; tri1 outer = c ? inner : 1'bz;
           always_comb assert (line == !(a || b) && outer == (!(a && c) || b));
         endmodule",
    );
}
