//! The design's own checks, and the logic that is left out of its circuit.

use super::{assert_says, check, sandbox};

const LANES: &str = "module lane(input clk, input [1:0] d);
  reg [1:0] held = 0;
  always @(posedge clk) held <= d;
  for (genvar i = 0; i < 2; i++) begin : part
    always @* calm: assert (i == 0 || held != 3);
  end
endmodule
module top(input clk, input [1:0] d);
  lane u(clk, d);
  always @* seen: cover (d == 2);
endmodule
";

#[test]
fn each_check_has_its_place() {
    let sandbox = sandbox(LANES, "\n@assert small: always d < 4;");
    for command in ["check", "check --list", "simulate"] {
        let properties = sandbox
            .line(&format!("{command} top.sv top.sere --json"))
            .properties();
        let place = |name: &str| {
            let property = properties.iter().find(|entry| entry["name"] == name);
            let property = property.unwrap();
            format!(
                "{} {} {}",
                property["file"], property["line"], property["scope"]
            )
        };
        assert_eq!(place("u.part[1].calm"), r#""top.sv" 5 "u.part[1]""#);
        assert_eq!(place("seen"), r#""top.sv" 10 """#);
        assert_eq!(place("small"), r#""top.sere" 2 null"#);
    }
    let ran = sandbox.line("check top.sv --junit out.xml").expect(1);
    let story = ["at top.sv:5 in u.part[0]", "assert (i == 0 || held != 3)"];
    assert_says(&ran.stdout, &story);
    assert_says(&ran.stdout, &["cycle 0 1 u.held 0 3"]);
    assert_says(
        &sandbox.read("out.xml"),
        &[r#"file="top.sv" line="5""#, "held != 3"],
    );
}

#[test]
fn checks_are_picked_by_kind_and_by_short_name() {
    let sandbox = sandbox(LANES, "@assert soon: always eventually! d == 0;");
    let listed = |options: &str| {
        let ran = sandbox.line(&format!("check top.sv top.sere --list {options}"));
        let mut names: Vec<String> = ran.expect(0).stdout.lines().map(String::from).collect();
        names.sort();
        names.join(" ")
    };
    assert_eq!(
        listed("--kind assert"),
        "soon u.part[0].calm u.part[1].calm"
    );
    assert_eq!(listed("--kind live --kind cover"), "seen soon");
    assert_eq!(listed("--kind cover --property s*"), "seen");
    assert_eq!(listed("--property u.calm"), "u.part[0].calm u.part[1].calm");
    sandbox
        .line("check top.sv --kind live")
        .rejected(&["`--kind` leaves no property"]);
}

#[test]
fn an_assertion_that_no_run_reaches_is_a_hollow_pass() {
    let design = |body: &str| {
        format!(
            "module top #(parameter ON = 0) (input clk, input a);
               reg stuck = 0;
               always @(posedge clk) stuck <= stuck && a;
               always @(posedge clk) begin {body} end
             endmodule"
        )
    };
    let warnings = |body: &str| check(&design(body), "", "").expect(0).warnings();
    let hollow = warnings("if (stuck) p: assert (a);");
    assert_eq!(hollow.len(), 1);
    assert_says(&hollow[0], &["vacuous: top.sv:4", "no run reaches `p`"]);
    let meant = "if (ON) p: assert (a);\n if (stuck) $error(\"no\");\n if (stuck) assert (0);
                 if (a) q: assert (!stuck);";
    assert_eq!(warnings(meant), [""; 0]);
    let many = warnings(&"if (stuck) assert (a);\n".repeat(30));
    assert_eq!(many.len(), 4);
    assert_says(&many[3], &["or 23 more"]);
}

#[test]
fn a_run_that_rests_on_a_cut_says_so() {
    let verilog = "module rom(output [1:0] q); assign q = 1; endmodule
    module top(input a);
      wire [1:0] q;
      wire zero = a && !a;
      rom u(q);
      always @* begin
        first: assert (q == 1);
        second: assert (!zero);
        third: assert (a);
        hit: cover (zero);
      end
    endmodule";
    let options = "--blackbox rom --cut zero";
    let properties = check(verilog, "", options).expect(1).properties();
    let explanation = |position: usize| properties[position]["explanation"].to_string();
    assert_says(&explanation(0), &["rests on the black box `u"]);
    assert_says(&explanation(1), &["rests on the cut `zero`"]);
    assert_eq!(explanation(2), "[]");
    let ran = sandbox(verilog, "").line(&format!("check top.sv {options}"));
    assert_eq!(ran.stdout.matches("this run rests on").count(), 3);
}

#[test]
fn nothing_that_is_checked_may_depend_on_what_is_not_modelled() {
    let verilog = "module top(input clk, input a);
      import \"DPI-C\" function int dice();
      int thrown = 0;
      always @(posedge clk) thrown <= dice();
      always @* clean: assert (a || !a);
    endmodule";
    let tainted = "@assert small: always thrown < 7;";
    check(verilog, tainted, "").rejected(&["top.sv:", "`small` depends on it"]);
    let ran = check(verilog, tainted, "--property clean");
    assert_eq!(ran.verdicts(), "clean proved");
    check(
        verilog,
        "@assume fair: always thrown < 7;",
        "--property clean",
    )
    .rejected(&["the assumption `fair` depends on it"]);
    for command in ["simulate", "debug", "export -o out.aig"] {
        sandbox(verilog, tainted)
            .line(&format!("{command} top.sv top.sere"))
            .rejected(&["`small` depends on it"]);
    }
}
