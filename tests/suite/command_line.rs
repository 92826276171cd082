//! Exit codes, JSON, limits on a run, and what pipelines need.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use serde_json::json;

use crate::support::{BINARY, Sandbox, check, example, finish};

const COUNTER: &str = "wire bool go; uint<3> n = 0; while (true) if (go) n = n == 5 ? 0 : n + 1;\n";
/// One property that is easy, and one that is true but asks to factor a prime of 61 bits.
pub const HARD: &str = "wire uint<32> x, y; bool on = false; while (true) on = true;
    @assert hard: always on -> x * y != 0x1FFFFFFFFFFFFFFF; @assert easy: always on -> next on;";

#[test]
fn exit_codes_follow_the_verdicts() {
    let cases = [
        ("@assert always n < 6; @cover n == 5;", "", 0),
        ("@assert always n < 6;", "--bound 4", 0),
        ("@cover n == 5;", "--bound 4", 3),
        ("@cover n == 6;", "", 1),
        ("@assert always n < 2; @cover n == 5;", "--bound 4", 1),
        (
            "@assert always n < 6;",
            "--engine bmc --no-reduce --timeout 0.2",
            3,
        ),
    ];
    for (directives, options, code) in cases {
        check(&format!("{COUNTER}{directives}"), options).expect(code);
    }
}

#[test]
fn json_has_the_documented_fields() {
    let source = "wire bool[2] r; int<60> big = -(1 << 55); int<3> small = -2; while (true) big = 1 << 53;\n@assert p: always {r[0] && !r[1]} |=> {big < 0}; @assert q: never !r[0] && r[0] && small;";
    let mut document = check(source, "--bound 5 --no-reduce").json();
    assert!(document["properties"][0]["seconds"].take().is_number());
    document["properties"][0]["explanation"].take();
    let trace = json!({"r[0]": [1, 0], "r[1]": [0, 0], "big": ["-36028797018963968", 9007199254740992u64], "small": [-2, -2]});
    let failed = json!({"name": "p", "kind": "assert", "verdict": "failed", "cycle": 1,
        "file": "design.sere", "line": 2,
        "engine": "bmc", "seconds": null, "trace": trace, "explanation": null});
    assert_eq!(
        (
            &document["schema"],
            &document["properties"][0],
            &document["properties"][1]["cycles"]
        ),
        (&json!(1), &failed, &json!(5))
    );
    assert_eq!(document["circuit"]["before"], document["circuit"]["after"]);
}

#[test]
fn a_miter_that_is_true_by_construction_shrinks_to_nothing() {
    let twins = "wire bool go; uint<16> a = 0, b = 65535; while (true) @do_together { if (go) { a++; b--; } } @assert always a == ~b;";
    for options in ["", "--jobs 1"] {
        let document = check(twins, options).expect(0).json();
        assert_eq!(
            document["circuit"]["after"],
            json!({"inputs": 0, "latches": 0, "ands": 0})
        );
        assert_eq!(document["properties"][0]["engine"], "reduction");
    }
}

#[test]
fn induction_adds_distinct_states_when_it_needs_them() {
    let source = "wire bool go; bool stuck = false, bad = false; while (true) bad = stuck && go; @assert p: never bad;";
    assert_eq!(
        check(source, "--engine kind --no-reduce").verdicts(),
        "p proved"
    );
}

#[test]
fn a_hard_property_does_not_starve_the_others() {
    for options in ["--jobs 1", "--jobs 2", "--engine pdr --jobs 1"] {
        let ran = check(HARD, &format!("--timeout 3 {options}")).expect(3);
        assert_eq!(
            (ran.verdicts(), &ran.properties()[0]["cycles"]),
            ("hard bounded, easy proved".into(), &json!(1)),
            "{options}"
        );
    }
}

#[test]
fn the_memory_limit_ends_the_run_with_the_verdicts_so_far() {
    let ran = Sandbox::with(HARD)
        .line("check design.sere --max-memory 1M --timeout 0")
        .expect(3);
    assert!(
        ran.stdout.contains("bounded  hard") && ran.stdout.contains("memory limit"),
        "{}",
        ran.stdout
    );
}

