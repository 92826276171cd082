//! Locals, assignments and comparisons that Yosys alone would misread.

use crate::verilog::{Reader, YOSYS, sorted, with_both_readers};

with_both_readers! {
    a_local_starts_as_its_type_and_lifetime_say,
    both_kinds_of_assignment_may_share_a_variable,
    no_signal_equals_an_unknown_digit,
    a_number_without_a_size_has_the_bits_that_it_needs,
    a_block_may_list_just_what_it_reads,
    blocks_may_share_a_counter,
    an_initial_block_gives_no_past,
}

fn blocks_may_share_a_counter(reader: Reader) {
    let verilog = "module top(input clk, input [2:0] d); integer i; reg [2:0] a, b, q = 0, r = 0;
          always @* begin a = 0; for (i = 0; i < 2; i = i + 1) a[i] = d[i]; end
          always @* for (i = 0; i < 3; i = i + 1) b[i] = d[2 - i];
          always @(posedge clk) for (i = 0; i < 3; i = i + 1) q[i] <= d[i];
          always @(posedge clk) r <= d;
          always @* p: assert (a == d[1:0] && b == {d[0], d[1], d[2]} && q == r);
          always @* for (i = 1; i < 2; i = i + 1) each: assert (a[i] == b[i]);
        endmodule";
    assert_eq!(
        sorted(reader.check(verilog, "", "")),
        "each proved, p proved"
    );
}

fn an_initial_block_gives_no_past(reader: Reader) {
    let verilog = "module top(input clk); reg late, early = 0; initial late = 0;
          always @(posedge clk) begin
            late <= 0; early <= 0; a: assert (!$past(late)); b: assert (!$past(early));
          end
        endmodule";
    assert_eq!(
        sorted(reader.check(verilog, "", "")),
        "a failed 0, b proved"
    );
}

fn a_local_starts_as_its_type_and_lifetime_say(reader: Reader) {
    let verilog = "module top(input clk, go, input [3:0] d); reg [3:0] q = 1;
          function automatic int plus(input [3:0] v); int sum; sum = sum + v; plus = plus + sum;
          endfunction
          task step(output [3:0] o); begin : inner reg [3:0] k; if (go) k = 1; o = k; end endtask
          always @(posedge clk) step(q);
          reg armed = 0; always @(posedge clk) if (go) armed <= 1;
          always @* begin zero: assert (plus(d) == d); any: assert (!armed || q == 1); end
        endmodule";
    assert_eq!(
        sorted(reader.check(verilog, "", "")),
        "any failed 2, zero proved"
    );
}

fn both_kinds_of_assignment_may_share_a_variable(reader: Reader) {
    let verilog = "module top(input clk, go); reg [1:0] a = 1, b = 1;
          always @(posedge clk) begin a = 1; if (go) a <= a + 1; if (go) b <= 2; else b = 1; end
          always @* p: assert (a == b);
        endmodule";
    assert_eq!(reader.check(verilog, "", "").verdicts(), "p proved");
}

fn no_signal_equals_an_unknown_digit(reader: Reader) {
    let verilog = "module top(input [1:0] s); reg [1:0] a, b;
          always @* begin
            case (s) 2'b1x, 2'bz0: a = 1; 2: a = 2; default: a = 0; endcase
            casez (s) 2'bx?: b = 1; 2'b1?: b = 2; default: b = 0; endcase
            p: assert (a == (s == 2 ? 2 : 0) && b == (s & 2) && s !== 'x && !(s === 2'b1z));
          end
        endmodule";
    assert_eq!(reader.check(verilog, "", "").verdicts(), "p proved");
}

fn a_number_without_a_size_has_the_bits_that_it_needs(reader: Reader) {
    let verilog = "module top(input [3:0] d); wire [39:0] wide = 4294967296 + d;
          wire [1:0] sum = (40'd1 << 35 > 'hffffffff) + (4294967296 > d);
          always @* p: assert (wide[39:32] == 1 && sum == 2 && $bits('h0_0000_0001) == 32);
        endmodule";
    assert_eq!(reader.check(verilog, "", "").verdicts(), "p proved");
}

fn a_block_may_list_just_what_it_reads(reader: Reader) {
    let verilog = "module top(input [2:0] d, input e); reg t; reg [1:0] y;
          always @(d[1] or e) begin t = d[1]; t = t ^ e; y[0] = t; y[1] = y[0]; end
          reg k; task copy; k = e; endtask always @* begin copy; if (k) k = d[0]; end
          reg [1:0] n; always @* begin n = 0; for (int i = 0; i < 3; i++) n = n + d[i]; end
          always @* p: assert (y == {2{d[1] ^ e}} && n == $countones(d) && k == (e & d[0]));
        endmodule";
    assert_eq!(reader.check(verilog, "", "").verdicts(), "p proved");
}

#[test]
#[ignore = "needs Yosys"]
fn an_inout_argument_is_written_or_refused() {
    let verilog = "module top(input d); reg y; task flip(inout x); x = !x; endtask
          always @* begin y = d; flip(y); p: assert (y != d); end
        endmodule";
    let ran = YOSYS.check(verilog, "", "");
    // It depends on the version.
    if ran.code == Some(2) {
        ran.rejected(&["both in and out"]);
    } else {
        assert_eq!(ran.verdicts(), "p proved");
    }
}
