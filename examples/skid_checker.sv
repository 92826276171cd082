// What skid_buffer.sv promises, seen from its ports alone:
//   serecheck check skid_buffer.sv skid_checker.sv --reset '!rst_n'

module skid_checker #(parameter int WIDTH = 4) (
  input logic             clk, rst_n,
  input logic             in_valid, in_ready, out_valid, out_ready,
  input logic [WIDTH-1:0] in_data, out_data
);
  default clocking @(posedge clk); endclocking
  default disable iff (!rst_n);

  wire push = in_valid && in_ready;
  wire pop  = out_valid && out_ready;

  // The words that have gone in, and have not come out yet.
  logic [1:0] held;
  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) held <= 0;
    else held <= held + push - pop;

  // An offer stands until it is taken.
  property steady(valid, ready, data);
    valid && !ready |=> valid && $stable(data);
  endproperty

  // A word with `ahead` others before it is the next to leave after those.
  property in_order(ahead);
    logic [WIDTH-1:0] word;
    (push && held - pop == ahead, word = in_data) ##1 pop[->ahead + 1] |-> out_data == word;
  endproperty

  sender_steady:  assume property (steady(in_valid, in_ready, in_data));
  receiver_fair:  assume property (s_eventually out_ready);

  output_steady:  assert property (steady(out_valid, out_ready, out_data));
  none_lost:      assert property (out_valid == (held != 0));
  no_overflow:    assert property (held == 2 |-> !in_ready);
  first_in_line:  assert property (in_order(0));
  second_in_line: assert property (in_order(1));
  accepted:       assert property (in_valid |-> s_eventually in_ready);

  full_speed:     cover property ((push && pop)[*3]);
  skids:          cover property (held == 2 ##[1:$] held == 0);
endmodule

bind skid_buffer skid_checker #(.WIDTH(WIDTH)) checks (.*);
