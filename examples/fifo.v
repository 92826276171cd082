// A FIFO with a defect in how it counts, which `-D FIXED=1` mends.
module fifo #(parameter WIDTH = 8, parameter FIXED = 0) (
  input clk,
  input rst,
  input push,
  input pop,
  input [WIDTH-1:0] data_in,
  output [WIDTH-1:0] data_out,
  output full,
  output empty
);
  reg [WIDTH-1:0] slots [0:3];
  reg [1:0] head, tail;
  reg [2:0] count;

  wire writes = push && !full;
  wire reads = pop && !empty;

  assign full = count == 4;
  assign empty = count == 0;
  assign data_out = slots[head];

  always @(posedge clk) if (writes) slots[tail] <= data_in;

  always @(posedge clk or posedge rst)
    if (rst) begin
      head <= 0;
      tail <= 0;
      count <= 0;
    end else begin
      if (writes) tail <= tail + 1;
      if (reads) head <= head + 1;
      if (writes) count <= count + 1;
      if (reads) count <= count - 1;
      if (FIXED && writes && reads) count <= count;
    end
endmodule
