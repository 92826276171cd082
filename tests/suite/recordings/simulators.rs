//! Files that Icarus Verilog and Verilator have written.

use crate::support::{Ran, Sandbox};

/// Builds `files` and runs their module `tb`, which writes `run.vcd`.
type Simulator = fn(&Sandbox, &[&str]);

fn icarus(sandbox: &Sandbox, files: &[&str]) {
    sandbox.tool("iverilog", &[&["-g2012", "-o", "bench"], files].concat());
    sandbox.tool("vvp", &["-n", "bench"]);
}

fn verilator(sandbox: &Sandbox, files: &[&str]) {
    let options = "--binary --trace --trace-structs --top-module tb -Wno-fatal -Wno-lint \
        -MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0";
    let options: Vec<&str> = options.split(' ').collect();
    sandbox.tool("verilator", &[&options, files].concat());
    sandbox.tool("env", &["obj_dir/Vtb"]);
}

/// Two clocks with common edges, and names of many kinds. The bench writes
/// the time at which `p` should fail to a file.
const CROSSING: &str = r"
typedef struct packed { logic [2:0] tag; logic ok; } word_t;
module dut(input fast, input slow, input rst, input word_t word, input [0:1] at);
  logic [2:0] memory [4];
  logic [2:0] seen;
  wire \odd.name = word.ok;
  always @(posedge fast) if (\odd.name ) memory[at] <= word.tag;
  always @(negedge slow) seen <= rst ? 0 : memory[1];
  for (genvar i = 0; i < 2; i++) begin : lane
    logic copy;
    always @(posedge slow) copy <= seen[i];
  end
`ifdef FORMAL
  p: assert property (@(posedge slow) disable iff (rst) seen == 3 |=> seen != 6);
  q: assert property (@(posedge slow) disable iff (rst) seen[1] |=> lane[1].copy);
`endif
endmodule
`ifndef FORMAL
module tb;
  logic fast = 0, slow = 0, rst = 1, armed = 0;
  logic [31:0] noise = 1, failed_at = 0;
  dut dut(fast, slow, rst, noise[31:28], noise[27:26]);
  always #2 fast = !fast;
  always #6 slow = !slow;
  always @(posedge fast) noise <= noise * 1664525 + 1013904223;
  always @(posedge slow) begin
    rst <= $time < 200;
    armed <= !rst && dut.seen == 3;
    if (armed && dut.seen == 6 && failed_at == 0) failed_at <= $time;
  end
  initial begin
    $dumpfile(`VCD);
    $dumpvars;
    #20001 $fdisplay($fopen(`LOG), failed_at);
    $finish;
  end
endmodule
`endif
";

fn check_skid_buffer(sandbox: &Sandbox, options: &str) -> Ran {
    let design = "examples/skid_buffer.sv examples/skid_checker.sv";
    sandbox.line(&format!(
        "simulate {design} --inputs run.vcd --json {options}"
    ))
}

fn check_recordings_of(simulator: Simulator) {
    let sandbox = Sandbox::with_examples();
    let files = ["examples/skid_bench.sv", "examples/skid_buffer.sv"];
    simulator(&sandbox, &files);
    for options in ["--scope tb.dut", "--reset !rst_n"] {
        let ran = check_skid_buffer(&sandbox, options).expect(0);
        assert_eq!(ran.warnings(), [""; 0]);
        assert_eq!(ran.json()["cycles"], 200);
        assert!(ran.verdicts().contains("checks.skids covered"));
    }

    simulator(&sandbox, &[&["-DBUG"], &files[..]].concat());
    let ran = check_skid_buffer(&sandbox, "-D BUG").expect(1);
    assert!(ran.verdicts().contains("checks.second_in_line failed"));
    assert_eq!(ran.warnings(), [""; 0]);
    // The sources are now mended, but the recording still shows the defect.
    let mended = check_skid_buffer(&sandbox, "").expect(1);
    assert_eq!(mended.verdicts(), ran.verdicts());
    super::assert_warns(&mended, "departure", "`skid_data`");

    let names = "`define VCD \"run.vcd\"\n`define LOG \"log\"\n";
    sandbox.write("crossing.sv", format!("{names}{CROSSING}"));
    simulator(&sandbox, &["crossing.sv"]);
    let ran = sandbox.line("simulate crossing.sv --inputs run.vcd --json");
    let [p, q] = &ran.properties()[..] else {
        panic!("there are two");
    };
    assert_eq!(p["time"].to_string(), sandbox.read("log").trim());
    assert_eq!(q["verdict"], "bounded");
    assert_eq!(ran.warnings(), [""; 0]);
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn those_of_icarus() {
    check_recordings_of(icarus);
}

#[test]
#[ignore = "needs Verilator"]
fn those_of_verilator() {
    check_recordings_of(verilator);
}
