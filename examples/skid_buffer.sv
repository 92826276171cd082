// A skid buffer for a valid/ready handshake, as on a channel of AXI. Both `in_ready` and the output
// come from registers, so a word that arrives while the output stalls needs a second place.
// With the macro BUG it has a defect. skid_checker.sv holds its assertions.

module skid_buffer #(parameter int WIDTH = 4) (
  input  logic             clk, rst_n,
  input  logic             in_valid,
  output logic             in_ready,
  input  logic [WIDTH-1:0] in_data,
  output logic             out_valid,
  input  logic             out_ready,
  output logic [WIDTH-1:0] out_data
);
  logic             skid_valid;
  logic [WIDTH-1:0] skid_data;

  wire stalled = out_valid && !out_ready;
  assign in_ready = !skid_valid;

  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      out_valid  <= 0;
      skid_valid <= 0;
    end else if (stalled) begin
      skid_valid <= skid_valid || in_valid;
    end else begin
      out_valid  <= skid_valid || in_valid;
      skid_valid <= 0;
    end

  always_ff @(posedge clk) begin
`ifdef BUG
    if (in_valid) skid_data <= in_data;
`else
    if (in_ready) skid_data <= in_data;
`endif
    if (!stalled) out_data <= skid_valid ? skid_data : in_data;
  end
endmodule
