//! AIGER files as designs.

use crate::support::{Ran, Sandbox, finish};

/// Two latches count the cycles in which the input is high. The output is their conjunction.
pub const COUNTER: &str = "aag 11 1 2 1 8\n2\n4 12\n6 20\n22\n8 4 2\n10 5 3\n12 9 11\n16 8 6\n18 9 7\n20 17 19\n22 6 4\n14 2 2\n";

fn check(circuit: &str, properties: &str) -> Ran {
    let files = if properties.is_empty() {
        "design.aag"
    } else {
        "design.aag design.sere"
    };
    Sandbox::with(properties)
        .write("design.aag", circuit)
        .line(&format!("check {files} --json"))
}

#[test]
fn outputs_are_bad_states_only_when_nothing_else_is_asked() {
    assert_eq!(check(COUNTER, "").verdicts(), "b0 failed 3");
    assert_eq!(
        check(&format!("{COUNTER}o0 full\n"), "@cover c: {full; !full};").verdicts(),
        "c covered 4"
    );
    assert_eq!(
        check("aag 1 1 0 1 0 1\n2\n2\n0\n", "").verdicts(),
        "b0 proved"
    );
}

#[test]
fn properties_go_by_their_symbols() {
    let circuit = "aag 1 1 0 0 0 3 1 1\n2\n2\n3\n0\n2\n1\n3\nb0 high now\nb2 high now\nc0 stays\nj0 drops\nc\nanything\n";
    assert_eq!(
        check(circuit, "").verdicts(),
        "high now failed 0, b1 proved, high now#b2 proved, drops proved"
    );
}

#[test]
fn symbols_form_integers_memories_and_aliases() {
    let circuit =
        format!("{COUNTER}i0 go top.go\nl0 n[0] high[4] m[0][0] !even\nl1 n[1] high[5] m[1][0]\n");
    let source = "uint<2> model = 0; while (true) if (top.go) model++;
                  @assert p: always n == model && high == n && high[5] == n[1] && m[1] == n[1] && even == !n[0]; @cover c: n == 2;";
    let ran = check(&circuit, source);
    assert_eq!(ran.verdicts(), "p proved, c covered 2");
    assert_eq!(ran.properties()[1]["trace"]["n"].to_string(), "[0,1,2]");
    check(&circuit, "while (true) go = 1; @cover go;").rejected(&["imported design"]);
}

#[test]
fn justice_closes_on_all_latches() {
    assert_eq!(
        check("aag 1 0 1 0 0 0 0 1\n2 3\n1\n1\n", "").properties()[0]["cycle"],
        1
    );
}

#[test]
fn a_witness_fits_the_users_file() {
    let sandbox = Sandbox::new();
    sandbox
        .write("design.aag", "aag 4 2 2 0 0 2\n2\n4\n6 6 1\n8 4\n0\n8\n")
        .line("check design.aag --property b1 --witness run.aiw")
        .expect(1);
    assert_eq!(sandbox.read("run.aiw"), "1\nb1\n10\n01\n00\n.\n");
    assert_eq!(
        sandbox
            .line("simulate design.aag --replay run.aiw --json")
            .verdicts(),
        "b0 bounded, b1 failed 1"
    );
}

/// The first latch stays 1, and the second follows the second input. `b0` never fails, `b1` is the
/// second latch, and `b2` is the first input.
const THREE_BAD_STATES: &str = "aag 4 2 2 0 0 3\n2\n4\n6 6 1\n8 4\n7\n8\n2\n";

fn replay(witness: &str, options: &str) -> Ran {
    Sandbox::new()
        .write("design.aag", THREE_BAD_STATES)
        .write("run.aiw", witness)
        .line(&format!(
            "simulate design.aag --replay run.aiw --json {options}"
        ))
}

