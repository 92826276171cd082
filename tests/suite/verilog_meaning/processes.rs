//! Registers, latches, memories and what is undefined.

use super::{check, codes, gives, proves};

#[test]
fn what_is_undefined_is_any_value_and_one_value() {
    gives(
        "module top(input [2:0] i, input [3:0] d); logic [3:0] v, nobody; logic [3:0] m [3] = '{default: 0};
           always_comb begin
             v = 'x;
             one_value: assert (v == v && (v & 0) == 0);
             two_values: assert (1'bx == 1'bx);
             past_the_end: assert (m[i] == 0);
             inside_it: assert (i > 2 || m[i] == 0);
             by_zero: assert (4'd0 / d == 0);
             partly: assert (i != 3 || d[i +: 2] < 2);
             no_wildcard: assert (m[7] !== 1 && (d / 0) !== 1);
             undriven: cover (nobody == 9);
           end
         endmodule",
        "one_value proved, two_values failed 0, past_the_end failed 0, inside_it proved, by_zero failed 0, partly failed 0, no_wildcard failed 0, undriven covered 0",
    );
}

#[test]
fn a_write_out_of_range_reaches_no_neighbour() {
    proves(
        "module top(input clk, input signed [3:0] i, j);
           logic [1:0] grid [2:0][1:2] = '{default: 0};
           struct packed { logic [3:0] a, b, c; } s = 0;
           always_ff @(posedge clk) begin
             if (i != 1) grid[i][j] <= 3;
             s.b[i -: 3] <= '1;
           end
           always_comb assert (grid[1][1] == 0 && grid[1][2] == 0 && s.a == 0 && s.c == 0);
         endmodule",
    );
}

#[test]
fn a_register_that_only_keeps_its_value_keeps_it() {
    proves(
        "module top(input clk, d); logic [1:0] same, never; logic on = 0;
           always_ff @(posedge clk) begin
             on <= 1; same <= same;
             if (0) never <= d;
             if (on) assert ($stable(same) && $stable(never));
           end
         endmodule",
    );
}

#[test]
fn latches_hold_however_they_are_written() {
    proves(
        "module top(input clk, open, input [1:0] d); logic [1:0] a, b, c, e; logic on = 0;
           always_latch if (open) a = d;
           always @* if (open) b <= d; else b <= b;
           always @* c = open ? d : c;
           always @(open or d) if (open) e = d;
           initial {a, b, c, e} = 0;
           always_comb assert (a == b && b == c && c == e && (!open || a == d));
           always @(posedge clk) begin on <= 1; if (on && !open) assert ($stable(a)); end
         endmodule",
    );
}

#[test]
fn a_full_case_makes_no_latch() {
    let ran = check(
        "module top(input [1:0] s); logic y;
           always_comb begin casez (s) 2'b1?: y = 1; 1: y = 0; 0: y = 1; endcase y = !y; end
           always_comb assert (y == (s == 1));
         endmodule",
        "--strict",
    );
    assert_eq!(ran.expect(0).json()["circuit"]["before"]["latches"], 0);
}

#[test]
fn jumps_that_data_decides_leave_the_right_values() {
    proves(
        "module top(input [5:0] v, input [2:0] n); int first, count, both;
           function automatic int lowest(logic [5:0] bits);
             for (int i = 0; i < 6; i++) if (bits[i]) return i;
             return 6;
           endfunction
           always_comb begin : outer
             count = 0; both = 0;
             for (first = 0; first < 6; first++) if (v[first]) break;
             for (int i = 0; i < n; i++) begin if (i == 2) continue; count++; end
             repeat (n) begin both++; if (v[0]) disable outer; end
           end
           always_comb assert (first == lowest(v) && count == n - (n > 2) && both == (v[0] ? n != 0 : n));
         endmodule",
    );
}

#[test]
fn an_operand_that_is_not_needed_has_no_effect() {
    proves(
        "module top(input a, b); int calls; logic r;
           function automatic logic counted(); calls++; return b; endfunction
           always_comb begin
             calls = 0;
             r = a && counted();
             r = a ? 0 : counted();
             if (a) r = 0; else if (counted()) r = 1;
             assert (calls == (a ? 1 : 2));
           end
         endmodule",
    );
}

#[test]
fn either_of_two_writers_may_win() {
    gives(
        "module top(input clk, a, b); logic [1:0] m [2] = '{0, 0}; logic on = 0;
           always @(posedge clk) if (a) m[0] <= 1;
           always @(posedge clk) if (b) m[0] <= 2;
           always @(posedge clk) begin
             on <= 1;
             first: cover (on && $past(a && b) && m[0] == 1);
             second: cover (on && $past(a && b) && m[0] == 2);
             alone: assert (!on || !$past(a && !b) || m[0] == 1);
             whole: assert (m[0] != 3);
           end
         endmodule",
        "first covered 1, second covered 1, alone proved, whole proved",
    );
}

#[test]
fn where_a_simulator_and_synthesis_differ_a_proof_holds_for_both() {
    let cases = [
        (
            "logic t; always @* begin y = t; t = a; end",
            "read-before-write",
        ),
        ("always @(b) y = a;", "sensitivity"),
        ("logic t = a; assign y = t;", "initial-value"),
    ];
    for (items, code) in cases {
        let ran = check(
            &format!(
                "module top(input a, b); logic y; {items} always_comb begin p: assert (y == a); q: cover (y == a); end endmodule"
            ),
            "",
        );
        assert!(
            ran.verdicts().starts_with("p failed") && ran.verdicts().ends_with("q covered 0"),
            "{items}"
        );
        assert_eq!(codes(&ran), code);
    }
}

#[test]
fn a_reset_is_found_however_it_is_tested() {
    for body in [
        "if (!rst_n) q <= 2; else q <= q + 1;",
        "if (rst) q <= 2; else q <= q + 1;",
        "q <= rst_n ? q + 1 : 2;",
        "begin q <= q + 1; if (rst_n == 0 || 0) q <= two; end",
        "case (rst_n) 0: q <= 2; default: q <= q + 1; endcase",
    ] {
        proves(&format!(
            "module top(input clk, rst_n); logic [1:0] q; logic on = 0; wire rst = !rst_n; wire [1:0] two = 2;
               always @(negedge rst_n, posedge clk) {body}
               always @(posedge clk) begin on <= 1; assert (rst_n ? !on || q == ($past(rst_n) ? $past(q) + 2'd1 : 2'd2) : q == 2); end
             endmodule"
        ));
    }
}

#[test]
fn an_asynchronous_load_acts_at_least_at_its_edge() {
    gives(
        "module top(input clk, load, input [1:0] d); logic [1:0] q; logic was = 0;
           always @(posedge clk or posedge load) if (load) q <= d;
           always @(posedge clk) was <= load;
           always_comb begin at_edge: assert (!load || was || q == d); throughout: assert (!load || q == d); end
         endmodule",
        "at_edge proved, throughout failed 1",
    );
}

#[test]
fn a_static_variable_of_a_process_keeps_its_value() {
    proves(
        "module top(input clk); logic [2:0] n = 0;
           always @(posedge clk) begin : step
             static logic [2:0] kept = 0; automatic logic [2:0] fresh = 1;
             kept += fresh; n <= kept;
           end
           always_comb assert (step.kept == n);
         endmodule",
    );
}

#[test]
fn keeping_a_value_is_an_assignment_like_any_other() {
    gives(
        "module top(input clk); logic raced = 0, kept = 0;
           always @(posedge clk) raced <= 1;
           always @(posedge clk) raced <= raced;
           always @(posedge clk) begin kept <= kept; kept = 1; end
           always_comb begin stays: assert (!kept); loses: cover (!$initstate && !raced); end
         endmodule",
        "stays proved, loses covered 1",
    );
}

#[test]
fn loops_and_recursions_end_where_no_run_goes_on() {
    proves(
        "module top(input [3:0] x, y); integer i; logic [3:0] lowest, down, rest;
           function automatic int factorial(logic [2:0] n); return n == 0 ? 1 : n * factorial(n - 1); endfunction
           always_comb begin
             lowest = 4; down = 0; rest = x;
             for (i = 0; i < 4; i++) if (x[i]) begin lowest = i; i = 4; end
             for (int k = x; k > 0; k--) down++;
             while (y != 0 && rest >= y) rest -= y;
             assert ((x == 0 ? lowest == 4 : (x & -x) == 1 << lowest) && down == x && (y == 0 || rest == x % y));
             assert (x != 5 || factorial(x) == 120);
           end
         endmodule",
    );
}

#[test]
fn a_variable_that_starts_at_a_counter_is_automatic() {
    proves(
        "module top(input [3:0] x); logic [3:0] y;
           always_comb for (int i = 0; i < 2; i++) begin int k = 2 * i; y[k +: 2] = x[k +: 2]; end
           always_comb assert (x == y);
         endmodule",
    );
}

#[test]
fn references_to_different_parts_are_swapped() {
    proves(
        "module top(input [1:0] x); logic m [2];
           function automatic void swap(ref logic a, b); {a, b} = {b, a}; endfunction
           always_comb begin m = '{x[1], x[0]}; swap(m[0], m[1]); assert (m[0] == x[0] && m[1] == x[1]); end
         endmodule",
    );
}

#[test]
fn an_initial_block_does_not_see_what_it_assigns_later() {
    gives(
        "module top; logic r, old, s; logic m [2];
           initial begin old = r; r = 1; s <= 1; too_soon: assert (s); m[0] = 0; assume (m[1]); end
           always_comb begin unknown: assert (old); assumed: assert (m[1] && r && s); end
         endmodule",
        "too_soon failed 0, unknown failed 0, assumed proved",
    );
}

/// IEEE 1800, 10.9: the pattern stands for a variable of its type. Verilator extends with zeros.
#[test]
fn a_typed_pattern_has_the_sign_of_its_type() {
    proves(
        "module top(input [3:0] low); logic [15:0] extended, padded;
           typedef struct packed signed { logic [3:0] h, l; } with_sign;
           typedef struct packed { logic [3:0] h, l; } without;
           always_comb begin
             extended = with_sign'{h: 8, l: low}; padded = without'{h: 8, l: low};
             assert (extended == {12'hff8, low} && padded == {12'h008, low});
           end
         endmodule",
    );
}

#[test]
fn a_counter_may_start_at_the_first_member_of_its_own_type() {
    proves(
        "module top(input [1:0] a); typedef enum logic [1:0] {One = 1, Two} state_e;
           function automatic logic is_state(logic [1:0] x);
             for (int i = 0, state_e s = s.first(); i < s.num(); i++, s = s.next())
               if (x == s) return 1;
             return 0;
           endfunction
           assert property (is_state(a) == ^a);
         endmodule",
    );
}
