// Flow control by credits. The sender may have as many words under way as the receiver has room
// for, and gets a credit back for each word that leaves. With FIXED = 0 it has a defect.

package link;
  localparam int ROOM = 3;
  typedef logic [$clog2(ROOM + 1):0] count_t;
endpackage

module sender import link::*; #(parameter bit FIXED = 0) (
  input  logic clk, rst_n, want, refund,
  output logic send
);
  count_t credits;
  assign send = want && credits != 0;

  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) credits <= ROOM;
    else if (FIXED) credits <= credits + refund - send;
    else if (refund) credits <= credits + 1;
    else if (send) credits <= credits - 1;
endmodule

module credit import link::*; #(parameter bit FIXED = 0) (
  input logic clk, rst_n, want, take
);
  count_t stored;
  logic send, refund;
  sender #(FIXED) tx (.*);
  assign refund = take && stored != 0;

  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) stored <= 0;
    else stored <= stored + send - refund;

  always_comb no_overflow: assert (stored <= ROOM);
endmodule
