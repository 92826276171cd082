//! Parameters, types and constant functions.

use super::{check, has_verdicts, proves};
use crate::support::Sandbox;

/// Each of `facts` holds as a constant, and again as logic.
#[track_caller]
fn hold(declarations: &str, facts: &[&str]) {
    let checks = facts.iter().enumerate().map(|(number, fact)| {
        format!("localparam F{number} = {fact}; always_comb begin assert (F{number}); assert ({fact}); end\n")
    });
    proves(&format!(
        "module top; {declarations}\n{}endmodule",
        checks.collect::<String>()
    ));
}

#[test]
fn a_parameter_takes_its_declared_type_or_that_of_its_value() {
    hold(
        "parameter A = 4'd9, B = -1; parameter signed C = 4'd9; parameter [2:0] D = 4'd9;
         parameter int unsigned E = -1; parameter N = \"ab\"; parameter string S = \"two\", NONE = \"\";
         parameter real R = 2.5; parameter Q = 7 / 2.0; localparam int T[2][2] = '{'{1, 2}, '{3, 4}};",
        &[
            "$bits(A) == 4 && B < 0 && C == -7 && D == 1 && E > 0",
            "$isunknown(4'b10xx) && (4'b1111 & 4'b01zx) === 4'b01xx",
            "S.len() == 3 && S[0] == \"t\" && NONE == \"\" && {S, NONE} == \"two\"",
            "N == 16'h6162 && S == \"two\" && S != \"\"",
            "int'(R) == 3 && $rtoi(R) == 2 && Q > 3.4 && int'(-R) == -3",
            "$ceil($ln(1000) / $ln(2)) == 10 && $clog2(1024) == 10 && $clog2(0) == 0",
            "T[1][0] == 3 && $size(T, 2) == 2 && $dimensions(T) == 3",
        ],
    );
}

