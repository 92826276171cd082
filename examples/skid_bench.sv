// Random traffic through skid_buffer.sv, recorded for `serecheck simulate --inputs run.vcd`.
// It has no assertions, so any simulator can run it.

`timescale 1ns / 1ns
module tb #(parameter int CYCLES = 200);
  logic clk = 0, rst_n = 0, in_valid = 0, out_ready = 0;
  logic [3:0] in_data = 0;
  wire in_ready, out_valid;
  wire [3:0] out_data;
  skid_buffer dut (.*);

  // A generator of its own gives every simulator the same run.
  logic [31:0] noise = 1;
  int cycle = 0;
  always #5 clk = !clk;
  always @(posedge clk) begin
    noise <= noise * 1664525 + 1013904223;
    cycle <= cycle + 1;
    rst_n <= cycle >= 2;
    out_ready <= noise[31];
    if (!in_valid || in_ready) {in_valid, in_data} <= noise[30:26];
  end

  initial begin
    $dumpfile("run.vcd");
    $dumpvars;
    #(10 * CYCLES) $finish;
  end
endmodule
