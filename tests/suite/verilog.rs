//! Verilog designs, through Yosys.

use crate::support::{Ran, Sandbox};

fn check(verilog: &str, properties: &str, options: &str) -> Ran {
    Sandbox::with(properties).write("design.v", verilog).line(&format!("check design.v design.sere --json {options}"))
}

#[test]
#[ignore = "needs Yosys"]
fn the_fifo_fails_until_it_is_fixed() {
    let run = |options: &str| {
        Sandbox::with_examples()
            .line(&format!("check examples/fifo.v examples/fifo.sere --reset rst --json {options}"))
            .verdicts()
    };
    assert_eq!(run(""), "keeps_word failed 3, first_word failed 4, fills_and_drains covered 9");
    assert_eq!(run("-D FIXED=1 -D WIDTH=3"), "keeps_word proved, first_word proved, fills_and_drains covered 9");
}

#[test]
#[ignore = "needs Yosys"]
fn signs_ranges_memories_and_hierarchy_keep_their_meaning() {
    let verilog = "module leaf(input signed [3:0] x, output signed [4:0] y); wire signed [4:0] unused = -x; assign y = x + x; endmodule
        module top #(parameter N = 2) (input clk, input signed [3:0] s, input [11:8] high, input [0:3] up, input [1:0] at);
          leaf inner(s, );
          reg [3:0] memory [4:6]; integer i;
          initial for (i = 4; i < 7; i = i + 1) memory[i] = i;
          always @(posedge clk) memory[4] <= high;
          wire [3:0] word = memory[4 + at];
        endmodule";
    let properties = "@assert signs: always inner.y == 2 * s && inner.unused == -top.s && s < 8;
        @assert ranges: always high[8] == high % 2 && high[11:10] == high / 4 && up[0] == up / 8 && up[2:3] == up % 4;
        @assert words: always memory[6] == 6 && N == 5 && (at < 3 -> word == memory[4 + at]);
        @assert writes: always next memory[4] == prev(high); @cover negative: s == -8; @cover undefined: at == 3 && word == 9;";
    let expected = "signs proved, ranges proved, words proved, writes proved, negative covered 0, undefined covered 0";
    assert_eq!(check(verilog, properties, "-D N=5").verdicts(), expected);
}

#[test]
#[ignore = "needs Yosys"]
fn a_register_without_an_initial_value_is_free_until_reset() {
    let verilog = "module top(input clk, rst_n, output logic [1:0] a, b);
          always_ff @(negedge clk or negedge rst_n) if (!rst_n) a <= 1; else a <= a;
          always_ff @(negedge clk) if (!rst_n) b <= 2;
        endmodule";
    let properties = "@assert p: always a == 1 && b == 2; @assert q: always !rst_n -> a == 1;";
    assert_eq!(check(verilog, properties, "").verdicts(), "p failed 0, q proved");
    assert_eq!(check(verilog, properties, "--reset !rst_n").verdicts(), "p proved, q proved");
}

#[test]
#[ignore = "needs Yosys"]
fn the_files_own_statements_are_checked() {
    let verilog = "module top(input clk, input [1:0] step); reg [3:0] n = 0;\n always @(posedge clk) n <= n + step;\n always @* begin
        assume (step[0] == 0);\n assert (n[0] == 0);\n\n small_enough: assert (n < 6);\n cover (n == 2);\n end endmodule";
    assert_eq!(
        Sandbox::new().write("top.SV", verilog).line("check top.SV --json").verdicts(),
        "assert:5 proved, small_enough failed 3, cover:8 covered 1"
    );
}

#[test]
#[ignore = "needs Yosys"]
fn odd_file_and_module_names_stay_text() {
    let sandbox = Sandbox::with("@assert p: always out == 7;");
    let (first, second) = ("my \"rtl\"; shell/a b.v", "-[x]*.v");
    sandbox.write(
        first,
        "`include \"near.vh\"\n`include \"far.vh\"\nmodule \\t\"op;x (output [3:0] out); part it(out); endmodule",
    );
    sandbox.write("my \"rtl\"; shell/near.vh", "`define NEAR 1\n").write("other place/far.vh", "`define FAR 2\n");
    let utf16 = "\u{feff}module part(output [3:0] out);\r\n assign out = `NEAR + `FAR + `GIVEN; endmodule"
        .encode_utf16()
        .flat_map(u16::to_le_bytes);
    sandbox.write(second, utf16.collect::<Vec<u8>>());
    let arguments =
        ["check", "--json", "--top", "t\"op;x", "-I", "other place", "-DGIVEN=4", "--", first, second, "design.sere"];
    assert_eq!(sandbox.run(&arguments).verdicts(), "p proved");
    sandbox.run(&["check", first, "--top", "x; shell touch pwned"]).rejected(&["no name of a Verilog module"]);
}

#[test]
#[ignore = "needs Yosys"]
fn what_cannot_be_checked_is_a_clear_error() {
    let faults = [
        (
            "module t(input c, d, output reg a, b); always @(posedge c) a <= b; always @(posedge d) b <= a; endmodule",
            "more than one clock",
        ),
        (
            "module t(input c, output reg a, b); always @(posedge c) a <= b; always @(negedge c) b <= a; endmodule",
            "more than one clock",
        ),
        (
            "module t(input c, e, output reg a); wire gated = c & e; always @(posedge gated) a <= !a; endmodule",
            "`gated`, which is no input",
        ),
        ("module t(input c, output a); wire b = !a & c; assign a = b; endmodule", "depends on itself"),
        ("module t(output a);\n assign a = ; endmodule", "design.v:2: ERROR: syntax error"),
        ("module t(output a); missing it(a); endmodule", "missing"),
        ("module one(output a); assign a = 0; endmodule module two(output a); assign a = 1; endmodule", "--top"),
    ];
    faults.into_iter().for_each(|(verilog, message)| check(verilog, "@cover a;", "").rejected(&[message]));
    check("module t(output a); assign a = 1; endmodule", "@cover a;", "-D N=1").rejected(&["`-D N` names no"]);
}
