// The ports and registers are not in the order of their names, and some have equal widths.
module lane(input clk, input [1:0] give, output reg [1:0] held);
  always @(posedge clk) held <= held + give;
endmodule

module top #(parameter GOAL = 2) (input clk, input rst, input [1:0] zeta, alpha, input we);
  reg [1:0] yellow, blue;
  reg [1:0] slots [0:1];
  wire [1:0] held;
  wire [1:0] loose = we ? 2'bxx : 2'b00;
  lane u(clk, zeta, held);
  always @(posedge clk or posedge rst) if (rst) blue <= 0; else blue <= blue + alpha;
  always @(posedge clk) yellow <= yellow;
  always @(posedge clk) if (we) slots[zeta[0]] <= alpha;
  always @* swapped: assert (!(zeta == 1 && alpha == GOAL));
  always @* either: assert ((zeta ^ alpha) != 3 || zeta[0] == zeta[1]);
  always @* settled: assert (!(loose == 2 && yellow == 1));
endmodule
