//! The text of Verilog, from the command line: macros, includes, libraries and syntax errors.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::support::Sandbox;

const COUNTER: &str = "module top(input clk);
  reg [2:0] n = 0;
  always @(posedge clk) n <= n + 1;\n";

/// With `t.sv`, in which `rest` starts on line 4.
fn counter_with(rest: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("t.sv", format!("{COUNTER}{rest}\nendmodule\n"));
    sandbox
}

#[test]
fn a_check_from_a_macro_is_named_after_the_line_of_its_use() {
    let sandbox = counter_with("`include \"checks.svh\"\n`BELOW(n, `LIMIT)");
    let header = "`define BELOW(x, limit) \\\n always @* assert (x < limit);";
    sandbox.write("checks.svh", header);
    let ran = sandbox.line("check t.sv -D LIMIT=5 --json");
    assert_eq!(ran.verdicts(), "assert:5 failed 5");
}

#[test]
fn an_include_is_looked_for_in_the_working_folder_first() {
    let sandbox = Sandbox::new();
    let design = format!("{COUNTER}always @* low: assert (n <\n`include \"n.vh\"\n); endmodule");
    std::fs::create_dir(sandbox.path("rtl")).unwrap();
    sandbox.write("rtl/t.v", design).write("rtl/n.vh", "2");
    assert_eq!(
        sandbox.line("check rtl/t.v --json").verdicts(),
        "low failed 2"
    );
    sandbox.write("n.vh", "3");
    assert_eq!(
        sandbox.line("check rtl/t.v --json").verdicts(),
        "low failed 3"
    );
}

#[test]
fn an_include_may_be_compressed() {
    let sandbox = counter_with("`include \"c.vh.gz\"");
    let mut packer = GzEncoder::new(vec![], Compression::fast());
    packer.write_all(b"always @* low: assert (n < 4);").unwrap();
    sandbox.write("c.vh.gz", packer.finish().unwrap());
    assert_eq!(sandbox.line("check t.sv --json").verdicts(), "low failed 4");
}

#[test]
fn an_undeclared_name_shows_its_macro_and_the_condition_that_chose_it() {
    let text = "`ifdef FORMAL\n`define LOW(x) always @* assert (x``_q < 7);\n`LOW(n)\n`endif";
    let words = [
        "t.sv:6:1",
        "assert (n_q < 7)",
        "`LOW`, defined at t.sv:5",
        "-U FORMAL",
    ];
    counter_with(text).line("check t.sv").rejected(&words);
}

#[test]
fn checks_that_yosys_leaves_out_are_not_missed_in_silence() {
    let sandbox = counter_with(
        "always @* any: assert (n < 8);\n`ifndef YOSYS\nalways @* low: assert (n < 2);\n`endif",
    );
    let ran = sandbox.line("check t.sv --json");
    assert_eq!(ran.verdicts(), "any proved");
    let warnings = ran.warnings();
    let is_it = |warning: &String| warning.starts_with("skipped-checks: t.sv:6:");
    assert!(warnings.iter().any(is_it), "{warnings:?}");
    let ran = sandbox.line("check t.sv -U YOSYS --json");
    assert_eq!(ran.verdicts(), "any proved, low failed 2");
}

#[test]
fn syntax_errors_matter_only_in_what_is_used() {
    let sandbox = counter_with("always @* low: assert (n < 1);");
    let broken = "module other;\n  wire a = ;\n  assign b = 1 2;\nendmodule";
    sandbox.write("other.sv", broken);
    let ran = sandbox.line("check t.sv other.sv --top top --json");
    assert_eq!(ran.verdicts(), "low failed 1");
    let ran = sandbox.line("check t.sv other.sv --top other");
    ran.rejected(&["other.sv:2:12", "other.sv:3:16"]);
}

#[test]
fn a_library_file_may_use_newer_keywords_as_names() {
    let sandbox = counter_with("wire b; odd u(n, b); always @* even: assert (!b);");
    let odd = "module odd(input [2:0] int, output bit); assign bit = int[0]; endmodule";
    sandbox.write("odd.v", odd);
    assert_eq!(
        sandbox.line("check t.sv -y . --json").verdicts(),
        "even failed 1"
    );
}

#[test]
fn the_deepest_tree_is_checked_and_a_deeper_one_refused() {
    let sum = |terms: usize| format!("always @* low: assert (n{} < 3);", " + 0".repeat(terms));
    let ran = counter_with(&sum(9900)).line("check t.sv --json");
    assert_eq!(ran.verdicts(), "low failed 3");
    let ran = counter_with(&sum(10_100)).line("check t.sv");
    ran.rejected(&["t.sv:4", "limit of 10000"]);
}