#[test]
fn an_x_in_a_witness_is_the_reset_value_or_0() {
    assert_eq!(
        replay("1\nb1\nxx\nx1\nXx\n.\n", "").verdicts(),
        "b0 bounded, b1 failed 1, b2 bounded"
    );
    replay("1\nb1\n0x\nx1\nxx\n.\n", "").rejected(&["fits no property"]);
    replay("1\nb1\nxxx\nx1\nxx\n.\n", "").rejected(&["fits no property"]);
}

#[test]
fn a_witness_file_may_hold_several_results() {
    let results = "0\nb0\n.\nc the next\n1\nb1\n10\n01\n00\n.\n\n2\nb0\n.\n1\nb2\n10\n10\n.\n";
    let first = replay(results, "");
    assert_eq!(first.verdicts(), "b0 bounded, b1 failed 1, b2 bounded");
    assert!(
        first.warnings()[0]
            .contains("2 counterexamples, and this is the one that starts in line 5")
    );
    let picked = replay(results, "--property b2");
    assert_eq!(
        (picked.verdicts(), picked.warnings()),
        ("b2 failed 0".into(), vec![])
    );
    replay("0\nb0\n.\n2\nb1b2\n.\n", "").rejected(&["holds no counterexample"]);
    replay("1\nb2\n10\n10\n.\n3\n", "").rejected(&["run.aiw:6"]);
}

#[test]
fn aiger_is_known_by_its_header_also_gzipped_and_on_stdin() {
    let sandbox = Sandbox::new();
    sandbox
        .write("text.sere", COUNTER)
        .line("export text.sere -o binary.AIG")
        .expect(0);
    let binary = std::fs::read(sandbox.path("binary.AIG")).unwrap();
    let mut zipper = flate2::write::GzEncoder::new(vec![], flate2::Compression::default());
    std::io::Write::write_all(&mut zipper, &binary).unwrap();
    let zipped = zipper.finish().unwrap();
    sandbox.write("zipped.v", &zipped).write(
        "windows",
        format!("\u{feff}{}", COUNTER.trim_end().replace('\n', " \r\n")),
    );
    for name in ["binary.AIG", "zipped.v", "windows"] {
        assert_eq!(
            sandbox.run(&["check", name, "--json"]).verdicts(),
            "b0 failed 3",
            "{name}"
        );
    }
    assert_eq!(
        finish(sandbox.command(&["check", "-", "--json"]), &zipped).verdicts(),
        "b0 failed 3"
    );
}

#[test]
fn damaged_files_say_what_is_wrong() {
    let faults = [
        ("aag 4000000000 0 0 0 4000000000\n", "limit"),
        (
            "aig 30000000 0 0 0 30000000\n",
            "gate 0 of 30000000 is cut off",
        ),
        ("aag 1 1 0 1\n", "five to nine"),
        ("aag 1 1 0 1 0\n2\n", "design.aag:2: the file ends"),
        ("aag 1 1 0 1 0\n2\n4\n", "design.aag:3: the literal 4"),
        ("aag 2 1 0 1 0\n2\n4\n", "4 is used, but not defined"),
        ("aag 2 2 0 1 0\n2\n2\n2\n", "defined twice"),
        ("aag 2 0 0 1 2\n2\n2 4 1\n4 3 1\n", "depends on itself"),
        ("aag 1 0 1 1 0\n2 2 3\n2\n", "reset to 0, to 1"),
        (
            "aag 1 1 0 1 0\n2\n2\ni1 x\n",
            "design.aag:4: expected the symbol",
        ),
    ];
    faults
        .into_iter()
        .for_each(|(circuit, message)| check(circuit, "").rejected(&["design.aag", message]));
}

#[test]
fn a_latch_with_an_init_input_has_that_value_in_cycle_0() {
    let sandbox = Sandbox::with("uint<2> u; while (true) u = u; @cover u == 3;");
    sandbox.line("export design.sere -o plain.aag").expect(0);
    sandbox.write(
        "more.sere",
        "@assert p: always next stable(u); @cover c: u == 2;",
    );
    assert_eq!(
        sandbox.line("check plain.aag more.sere --json").verdicts(),
        "p proved, c covered 0"
    );
}
