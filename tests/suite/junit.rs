//! A JUnit file is green only if the exit code is 0.

use crate::support::Sandbox;

const TRUE: &str = "wire bool go; uint<3> n = 0; while (true) if (go) n = n == 5 ? 0 : n + 1; @assert p: always n < 6;";

/// The file that `options` leave where a green one was.
#[track_caller]
fn report(sandbox: &Sandbox, options: &str, code: i32) -> String {
    sandbox
        .write("true.sere", TRUE)
        .line("check true.sere --junit report.xml")
        .expect(0);
    assert!(
        sandbox
            .read("report.xml")
            .contains(r#"tests="1" failures="0" errors="0""#)
    );
    sandbox
        .line(&format!("check design.sere --junit report.xml {options}"))
        .expect(code);
    sandbox.read("report.xml")
}

#[cfg(unix)]
#[test]
fn a_disagreement_is_an_error_of_its_property() {
    let sandbox = Sandbox::with(TRUE);
    sandbox.script("liar", "echo 'Output 0 was asserted in frame 2.'");
    let xml = report(&sandbox, "--cross-check --abc ./liar", 4);
    assert!(
        xml.contains(r#"tests="1" failures="0" errors="1""#),
        "{xml}"
    );
    assert!(xml.contains("ABC disagrees on `p`"), "{xml}");
}

#[cfg(unix)]
#[test]
fn a_tool_that_crashes_is_an_error() {
    let sandbox = Sandbox::with(TRUE);
    sandbox.script("crasher", "exit 1");
    let xml = report(&sandbox, "--cross-check --abc ./crasher", 2);
    assert!(
        xml.contains(r#"tests="2" failures="0" errors="1""#),
        "{xml}"
    );
}

#[test]
fn a_warning_is_a_failure_under_strict() {
    let sandbox = Sandbox::with(&format!("{TRUE} @assert q: always {{n == 7}} |=> {{go}};"));
    let xml = report(&sandbox, "--strict", 1);
    assert!(
        xml.contains(r#"failures="1""#) && xml.contains("never matched"),
        "{xml}"
    );
}

#[test]
fn bad_input_replaces_an_earlier_report_and_no_other_file() {
    let sandbox = Sandbox::with("@assert always missing;");
    let xml = report(&sandbox, "", 2);
    assert!(
        xml.contains(r#"errors="1""#) && xml.contains("`missing`"),
        "{xml}"
    );
    sandbox
        .line("check --junit true.sere design.sere")
        .expect(2);
    assert_eq!(sandbox.read("true.sere"), TRUE);
}
