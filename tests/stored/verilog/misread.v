// Yosys starts `u.seen` with any value, once a dotted name reads it.
module part(input clk, input go);
  reg seen = 0;
  always @(posedge clk) seen <= seen;
endmodule

module top(input clk, input go);
  part u(clk, go);
  always @* never_seen: assert (!(u.seen && go));
endmodule
