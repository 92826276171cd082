//! What both readers of Verilog must do alike.

use crate::support::{Ran, Sandbox};

/// What `--frontend` takes.
#[derive(Clone, Copy)]
pub struct Reader(&'static str);

pub const NATIVE: Reader = Reader("native");
pub const YOSYS: Reader = Reader("yosys");

impl Reader {
    pub fn line(self, sandbox: &Sandbox, arguments: &str) -> Ran {
        sandbox.line(&format!("{arguments} --frontend {}", self.0))
    }

    pub fn check(self, verilog: &str, properties: &str, options: &str) -> Ran {
        let sandbox = Sandbox::with(properties);
        sandbox.write("design.v", verilog);
        self.line(
            &sandbox,
            &format!("check design.v design.sere --json {options}"),
        )
    }
}

/// The verdicts in the order of their names. The readers differ on the order within a line.
pub fn sorted(ran: Ran) -> String {
    let verdicts = ran.verdicts();
    let mut each: Vec<&str> = verdicts.split(", ").collect();
    each.sort_unstable();
    each.join(", ")
}

/// Makes two tests of each function.
macro_rules! with_both_readers {
    ($($test:ident,)*) => {
        mod native {
            $(#[test]
            fn $test() {
                super::$test(crate::verilog::NATIVE);
            })*
        }

        mod yosys {
            $(#[test]
            #[ignore = "needs Yosys"]
            fn $test() {
                super::$test(crate::verilog::YOSYS);
            })*
        }
    };
}
pub(crate) use with_both_readers;

with_both_readers! {
    the_fifo_fails_until_it_is_fixed,
    signs_ranges_memories_and_hierarchy_keep_their_meaning,
    a_register_without_an_initial_value_is_free_until_reset,
    the_files_own_statements_are_checked,
    odd_file_and_module_names_stay_text,
    memories_parameters_and_enums_read_as_declared,
    an_undefined_result_may_be_anything,
    clocked_and_initial_statements_speak_of_their_own_cycle,
    macros_in_includes_and_old_verilog_names_work,
    the_bits_of_a_parameter_are_numbered_as_declared,
    a_write_to_part_of_a_memory_word_goes_to_the_declared_bits,
    a_memory_keeps_its_name_and_numbering_when_a_parameter_changes_its_size,
    what_we_write_numbers_bits_as_declared,
}

fn the_fifo_fails_until_it_is_fixed(reader: Reader) {
    let run = |options: &str| {
        reader
            .line(
                &Sandbox::with_examples(),
                &format!("check examples/fifo.v examples/fifo.sere --reset rst --json {options}"),
            )
            .verdicts()
    };
    assert_eq!(
        run(""),
        "keeps_word failed 3, first_word failed 4, fills_and_drains covered 9"
    );
    assert_eq!(
        run("-D FIXED=1 -D WIDTH=3"),
        "keeps_word proved, first_word proved, fills_and_drains covered 9"
    );
}

fn signs_ranges_memories_and_hierarchy_keep_their_meaning(reader: Reader) {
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
    assert_eq!(
        reader.check(verilog, properties, "-D N=5").verdicts(),
        expected
    );
}

fn a_register_without_an_initial_value_is_free_until_reset(reader: Reader) {
    let verilog = "module top(input clk, rst_n, output logic [1:0] a, b);
          always_ff @(negedge clk or negedge rst_n) if (!rst_n) a <= 1; else a <= a;
          always_ff @(negedge clk) if (!rst_n) b <= 2;
        endmodule";
    let properties = "@assert p: always a == 1 && b == 2; @assert q: always !rst_n -> a == 1;";
    assert_eq!(
        reader.check(verilog, properties, "").verdicts(),
        "p failed 0, q proved"
    );
    assert_eq!(
        reader
            .check(verilog, properties, "--reset !rst_n")
            .verdicts(),
        "p proved, q proved"
    );
}

fn the_files_own_statements_are_checked(reader: Reader) {
    let verilog = "module top(input clk, input [1:0] step); reg [3:0] n = 0;\n always @(posedge clk) n <= n + step;\n always @* begin
        assume (step[0] == 0);\n assert (n[0] == 0);\n\n small_enough: assert (n < 6);\n cover (n == 2);\n end endmodule";
    assert_eq!(
        reader
            .line(
                Sandbox::new().write("top.SV", verilog),
                "check top.SV --json"
            )
            .verdicts(),
        "assert:5 proved, small_enough failed 3, cover:8 covered 1"
    );
}

fn odd_file_and_module_names_stay_text(reader: Reader) {
    let sandbox = Sandbox::with("@assert p: always out == 7;");
    let (first, second) = ("my \"rtl\"; shell/a b.v", "-[x]*.v");
    sandbox.write(
        first,
        "`include \"near.vh\"\n`include \"far.vh\"\nmodule \\t\"op;x (output [3:0] out); part it(out); endmodule",
    );
    sandbox
        .write("my \"rtl\"; shell/near.vh", "`define NEAR 1\n")
        .write("other place/far.vh", "`define FAR 2\n");
    let utf16 =
        "\u{feff}module part(output [3:0] out);\r\n assign out = `NEAR + `FAR + `GIVEN; endmodule"
            .encode_utf16()
            .flat_map(u16::to_le_bytes);
    sandbox.write(second, utf16.collect::<Vec<u8>>());
    let arguments = [
        "check",
        "--json",
        "--frontend",
        reader.0,
        "--top",
        "t\"op;x",
        "-I",
        "other place",
        "-DGIVEN=4",
        "--",
        first,
        second,
        "design.sere",
    ];
    assert_eq!(sandbox.run(&arguments).verdicts(), "p proved");
    sandbox
        .run(&[
            "check",
            first,
            "-I",
            "other place",
            "--frontend",
            reader.0,
            "--top",
            "x; shell touch pwned",
        ])
        .rejected(&["x; shell touch pwned"]);
    assert!(!sandbox.path("pwned").exists());
}

fn memories_parameters_and_enums_read_as_declared(reader: Reader) {
    let verilog = "(* keep_hierarchy *) module part(input clk, input [1:0] a, input [3:0] d); localparam LOW = -3;
          reg signed [4:1] unread [2:3]; always @(posedge clk) unread[a] <= d; endmodule
        module top #(parameter [31:0] BASE = 32'h80000000) (input clk, input [1:0] a, input [3:0] d, output [3:0] cell_value, rom_value);
          typedef enum logic [1:0] {IDLE, RUN = 2} state_t; state_t state; always @(posedge clk) state <= RUN;
          reg [3:0] grid [1:2][0:2]; always @(posedge clk) begin grid[2][a] <= 0; grid[2][a] <= d; end assign cell_value = grid[1][a];
          reg [3:0] rom [0:3]; initial rom[1] = 9; assign rom_value = rom[a];
          part inner(clk, a, d);
        endmodule";
    let properties =
        "@assert words: always a == 2 -> next inner.unread[2] == (int<4>) prev(d) && inner.unread[2][1] == prev(d[0]);
        @assert rows: always (a == 1 -> cell_value == grid[1][1]) && (a == 1 -> next grid[2][1] == prev(d));
        @assert constants: always BASE == 0x80000000 && inner.LOW == -3 && next state == RUN;
        @assert contents: always rom[1] == 9 && next (stable(a) -> stable(rom_value));";
    assert_eq!(
        reader.check(verilog, properties, "").verdicts(),
        "words proved, rows proved, constants proved, contents proved"
    );
}

fn an_undefined_result_may_be_anything(reader: Reader) {
    let verilog = "module top(input [2:0] a, input signed [3:0] s, t, output bit_value, output [1:0] pair, word, output signed [3:0] q, r);
          wire [3:0] ones = 15; assign bit_value = ones[a]; assign pair = ones[s +: 2]; assign q = s / t; assign r = s % t;
          reg [1:0] rom [0:3]; integer i; initial for (i = 0; i < 4; i++) rom[i] = 1; assign word = rom[a];
        endmodule";
    let properties = "@assert defined: always (a < 4 -> bit_value && word == 1) && (s >= 0 && s < 3 -> pair == 3) && (s == -1 -> pair[1])
          && (t != 0 -> q == (int<4>) (s / t) && r == s % t);
        @cover any: !bit_value && word == 2 && a == 5 && s == -1 && !pair[0] && t == 0 && q == 3 && r == 5;";
    assert_eq!(
        reader.check(verilog, properties, "").verdicts(),
        "defined proved, any covered 0"
    );
}

fn clocked_and_initial_statements_speak_of_their_own_cycle(reader: Reader) {
    let verilog = "module top(input clk, rst, a); reg [3:0] n; initial at_start: assert (n == 5);
          always @(posedge clk) begin n <= rst || n == 9 ? 0 : n + 1; assume (a); in_range: assert (n < 10); early: assert (n != 2); end
        endmodule";
    assert_eq!(
        sorted(reader.check(verilog, "@assert p: always a;", "--reset rst")),
        "at_start failed 0, early failed 3, in_range proved, p proved"
    );
}

fn macros_in_includes_and_old_verilog_names_work(reader: Reader) {
    let sandbox = Sandbox::with("@assert p: always logic == 15;");
    sandbox.write(
        "design.v",
        "`include \"d.vh\"\nmodule top #(parameter K = 0) (output [3:0] logic); assign logic = `ON ? K : 0; endmodule",
    );
    sandbox.write(
        "d.vh",
        "`ifdef BUG\n`define ON 1\n`else\n`define ON 0\n`endif\n",
    );
    assert_eq!(
        reader
            .line(
                &sandbox,
                "check design.v design.sere -D BUG -D K=4'hf --json"
            )
            .verdicts(),
        "p proved"
    );
}

fn the_bits_of_a_parameter_are_numbered_as_declared(reader: Reader) {
    let verilog = "module part(output o); parameter N = 0; localparam [0:N] FIRST = 1 << N;
          localparam [N-1:0] LAST = 1;
          assign o = 0; endmodule
        module top #(parameter [0:2] UP = 3'b100) (input a); localparam [6:4] HIGH = 3'b001;
          part #(3) wide();
        endmodule";
    let properties = "@assert p: always UP[0] && !UP[2] && UP[0:1] == 2 && HIGH[4] && !HIGH[6];
        @assert q: always wide.FIRST[0] && !wide.FIRST[3] && wide.LAST[0] && !wide.LAST[2];";
    assert_eq!(
        reader.check(verilog, properties, "").verdicts(),
        "p proved, q proved"
    );
}

fn a_write_to_part_of_a_memory_word_goes_to_the_declared_bits(reader: Reader) {
    let cases = [
        ("[0:2]", "m[a][0] <= 1", "m[0] / 4 == 1 && m[0][0]"),
        ("[0:2]", "m[a][0:1] <= 2", "m[0] / 2 == 2"),
        ("[0:2]", "{other, m[a][0]} <= 1", "m[0] / 4 == 1"),
        ("[6:4]", "m[a][4] <= 1", "m[0] % 2 == 1 && m[0][4]"),
        ("[2:0]", "m[a][0] <= 1", "m[0] % 2 == 1"),
    ];
    for (range, write, result) in cases {
        let verilog = format!(
            "module top(input clk, a); reg other; reg {range} m [0:1];
               always @(posedge clk) {write};
             endmodule"
        );
        let properties = format!("@assert p: always !a -> next ({result});");
        assert_eq!(
            reader.check(&verilog, &properties, "").verdicts(),
            "p proved",
            "{verilog}"
        );
    }
}

fn a_memory_keeps_its_name_and_numbering_when_a_parameter_changes_its_size(reader: Reader) {
    for write in ["m[a] <= 1 << W", "m[a][0] <= 1"] {
        let verilog = format!(
            "module top #(parameter W = 1, LAST = 1) (input clk, input [1:0] a);
               reg [0:W] m [0:LAST]; always @(posedge clk) {write};
             endmodule"
        );
        let properties = "@assert p: always a == 3 -> next (m[3][0] && m[3] >= 16);";
        assert_eq!(
            reader
                .check(&verilog, properties, "-D W=4 -D LAST=3")
                .verdicts(),
            "p proved",
            "{write}"
        );
    }
}

fn what_we_write_numbers_bits_as_declared(reader: Reader) {
    let sandbox = Sandbox::with("@cover c: up[0] && high[4];");
    sandbox.write(
        "design.v",
        "module top(input [0:2] up, input [6:4] high); endmodule",
    );
    for output in ["monitor.v", "miter.aag"] {
        reader
            .line(
                &sandbox,
                &format!("export design.v design.sere -o {output}"),
            )
            .expect(0);
    }
    reader
        .line(&sandbox, "check design.v design.sere --vcd run.vcd")
        .expect(0);
    let expected = [
        (
            "monitor.v",
            ["input [0:2] up", "input [6:4] high", " up[0]"],
        ),
        ("miter.aag", ["aag ", " up[0]\n", " high[4]\n"]),
        ("run.vcd", ["up [0:2]", "high [6:4]", "b100 "]),
    ];
    for (file, pieces) in expected {
        let text = sandbox.read(file);
        assert!(pieces.iter().all(|piece| text.contains(piece)), "{text}");
    }
}