#[test]
fn wildcards_survive_in_parameters() {
    proves(
        "module top(input [3:0] a); localparam P = 4'b1??0; logic hit;
           always_comb casez (a) P: hit = 1; default: hit = 0; endcase
           always_comb begin
             assert (hit == (a[3] && !a[0]));
             assert ((a ==? P) == hit && (a inside {P}) == hit);
             assert (P === 4'b1zz0);
           end
         endmodule",
    );
}

#[test]
fn patterns_fill_structs_and_arrays() {
    hold(
        "typedef struct packed { logic [3:0] a; logic signed [1:0] b; } inner_t;
         typedef struct { inner_t inner; int n; logic [1:0] m [3]; } outer_t;
         localparam outer_t O = '{default: 1};
         localparam outer_t K = '{int: 7, inner: '{b: -1, a: 2}, default: 0};
         localparam logic [3:0] V = '{0: 1'b1, default: 1'b0};
         localparam byte R [4:1] = '{2{8'd5, 8'd6}};
         localparam byte J [3] = {8'd1, R[2:1]};
         typedef union packed { inner_t s; logic [5:0] w; } both_t;
         localparam both_t U = 6'b101110;",
        &[
            "O.inner == 6'b000101 && O.n == 1 && O.m[2] == 1",
            "K.n == 7 && K.inner.b < 0 && K.inner.a == 2 && K.m[0] == 0",
            "V == 1 && R[4] == 5 && R[1] == 6 && J[1] == 5 && R.sum() == 22",
            "U.s.a == 11 && U.s.b == -2 && $bits(outer_t) == 44",
        ],
    );
}

#[test]
fn enums_count_up_and_have_their_methods() {
    hold(
        "typedef enum logic [3:0] {A = 2, B, S[2], T[5:4] = 9, Z = B + 4'd11} e_t; localparam e_t P = S1;",
        &[
            "B == 3 && S0 == 4 && T5 == 9 && T4 == 10 && Z == 14",
            "P.first == A && P.last() == Z && P.num == 7",
            "P.next == T5 && P.prev(4) == Z",
        ],
    );
}

#[test]
fn streams_pack_from_the_left() {
    proves(
        "module top(input [9:0] a); logic [9:0] back; logic [15:0] wide; logic [3:0] high, low;
           always_comb begin
             {<<4{back}} = 10'({<<4{a}});
             wide = {>>{a}};
             {>>{high, low}} = a;
             assert (10'({<<4{a}}) == {a[3:0], a[7:4], a[9:8]} && back == a);
             assert (wide == {a, 6'd0} && {high, low} == a[9:2]);
           end
         endmodule",
    );
}

#[test]
fn constant_functions_recurse_loop_and_jump() {
    hold(
        "function automatic int fib(int n); return n < 2 ? n : fib(n - 1) + fib(n - 2); endfunction
         function automatic int lowest(logic [7:0] v, int none = -1);
           foreach (v[i]) if (v[7 - i]) return 7 - i;
           return none;
         endfunction
         function automatic void halves(input [7:0] v, output [3:0] h, l); {h, l} = v; endfunction
         function automatic int mixed(int limit);
           int sum; logic [3:0] h, l;
           halves(8'h21, h, l);
           do begin sum++; if (sum % 2) continue; if (sum > limit) break; sum += h; end while (1);
           repeat (l + 1) sum <<= 1;
           return sum;
         endfunction
         let twice(x) = x + x;",
        &[
            "fib(10) == 55",
            "lowest(8'h28) == 3 && lowest(0) == -1 && lowest(.none(9), .v(0)) == 9",
            "mixed(5) == 24",
            "twice(4'd9) == 18",
        ],
    );
}

#[test]
fn a_static_variable_of_a_constant_function_starts_afresh() {
    proves(
        "module top; function int ones(int v); int n = 0; while (v) begin n += v & 1; v >>= 1; end return n; endfunction
           localparam A = ones(7), B = ones(9); always_comb assert (A == 3 && B == 2);
         endmodule",
    );
}

#[test]
fn a_name_means_the_declaration_before_it() {
    proves(
        "module top import late::*; #(parameter W = 2) ();
           if (1) begin : g localparam X = W; localparam W = 5; end
           always_comb assert (g.X == 2 && g.W == 5 && K == 3 && early == 1 && SHARED == 8);
           wire early = 1;
         endmodule
         package late; import other::*; export other::*; localparam K = 3; endpackage
         package other; localparam SHARED = 8; endpackage",
    );
}

#[test]
fn a_define_sets_a_parameter_as_an_instance_would() {
    let verilog = "package p; typedef enum {SLOW, FAST} mode_e; endpackage
        module top import p::*; #(parameter N = 0, NAME = \"a\", parameter [3:0] V = 0, mode_e M = SLOW, type T = bit) ();
          always_comb assert (N == -3 && N < 0 && NAME == \"b.c\" && V == 1 && M == FAST && $bits(T) == 8);
        endmodule";
    check(
        verilog,
        "-D N=-3 -D NAME=b.c -D V=0x11 -D M=FAST -D T=byte --strict",
    )
    .expect(0);
    check(verilog, "-D N=many").rejected(&["`many` is not declared"]);
}

#[test]
fn a_memory_file_gives_initial_values() {
    let sandbox = Sandbox::new();
    sandbox
        .write("rtl/words.hex", "0a /* two */ 1_b // more\n@5 x1\n")
        .write("rtl/bits.txt", "1 10 11 0");
    sandbox.write(
        "rtl/top.sv",
        "module top #(parameter FILE = \"\"); reg [7:0] m [7:2], n [0:1][1:0], d [4];
           initial begin
             $readmemh(\"words.hex\", m); $readmemb(\"bits.txt\", n); $readmemb(\"bits.txt\", d, 3, 1);
             if (FILE != \"\") $readmemh(FILE, m);
           end
           always_comb begin
             given: assert (m[2] == 10 && m[3] == 27 && m[5][3:0] == 1 && n[0][1] == 2 && n[1][0] == 3);
             down: assert (d[3] == 1 && d[1] == 3); unknown: assert (m[5] == 1); gap: assert (m[4] == 0);
           end
         endmodule",
    );
    has_verdicts(
        &sandbox.line("check rtl/top.sv --json"),
        "given proved, down proved, unknown failed 0, gap failed 0",
    );
    sandbox
        .line("check rtl/top.sv -D FILE=none.hex")
        .rejected(&["no file `none.hex`"]);
    sandbox
        .write("bad.hex", "00\n0g")
        .line("check rtl/top.sv -D FILE=bad.hex")
        .rejected(&["bad.hex:2: `0g`"]);
}
