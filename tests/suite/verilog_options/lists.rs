//! File lists, and the options that say what to read.

use crate::support::{Sandbox, finish};

const TOP: &str = "`include \"width.svh\"
module top(input [`WIDTH-1:0] a);
  wire [`WIDTH-1:0] b;
  invert #(`WIDTH) u(a, b);
  always @* differs: assert (a != b);
  always @* reaches: cover (a == `GOAL);
endmodule
";
const INVERT: &str = "module invert #(parameter W = 1) (input [W-1:0] a, output [W-1:0] b);
  assign b = ~a;
endmodule
";
const BOTH_HOLD: &str = "differs proved, reaches covered 0";

fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("ip/rtl/top.sv", TOP)
        .write("ip/my cells/invert.sv", INVERT)
        .write("ip/include/width.svh", "`define WIDTH 4\n");
    sandbox
}

#[test]
fn lists_nest_and_find_their_paths() {
    let sandbox = project();
    sandbox
        .write(
            "all.f",
            "// the whole chip\r\n-F ip/ip.f # relative\r\n/* and\nagain */ ip/rtl/top.sv\r\n",
        )
        .write(
            "ip/ip.f",
            "+incdir+rtl+include\n+define+GOAL=4'd9+SPARE\n\"my cells/invert.sv\" \\\n rtl//top.sv",
        );
    let ran = sandbox.line("check -f all.f --json").expect(0);
    assert_eq!(ran.verdicts(), BOTH_HOLD);
    assert_eq!(ran.properties()[1]["trace"]["a"][0], 9);
    let ran = sandbox.line("check -D GOAL=3 -f all.f --json");
    assert_eq!(ran.properties()[1]["trace"]["a"][0], 3);
    sandbox.line("check -f ip/ip.f").rejected(&[
        "ip/ip.f:3:1",
        "cannot read my cells/invert.sv",
        "`-F`",
    ]);
}

#[test]
fn lists_read_the_environment() {
    let sandbox = project();
    let list = "-I${IP}/include -D GOAL=\\$clog2(8) $(IP)/rtl/top.sv $CELLS/invert.sv --top top";
    sandbox.write("all.f", list);
    let mut command = sandbox.command(&["check", "-f", "all.f", "--json"]);
    command.env("IP", "ip").env("CELLS", "ip/my cells");
    let ran = finish(command, b"");
    assert_eq!(ran.verdicts(), BOTH_HOLD);
    assert_eq!(ran.properties()[1]["trace"]["a"][0], 3);
}

#[test]
fn files_and_lists_are_read_in_the_order_given() {
    let sandbox = Sandbox::new();
    sandbox
        .write("one.sv", "`undef N\n`define N 1\n")
        .write("two.sv", "`undef N\n`define N 2\n")
        .write(
            "top.sv",
            "module top; always @* p: assert (`N == 2); endmodule",
        )
        .write("one.f", "one.sv")
        .write("two.f", "two.sv");
    sandbox.line("check -F one.f -f two.f top.sv").expect(0);
    sandbox.line("check -f two.f -F one.f top.sv").expect(1);
    sandbox.line("check one.sv -f two.f top.sv").expect(0);
    sandbox.line("check -f two.f one.sv top.sv").expect(1);
}

#[test]
fn libraries_give_the_modules_that_are_missing() {
    let sandbox = project();
    let spare = "module spare; endmodule\n";
    sandbox
        .write("cells/invert.sv", INVERT)
        .write("odd/invert.vlib", INVERT)
        .write("cells.lib", format!("{INVERT}{spare}"))
        .write("extension.f", "-y odd +libext+.vlib")
        .write("file.f", "-v cells.lib ip/rtl/top.sv");
    for options in [
        "ip/rtl/top.sv -y cells",
        "ip/rtl/top.sv -f extension.f",
        "-f file.f",
    ] {
        let ran = sandbox.line(&format!("check -I ip/include -D GOAL --json {options}"));
        assert_eq!(ran.verdicts(), BOTH_HOLD);
    }
    sandbox
        .line("check ip/rtl/top.sv -y nowhere")
        .rejected(&["`-y nowhere` names no folder"]);
}

#[test]
fn a_bad_list_gets_an_error_with_its_place() {
    for (list, words) in [
        ("\n-timescale=1ns", ["bad.f:2:1", "no option of a list"]),
        ("+notimingchecks", ["bad.f:1:1", "`+notimingchecks` is no"]),
        ("ip/rtl/top.sv -y", ["bad.f:1:15", "`-y` needs a value"]),
        ("+incdir+", ["bad.f:1:1", "needs a value"]),
        ("+define+=3", ["bad.f:1:1", "NAME=VALUE"]),
        ("a/$NEVER_SET/b.v", ["bad.f:1:3", "`NEVER_SET` is not set"]),
        ("${OPEN", ["bad.f:1:1", "expected `$NAME`"]),
        ("\"a.v\nb.v\"", ["bad.f:1:1", "quote does not end"]),
        ("/* a.v", ["bad.f:1:1", "never ends"]),
        ("-f bad.f", ["bad.f:1:4", "lists itself"]),
        ("-f gone.f", ["bad.f:1:4", "cannot read gone.f"]),
        ("ip", ["bad.f:1:1", "it is a folder"]),
        ("# nothing", ["bad.f", "lists no file"]),
    ] {
        let sandbox = project();
        sandbox.write("bad.f", list);
        sandbox.line("check -f bad.f").rejected(&words);
    }
}

#[test]
fn lists_that_multiply_meet_a_limit() {
    let sandbox = Sandbox::new();
    for level in 0..40 {
        let next = format!("-f {}.f\n", level + 1);
        sandbox.write(&format!("{level}.f"), next.repeat(2));
    }
    sandbox.write("40.f", "");
    sandbox
        .line("check -f 0.f")
        .rejected(&["limit of 1000 lists"]);
}

#[test]
fn no_output_replaces_a_file_that_was_read() {
    let sandbox = project();
    sandbox
        .write("cells/invert.sv", INVERT)
        .write("all.f", "-f inner.f -y cells -I ip/include -DGOAL")
        .write("inner.f", "ip/rtl/top.sv");
    for command in [
        "export -o ip/rtl/top.sv",
        "export -o cells/invert.sv",
        "check --junit inner.f",
        "simulate --vcd all.f",
    ] {
        sandbox
            .line(&format!("{command} -f all.f"))
            .rejected(&["is an input"]);
    }
    assert_eq!(sandbox.read("cells/invert.sv"), INVERT);
}

#[test]
fn an_option_that_would_do_nothing_is_refused() {
    let sandbox = project();
    sandbox.write("design.sere", "@assert always true;");
    let native = ["--blackbox m", "--cut s", "--one-clock", "--clock c=2"];
    let name = |option: &str| format!("`{}`", option.split(' ').next().unwrap());
    for option in native
        .into_iter()
        .chain(["--top t", "-I ip", "-y ip", "-U X"])
    {
        sandbox
            .line(&format!("check design.sere {option}"))
            .rejected(&[&name(option), "is for Verilog"]);
    }
    for option in native {
        sandbox
            .line(&format!("check ip/rtl/top.sv --frontend yosys {option}"))
            .rejected(&[&name(option), "through Yosys"]);
    }
    for (options, words) in [
        ("--clock c=1", "from 2 to"),
        ("--clock c=2 --clock c=4", "twice"),
        ("--clock c=2 --one-clock", "cannot be used with"),
    ] {
        sandbox
            .line(&format!("check ip/rtl/top.sv {options}"))
            .rejected(&[words]);
    }
}

#[test]
fn a_define_that_nothing_uses_is_a_warning() {
    let verilog = "module top #(parameter DEPTH = 2) (input a);
      `ifdef VERBOSE wire spare; `endif
    endmodule";
    let properties = "const int LIMIT = 1; @assert p: always LIMIT < DEPTH;";
    let defines = "-D DEPHT=3 -D VERBOS -D LIMIT=0 -D DEPTH=1";
    let warnings = super::check(verilog, properties, defines)
        .expect(0)
        .warnings();
    assert_eq!(warnings.len(), 2, "{warnings:?}");
    super::assert_says(&warnings[0], &["unused-define:", "DEPHT", "mean `DEPTH`"]);
    super::assert_says(&warnings[1], &["VERBOS", "mean `VERBOSE`"]);
}