#[cfg(unix)]
#[test]
fn ctrl_c_prints_what_is_known() {
    let sandbox = Sandbox::with(HARD);
    let mut child = sandbox
        .command(&["check", "design.sere", "--timeout", "0"])
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut output, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    output.read_line(&mut text).unwrap();
    sandbox.tool("sh", &["-c", &format!("kill -INT {}", child.id())]);
    output.read_to_string(&mut text).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(3));
    assert!(
        text.starts_with("proved   easy")
            && text.contains("bounded  hard")
            && text.contains("interrupted"),
        "{text}"
    );
}

#[test]
fn one_job_gives_the_same_result_every_time() {
    let run = || {
        let mut document = Sandbox::new()
            .run(&[
                "check",
                &example("load_balancer.sere"),
                "-DBUG=1",
                "--jobs=1",
                "--json",
            ])
            .json();
        document["properties"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .for_each(|property| _ = property["seconds"].take());
        document
    };
    assert_eq!([run(), run()], [run(), run()]);
}

#[test]
fn properties_are_picked_by_name_glob_or_shard() {
    let sandbox = Sandbox::with(
        "wire bool[3] a; for (int i = 0; i < 3; i++) @cover each: a[i]; @cover all: a[0] && a[1];",
    );
    let list = |options: &str| {
        sandbox
            .line(&format!("check design.sere --list {options}"))
            .expect(0)
            .stdout
            .replace('\n', " ")
    };
    assert_eq!(list("--property all --property each[1]"), "each[1] all ");
    assert_eq!(
        [list("--property e*"), list("--property each")],
        ["each[0] each[1] each[2] "; 2]
    );
    assert_eq!(
        [1, 2, 3].map(|shard| list(&format!("--shard {shard}/3"))),
        ["each[0] all ", "each[1] ", "each[2] "]
    );
    assert_eq!(
        sandbox
            .line("check design.sere --shard 9/9 --json")
            .expect(0)
            .verdicts(),
        ""
    );
}

#[test]
fn junit_has_a_case_for_each_property() {
    let sandbox = Sandbox::with(&format!(
        "{COUNTER}@assert `a<b&\"c`: always n < 2; @assert fine: always n < 6; @cover far: n == 5;"
    ));
    sandbox
        .line("check design.sere --bound 4 --junit report.xml")
        .expect(1);
    let xml = sandbox.read("report.xml");
    assert!(
        xml.contains(r#"tests="3" failures="1" errors="1""#)
            && xml.contains(r#"name="a&lt;b&amp;&quot;c""#),
        "{xml}"
    );
    assert!(
        xml.contains(r#"<failure type="failed" message="failed in cycle 2">in cycle 2, `n &lt; 2` was expected"#),
        "{xml}"
    );
}

#[test]
fn colour_and_logs_follow_the_environment() {
    let sandbox = Sandbox::with(&format!("{COUNTER}@assert always n < 6;"));
    let run = |variables: &[(&str, &str)]| {
        let mut command = sandbox.command(&["check", "design.sere"]);
        command.envs(variables.iter().copied());
        finish(command, b"").expect(0)
    };
    assert!(run(&[("CLICOLOR_FORCE", "1")]).stdout.contains('\x1b'));
    assert!(
        !run(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")])
            .stdout
            .contains('\x1b')
    );
    assert_eq!(run(&[]).stderr, "");
    assert!(run(&[("RUST_LOG", "debug")]).stderr.contains("DEBUG"));
}

#[test]
fn help_completions_and_the_man_page_know_the_options() {
    let sandbox = Sandbox::new();
    assert!(
        ["--help", "check --help", "debug --help"]
            .iter()
            .all(|line| sandbox.line(line).expect(0).stdout.contains("Examples:"))
    );
    assert!(["bash", "zsh", "fish"].iter().all(|shell| {
        sandbox
            .run(&["completions", shell])
            .expect(0)
            .stdout
            .contains("cross-check")
    }));
    assert!(
        sandbox
            .line("man")
            .expect(0)
            .stdout
            .contains("\\-\\-cross\\-check")
    );
}

#[test]
fn nothing_else_needs_to_be_installed() {
    let sandbox = Sandbox::with_examples();
    let run = |line: &str| {
        let mut command = sandbox.program(BINARY);
        command.env_clear().env("PATH", "").args(line.split(' '));
        finish(command, b"")
    };
    run("check examples/counter.sere").expect(0);
    run("check examples/counter.sere --cross-check")
        .rejected(&["ABC is not on the PATH", "berkeley-abc"]);
    run("check examples/fifo.v examples/fifo.sere --reset rst -D FIXED=1").expect(0);
    run("check examples/fifo.v examples/fifo.sere --frontend yosys")
        .rejected(&["Yosys is not on the PATH"]);
}

#[cfg(unix)]
#[test]
fn an_outside_tool_that_lies_crashes_or_hangs_is_reported() {
    let sandbox = Sandbox::with(&format!("{COUNTER}@assert p: always n < 6;"));
    sandbox
        .write("top.v", "module top; endmodule")
        .script("liar", "echo 'Output 0 was asserted in frame 2.'")
        .script("crasher", "kill -SEGV $$");
    sandbox.script(
        "sleeper",
        &format!(
            "sleep 600 & echo $! > '{}'; wait",
            sandbox.path("pid").display()
        ),
    );
    assert!(
        sandbox
            .line("check design.sere --cross-check --abc ./liar")
            .expect(4)
            .stderr
            .contains("ABC disagrees on `p`")
    );
    sandbox
        .line("check design.sere --cross-check --abc ./crasher")
        .rejected(&["ABC gave no answer", "signal"]);
    sandbox
        .line("check top.v --yosys ./crasher")
        .rejected(&["Yosys failed", "signal"]);
    for line in [
        "check design.sere --cross-check --abc ./sleeper --timeout 2",
        "check top.v --yosys ./sleeper --timeout 2",
    ] {
        assert!(sandbox.line(line).stderr.contains("was stopped"), "{line}");
        // A killed process may linger as a zombie until something reaps it.
        sandbox.tool("sh", &["-c", "for try in 1 2 3 4 5; do grep -qs '^State:.[RS]' /proc/$(cat pid)/status || exit 0; sleep 1; done; exit 1"]);
    }
}

#[cfg(unix)]
#[test]
fn an_abc_that_gives_up_has_given_no_answer() {
    let sandbox = Sandbox::with(&format!("{COUNTER}@assert p: always n < 6;"));
    sandbox.script(
        "quitter",
        "echo 'Reached conflict limit (1).'; echo 'Property UNDECIDED.  Time = 0.01 sec'",
    );
    let line = "check design.sere --cross-check --abc ./quitter --json";
    let ran = sandbox.line(line).expect(0);
    assert_eq!(ran.properties()[0]["abc"], "no answer: undecided");
    assert_eq!(
        ran.warnings(),
        ["abc-undecided: ABC gave no answer for `p` and left it undecided"]
    );
    sandbox.line(&format!("{line} --strict")).expect(1);
}

/// The hash keeps the solvers from working backward from the failure.
#[test]
fn simulation_fills_a_deep_queue() {
    let source = "wire bool push, pop; uint<9> level = 0; uint<24> hash = 1;
        while (true) @do_together { if (pop) level--; else if (push) level++; hash = hash * 77 + (hash >> 9) + push; }
        @assume always pop -> level > 0; @assert never level == 200 && hash >> 20 == 9;";
    let text = Sandbox::with(source)
        .line("check design.sere --jobs 1")
        .expect(1)
        .stdout;
    assert!(text.contains("(simulation, "), "{text}");
    assert_eq!(check(source, "--jobs 1").properties()[0]["engine"], "bmc");
}
