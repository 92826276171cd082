//! `export` of a design's own assertions.

use crate::support::{Sandbox, seeds};

const SKID_BUFFER: &str = "examples/skid_buffer.sv examples/skid_checker.sv";

/// Such as `input clk, output p_failed`.
fn ports(module: &str) -> String {
    let list = module.split_once("monitor (").unwrap().1;
    let list = list.split_once(");").unwrap().0;
    list.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn exported(design: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("top.sv", design);
    sandbox.line("export top.sv -o monitor.v").expect(0);
    sandbox.read("monitor.v")
}

#[test]
fn what_the_assertions_read_becomes_a_port() {
    let module = exported(
        "module inner(input ck, input d, output logic [3:0] n); always @(negedge ck) n <= n + d;
           grows: assert property (@(negedge ck) n >= $past(n));
         endmodule
         module top(input ck, input d, input unread, output ready);
           assign ready = 1; inner u(ck, d, );
           always @(negedge ck) open: assert (ready);
         endmodule",
    );
    assert_eq!(
        ports(&module),
        r"input ck, input ready, input [3:0] \u.n , output u_grows_failed, output open_failed"
    );
    assert!(module.contains("@(negedge ck)") && !module.contains("posedge"));
}

#[test]
fn a_bound_checker_keeps_its_own_logic() {
    let sandbox = Sandbox::with_examples();
    let ran = sandbox.line(&format!("export {SKID_BUFFER} -o monitor.v"));
    assert!(
        ran.expect(0)
            .stderr
            .contains("`checks.accepted` fails only on an endless run")
    );
    let ports = ports(&sandbox.read("monitor.v"));
    assert!(
        ports.starts_with(
            "input clk, input [3:0] in_data, input in_ready, input in_valid, \
             input [3:0] out_data, input out_ready, input out_valid, input rst_n, output"
        ),
        "{ports}"
    );
}

#[test]
fn a_property_file_goes_beside_them() {
    let sandbox = Sandbox::with_examples();
    sandbox.write(
        "more.sere",
        "@assert extra: always skid_valid -> out_valid;",
    );
    let line = format!("export {SKID_BUFFER} more.sere -o monitor.v");
    sandbox.line(&line).expect(0);
    let ports = ports(&sandbox.read("monitor.v"));
    for port in [
        "input skid_valid",
        "extra_failed",
        "checks_none_lost_failed",
    ] {
        assert!(ports.contains(port), "{ports}");
    }
}

#[test]
fn no_flip_flop_waits_for_two_edges() {
    let sandbox = Sandbox::new();
    let design = "module top(input clk, a); assert property (@(edge clk) a |=> !a); endmodule";
    let ran = sandbox
        .write("top.sv", design)
        .line("export top.sv -o monitor.v");
    ran.rejected(&["more than one edge"]);
}

#[test]
fn the_miter_and_the_automata_are_exported_too() {
    let sandbox = Sandbox::with_examples();
    let design = format!("{SKID_BUFFER} --reset !rst_n --kind assert -D BUG");
    sandbox
        .line(&format!("export {design} -o miter.aig"))
        .expect(0);
    let outcomes = |line: &str| {
        let properties = sandbox.line(line).properties().into_iter();
        Vec::from_iter(properties.map(|each| (each["verdict"].clone(), each["cycle"].clone())))
    };
    let direct = outcomes(&format!("check {design} --json"));
    assert_eq!(outcomes("check miter.aig --json"), direct);

    sandbox
        .line(&format!("export {design} -o graph.dot"))
        .expect(0);
    let graph = sandbox.read("graph.dot");
    assert!(
        graph.contains("checks.output_steady") && graph.contains("$stable(out_data)"),
        "{graph}"
    );
}

const FORMULAS: [&str; 12] = [
    "a && b |=> c || a",
    "a ##1 b |-> ##[1:3] c",
    "disable iff (c) a |=> b[*2]",
    "$rose(a) |-> $past(b, 2) || $stable(c)",
    "first_match(a ##[1:2] b) |=> c until a",
    "a && b |-> accept_on (c) nexttime[2] a",
    "a && c |-> reject_on (b) nexttime[2] a",
    "a && b |-> ((nexttime c) implies nexttime[2] a)",
    "not (a[*2] ##1 !b[->2] ##1 c)",
    "a && b |-> (!c throughout ##[0:2] !a) or (c ##1 b)",
    "carried",
    r#"a |=> \odd"name*/ "#,
];

/// Gives each formula the next of `clocks`. Icarus runs the exported monitor, and records when each
/// output is first high at its edge. `simulate` reads the same run from a VCD.
fn compare_with_icarus(clocks: &[&str], seed: u64) {
    let signals = r#"a, b, c, \odd"name*/ "#;
    let mut design = format!(
        "module top(input one, two, {signals});
         property carried; logic v; (a, v = b) |-> ##[1:2] c == v; endproperty\n"
    );
    let mut watchers = String::new();
    for (n, (formula, clock)) in FORMULAS.iter().zip(clocks.iter().cycle()).enumerate() {
        design += &format!("p{n}: assert property (@({clock}) {formula});\n");
        watchers += &format!(
            "always @({clock}) if ($time > 0 && it.p{n}_failed) $display(\"p{n} %0d\", $time);\n"
        );
    }
    let mut random = fastrand::Rng::with_seed(seed);
    // The inputs change between the edges, and hold still for as long as `two` does.
    let changes: String = (0..60)
        .map(|_| format!("#6 {{{signals}}} = {};\n", random.u8(..16)))
        .collect();
    let two = if clocks.len() > 1 { ".two(two)," } else { "" };
    let bench = format!(
        r#"module tb; reg one = 0, two, {signals};
           monitor it(.one(one), {two} .a(a), .b(b), .c(c), .\odd"name*/ (\odd"name*/ ));
           initial begin #1 forever begin one = 1; #2 one = 0; #2; end end
           initial begin #3 forever begin two = 0; #6 two = 1; #6; end end
           {watchers}
           initial begin $dumpfile("run.vcd"); $dumpvars(1, tb); {{{signals}}} = 0; {changes} $finish; end
           endmodule"#
    );
    let sandbox = Sandbox::new();
    sandbox
        .write("top.sv", design + "endmodule")
        .write("bench.v", bench);
    sandbox.line("export top.sv -o monitor.v").expect(0);
    sandbox.tool("iverilog", &["-o", "bench", "bench.v", "monitor.v"]);
    let printed = sandbox.tool("vvp", &["-n", "bench"]);
    let ours = sandbox.line("simulate top.sv --inputs run.vcd --json");
    // Between the edges of several clocks, a flip-flop cannot see what ends an attempt.
    let is_asynchronous = |formula: &str| formula.contains("_on") || formula.contains("disable");
    for (property, formula) in ours.expect(1).properties().iter().zip(FORMULAS) {
        let name = format!("{} ", property["name"].as_str().unwrap());
        let theirs = printed.lines().find_map(|line| line.strip_prefix(&name));
        let time = property.get("time").map(ToString::to_string);
        if clocks.len() == 1 || !is_asynchronous(formula) {
            assert_eq!(theirs, time.as_deref(), "seed {seed}: {formula}");
        }
    }
    if seed == 0 {
        let script = "synth -top monitor; check -assert";
        sandbox.tool("yosys", &["-q", "-p", script, "monitor.v"]);
    }
}

#[test]
#[ignore = "needs Icarus Verilog and Yosys"]
fn the_monitors_fire_in_icarus_when_they_do_in_simulate() {
    for seed in seeds(10) {
        compare_with_icarus(&["posedge one"], seed);
        compare_with_icarus(&["posedge one", "negedge one", "posedge two"], seed);
    }
}
