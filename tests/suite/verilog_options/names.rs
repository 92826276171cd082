//! Packed values, enums, packages and generate blocks, as property files and users read them.

use super::{assert_says, check, debug, sandbox};

const DESIGN: &str = "package bus;
  localparam int DEPTH = 3;
  typedef enum logic [1:0] {IDLE, RUN, DONE} phase_t;
  typedef struct packed { logic signed [2:0] step; logic last; } tail_t;
  typedef struct packed { phase_t phase; tail_t tail; logic [1:0][1:0] pair; } word_t;
endpackage
module stage(input clk, input bus::word_t in);
  bus::word_t kept [2];
  always @(posedge clk) kept[1] <= in;
endmodule
module top import bus::*; (
  input clk, input word_t w, input phase_t p, input logic [2:0][3:0] x, input tail_t [1:2] t
);
  stage u(clk, w);
  word_t held = '0;
  always @(posedge clk) held <= w;
  for (genvar i = 0; i < 3; i++) begin : lane
    wire valid = x[i][0];
    tail_t tail;
    assign tail = x[i];
  end
  struct { logic flag; logic [3:0] data; } loose [2];
  assign loose[1].data = x[2];
endmodule
";

#[test]
fn property_files_read_fields_and_rows() {
    let facts = [
        "w.phase == w[9:8] && w.tail.last == w[4] && w.tail[3:1] == w[7:5]",
        "w.tail.step == (int<3>) w[7:5] && w.pair[1] == w[3:2] && w.pair[1][0] == w[2]",
        "x[2] == x / 256 && x[2:1] == x / 16 && x[0 +: 2] == x % 256 && x[1][3] == (x / 128) % 2",
        "x[p] == (p == 3 ? 0 : (x >> 4 * p) % 16)",
        "t[1].last == (t / 16) % 2 && t[2].step == (int<3>) (t / 2)",
        "next (u.kept[1].tail.step == prev(w).tail.step && held.phase == prev(w.phase))",
        "(w.phase == bus::DONE) == (w[9:8] == 2) && bus::DEPTH == 3",
        "lane[1].valid == `lane[1].valid` && lane[2].tail.last == x[2][0]",
        "loose[1].data == x[2]",
        "is_last(w) == w[4] && is_valid(1) == x[1][0]",
    ];
    let mut properties = "@property is_last(word) = word.tail.last;
        @property is_valid(n) = lane[n].valid;
        for (int i = 0; i < 3; i++) @assert each: always lane[i].valid == x[i][0];\n"
        .to_owned();
    for fact in facts {
        properties += &format!("@assert always {fact};\n");
    }
    let ran = check(DESIGN, &properties, "").expect(0);
    assert_eq!(ran.verdicts().matches("proved").count(), facts.len() + 3);
}

#[test]
fn a_slip_in_a_path_gets_a_near_name() {
    for (expression, words) in [
        ("w.phse", "did you mean `phase`"),
        ("u.kept[0].tail.lst", "did you mean `last`"),
        ("lane[0].vald", "did you mean `lane[0].valid`"),
        ("lane[3].valid", "`lane[3].valid` is not declared"),
        ("lane[p].valid", "must be a constant"),
        ("x[3]", "from 0 to 2"),
        ("p.phase", "only a struct has a field"),
        ("bus::DEPHT", "did you mean `bus::DEPTH`"),
        ("clk", "`clk` is the clock"),
    ] {
        check(DESIGN, &format!("@cover {expression};"), "").rejected(&[words]);
    }
}

#[test]
fn a_port_takes_any_bits_and_a_packed_value_is_one_integer() {
    let sandbox = sandbox(DESIGN, "@cover unnamed: p == 3;");
    sandbox.write("in.csv", "clk,w,p,x,t\n0,0x2F1,DONE,0x123,0\n1,0,3,0,0\n");
    let ran = sandbox.line("simulate top.sv top.sere --inputs in.csv --json --vcd run.vcd");
    assert_eq!(ran.verdicts(), "unnamed covered 1");
    let trace = &ran.json()["trace"];
    let values = format!("{} {} {}", trace["held"], trace["p"], trace["x"]);
    assert_eq!(values, "[0,753] [2,3] [291,0]");
    assert_says(
        &ran.warnings().join(" "),
        &["the column `clk` is the clock"],
    );
    assert_says(&sandbox.read("run.vcd"), &["held [9:0]", "x [11:0]"]);
    let ran = sandbox.line("check top.sv top.sere --json");
    assert_eq!(ran.verdicts(), "unnamed covered 0");
}

#[test]
fn a_waveform_shows_the_fields_that_matter() {
    let sandbox = sandbox(DESIGN, "@assert always held.phase != bus::DONE;");
    let shown = sandbox.line("check top.sv top.sere").expect(1).stdout;
    assert_says(&shown, &["held.phase IDLE DONE", "w.phase DONE"]);
    assert!(!shown.contains("held.tail"), "{shown}");
    let all = sandbox.line("check top.sv top.sere -v").stdout;
    assert_says(&all, &["held.tail.step", "t[1].last"]);
}

#[test]
fn the_debugger_knows_fields() {
    let sandbox = sandbox(DESIGN, "@assert always held.phase != bus::DONE;");
    let commands = "set w.tail.step = -2\nstep\nprint held\nprint held.phase\nwhy held.tail\n";
    assert_says(
        &debug(&sandbox, commands).expect(0).stdout,
        &[
            "held = 704 {phase: DONE, tail: {step: -2, last: 0}, pair: {[1]: 0, [0]: 0}}",
            "held.phase = DONE",
            "held.tail = 12 {step: -2, last: 0}, as a part of held = 704",
            "assigned in cycle 0 by top.sv:16:",
        ],
    );
}

#[test]
fn the_debugger_follows_a_net_through_ports() {
    let verilog = "module add(input [3:0] x, output [3:0] y);
      assign y = x + 4'd1;
    endmodule
    module top(input [3:0] a, output [3:0] b, output loose);
      add u(.x(a), .y(b));
    endmodule";
    let answers = debug(&sandbox(verilog, ""), "why b\nwhy u.x\nwhy loose\n").stdout;
    let phrases = [
        "the same net as u.y, assigned in cycle 0 by top.sv:2:",
        "the same net as a, which is an input",
        "loose = 0, because nothing assigns it",
    ];
    assert_says(&answers, &phrases);
}
