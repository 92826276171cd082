// Much of the syntax, with no meaning. The tests read it, and the fuzzer mutates it.
`timescale 1ns / 1ps
`define WIDTH 8
`define FLOP(q, d, init = '0) \
  always_ff @(posedge clk or negedge rst_n) \
    if (!rst_n) q``_q <= init; else q``_q <= d;
`define SAY(x) $display(`"x is `\`"%d`\`"`", x)
typedef logic [`WIDTH-1:0] word_t;
package p;
  export q::*;
  typedef enum logic [1:0] {Idle, Busy[2], Done = 2'd3} state_e;
  typedef struct packed signed {state_e state; union packed {bit [3:0] a, b;} u;} pair_t;
  typedef class c;
  class c #(int N = 1) extends base; rand int x; constraint k {x dist {0 := 1};} endclass : c
  import "DPI-C" context c_peek = function int peek(input int at, output bit ok);
  function automatic int sum(input int n, m = 2, const ref int r [4]);
    return n == 0 ? m : sum(.n(n - 1), .r(r)) + $unit::k;
  endfunction : sum
endpackage
interface bus #(parameter type T = logic [3:0], U = p::pair_t) (input clk);
  T data;
  modport in (input data, .low(data[0]), import task send(int x)), out (output data);
  clocking cb @(posedge clk); output #1 data; endclocking
endinterface
(* top *)
module m import p::*; #(N = 4, localparam real R = 1.5e3, S = "é\n") (
  input wire clk, rst_n, (* keep *) input var signed [N-1:0] a [2],
  bus.in b, interface.out c, output word_t [1:0] y = '{2{8'hx}},
);
  wire (weak0, weak1) #(1:2:3) w = a[0][1+:2] inside {1, [2:$]};
  rand const reg [3:0] pick;
  pair_t s = pair_t'{state: Idle, default: '1};
  let both(x, int z = 1) = x && z;
  `FLOP(count, count_q + `WIDTH'd1)
  assign #1 {y[0], y[1]} = {<<byte{a}}, \odd.name = signed'(N'(w)) >>> $bits(logic [1:0]);
  always @(*) begin : outer
    automatic int t = 0;
    (* full_case *) casez (pick) // synopsys parallel_case
      4'b1???, 4'b01zz: t += 2;
      default t--;
    endcase
    unique if (t) t = #1 0; else if (w) disable outer; else ;
    priority case (t) inside [0:3]: void'(sum(1)); endcase
    for (int i = 0, j = 1; i < N; i++, j <<= 1) if (j) break; else continue;
    foreach (a[i, j]) do t = (t = 1) ** 2; while (0);
    check: assert #0 (t != 1) else `SAY(t);
  end : outer
  initial begin
    fork wait (w) -> done; join_none
    repeat (2) @(edge clk iff w, rst_n) force w = new[2];
  end
  task old; input x; integer x; output [1:0] z; #1ns z <= @(posedge clk) x; endtask
  for (genvar g = 0; g < N; g += 1) begin : lane
    if (g == 0) leaf #(.T(int), .N) u [1:0] (.clk, .a(), .*); else leaf #2 u (clk, , w);
  end
  generate
    case (N) 1, 2: ; default: named: begin nand #1 (w, a, b), g2 (w, a, b); end endcase
  endgenerate
`ifdef (FORMAL && !OTHER)
  default clocking @(posedge clk); endclocking
  default disable iff (!rst_n);
  sequence twice(x); x [*2]; endsequence
  live: assert property (@(posedge clk) w |-> ##[1:$] twice(w));
  property kept(local input int n = 1, event e = $inferred_clock, sequence s, t);
    word_t v = 0; @e (s, v = n, v++) ##N t[->1:2] #=# not strong(w[=2] within ##[+] w[*]);
  endproperty : kept
  cover sequence (disable iff (w) first_match(w ##1 w, $display) and w throughout twice(w).triggered);
  restrict property (case (w) 0, 1: if (w) nexttime [2] w else s_always [1:2] w; default w; endcase);
  assume property (sync_accept_on (w) kept(.s(w ##1 w), .e(posedge clk iff w)) until w dist {0 :/ 1});
  global clocking g @clk; default input #1step; input #2 w, z = a[0]; endclocking
  always @(posedge clk) if (w) p::k inner(w |=> const'(w), @(edge clk));
  assume property (w -> $past(w, 1, 1, @(posedge clk)));
`elsif SYNTHESIS
  $error("no");
`else
  `include "none.svh"
`endif
  covergroup g @(posedge clk); coverpoint w; endgroup
  checker k(x, bit z); restrict (x); endchecker
  defparam lane[0].u.N = 2;
  specify (a => y) = 1; endspecify
  final $finish;
endmodule : m
module listed(a, .b(c[0]), {d, e}, , f); input a; alias d = e; endmodule
bind m : top.u, top.v k bound (.*);
