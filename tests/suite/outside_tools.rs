//! What we write, read by the tools that it is for.

use crate::files::ODD_NAMES;
use crate::oracles::formulas::Property;
use crate::oracles::random_psl::{Class, directive, letters};
use crate::random_properties::{CYCLES, INPUTS, assertions, failing_cycles, table};
use crate::support::{Sandbox, seeds};

const ABC: &str = "berkeley-abc";
const DESIGNS: [&str; 12] = [
    "counter.sere",
    "handshake.sere",
    "handshake.sere -DFIXED=1",
    "cancel_arbiter.sere",
    "cancel_arbiter.sere -DBUG=1",
    "traffic_light.sere",
    "traffic_light.sere -DBUG=1",
    "load_balancer.sere",
    "load_balancer.sere -DBUG=1",
    "fifo.v examples/fifo.sere --reset rst",
    // The width of the words does not matter here, and ABC needs minutes for 32 bits.
    "genbuf.sere -DWIDTH=2",
    "genbuf.sere -DWIDTH=2 -DBUG=1",
];

#[test]
#[ignore = "needs ABC and Yosys"]
fn plain_abc_gives_our_verdict_and_cycle_on_every_export() {
    let sandbox = Sandbox::with_examples();
    for design in DESIGNS {
        for property in sandbox
            .line(&format!("check examples/{design} --json --timeout 0"))
            .properties()
        {
            let name = property["name"].as_str().unwrap();
            sandbox
                .line(&format!(
                    "export examples/{design} --property {name} -o miter.aig"
                ))
                .expect(0);
            let abc =
                |command: &str| sandbox.tool(ABC, &["-c", &format!("read miter.aig; {command}")]);
            let expected = if property["verdict"] == "proved" {
                "Property proved"
            } else {
                "was asserted"
            };
            assert!(abc("pdr").contains(expected), "{design}, {name}");
            if property.get("cycle").is_some() && property.get("loop").is_none() {
                let shortest = sandbox
                    .line(&format!(
                        "check examples/{design} --property {name} --json --engine bmc"
                    ))
                    .properties();
                assert!(
                    abc("bmc3")
                        .contains(&format!("was asserted in frame {}.", shortest[0]["cycle"])),
                    "{design}, {name}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs ABC"]
fn cross_check_shows_both_answers() {
    let sandbox = Sandbox::with_examples();
    let text = sandbox
        .line("check examples/traffic_light.sere -DBUG=1 --cross-check")
        .expect(1)
        .stdout;
    assert!(
        text.contains(
            "never_both_green: serecheck says failed; ABC says a run reaches it in cycle 2"
        ),
        "{text}"
    );
    assert!(
        text.contains("yields: serecheck says proved; ABC says no run reaches it"),
        "{text}"
    );
    let bounded = sandbox
        .line("check examples/handshake.sere --bound 4 --cross-check --json")
        .expect(0);
    assert_eq!(
        bounded.properties()[0]["abc"],
        "no run reaches it in 4 cycles"
    );
}

#[test]
#[ignore = "needs ABC"]
fn abc_finds_our_certificates_inductive() {
    let sandbox = Sandbox::with_examples();
    sandbox.write("examples/deep.sere", "bool[5] d = {0}; wire bool a; while (true) @do_together { d[0] = a && !d[0]; for (int i = 1; i < 5; i++) d[i] = d[i - 1]; } @assert never d[3] && d[4];");
    sandbox.write("examples/twins.sere", "wire bool go; uint<9> a = 0, b = 0; while (true) @do_together { a += go; b = go ? b + 1 : b; } @assert always a == b;");
    let runs = [
        "deep.sere --engine kind --no-reduce",
        "deep.sere --engine pdr",
        "twins.sere",
        "counter.sere --bound 9",
        "handshake.sere -DFIXED=1",
        "traffic_light.sere",
        "load_balancer.sere",
    ];
    for (position, run) in runs.into_iter().enumerate() {
        let ran = sandbox
            .line(&format!(
                "check examples/{run} --certificate proofs{position}/ --json"
            ))
            .expect(0);
        let certificates = sandbox.list(&format!("proofs{position}"));
        assert_eq!(
            certificates.len(),
            ran.verdicts().matches("proved").count(),
            "{run}"
        );
        for certificate in certificates {
            let said = sandbox.tool(
                ABC,
                &[
                    "-c",
                    &format!("read proofs{position}/{certificate}; fold; ind -F 2"),
                ],
            );
            assert!(
                said.contains("Networks are equivalent"),
                "{run}, {certificate}: {said}"
            );
        }
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn exported_monitors_agree_with_us_in_icarus() {
    for seed in seeds(40) {
        let mut random = fastrand::Rng::with_seed(seed);
        let properties: Vec<Property> = (0..6)
            .map(|_| directive(&mut random, Class::Safety))
            .collect();
        let letters = letters(&mut random, 3 * CYCLES);
        let sandbox = Sandbox::with(&format!(
            "{INPUTS}{}@cover all: a && b && c;",
            assertions(&properties)
        ));
        let ours = sandbox
            .write("run.csv", table(&letters))
            .line("simulate design.sere --inputs run.csv --json");
        sandbox.line("export design.sere -o monitor.v").expect(0);

        let outputs: Vec<String> = (0..properties.len())
            .map(|position| format!("it.p{position}_failed"))
            .chain(["it.all_covered".into()])
            .collect();
        let cycles = letters.iter().map(|letter| {
            format!(
                "{{c, b, a}} = {letter}; #1 $display(\"%b\", {{{}}}); clk = 1; #1 clk = 0;\n",
                outputs.join(", ")
            )
        });
        let bench = format!(
            "module bench; reg clk = 0, a, b, c; monitor it(.clk(clk), .a(a), .b(b), .c(c)); initial begin\n{}end endmodule",
            cycles.collect::<String>()
        );
        sandbox
            .write("bench.v", bench)
            .tool("iverilog", &["-o", "bench", "bench.v", "monitor.v"]);
        let printed = sandbox.tool("vvp", &["bench"]);
        let theirs: Vec<_> = (0..outputs.len())
            .map(|output| {
                printed
                    .lines()
                    .position(|line| line.as_bytes()[output] != b'0')
            })
            .collect();
        assert_eq!(theirs, failing_cycles(&ours.properties()), "seed {seed}");
    }
}

#[test]
#[ignore = "needs Icarus Verilog, Yosys, GTKWave and Graphviz"]
fn odd_names_load_in_other_tools() {
    let sandbox = Sandbox::with(ODD_NAMES);
    for line in [
        "export design.sere -o monitor.v",
        "export design.sere -o graph.dot",
    ] {
        sandbox.line(line).expect(0);
    }
    sandbox.tool("iverilog", &["-g2012", "-o", "compiled", "monitor.v"]);
    sandbox.tool(
        "yosys",
        &["-q", "-p", "synth -top monitor; check -assert", "monitor.v"],
    );
    assert!(
        sandbox
            .tool("dot", &["-Tsvg", "graph.dot"])
            .contains("q&quot;\\: one match")
    );
    sandbox.line("simulate design.sere --vcd run.vcd");
    sandbox.tool("vcd2fst", &["run.vcd", "run.fst"]);
    let back = sandbox.tool("fst2vcd", &["run.fst"]);
    assert_eq!(
        back.matches("$var").count(),
        sandbox.read("run.vcd").matches("$var").count()
    );
    assert!(back.contains("pc [1:0]") && back.contains("#195"), "{back}");
}
