//! Designs that Yosys alone would misread. Our own reader must give the same answers.

use crate::support::Sandbox;
use crate::verilog::{Reader, sorted, with_both_readers};

with_both_readers! {
    the_first_matching_arm_wins_whatever_is_claimed,
    text_that_synthesis_skips_is_read,
    a_bound_module_joins_every_instance,
    an_index_out_of_range_reaches_no_other_element,
    an_index_has_its_own_width_and_sign,
    a_field_does_not_reach_its_neighbour,
    a_slice_takes_the_sign_of_what_is_written,
    every_part_of_a_concatenation_is_written,
    a_part_has_its_own_number_of_bits,
    constants_keep_their_widths_and_signs,
    parts_of_a_word_have_the_right_signs,
    each_x_is_one_value_in_each_cycle,
    a_parameter_from_the_command_line_keeps_its_sign,
    the_first_of_several_resets_wins,
    checks_beside_a_reset_speak_of_their_own_cycle,
    a_latch_keeps_what_it_was_forced_to,
    the_past_starts_with_initial_or_shared_values,
    error_tasks_are_assertions_and_others_do_nothing,
    checks_are_named_by_their_blocks_and_last_lines,
    a_check_on_registers_alone_keeps_its_cycle,
    memories_are_filled_from_files,
    products_and_empty_modules_load,
}

fn the_first_matching_arm_wins_whatever_is_claimed(reader: Reader) {
    let heads = [
        "unique case (1'b1)",
        "priority case (1'b1)",
        "(* parallel_case, full_case *) case (1'b1)",
        "case (1'b1) // synopsys parallel_case full_case\n",
    ];
    for head in heads {
        let verilog = format!(
            "module top(input [1:0] ask, output reg [1:0] grant);
               always @* begin grant = 0; {head} ask[0]: grant = 1; ask[1]: grant = 2; endcase end
             endmodule"
        );
        let properties = "@assert p: always grant == (ask == 3 ? 1 : ask);";
        let ran = reader.check(&verilog, properties, "");
        assert_eq!(ran.verdicts(), "p proved", "{head}");
    }
}

fn text_that_synthesis_skips_is_read(reader: Reader) {
    let verilog = "module top(input clk, input go);
          (* init = 1'b0 *) reg kept; always @(posedge clk) kept <= kept;
          /* synopsys translate_off */
          always @* begin idle: assert (!go); zero: assert (!kept); end
          /* synopsys translate_on */
        endmodule";
    let ran = reader.check(verilog, "", "");
    assert_eq!(ran.verdicts(), "idle failed 0, zero failed 0");
}

fn a_bound_module_joins_every_instance(reader: Reader) {
    let verilog = "module limit #(parameter MOST = 0) (input [1:0] value);
          always @* below: assert (value <= MOST);
        endmodule
        module pass(input [1:0] d); endmodule
        module top(input [1:0] d); pass narrow(d & 2'd1); pass wide(d); endmodule
        bind pass limit #(.MOST(2)) guard(.value(d));";
    assert_eq!(
        sorted(reader.check(verilog, "", "")),
        "narrow.guard.below proved, wide.guard.below failed 0"
    );
}

fn an_index_out_of_range_reaches_no_other_element(reader: Reader) {
    // With the attribute Yosys makes registers, and else a memory.
    for attribute in ["", "(* mem2reg *)"] {
        let verilog = format!(
            "module top(input clk, input [2:0] far, input signed [1:0] back, output [3:0] a, b, c);
               {attribute} reg [1:0] row [0:3];
               {attribute} reg [1:0] grid [0:1][0:1];
               integer i;
               initial for (i = 0; i < 4; i = i + 1) begin row[i] = 1; grid[i / 2][i % 2] = 1; end
               always @(posedge clk) begin
                 if (far > 3) row[far] <= 0;
                 if (back < 0) row[back] <= 0;
                 if (far > 1) grid[0][far] <= 0;
               end
               assign a = row[far], b = row[back], c = grid[0][far];
               wire [1:0] lower = grid[1][far[0]];
             endmodule"
        );
        let properties = "@assert kept: always (far < 4 -> a == 1) && (back >= 0 -> b == 1)
                && (far < 2 -> c == 1) && lower == 1 && a < 4 && b < 4 && c < 4;
            @cover free: far == 4 && a == 2 && back == -1 && b == 3;
            @cover beside: far == 2 && c == 2;";
        assert_eq!(
            reader.check(&verilog, properties, "").verdicts(),
            "kept proved, free covered 0, beside covered 0",
            "{attribute}"
        );
    }
}

fn an_index_has_its_own_width_and_sign(reader: Reader) {
    let verilog = "module top(input clk, input flip, input [1:0] at, output signed [5:0] wide);
          reg signed [2:0] grid [0:1][0:1];
          always @(posedge clk) grid[flip + 1'b1][flip + 1'b1] <= -2;
          assign wide = grid[0][at];
        endmodule";
    let properties = "@assert wraps: always flip -> next (at == 0 -> wide == -2);
        @assert signs: always wide >= -4 && wide < 4;";
    let ran = reader.check(verilog, properties, "");
    assert_eq!(ran.verdicts(), "wraps proved, signs proved");
}

fn a_field_does_not_reach_its_neighbour(reader: Reader) {
    let verilog = "module top(input [1:0] at, output picked);
          typedef struct packed { logic [1:0] high; logic [1:0] low; } pair_t;
          pair_t pair;
          assign pair = 4'b1110;
          assign picked = pair.low[at];
        endmodule";
    let properties = "@assert own: always at < 2 -> picked == at; @cover free: at == 2 && !picked;";
    let ran = reader.check(verilog, properties, "");
    assert_eq!(ran.verdicts(), "own proved, free covered 0");
}

fn a_slice_takes_the_sign_of_what_is_written(reader: Reader) {
    let verilog = "module top(input at, input signed [1:0] s, output reg [7:0] word);
          always @* begin word = 0; word[4 * at +: 4] = s; end
        endmodule";
    let properties = "@assert p: always s == -1 -> word == (at ? 0xf0 : 0x0f);";
    assert_eq!(reader.check(verilog, properties, "").verdicts(), "p proved");
}

fn every_part_of_a_concatenation_is_written(reader: Reader) {
    let verilog = "module top(input [1:0] at, input signed [2:0] s, output reg [2:0] v, w);
          always @* begin v = 0; {v[at], w} = s; end
        endmodule";
    let properties = "@assert p: always w == (s & 7) && v == (s < 0 && at < 3 ? 1 << at : 0);";
    assert_eq!(reader.check(verilog, properties, "").verdicts(), "p proved");
}

fn a_part_has_its_own_number_of_bits(reader: Reader) {
    let verilog = "module top(output [7:0] word, field);
          reg [4:0] rows [0:2]; struct packed { logic [1:0] a; logic [6:0] b; } s;
          localparam WORD = $bits(rows[(1)]);
          assign word = WORD, field = $bits(s.a);
        endmodule";
    let properties = "@assert p: always word == 5 && field == 2;";
    assert_eq!(reader.check(verilog, properties, "").verdicts(), "p proved");
}

fn constants_keep_their_widths_and_signs(reader: Reader) {
    let verilog = "module top(input [1:0] a, output [7:0] ones, minus, passed, output below, few);
          localparam [7:0] ONES = '1; localparam signed MINUS = 4'he; enum {LOW = -1, HIGH} e;
          function [7:0] mix(input [7:0] x, y); mix = x | y; endfunction
          assign ones = ONES, minus = MINUS, passed = mix('1, a);
          assign below = LOW < 0, few = $countones(a) - 3 < 0 && $bits(a) - 3 < 0;
        endmodule";
    let properties = "@assert p: always ones == 255 && minus == 254 && passed == 255;
        @assert q: always below && few;";
    let ran = reader.check(verilog, properties, "");
    assert_eq!(ran.verdicts(), "p proved, q proved");
}

fn parts_of_a_word_have_the_right_signs(reader: Reader) {
    let verilog = "module top(input signed [1:0] s, output [7:0] field);
          struct packed { logic signed [1:0] f; } r; assign r = s, field = r.f[1:0];
        endmodule";
    let properties = "@assert p: always field < 4;";
    assert_eq!(reader.check(verilog, properties, "").verdicts(), "p proved");

    let verilog = "module top(input clk, a, input signed [1:0] s);
          reg [7:0] m [0:1]; always @(posedge clk) m[a][5:2] <= s;
        endmodule";
    let properties = "@assert p: always a && s == -1 -> next m[1][5:2] == 15;";
    assert_eq!(reader.check(verilog, properties, "").verdicts(), "p proved");
}

fn each_x_is_one_value_in_each_cycle(reader: Reader) {
    let verilog = "module top(input clk, rst, input [3:0] code, output reg [3:0] table_value);
          wire [1:0] any = 2'bxx; wire [1:0] copy = any; wire is_two = any == 2;
          reg loose; always @(posedge clk or posedge rst) if (rst) loose <= 1'bx; else loose <= 0;
          always @* case (code)
            0: table_value = 7; 1: table_value = 2; 2: table_value = 9; 3: table_value = 4;
            4: table_value = 1; 5: table_value = 8; 6: table_value = 3; 7: table_value = 6;
            8: table_value = 5; 9: table_value = 0; default: table_value = 4'hx;
          endcase
        endmodule";
    let properties = "@assert same: always copy == any && is_two == (any == 2);
        @cover moves: {code == 12 && table_value == 1; code == 12 && table_value == 2};
        @cover reset_high: rst && loose;";
    assert_eq!(
        reader.check(verilog, properties, "").verdicts(),
        "same proved, moves covered 1, reset_high covered 0"
    );
}

fn a_parameter_from_the_command_line_keeps_its_sign(reader: Reader) {
    let verilog = r#"module top #(parameter STEP = (1 + 1) * 2, MODE = "slow") (output below, fast);
          assign below = STEP < 0, fast = MODE == "fast";
        endmodule"#;
    let properties = "@assert p: always below && fast && STEP == -3;";
    let ran = reader.check(verilog, properties, "-D STEP=-3 -D MODE=\"fast\"");
    assert_eq!(ran.verdicts(), "p proved");
}

fn the_first_of_several_resets_wins(reader: Reader) {
    let verilog = "module top(input clk, fill, wipe_n, input [1:0] d, output reg [1:0] q);
          if (1) always @(negedge wipe_n or posedge clk or posedge fill) begin
            if (fill) q <= 3; else begin if (wipe_n == 1'b0) q <= 1'b0; else q <= d; end
          end
        endmodule";
    let properties = "@assert now: always (fill -> q == 3) && (!fill && !wipe_n -> q == 0);
        @assert later: always {fill; !fill && wipe_n} |-> {q == 3};";
    let ran = reader.check(verilog, properties, "");
    assert_eq!(ran.verdicts(), "now proved, later proved");
}

fn checks_beside_a_reset_speak_of_their_own_cycle(reader: Reader) {
    let checks = "begin age <= age + 1; awake: assert (rst_n); both: cover (!rst_n);
        young: assert (age < 2); end";
    let bodies = [
        format!("if (!rst_n) age <= 0; else {checks}"),
        format!("if (rst_n) {checks} else age <= 0;"),
    ];
    for body in bodies {
        let verilog = format!(
            "module top(input clk, rst_n); reg [1:0] age = 0;
               always @(posedge clk or negedge rst_n) {body}
             endmodule"
        );
        assert_eq!(
            reader.check(&verilog, "", "").verdicts(),
            "awake proved, both unreachable, young failed 2",
            "{body}"
        );
    }
}

fn a_latch_keeps_what_it_was_forced_to(reader: Reader) {
    let verilog = "module top(input open, force_two, input [1:0] d, output reg [1:0] q);
          always @* if (force_two) q = 2; else if (open) q = d;
        endmodule";
    let properties = "@assert through: always open && !force_two -> q == d;
        @assert held: always {force_two; !force_two && !open} |-> {q == 2};";
    let ran = reader.check(verilog, properties, "");
    assert_eq!(ran.verdicts(), "through proved, held proved");
}

fn the_past_starts_with_initial_or_shared_values(reader: Reader) {
    let verilog = "module top(input clk, go, input [1:0] d);
          reg [1:0] still = 2, begun = 0, last;
          always @(posedge clk) begin
            still <= still; begun <= 1; last <= d;
            a_initial: assert ($past(still) == 2 && $past(still + 2'd1, 2) == 3 && $stable(still));
            b_shared: assert ($past(d) == $past(d) && $past(d[0]) == $past(d) % 2);
            c_free: assert ($past(d) == 0 || begun);
            if (go && begun) d_ungated: assert ($past(d) == last);
          end
        endmodule";
    assert_eq!(
        reader.check(verilog, "", "").verdicts(),
        "a_initial proved, b_shared proved, c_free failed 0, d_ungated proved"
    );
}

fn error_tasks_are_assertions_and_others_do_nothing(reader: Reader) {
    let verilog = r#"module top(input clk); reg [1:0] n = 0;
          always @(posedge clk) begin n <= n + 1; $display("%0t", $time); if (n == 1) $finish; end
          always @(posedge clk) if (n == 2) $error("late: %d", n); else $warning("fine");
          always @* quiet: assert #0 (n != 3) $info("good"); else begin $fatal(1); end
        endmodule"#;
    let ran = reader.check(verilog, "", "");
    assert_eq!(ran.verdicts(), "error:3 failed 2, quiet failed 3");
}

fn checks_are_named_by_their_blocks_and_last_lines(reader: Reader) {
    let verilog = "module part(input [1:0] a); integer i;
          if (1) begin : side always @* set: assert (a[0]); end
          always @* begin : steps for (i = 0; i < 2; i = i + 1) each: assert (a[i]); end
          always @* assert (a[0] ||
            a[1]);
        endmodule
        module top(input b); part u({b, 1'b1}); endmodule";
    let ran = reader.check(verilog, "", "");
    assert_eq!(
        ran.verdicts(),
        "u.side.set proved, u.each proved, u.each#2 failed 0, u.assert:5 proved"
    );
    assert_eq!(ran.properties()[0]["scope"], "u.side");
    assert_eq!(ran.properties()[0]["line"], 2);
}

fn a_check_on_registers_alone_keeps_its_cycle(reader: Reader) {
    let verilog = "module top(input clk); reg armed = 0, good = 1;
          always @(posedge clk) begin armed <= 1; good <= 0; end
          always @* if (armed) p: assert (good);
        endmodule";
    assert_eq!(reader.check(verilog, "", "").verdicts(), "p failed 1");
}

fn memories_are_filled_from_files(reader: Reader) {
    let sandbox = Sandbox::with("@assert p: always a[1] == 2 && b[1] == 4 && c[1] == 6;");
    sandbox
        .write("rtl/near.hex", "1 2")
        .write("data/named.hex", "3 4");
    sandbox.write("data/built.hex", "5 6");
    for built in ["\"data/built.hex\"", "{\"data/\", \"built.hex\"}"] {
        let verilog = format!(
            r#"module top #(parameter FILE = "data/named.hex") ();
                 reg [3:0] a [0:1], b [0:1], c [0:1];
                 initial begin $readmemh("{near}", a); $readmemh(FILE, b); end
                 initial $readmemh({built}, c);
               endmodule"#,
            near = if built.starts_with('{') {
                "rtl/near.hex"
            } else {
                "near.hex"
            }
        );
        sandbox.write("rtl/top.v", verilog);
        let ran = reader.line(&sandbox, "check rtl/top.v design.sere --json");
        assert_eq!(ran.verdicts(), "p proved", "{built}");
    }
}

fn products_and_empty_modules_load(reader: Reader) {
    let verilog = "module stub(input a); endmodule
        (* whitebox *) module times(input [2:0] a, b, output [5:0] y); assign y = a * b; endmodule
        module top(input [2:0] a, b, output [5:0] y); stub s(a[0]); times t(a, b, y); endmodule";
    let ran = reader.check(verilog, "@assert p: always y == a * b;", "");
    assert_eq!(ran.verdicts(), "p proved");
}
